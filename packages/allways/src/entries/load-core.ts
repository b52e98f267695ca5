import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

type Core = typeof import("./core.ts");

/** The build keeps a code cache for each extension, with just the functions that such a check calls. */
export function cacheFile(file: string): string {
  return join(__dirname, "cache", `${extname(file).slice(1)}.bin`);
}

function readCache(words: readonly string[]): Buffer | undefined {
  for (const word of words) {
    try {
      if (extname(word)) return readFileSync(cacheFile(word));
    } catch {
      // This word does not name a program.
    }
  }
  return undefined;
}

/** Runs the bundle, without compiling it if there is a cache. V8 ignores a cache that another version made. */
export function loadCore(words: readonly string[]): { core: Core; script: Script } {
  const filename = join(__dirname, "core.js");
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCache(words) });
  const module = { exports: {} as Core };
  script.runInThisContext()(module, require, pathToFileURL(filename).href);
  return { core: module.exports, script };
}
