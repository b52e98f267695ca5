import { describe, expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, verdict, refusal } = programsIn("a.asml");
const CELL = "class Cell { n as Int, next as Cell } :\nlet c = new Cell(0, null) do\n";
const TURN = "c.n := (c.n + 1) mod 3";

describe("values", () => {
  test.each([
    ["9007199254740991 + 2", "9007199254740993"],
    ["4294967296 * 4294967296 / 4294967296 = 4294967296", "true"],
    ["-100000000000000000007 mod 10", "-7"],
    ["0 * -1", "0"],
    ["(new Int -> Int {99999999999999999999 |-> 1})[99999999999999999998 + 1]", "1"],
    ["new Int -> Int {} = new Int -> Int {}", "false"],
    ["let m = new Void -> Null {void |-> null} do m[void]", "null"],
    ["let m = new Int -> Int {1 |-> 1} do try (remove m[1] || m[1] := 1; 0) catch updateX : 1", "1"],
    [
      "class A {}, class B extends A {} : try ((new B -> Int {} as A -> Int)[new A()] := 1 || 0) catch mapkeyX : 1",
      "1",
    ],
    [`${CELL}let d = (let e = new Cell(1, null) do e.n := 2; e) do d.n`, "1"],
    [`${CELL}c.next := (let e = new Cell(1, null) do e.n := 2; e); c.next.n`, "2"],
  ])("%s", async (text, value) => expect(await ends(text)).toEqual([value]));

  test("a clash on an object that nothing reaches is still a clash", async () => {
    const clash = "(let e = new Cell(0, null) do e.n := 1 || e.n := 2)";
    expect(await ends(`${CELL}${clash} || while c.n < 2 do c.n := c.n + 1`)).toEqual(["error"]);
  });
});

describe("states", () => {
  test.each([
    ["a plain loop", `while true do ${TURN}`, 4],
    ["earlier updates", `(c.n := 1 [] c.n := 0); while true do ${TURN}`, 4],
    ["a dead variable", `let unused = (1 [] 2 [] 3) do while true do ${TURN}`, 4],
    ["a try", `try while true do ${TURN} catch e : void`, 4],
    ["garbage in a try", `try while true do (c.next := new Cell(0, null); c.next.n := 1) catch e : void`, 3],
    ["garbage beside a sibling", `(while true do (c.next := new Cell(0, null); c.next.n := 1)) || void`, 3],
    [
      "keys that come and go beside a sibling",
      "let s = new Cell -> Int {} do (while true do (let e = new Cell(0, null) do s[e] := 1; remove s[e])) || void",
      2,
    ],
    [
      "a set of objects, in any order",
      `let s = new Cell -> Int {new Cell(0, null) |-> 0, new Cell(0, null) |-> 0, new Cell(0, null) |-> 0} do
       while true do choose e in s do e.n := 1 - e.n`,
      5,
    ],
  ])("%s leaves no bookkeeping in them", async (_, text, states) => {
    expect(await verdict(CELL + text)).toMatchObject({ verdict: "verified", states });
  });

  test("a loop in a method that is called last has the states of a plain loop", async () => {
    const text = "class M { n as Int, Run() as Void do while true do me.n := (me.n + 1) mod 3 } : new M(0).Run()";
    expect((await verdict(text)).states).toBe(4);
  });

  test("many choices in one turn merge as they go", async () => {
    const keys = Array.from({ length: 40 }, (_, key) => `${key} |-> 0`);
    expect(await ends(`let m = new Int -> Int {${keys}} do forall k in m do (void [] void); 1`)).toEqual(["1"]);
  });

  test.each([
    "(while true do void) || assert false",
    "forall k in new Int -> Int {1 |-> 0, 2 |-> 0} do (assert k = 1; while true do void)",
    "class A { Spin() as Int do (while true do void); 0, Fail() as Int do assert false; 0 } : new A().Spin() + new A().Fail()",
  ])("an endless branch hides no assertion: %s", async (text) => {
    expect((await verdict(text)).violation.kind).toBe("assertion");
  });

  test("operands keep their order whichever starts", async () => {
    const count = (to) => `((while c.n < ${to} do c.n := c.n + 1); let n = c.n do c.n := 0; n)`;
    const text = `class T { a as Int, b as Int, c as Int }, ${CELL}
      let t = new T(${count(1)}, ${count(2)}, ${count(3)}) do t.a * 100 + t.b * 10 + t.c`;
    expect(await ends(text)).toEqual(["123"]);
  });

  test("a counter without end is incomplete, and the hint bounds it", async () => {
    const text = `${CELL}while true do c.n := c.n + 1`;
    const { verdict: said, growth } = await verdict(text, { maxStates: 2000 });
    expect([said, growth[0].hint]).toEqual(["incomplete", expect.stringContaining("--bound 'c.n <= ")]);
    expect((await verdict(text, { bound: "c.n <= 5" })).verdict).toBe("verified");
  });
});

