// Imports run one way: the engine knows no language, and no front end knows a search.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "./support/cli.ts";

const PACKAGES = readdirSync(join(ROOT, "packages"));
const FRONT_ENDS = ["asml", "cml", "distalgo", "polygoth", "python"];
const BELOW = { kernel: [], syntax: [], engine: ["kernel"], report: [], distalgo: ["kernel", "syntax", "python"] };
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
  const manifest = JSON.parse(readFileSync(join(ROOT, "packages", name, "package.json"), "utf8"));
  const { dependencies, peerDependencies, devDependencies: typesOnly } = manifest;
  const needed = Object.keys({ ...dependencies, ...peerDependencies });

  test("declares just the packages that it imports", () => {
    const imports = importsOf(name).filter(({ path }) => !/^(\.|node:)/.test(path));
    const packageOf = ({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)[0];
    const undeclared = imports.filter(
      (link) => !needed.includes(packageOf(link)) && !(link.type && typesOnly?.[packageOf(link)]),
    );
    expect(undeclared.map(shown)).toEqual([]);
    expect(needed.filter((dependency) => !imports.map(packageOf).includes(dependency))).toEqual([]);
  });

  test.skipIf(name === "allways")("depends only on the packages below it", () => {
    const own = needed.filter((dependency) => dependency.startsWith("@allways/"));
    expect(own.map((dependency) => dependency.split("/")[1]).sort()).toEqual(
      (BELOW[name] ?? ["kernel", "syntax"]).sort(),
    );
  });

  test("reaches into no other package's files", () => {
    const target = ({ file, path }) => relative(ROOT, join(dirname(file), path));
    const isOwn = (link) => target(link).startsWith(join("packages", name, "src")) || target(link) === "package.json";
    const outside = importsOf(name).filter((link) => link.path.startsWith(".") && !isOwn(link));
    expect(outside.map(shown)).toEqual([]);
  });
});

describe.each(FRONT_ENDS)("the front end %s", (name) => {
  test("gives a checked program no way to the host", () => {
    const hostModules = importsOf(name).filter(({ path }) => path.startsWith("node:"));
    const evaluating = sourcesOf(name).filter(({ text }) => /\bnew Function\(|\bglobalThis\b/.test(text));
    expect([...hostModules.map(shown), ...evaluating.map(({ file }) => file)]).toEqual([]);
  });
});
