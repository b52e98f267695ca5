// The front end's folders import one way.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");
/** Each may import those before it. */
const LAYERS = ["syntax", "code", "machine", "compile", "analysis", "properties"];

const layerOf = (file) => LAYERS.indexOf(relative(SOURCE, file).split(sep)[0]);

test.each(LAYERS)("%s imports no layer above it", (layer) => {
  const files = readdirSync(join(SOURCE, layer), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const upward = files.flatMap((name) => {
    const file = join(SOURCE, layer, name);
    const paths = [...readFileSync(file, "utf8").matchAll(/ from "(\.[^"]+)";/g)].map(([, path]) => path);
    return paths.filter((path) => layerOf(join(dirname(file), path)) > layerOf(file)).map((path) => `${name}: ${path}`);
  });
  expect(files.length).toBeGreaterThan(0);
  expect(upward).toEqual([]);
});
