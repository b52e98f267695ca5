import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Task } from "@allways/engine";
import type { LoadRequest, Source, Stub } from "@allways/kernel";
import { requireFolder } from "../files/disk.ts";
import { pathFrom } from "../files/links.ts";
import { requireLanguage } from "../languages.ts";
import { engineOptions } from "../options/engine-options.ts";
import { parseStub } from "../options/paths.ts";
import type { Settings } from "../options/types.ts";
import { usageError } from "../options/validate.ts";
import { DiskFolder, type Grant, grantFolder } from "./granted-folder.ts";
import { readModule, readNamedModule } from "./sources.ts";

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

export function recipeFor(sources: readonly Source[], settings: Settings): Recipe {
  const { args = [], files, cwd, path: folders = [], stub = [], properties } = settings;
  const main = sources[0].file;
  if (cwd !== undefined && files === undefined) usageError("--cwd needs --files, with that folder or one above it");
  for (const folder of folders) requireFolder("--path", folder);
  return {
    sources,
    args,
    modules: new Map(),
    folders,
    stubs: readStubs(main, stub),
    propertyModule: properties === undefined ? undefined : readNamedModule(main, "--properties", properties),
    grant: files === undefined ? undefined : grantFolder(files, cwd),
    ...engineOptions(settings),
  };
}

/** The texts that a diagnostic may point into. */
export function textsOf({ sources, modules, stubs, propertyModule }: Recipe): Source[] {
  const texts = [...sources, ...modules.values(), ...stubs.map(({ source }) => source), propertyModule];
  return texts.filter((source) => source !== undefined);
}

export function searchPathOf({ sources, folders }: Recipe): string[] {
  return folders.map((folder) => `${pathFrom(dirname(sources[0].file), folder)}/`);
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
  const searchPath = searchPathOf(recipe);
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
