import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

const CORE = join(__dirname, "core.cjs");
export const CODE_CACHE = `${CORE}.cache`;

/**
 * Does what `require("./core.cjs")` would, but from the code that V8 compiled during the build, which halves the
 * time of a small check. V8 ignores a cache that another version made.
 */
export function requireCore(): { core: typeof import("./core.ts"); script: Script } {
  const cachedData = existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined;
  const code = `(function (module, require, __filename) {${readFileSync(CORE, "utf8")}\n})`;
  const script = new Script(code, { filename: CORE, cachedData });
  const bundle = { exports: {} as typeof import("./core.ts") };
  script.runInThisContext()(bundle, require, CORE);
  return { core: bundle.exports, script };
}
