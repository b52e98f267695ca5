import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import type { Source } from "@allways/kernel";
import { decodeSource, didYouMean, LIMITS, refuse } from "@allways/syntax";
import { onDisk, readBytes } from "../files/disk.ts";
import { followLinks, leadsWithin } from "../files/links.ts";
import { extensionOf, isSourceFile, languageOf, requireLanguage } from "../languages.ts";
import { isRecord, usageError } from "../options/validate.ts";

/** A path, or source text under a file name whose extension picks the language. */
export type Input = string | Source;

/** One file, or several in order. */
export type ProgramInput = Input | readonly Input[];

export function validInput(input: unknown, what: string): Input {
  if (typeof input === "string" && input.includes("\n")) {
    usageError(`${what} must be a path`, "pass source text as { file, text }");
  }
  if (typeof input === "string") return input;
  if (isRecord(input) && typeof input.file === "string" && typeof input.text === "string") {
    return { file: input.file, text: input.text };
  }
  usageError(`${what} must be a path or { file, text }`);
}

function nearbyFile(path: string): string | undefined {
  try {
    const folder = dirname(path);
    const names = readdirSync(folder);
    const completed = names.find((name) => languageOf(name) && basename(name, extname(name)) === basename(path));
    return completed ? `did you mean '${completed}'?` : didYouMean(basename(path), names);
  } catch {
    return undefined;
  }
}

/** An editor's texts, by absolute path. Only the language server's own processes have any. */
let unsavedTexts: ReadonlyMap<string, string> = new Map();

export function setUnsavedTexts(sources: readonly Source[]): void {
  unsavedTexts = new Map(sources.map(({ file, text }) => [resolve(file), text]));
}

export function sourceExists(path: string): boolean {
  return unsavedTexts.has(resolve(path)) || existsSync(path);
}

export function readSource(input: Input): Source {
  if (typeof input !== "string") return decodeSource(input.file, Buffer.from(input.text));
  const text = unsavedTexts.get(resolve(input));
  return decodeSource(input, text === undefined ? readBytes(input, LIMITS.fileBytes) : Buffer.from(text));
}

/** Or an error in a link named `x.sml` would show a line of any file. */
function requireSourceTarget(path: string): void {
  if (!isSourceFile(followLinks(path) ?? "")) refuse("file", `won't read ${path}: it is a link to no source file`);
}

function requireFile(path: string, isFirst: boolean): void {
  if (unsavedTexts.has(resolve(path))) return;
  const status = onDisk("read", path, () => statSync(path, { throwIfNoEntry: false }));
  if (status?.isDirectory()) {
    refuse(
      "file",
      `${path} is a folder`,
      undefined,
      `name a file in it, or run its checks with 'allways test ${path}'`,
    );
  }
  if (status) {
    if (isSourceFile(path)) requireSourceTarget(path);
    return;
  }
  const hint = isFirst || languageOf(path) ? nearbyFile(path) : "the program's own arguments go after --";
  refuse("file", `can't read ${path}: no such file`, undefined, hint);
}

/** The files of one program, which share a language. */
export function readProgram(program: ProgramInput): Source[] {
  const inputs = [program].flat().map((input) => validInput(input, "a program"));
  if (inputs.length === 0) usageError("a program needs at least one file");
  const files = inputs.map((input) => (typeof input === "string" ? input : input.file));
  for (const [index, file] of files.entries()) {
    if (typeof inputs[index] === "string") requireFile(file, index === 0);
    const [first, language] = [requireLanguage(files[0]), requireLanguage(file)];
    if (language !== first) usageError(`${files[0]} is ${first.name} but ${file} is ${language.name}`);
  }
  return inputs.map(readSource);
}

function isModuleOf(main: string, path: string): boolean {
  const { extensions, moduleExtensions = [] } = requireLanguage(main);
  return [...extensions, ...moduleExtensions].includes(extensionOf(path));
}

/** Reads a module that the user names in an option. */
export function readNamedModule(main: string, option: string, file: string): Source {
  if (!isModuleOf(main, file)) usageError(`${option} takes a ${requireLanguage(main).name} module, not ${file}`);
  requireFile(file, true);
  return readSource(file);
}

/**
 * A program may import only source files of its own language, by a path from its own folder. Links may lead only
 * into that folder and those of `--path`.
 */
export function readModule(main: string, path: string, searched: readonly string[] = []): Source | undefined {
  if (isAbsolute(path) || !isModuleOf(main, path)) return undefined;
  const folder = dirname(main);
  const file = join(folder, path);
  if (!sourceExists(file)) return undefined;
  const isDirect = followLinks(file) === resolve(followLinks(folder) ?? folder, path);
  if (!isDirect && !leadsWithin([folder, ...searched], file)) {
    const hint = "name the folder that it leads to with --path";
    refuse("file", `won't read ${file}: a link leads out of the program's folder`, undefined, hint);
  }
  requireSourceTarget(file);
  return readSource(file);
}
