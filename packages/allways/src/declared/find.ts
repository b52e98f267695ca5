import { readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { LIMITS, refuse } from "@allways/syntax";
import { onDisk, readBytes } from "../files/disk.ts";
import { followLinks } from "../files/links.ts";
import { isSourceFile, languageOf, requireLanguage } from "../languages.ts";
import { readSource } from "../program/sources.ts";
import { CHECKS_ENDING, type DeclaredCheck, declaredChecks } from "./checks.ts";

/** Whether a change to this file can change the result of a declared check. */
export function affectsChecks(file: string): boolean {
  return isSourceFile(file) || file.endsWith(CHECKS_ENDING);
}

export function isSearched(folderName: string): boolean {
  return !folderName.startsWith(".") && folderName !== "node_modules";
}

export function declaresChecks(file: string): boolean {
  return languageOf(file.endsWith(CHECKS_ENDING) ? file.slice(0, -CHECKS_ENDING.length) : file) !== undefined;
}

function isFile(path: string): boolean {
  return onDisk("read", path, () => statSync(path, { throwIfNoEntry: false })?.isFile() === true);
}

/** Links to folders are not followed, since they may form a loop. */
function walk(folder: string, folders: Set<string>): string[] {
  folders.add(folder);
  const entries = onDisk("read", folder, () => readdirSync(folder, { withFileTypes: true }));
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return isSearched(entry.name) ? walk(path, folders) : [];
    if (entry.name.endsWith(CHECKS_ENDING) && !declaresChecks(path) && mentionsUs(path)) refuseChecksFile(path);
    if (!declaresChecks(path) || !isFile(path)) return [];
    if (entry.isSymbolicLink() && !affectsChecks(followLinks(path) ?? "")) {
      refuse("file", `won't read ${path}: it is a link to no source file`);
    }
    return [path];
  });
}

function refuseChecksFile(path: string): never {
  refuse("usage", `can't tell which program ${path} is for`, undefined, "the checks of x.da go in x.da.checks");
}

function filesAt(path: string, folders: Set<string>): string[] {
  if (onDisk("read", path, () => statSync(path)).isDirectory()) return walk(path, folders);
  folders.add(dirname(path));
  if (path.endsWith(CHECKS_ENDING)) return declaresChecks(path) ? [path] : refuseChecksFile(path);
  requireLanguage(path);
  return [path, path + CHECKS_ENDING].filter(isFile);
}

/** Other tools use our extensions too, so a file with no sign of a directive, in any encoding, need not be text. */
function mentionsUs(file: string): boolean {
  const text = readBytes(file, 100 * LIMITS.fileBytes).toString("latin1");
  return /allways|check|refines|expect/i.test(text.replaceAll("\0", ""));
}

/** Every check in or beside the files at `paths`. Adds each folder that it looks in to `folders`. */
export async function findChecks(paths: readonly string[], folders: Set<string>): Promise<DeclaredCheck[]> {
  const files = new Map(paths.flatMap((path) => filesAt(path, folders)).map((file) => [resolve(file), file]));
  const checks: DeclaredCheck[] = [];
  for (const file of files.values()) if (mentionsUs(file)) checks.push(...declaredChecks(readSource(file)));
  for (const file of checks.flatMap((check) => check.files)) folders.add(dirname(file));
  return checks;
}