describe("properties", () => {
  const COUNT = `${CELL}while c.n < 3 do c.n := c.n + 1;\nc.n * 2`;
  const IN_METHOD = `class M { n as Int, Double() as Int do 2 * me.n,
    Run(to as Int) as Void do while me.n < to do me.n := me.n + 1 } :
    let m = new M(0) do m.Run(3); m.n := 0`;
  const AGENTS = `class Room { inside as Int -> Bool,
    Enter(p as Int) as Void do
      me.inside[p] := true } :
    let r = new Room(new Int -> Bool {1 |-> false, 2 |-> false}) do
    while true do`;

  test.each([
    [COUNT, { invariant: "c.n <= 3" }, "verified"],
    [COUNT, { invariant: "c.n <> 2" }, "violated"],
    [COUNT, { sometimes: "c.n = 2" }, "verified"],
    [COUNT, { sometimes: "c.n = 4" }, "violated"],
    [COUNT, { atEnd: "result = 6 and c.n = 3" }, "verified"],
    [COUNT, { atEnd: "result = 5" }, "violated"],
    [COUNT, { invariant: "c.next.n = 0" }, "violated"],
    [COUNT, { invariant: "at(3) or at(4)" }, "verified"],
    [COUNT, { sometimes: "at(4) and c.n < 3" }, "violated"],
    [COUNT, { invariant: "(c.n := 9; c.n) = 9 and c.n < 9" }, "verified"],
    [IN_METHOD, { invariant: "me.n <= to and m.Double() <= 6" }, "verified"],
    [IN_METHOD, { invariant: "m.n <> 2" }, "violated"],
    [IN_METHOD, { invariant: "at(Run) or m.n = 0" }, "verified"],
    [`${CELL}let x = 1 do (let x = 2 do while c.n = 0 do c.n := 1); while false do 0`, { atEnd: "x = 1" }, "verified"],
    [`${CELL}while true do (c.n := 1; c.n := 0)`, { invariant: "c.n = 0" }, "verified"],
    [`${AGENTS} r.Enter(1)`, { invariant: "forall p in r.inside do p = 1 or not r.inside[p]" }, "verified"],
    [`${AGENTS} r.Enter(2)`, { invariant: "forall p in r.inside do p = 1 or not r.inside[p]" }, "violated"],
    [`${AGENTS} choose p in r.inside do r.Enter(p)`, { mutex: "Enter" }, "verified"],
    [`${AGENTS} (r.Enter(1); r.Enter(2))`, { mutex: "Enter" }, "verified"],
    [`${AGENTS} forall p in r.inside do r.Enter(p)`, { mutex: "Room.Enter()" }, "violated"],
    [`${AGENTS} (r.Enter(1) || (void [] r.Enter(2)))`, { mutex: "3" }, "violated"],
    [`${AGENTS} (r.Enter(1) || r.Enter(2))`, { mutex: "3..4" }, "violated"],
    [COUNT, { terminates: true, eventually: "c.n = 3", ltl: "always c.n <= 3" }, "verified"],
    [`${CELL}c.n := (0 [] 1); while true do ${TURN}`, { ltl: "always eventually c.n = 0" }, "verified"],
    [`${CELL}while true do (${TURN} [] void)`, { leadsTo: "c.n = 1 ~> c.n = 2" }, "violated"],
    [`${CELL}while true [] false do void`, { terminates: true }, "violated"],
  ])("%#: %j with %j", async (text, options, expected) => {
    expect((await verdict(text, options)).verdict).toBe(expected);
    expect((await verdict(text, { ...options, literal: true })).verdict).toBe(expected);
  });

  test("a violation tells the choices, the changes and what the property read", async () => {
    const text = `${CELL}let m = new Int -> Int {4 |-> 0, 7 |-> 0} do\nwhile true do choose k in m do m[k] := k`;
    const { violation } = await verdict(text, { invariant: "forall k in m do m[k] < 7" });
    const last = violation.trace.at(-1);
    expect(last.events).toMatchObject([{ kind: "choice", text: "chooses k = 7", line: 4 }]);
    expect(last.changes).toMatchObject([{ name: "m", after: "{4 |-> 0, 7 |-> 7}" }]);
    expect(violation.notes.join()).toMatch(/k is 7.*m\[k\] is 7/);
  });

  test("a place that no run reaches is a warning", async () => {
    const { warnings } = await verdict(`${AGENTS} void`, { invariant: "not at(Enter)" });
    expect(warnings).toMatchObject([{ message: "no run reaches the place 'Enter'", line: 2 }]);
  });

  test("a clash names its location and values", async () => {
    const { violation } = await verdict(`${CELL}c.n := 1\n|| c.n := 2`);
    expect(violation).toMatchObject({
      line: 4,
      message: expect.stringMatching(/field n of Cell is both set to 1 and/),
    });
  });

  test("coverage tells the lines and branches that no run reaches", async () => {
    const { coverage } = await verdict(`${CELL}if c.n = 0 then\n1\nelse\n2`);
    const missed = coverage.filter(({ reached }) => !reached).map(({ kind, at }) => `${kind} ${at.line}`);
    expect(missed).toEqual(["branch 3", "line 6"]);
  });

  test("a constant condition has no branch to cover, and a method is not a handler", async () => {
    const { coverage } = await verdict("class C { M() as Void do void } : while true do void");
    expect(coverage.filter(({ kind }) => kind !== "line").map(({ kind, name }) => `${kind} ${name}`)).toEqual([
      "method M",
    ]);
  });

  test.each([
    [{ invariant: "d.n = 0" }, "no variable 'd' is in scope at a loop or at the end (did you mean 'c'?)"],
    [{ invariant: "c.m = 0" }, "Cell has no field 'm'"],
    [{ invariant: "c.n" }, "a property must be Bool, but this is Int"],
    [{ invariant: "true [] false" }, "a property can't make a choice"],
    [{ invariant: "c.n <" }, "expected an expression"],
    [{ invariant: "at(Nowhere)" }, "there is no method 'Nowhere'"],
    [{ invariant: "(while true do void); true" }, "one step runs more than"],
    [{ mutex: "1" }, "no statement starts on line 1 (the nearest one is on line 2)"],
    [{ mutex: "a..b" }, "has no labels"],
    [{ bound: "c.next.n = 0" }, "it throws nullX"],
    [{ args: ["1"] }, "take no arguments"],
  ])("%j is refused", async (options, message) => expect(await refusal(COUNT, options)).toContain(message));
});
