import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The first of these programs on the PATH. Without one, says which tests are skipped. */
export function findTool(names: readonly string[], skipped: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (found === undefined) process.stderr.write(`\nSkipping ${skipped}: ${names[0]} is not on the PATH.\n`);
  return found;
}
