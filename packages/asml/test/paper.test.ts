// The examples of "Semantic Essence of AsmL", by their numbers, with the corrections of docs/asml.md.
import { expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, verdict } = programsIn("a.asml");
const AB = "class A {}, class B extends A {} :";
const MATH = "class Math { Double(x as Int) as Int do 2 * x } :";

test.each([
  [1, "1 + 2", "3"],
  [3, "let x = 1 do x + x", "2"],
  [5, "if true then 0 else 3", "0"],
  [6, "class A {} : new A()", "A"],
  [7, "class A {i as Int}, class B extends A {b as Bool} : let o = new B(1, true) do if o.b then o.i else 0", "1"],
  [8, "class A {i as Int} : new A(1).i", "1"],
  [9, "class A {Fact(i as Int) as Int do (if i = 0 then 1 else i * me.Fact(i - 1))} : new A().Fact(3)", "6"],
  [
    10,
    `class A {One() as Int do 1, Two() as Int do me.One() + me.One()},
     class B extends A {One() as Int do -1} : new B().Two()`,
    "-2",
  ],
  [12, `${AB} new B() is A`, "true"],
  [13, `${AB} new B() as A`, "B"],
  [15, "new Int -> Bool {1 |-> true, 5 |-> false}", "Int -> Bool"],
  [17, "(new Int -> Bool {1 |-> true})[1]", "true"],
  [20, "class A {i as Int} : let a = new A(1) do (a.i := 2 || assert a.i = 1); a.i", "2"],
  [21, "let m = new Int -> Bool {1 |-> true} do m[2] := false; m[2]", "false"],
  [22, "let m = new Int -> Bool {1 |-> true} do remove m[1]; try m[1] catch mapkeyX : false", "false"],
  [24, "let x = new Int -> Int {} do (x[2] := 4 || x[3] := 9); x[2] * 10 + x[3]", "49"],
  [
    25,
    `let x = new Int -> Int {} do let y = new Int -> Void {2 |-> void, 3 |-> void} do
     forall i in y do x[i] := 2 * i; x[2] * 10 + x[3]`,
    "46",
  ],
  [26, "let x = new Int -> Int {} do (forall i in x do x[i] := 1 / i)", "void"],
  [27, "let x = new Int -> Int {2 |-> 4} do let y = x[2] do ((x[2] := 8) || y)", "4"],
  [28, "let x = new Int -> Int {2 |-> 4} do ((x[2] := 8); (x[2] := x[2] * x[2])); x[2]", "64"],
  [30, "let x = new Int -> Int {1 |-> 2} do ((x[2] := 4 || x[3] := 6); x[3] := x[3] + 1); x[2] * 10 + x[3]", "47"],
  [31, "let x = new Int -> Int {1 |-> 3} do (while x[1] > 0 do x[1] := x[1] - 1); x[1]", "0"],
  [32, "1 [] 2", "1,2"],
  [33, "choose i in (new Int -> Void {1 |-> void, 2 |-> void}) do i", "1,2"],
  [35, `${MATH} new Math().Double(1 [] 2)`, "2,4"],
  [36, `${MATH} new Math().Double(1) [] new Math().Double(2)`, "2,4"],
  [38, "let x = new Int -> Int {} do (try (x[1] := 2; x[3] := 4 / 0) catch argX : 5)", "5"],
  [40, "try (try (throw fooX || throw barX) catch fooX : 1) catch barX : 2", "1,2"],
  [41, "throw fooX [] 1", "1,error"],
])("example %i has its value", async (_, text, values) => {
  expect((await ends(text)).join()).toBe(values);
  expect((await ends(text, { literal: true })).join()).toBe(values);
});

test.each([
  [2, "1 / 0", "argX"],
  [4, "let x = 1 / 0 do 2", "argX"],
  [11, "class A {i as Int} : let x = (if 3 < 4 then null else new A(1)) do x.i", "nullX"],
  [14, `${AB} new A() as B`, "castX"],
  [16, "new Int -> Bool {1 |-> true, 1 |-> false}", "argconsistencyX"],
  [18, "(if true then null else new Int -> Int {1 |-> 7})[1]", "nullX"],
  [19, "(new Int -> Int {1 |-> 7})[2]", "mapkeyX"],
  [
    23,
    `class A {F(map as Int -> A, val as A) as Void do map[0] := val}, class B extends A {} :
     let a = new A() do a.F(new Int -> B {}, a)`,
    "mapvalueX",
  ],
  [29, "let x = new Int -> Int {2 |-> 4} do (x[2] := 8 || x[2] := 6); x[2] := x[2] * x[2]", "updateX"],
  [34, "choose i in (new Int -> Int {}) do i", "choiceX"],
  [
    37,
    `class A {Fact(n as Int) as Int do (if n >= 0 then (if n = 0 then 1 else n * me.Fact(n - 1)) else throw factorialX)} :
     new A().Fact(-5)`,
    "factorialX",
  ],
  [39, "try (throw fooX) catch barX, bazX : 1", "fooX"],
])("example %i throws", async (_, text, name) => {
  const { violation } = await verdict(text);
  expect(violation.kind).toBe("exception");
  expect(violation.message).toContain(`uncaught exception ${name}`);
});
