import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Scope } from "../src/compile/scope.ts";
import { Unit } from "../src/compile/unit.ts";
import { Library } from "../src/library/library.ts";

const FOLDER = new URL("../src/library/signatures/", import.meta.url);
const SIGNATURES = readdirSync(FOLDER).map((file) => readFileSync(new URL(file, FOLDER), "utf8"));

test("every type of the library elaborates, and every function in it compiles", () => {
  const unit = new Unit(
    { file: "test.sml", line: 1, column: 1 },
    (made) => new Library(made, "sml"),
    () => undefined,
  );
  const top = new Scope(unit.builtins.outermost);
  const kinds = [];
  function force(structure, type) {
    for (const [name, { scheme }] of type.own("valueType")) {
      const binding = structure.find("value", name);
      kinds.push((binding.kind === "lazy" ? binding.force() : binding).kind, scheme.kind);
    }
    for (const [name, inner] of type.own("structureType")) force(structure.find("structure", name), inner);
  }
  for (const [, name] of SIGNATURES.join("\n").matchAll(/^structure (?!Top)(\w+)/gm)) {
    force(top.find("structure", name), top.find("structureType", name));
  }
  expect(kinds.filter((kind) => kind === "function").length).toBeGreaterThan(400);
  expect(kinds).not.toContain(undefined);
});
