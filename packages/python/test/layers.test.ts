// The package's folders import one way.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");
/** Each may import those before it. The core's folders use one another, as Python's values and operators do. */
const LAYERS = [
  ["host.ts", "model", "values", "operations", "text"],
  ["builtins"],
  ["library"],
  ["catalog.ts", "shapes.ts", "index.ts"],
];

const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(relative(SOURCE, file).split(sep)[0]));
const files = readdirSync(SOURCE, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => join(SOURCE, name));

test("each file is in a layer", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
});

test("no file imports from a layer above its own", () => {
  const imports = files.flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/(?:from|import) "(\.[^"]+)";/g)].map(([, path]) => [file, path]),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([file, path]) => layerOf(join(dirname(file), path)) > layerOf(file))).toEqual([]);
});
