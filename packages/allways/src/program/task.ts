import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Task } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { LANGUAGES } from "../languages.ts";
import { OPTIONS, settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { asFlag, usageError } from "../options/validate.ts";
import { readModule, requireLanguage } from "./sources.ts";

/** All that a task is made from, as plain data. A worker thread gets a copy, and so reads no file. */
export interface Recipe extends Pick<Task, "model" | "properties" | "search"> {
  readonly sources: readonly Source[];
  readonly args: readonly string[];
  /** Each module that the program has asked for. Loading fills it, so that every load sees the same text. */
  readonly modules: Map<string, Source | undefined>;
}

export function recipeFor(sources: readonly Source[], settings: Settings): Recipe {
  const { bound, ...model } = settingsIn(settings, "The model");
  const { literal, ...search } = settingsIn(settings, "The search");
  const properties = { ...settingsIn(settings, "Properties"), bound };
  return { sources, args: settings.args ?? [], modules: new Map(), model: { ...model, literal }, properties, search };
}

/** Refuses an option that none of the programs would heed, or "verified, with one crash" would be said of no crash. */
export function checkOwnOptions(recipes: readonly Recipe[]): void {
  const languages = recipes.map(({ sources }) => requireLanguage(sources[0].file));
  for (const owner of LANGUAGES.filter((language) => !languages.includes(language))) {
    const given = owner.ownOptions?.find((key) => recipes[0].model[key]);
    const option = OPTIONS.find(({ key }) => key === given);
    if (option) usageError(`${asFlag(option)} means nothing in ${languages[0].name}`, `it is for ${owner.name}`);
  }
}

/** The texts that a diagnostic may point into. */
export function textsOf({ sources, modules }: Recipe): Source[] {
  return [...sources, ...modules.values()].filter((source) => source !== undefined);
}

/** The build puts the threads' entry beside the bundle. Run from source, a search keeps to one thread. */
function threadFor(recipe: Recipe): Task["thread"] {
  const file = fileURLToPath(new URL("worker.cjs", import.meta.url));
  return existsSync(file) ? { file, recipe } : undefined;
}

export async function taskFor(recipe: Recipe, { signal, onProgress }: Settings = {}): Promise<Task> {
  const { sources, args, modules, model, properties, search } = recipe;
  const load = await requireLanguage(sources[0].file).frontEnd();
  const readSibling = (path: string): Source | undefined => {
    if (!modules.has(path)) modules.set(path, readModule(sources[0].file, path));
    return modules.get(path);
  };
  return {
    load: (demand) => load({ sources, args, readSibling, model, demand }),
    model,
    properties,
    search,
    signal,
    onProgress,
    thread: threadFor(recipe),
  };
}
