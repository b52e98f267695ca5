import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** Compares the paths as they are written. A folder is within itself. */
export function isWithin(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The path from `folder` to `path`, with forward slashes. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/") || ".";
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Where `path` leads, whether or not anything is there. It is `undefined` if a link on the way leads nowhere. */
export function followLinks(path: string): string | undefined {
  const missing: string[] = [];
  for (let known = resolve(path); ; known = dirname(known)) {
    try {
      return join(realpathSync(known), ...missing);
    } catch {
      if (isLink(known) || dirname(known) === known) return undefined;
      missing.unshift(basename(known));
    }
  }
}

/** Whether `path` leads to somewhere within one of the folders, once all links are followed. */
export function leadsWithin(folders: readonly string[], path: string): boolean {
  const target = followLinks(path);
  return target !== undefined && folders.some((folder) => isWithin(followLinks(folder) ?? folder, target));
}
