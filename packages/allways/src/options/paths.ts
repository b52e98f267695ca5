import { leadsWithin } from "../files/links.ts";
import type { Settings } from "./types.ts";
import { usageError } from "./validate.ts";

/** Reads `MODULE[=FILE]`. */
export function parseStub(stub: string): { module: string; file?: string } {
  const [, module, file] = /^([\p{L}_][\p{L}\p{N}_.]*)(?:=(.+))?$/su.exec(stub) ?? [];
  if (module === undefined) usageError(`--stub takes MODULE or MODULE=FILE, not '${stub}'`);
  return { module, file };
}

/** The settings, with `change` applied to each path of a file or folder that the program may read. */
export function mapPaths(settings: Settings, change: (path: string) => string): Settings {
  const { files, cwd, path, stub, properties } = settings;
  const changeStub = (text: string): string => {
    const { module, file } = parseStub(text);
    return file === undefined ? module : `${module}=${change(file)}`;
  };
  return {
    ...settings,
    ...(files !== undefined && { files: change(files) }),
    ...(cwd !== undefined && { cwd: change(cwd) }),
    ...(path !== undefined && { path: path.map((folder) => change(folder)) }),
    ...(stub !== undefined && { stub: stub.map(changeStub) }),
    ...(properties !== undefined && { properties: change(properties) }),
  };
}

/**
 * A declared check or a saved trace may come from the program's author, and so must not grant more than the user
 * has pointed at: `folder`, where it lies, and the working folder.
 */
export function requireNearbyGrant({ files }: Settings, folder: string, hint: string): void {
  if (files === undefined || leadsWithin([folder, "."], files)) return;
  usageError(`--files ${files} lies outside both this file's folder and the working folder`, hint);
}
