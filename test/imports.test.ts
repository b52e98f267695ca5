// Imports run one way: the engine knows no language, and no front end knows a search.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "./support/cli.ts";

const PACKAGES = readdirSync(join(ROOT, "packages"));
const FRONT_END = ["kernel", "syntax"];
const MAY_IMPORT_AS_FRONT_END = { distalgo: [...FRONT_END, "python"] };
const MAY_IMPORT = { kernel: [], syntax: [], engine: ["kernel"], report: [], allways: PACKAGES };
const MAY_IMPORT_TYPES = { report: ["kernel", "engine", "syntax"] };
const IMPORT = /^(?:import|export)( type)?\b[^;"=]*? from "([^"]+)";|^import "([^"]+)";|\bimport\("([^"]+)"\)/gm;

function sourcesOf(name) {
  const folder = join(ROOT, "packages", name, "src");
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return files.map((file) => ({ file: join(folder, file), text: readFileSync(join(folder, file), "utf8") }));
}

function importsOf(name) {
  return sourcesOf(name).flatMap(({ file, text }) =>
    [...text.matchAll(IMPORT)].map(([, type, ...paths]) => ({ file, type, path: paths.find(Boolean) })),
  );
}

const shown = ({ file, path }) => `${relative(ROOT, file)} imports ${path}`;

describe.each(PACKAGES)("%s", (name) => {
  test("imports only the packages below it", () => {
    const allowed = (type) => [
      ...(MAY_IMPORT[name] ?? MAY_IMPORT_AS_FRONT_END[name] ?? FRONT_END),
      ...((type && MAY_IMPORT_TYPES[name]) || []),
    ];
    const imports = importsOf(name);
    const others = imports.filter(({ path }) => path.startsWith("@allways/"));
    expect(imports.length).toBeGreaterThan(0);
    expect(others.filter(({ path, type }) => !allowed(type).includes(path.split("/")[1])).map(shown)).toEqual([]);
  });

  test("reaches into no other package's files", () => {
    const target = ({ file, path }) => relative(ROOT, join(dirname(file), path));
    const isOwn = (link) => target(link).startsWith(join("packages", name, "src")) || target(link) === "package.json";
    const outside = importsOf(name).filter((link) => link.path.startsWith(".") && !isOwn(link));
    expect(outside.map(shown)).toEqual([]);
  });
});

describe.each(PACKAGES.filter((name) => !(name in MAY_IMPORT)))("the front end %s", (name) => {
  test("gives a checked program no way to the host", () => {
    const hostModules = importsOf(name).filter(({ path }) => path.startsWith("node:"));
    const evaluating = sourcesOf(name).filter(({ text }) => /\bnew Function\(|\bglobalThis\b/.test(text));
    expect([...hostModules.map(shown), ...evaluating.map(({ file }) => file)]).toEqual([]);
  });
});
