// Node gives a code cache only to a script, so the executable runs the bundler's modules as functions.
import { Script } from "node:vm";

const IMPORT = /^import (?:(\w+)(?:, )?)?(?:\{([^}]*)\})?(?:\* as (\w+))?(?: from )?("[^"]+");$/gm;
const EXPORT = /^export \{([^}]*)\};\s*$(?!.)/ms;

function importStatement(_, whole, names, namespace, path) {
  const bindings = [whole, namespace, names && `{${names.replaceAll(" as ", ": ")}}`].filter(Boolean);
  return bindings.map((binding) => `const ${binding} = $load(${path});`).join(" ") || `$load(${path});`;
}

/** Text that is all ASCII is read without decoding. */
function escaped(character) {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * A module as esbuild prints it, made into a function that returns its exports. An import becomes a constant, which
 * V8 folds into the search's inner loop; with the getters of CommonJS a search takes a tenth longer.
 */
export function asScript(module, filename) {
  const body = module
    .replace(IMPORT, importStatement)
    .replace(EXPORT, (_, names) => `return {${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")}};`)
    .replace(/\bimport\(("[^"]+")\)/g, "(async () => $load($1))()")
    .replaceAll("import.meta", "$$meta")
    .replace(/[\u0080-\uffff]/g, escaped);
  const script = `(function ($load, $meta) {"use strict";${body}\n})`;
  // Fails the build, and not some later command, if the bundler printed a form that is not handled above.
  new Script(script, { filename });
  return script;
}
