// The imports that are not code, for the bundler and the test runner alike.
import { readFileSync } from "node:fs";
import { grammar } from "ohm-js";

/** A module whose default export is the grammar. A recipe loads far faster than grammar source. */
export function grammarModule(path) {
  const recipe = grammar(readFileSync(path, "utf8")).toRecipe();
  return `import { makeRecipe } from "ohm-js";\nexport default makeRecipe(${recipe});`;
}
