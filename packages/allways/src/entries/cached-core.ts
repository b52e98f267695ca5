import { isAscii } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

const CORE = join(__dirname, "core.cjs");

/** A cache takes time to read in proportion to its size, so DistAlgo has its own. A wrong guess only costs time. */
export function codeCacheFor(words: readonly string[]): string {
  return join(__dirname, words.some((word) => /\.dap?$/i.test(word)) ? "distalgo.cache" : "cml.cache");
}

/**
 * Does what `require("./core.cjs")` would, but from the code that V8 compiled during the build, which halves the
 * time of a small check. V8 ignores a cache that another version made. `words` hold the program's file names.
 */
export function requireCore(words: readonly string[] = []): { core: typeof import("./core.ts"); script: Script } {
  const cache = codeCacheFor(words);
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const bytes = readFileSync(CORE);
  // Latin-1 is read several times as fast.
  const code = `(function (module, require, __filename) {${bytes.toString(isAscii(bytes) ? "latin1" : "utf8")}\n})`;
  const script = new Script(code, { filename: CORE, cachedData });
  const bundle = { exports: {} as typeof import("./core.ts") };
  script.runInThisContext()(bundle, require, CORE);
  return { core: bundle.exports, script };
}
