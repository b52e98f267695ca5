import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Task } from "@allways/engine";
import type { LoadRequest, Source, Stub } from "@allways/kernel";
import { listed } from "@allways/report";
import { requireFolder } from "../files/disk.ts";
import { pathFrom } from "../files/links.ts";
import { LANGUAGES } from "../languages.ts";
import { parseStub } from "../options/paths.ts";
import { OPTIONS, settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { asFlag, usageError } from "../options/validate.ts";
import { DiskFolder, type Grant, grantFolder } from "./granted-folder.ts";
import { readModule, readNamedModule, requireLanguage } from "./sources.ts";

/** All that a task is made from, as plain data. A worker thread gets a copy, and so sees the same program. */
export interface Recipe
  extends Pick<Task, "model" | "properties" | "search">,
    Pick<LoadRequest, "sources" | "args" | "stubs" | "propertyModule"> {
  /** Each module that the program has asked for. Loading fills it, so that every load sees the same text. */
  readonly modules: Map<string, Source | undefined>;
  /** The folders of `--path`. */
  readonly folders: readonly string[];
  readonly grant?: Grant;
}

function readStubs(main: string, texts: readonly string[]): Stub[] {
  return texts.map(parseStub).map(({ module, file }, index, all) => {
    if (all.findIndex((stub) => stub.module === module) < index) usageError(`--stub names ${module} twice`);
    return { module, source: file === undefined ? undefined : readNamedModule(main, "--stub", file) };
  });
}

function parseDraws(text: string): { place: string; count: number } {
  const [, place, count] = /^(.*\S)\s*=\s*([1-9]\d{0,8})$/.exec(text) ?? [];
  if (place === undefined) usageError(`--draws takes PLACE=N with N from 1 up, not '${text}'`);
  return { place, count: Number(count) };
}

export function recipeFor(sources: readonly Source[], settings: Settings): Recipe {
  const { bound, draws, ...model } = settingsIn(settings, "The model");
  const { literal, ...search } = settingsIn(settings, "The search");
  const { args = [], files, path: folders = [], stub = [], properties } = settings;
  const main = sources[0].file;
  for (const folder of folders) requireFolder("--path", folder);
  return {
    sources,
    args,
    modules: new Map(),
    folders,
    stubs: readStubs(main, stub),
    propertyModule: properties === undefined ? undefined : readNamedModule(main, "--properties", properties),
    grant: files === undefined ? undefined : grantFolder(files),
    model: { ...model, draws: draws?.map(parseDraws), literal },
    properties: { ...settingsIn(settings, "Properties"), bound },
    search,
  };
}

/** Refuses an option that none of the programs would heed, or "verified, with one crash" would be said of no crash. */
export function checkOwnOptions(mains: readonly string[], settings: Settings): void {
  const languages = mains.map(requireLanguage);
  const requireOwner = (key: keyof Settings, words: string): void => {
    const owners = LANGUAGES.filter(({ ownOptions }) => ownOptions?.includes(key));
    if (owners.length === 0 || owners.some((owner) => languages.includes(owner))) return;
    usageError(`${words} means nothing in ${languages[0].name}`, `it is for ${listed(owners.map(({ name }) => name))}`);
  };
  for (const option of OPTIONS) if (settings[option.key]) requireOwner(option.key, asFlag(option));
  if (settings.deadlock === "stuck") requireOwner("idle", "--deadlock stuck");
}

/** The texts that a diagnostic may point into. */
export function textsOf({ sources, modules, stubs, propertyModule }: Recipe): Source[] {
  const texts = [...sources, ...modules.values(), ...stubs.map(({ source }) => source), propertyModule];
  return texts.filter((source) => source !== undefined);
}

/** The build puts the threads' entry beside the bundle. Run from source, a search keeps to one thread. */
function threadFor(recipe: Recipe): Task["thread"] {
  const file = fileURLToPath(new URL("worker.cjs", import.meta.url));
  return existsSync(file) ? { file, recipe } : undefined;
}

export async function taskFor(recipe: Recipe, { signal, onProgress }: Settings = {}): Promise<Task> {
  const { sources, args, modules, folders, stubs, propertyModule, grant, model, properties, search } = recipe;
  const main = sources[0].file;
  const load = await requireLanguage(main).frontEnd();
  const readSibling = (path: string): Source | undefined => {
    if (!modules.has(path)) modules.set(path, readModule(main, path, folders));
    return modules.get(path);
  };
  const searchPath = folders.map((folder) => `${pathFrom(dirname(main), folder)}/`);
  const files = grant && new DiskFolder(grant);
  return {
    load: (demand) => load({ sources, args, readSibling, searchPath, stubs, propertyModule, files, model, demand }),
    model,
    properties,
    search,
    signal,
    onProgress,
    thread: threadFor(recipe),
  };
}
