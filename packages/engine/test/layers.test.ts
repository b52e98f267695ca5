import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCES = join(import.meta.dirname, "../src");
/** Each may import those before it. */
const LAYERS = [
  "host",
  "result",
  "task",
  "limits",
  "storage",
  "explore",
  "reductions",
  "parallel",
  "driver",
  "checks",
  "index",
  "worker-thread",
];

const layerOf = (file) => file.split(sep)[0].split(".")[0];
const files = readdirSync(SOURCES, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join(SOURCES, file), "utf8") }));
const imports = files.flatMap(({ file, text }) =>
  [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, path]) => ({ file, path })),
);
const layersThat = (entries) => [...new Set(entries.map(({ file }) => layerOf(file)))].sort();
const layersWith = (pattern) => layersThat(files.filter(({ text }) => pattern.test(text)));

test("the folders import one way", () => {
  expect(layersThat(files)).toEqual(LAYERS.toSorted());
  const rank = (file) => LAYERS.indexOf(layerOf(file));
  expect(
    imports.filter(({ file, path }) => path.startsWith(".") && rank(join(dirname(file), path)) > rank(file)),
  ).toEqual([]);
});

test("only the reductions and the parallel search see the tables behind a model", () => {
  expect(layersThat(imports.filter(({ path }) => path === "@allways/kernel/dependencies"))).toEqual([
    "parallel",
    "reductions",
  ]);
});

test("only the driver opens a model, and starts again", () => {
  expect(layersWith(/\bopenModel\(/)).toEqual(["driver"]);
  expect(layersWith(/instanceof Restart\b/)).toEqual(["driver"]);
});

test("only the host knows Node", () => {
  expect(layersWith(/"node:|\bprocess\.(memoryUsage|env|pid)\b|\bBuffer\b|\bsetImmediate\b/)).toEqual(["host"]);
});
