import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Scope } from "../src/compile/scope.ts";
import { Unit } from "../src/compile/unit.ts";
import { Library } from "../src/library/library.ts";
import { endsOf, sml } from "./support/run.ts";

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

describe("the library gives what SML/NJ does", () => {
  const scanned = (scan, text) =>
    `case ${scan} Substring.getc (Substring.full "${text}") of SOME (_, rest) => Substring.string rest | NONE => "none"`;
  test.each([
    [
      'Format.format "%05d|%x|%5s|%.2f|%e|%g|%%" [Format.INT ~30, Format.INT 255, Format.STR "a", Format.REAL 1.5, Format.REAL 100.0, Format.REAL 1E20]',
      "-0030|ff|    a|1.50|1.000000e02|1e20|%",
    ],
    ['Format.format "%d" [Format.STR "a"] handle Format.BadFmtList => "bad"', "bad"],
    [
      'OS.Path.mkCanonical "a/./b/../../../c/" ^ " " ^ OS.Path.mkRelative {path = "/a/b", relativeTo = "/a/c"}',
      "../c ../b",
    ],
    ['OS.Path.base "d.x/f.tar.gz" ^ " " ^ OS.Path.dir "/f" ^ " " ^ OS.Path.getParent "a"', "d.x/f.tar / ."],
    [scanned("Int32.scan StringCvt.HEX", " ~0x1Fg"), "g"],
    [scanned("Word.scan StringCvt.DEC", "0w12+1"), "+1"],
    [scanned("Real.scan", "1.5e3e"), "e"],
    ['Int.toString (size "é→") ^ "é→"', "5é→"],
    [scanned("Bool.scan", "x"), "none"],
    [
      'Real.fmt (StringCvt.FIX (SOME 0)) 2.5 ^ " " ^ Real.fmt (StringCvt.FIX (SOME 0)) 1E21',
      "2 1000000000000000000000",
    ],
    [
      'let val a = DynamicArray.array (2, 7) in DynamicArray.update (a, 4, 1); DynamicArray.foldr (fn (x, s) => Int.toString x ^ s) "" a end',
      "77771",
    ],
    [
      'let val s = TextIO.openString "12 x\\nrest" in TextIO.scanStream (Int.scan StringCvt.DEC) s; TextIO.inputLine s; valOf (TextIO.inputLine s) end',
      "rest",
    ],
    ['LibBase.failure {module = "M", func = "f", msg = "no"} handle Fail text => text', "M.f: no"],
  ])("%s", async (expression, printed) => {
    expect(await endsOf(sml(`print (${expression})`))).toEqual([`done: ${printed}`]);
  });

  test("a priority queue breaks ties as SML/NJ does", async () => {
    const program = sml(`structure Q = LeftPriorityQFn (
        type priority = int type item = int * int val compare = Int.compare fun priority (p, _) = p)
      fun drain q = case Q.next q of NONE => print "\\n" | SOME ((_, x), q) => (print (Int.toString x ^ " "); drain q)
      val items = List.tabulate (13, fn i => (i mod 3, i))
      val _ = (drain (Q.fromList items); drain (foldl Q.insert Q.empty items))`);
    expect(await endsOf(program)).toEqual(["done: 8 2 11 5 7 1 10 4 9 3 12 0 6 |2 5 8 11 10 4 1 7 0 9 3 6 12 "]);
  });
});
