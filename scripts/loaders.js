// The imports that are not code, for the bundler and the test runner alike.
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { grammarModule } from "./grammars.js";

function textModule(text) {
  return `export default ${JSON.stringify(text)};`;
}

function browserScript(path) {
  const options = { bundle: true, minify: true, format: "iife", target: "es2022", loader: { ".css": "text" } };
  return buildSync({ ...options, entryPoints: [path], write: false }).outputFiles[0].text;
}

/** The module for `x.ohm` (a grammar), `x?raw` (its text) or `x?bundle` (its script for a browser, as text). */
export function assetModule(id) {
  if (id.endsWith(".ohm")) return grammarModule(id);
  if (id.endsWith("?raw")) return textModule(readFileSync(id.slice(0, -"?raw".length), "utf8"));
  if (id.endsWith("?bundle")) return textModule(browserScript(id.slice(0, -"?bundle".length)));
  return undefined;
}
