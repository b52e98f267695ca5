// Turns an .ohm file into a module, at build time.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { grammar } from "ohm-js";

/** The part of ohm that matches. Its main module also builds the grammar of grammars, which slows every start. */
const OHM_KERNEL = join(createRequire(import.meta.url).resolve("ohm-js"), "../../src/main-kernel.js");

/** `Child <: Parent` finds its parent in `parent.ohm`, in the folder above its own. */
function readGrammar(path) {
  const source = readFileSync(path, "utf8");
  const parent = /^\w+ <: (\w+)/m.exec(source)?.[1];
  if (!parent) return grammar(source);
  return grammar(source, { [parent]: readGrammar(join(dirname(path), "..", `${parent.toLowerCase()}.ohm`)) });
}

/** Positions in the grammar's own text serve only its author. */
function withoutPositions(key, value) {
  return key === "sourceInterval" || (key === "source" && typeof value === "string") ? undefined : value;
}

/**
 * A module that exports the grammar, and `buildGrammar` for those who would rather make it when it is needed.
 * A recipe loads far faster than grammar source.
 */
export function grammarModule(path) {
  const recipe = JSON.stringify(JSON.parse(readGrammar(path).toRecipe()), withoutPositions);
  return `import { makeRecipe } from ${JSON.stringify(OHM_KERNEL)};
export const buildGrammar = () => makeRecipe(${JSON.stringify(recipe)});
export default /* @__PURE__ */ buildGrammar();`;
}
