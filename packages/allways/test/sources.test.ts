import { expect, test } from "vitest";
import { scratch } from "../../../test/support/cli.ts";
import { readModule, readProgram } from "../src/program/sources.ts";

test("a program may import only source files of its language, by a path from its folder", () => {
  const at = scratch({ "app/lib/a.py": "A = 1\n", "app/notes.txt": "", "app/b.sml": "", "outside.py": "" });
  const read = (path) => readModule(at("app/main.da"), path);
  expect(read("lib/a.py")).toEqual({ file: at("app/lib/a.py"), text: "A = 1\n" });
  expect(read("../outside.py")).toEqual({ file: at("outside.py"), text: "" });
  for (const path of ["missing.py", "notes.txt", "b.sml", "../app/notes.txt", at("outside.py")]) {
    expect(read(path)).toBeUndefined();
  }
});

test("the files of a program share a language", () => {
  const files = ["a.da", "b.sml"].map((file) => ({ file, text: "" }));
  expect(() => readProgram(files)).toThrow("a.da is DistAlgo but b.sml is Concurrent ML");
});
