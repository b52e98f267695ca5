import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import { concurrent, refusalOf, sml, verdictOf } from "./support/run.ts";

const SERVERS = { deadlock: "main", maxStates: 5000 };

/** Each row has a program, an invariant that holds of it, and one that does not. */
const INVARIANTS = [
  [
    "a loop's variable with one from around it, which the loop does not use",
    "fun buffer (c, cap) = let fun loop items = loop (recv c :: items) in spawn (fn () => loop []) end",
    "let val (a, b) = (channel (), channel ()) in buffer (a, 1); buffer (b, 3); app (fn c => send (c, 0)) [a, b, b, b] end",
    "length items <= cap",
    "length items < cap",
  ],
  [
    "parameters that change together",
    "fun loop (used, free) = (yield (); if free = 0 then () else loop (used + 1, free - 1))",
    "spawnc loop (0, 2); loop (1, 1)",
    "used + free = 2",
    "used < 2",
  ],
  [
    "a variable only while a thread is in its function",
    "val owner = ref 0 fun held who = yield () fun run () = app (fn n => (owner := n; held n; owner := 0)) [1, 2]",
    "run ()",
    "who = !owner",
    "who = 1",
  ],
  [
    "a variable through a tail call and a wrapper",
    "val count = ref 0 fun bump () = count := 5 fun serve n = sync (wrap (alwaysEvt (), fn () => bump ()))",
    "serve (length [1])",
    "!count <= n + 4",
    "!count <= n",
  ],
  [
    "no variable of a clause that does not match",
    "fun step (n, true) = yield () | step (_, false) = ()",
    "step (1, true); step (2, false)",
    "n = 1",
    "n = 0",
  ],
  [
    "the innermost call of a recursive function",
    "fun down n = let val twice = 2 * n in if n = 0 then 0 else 1 + down (n - 1) end",
    "ignore (down 2)",
    "twice = 2 * n",
    "twice > 0",
  ],
  [
    "not what a spawned fn merely has in scope",
    "val turn = ref 0 fun start n = ignore (spawn (fn () => (yield (); yield ())))",
    "turn := 1; start 1; turn := 2; start 2",
    "n = !turn",
    "n = 1",
  ],
  [
    "variables of two functions from two threads",
    "fun give (c, sent) = if sent < 2 then (send (c, ()); give (c, sent + 1)) else sync never fun take (c, got) = (recv c; take (c, got + 1))",
    "let val c = channel () in spawnc give (c, 0); ignore (spawnc take (c, 0)) end",
    "got <= sent + 1",
    "got <= sent",
  ],
  [
    "a caller's and a callee's variables from one thread",
    "fun inner b = yield () fun outer a = (inner (a + 1); ())",
    "spawnc outer 1; outer 5",
    "b = a + 1",
    "b = a",
  ],
  [
    "a ref with the parameter that it was made for, after the call",
    "fun account limit = let val balance = ref 0 in fn n => balance := n end",
    "let val (small, large) = (account 1, account 5) in small 1; large 5 end",
    "!balance <= limit",
    "!balance < limit",
  ],
  [
    "refs that are made together",
    "fun range n = {low = ref n, high = ref (n + 1)}",
    "let val first = range 0 in range 5; #low first := 1 end",
    "!low <= !high",
    "!low < !high",
  ],
  [
    "one side of andalso before the other is bound",
    "fun run a = if a > 1 then () else let val b = a + 1 in yield () end",
    "run 1; run 2",
    "b = 2 andalso a <= 2",
    "b = 2 andalso a <= 1",
  ],
  [
    "one side of andalso before a case on the other can be decided",
    "val busy = ref 0 fun later () = let val mode = ref NONE in mode := SOME 1 end",
    "busy := 2; busy := 0; later ()",
    "(case !mode of NONE => true | SOME n => n = 1) andalso !busy <= 2",
    "(case !mode of NONE => true | SOME n => n = 1) andalso !busy <= 1",
  ],
  [
    "a variable that a signature hides, and that is bound twice",
    "structure S : sig end = struct val k = length [1] val k = k + 1 end",
    "select [wrap (alwaysEvt (), ignore o ignore)]",
    "k <= 2",
    "k < 2",
  ],
  ["a ref within a ref", "val outer = ref (ref 0)", "!outer := 1; !outer := 0", "!(!outer) <= 1", "!(!outer) = 0"],
  [
    "qualified names",
    "structure S = struct fun make n = let fun loop n = yield () in loop (n + 1) end end val n = 7",
    "S.make 1",
    "S.make.n = 1 andalso loop.n = 2 andalso toplevel.n = 7",
    "S.make.loop.n = 1",
  ],
  [
    "a local constant, and a variable with the name of a function of the Basis",
    "fun run () = let val cap = 2 fun loop size = if size < 2 then loop (size + 1) else () in loop 0 end",
    "run ()",
    "size <= cap",
    "size < cap",
  ],
  [
    "a SyncVar that a helper made, while it is full",
    "fun new n = SyncVar.mVarInit n fun run () = let val total = new 0 in SyncVar.mPut (total, SyncVar.mTake total + 1) end",
    "run ()",
    "SyncVar.mGet total <= 1",
    "SyncVar.mGet total = 0",
  ],
  [
    "a mailbox",
    "val box = Mailbox.mailbox ()",
    "Mailbox.send (box, 1); Mailbox.send (box, 2); ignore (Mailbox.recv box)",
    "length (messages box) <= 2 andalso Mailbox.recvPoll box <> SOME 3",
    "messages box <> [1, 2]",
  ],
];

describe.each([{}, { literal: true }])("with %o, an invariant reads", (mode) => {
  test.each(INVARIANTS)("%s", async (_, declarations, body, holds, fails) => {
    const program = concurrent(declarations, body);
    expect(await verdictOf(program, { ...SERVERS, ...mode, invariant: holds })).toBe("verified");
    expect(await verdictOf(program, { ...SERVERS, ...mode, invariant: fails })).toBe("violated");
  });
});

test("--at-end reads each thread's last value, whether it has finished or still waits", async () => {
  const program = concurrent(
    "fun work n = let val result = n * n in () end fun serve (c, count) = (recv c; serve (c, count + 1))",
    "let val c = channel () in spawnc serve (c, 0); sync (joinEvt (spawnc work 2)); work 1; send (c, ()) end",
  );
  expect(await verdictOf(program, { ...SERVERS, atEnd: "result <= 4 andalso count = 1" })).toBe("verified");
  expect(await verdictOf(program, { ...SERVERS, atEnd: "result = 1" })).toBe("violated");
});

test("a violation shows the values that the property read, and whose they are", async () => {
  const program = concurrent("fun count n = if n < 5 then count (n + 1) else ()", "spawnc count 0; ()");
  const { violation } = await check(program, { invariant: "n <> 2" });
  expect(violation.notes).toEqual(["n is 2 in count#1"]);
  expect(violation.trace.flatMap(({ changes }) => changes).at(-1)).toMatchObject({ name: "n", after: "2" });
});

test.each([
  ["fun f n = yield () fun g n = yield ()", "f 1; g 2", "n = 1", "'n' could mean f.n or g.n"],
  ["fun f n = yield ()", "f 1", "f.m = 1", "'f.m' is not defined"],
  ["val r = ref 0 fun f r = r := 9", "f (ref 0)", "!r = 0", "'r' could mean toplevel.r or f.r"],
])("in %s, the name in %s is refused", async (declarations, body, invariant, message) => {
  expect((await refusalOf(concurrent(declarations, body), { invariant })).message).toContain(message);
});

test.each([
  "always (!count <= 1)",
  "always (!count > 0 implies !count <= 1)",
  "always (!count = 0 || !count = 1)",
  "not (eventually (!count > 1))",
  "!count > 1 ~> false",
])("%s is about every ref of the name", async (ltl) => {
  const program = (n) =>
    concurrent("fun make n = let val count = ref 0 in count := n end", `make 0; make 1; make ${n}`);
  expect([await verdictOf(program(1), { ltl }), await verdictOf(program(2), { ltl })]).toEqual([
    expect.not.stringMatching("violated"),
    "violated",
  ]);
});

test.each([
  ["fun fork (name, f) = spawn (fn () => f () handle _ => print name)", 'fork ("a", helper)'],
  ['fun fork f = let fun run () = (print "on"; f (); print "off") in spawn run end', "fork helper"],
  ['fun guarded name f = f () handle _ => print name fun fork f = spawn (fn () => guarded "a" f)', "fork helper"],
  ["fun fork {name, body} = spawn (fn () => (print name; body ()))", 'fork {name = "a", body = fn () => helper ()}'],
  ["fun call f = f ()", "spawnc call helper"],
  ["fun fork f x = spawn (fn () => ignore (f x))", "fork helper ()"],
  ["", "spawn (ignore o helper)"],
])("through %s %s, a thread is named for its work", async (wrapper, start) => {
  const program = concurrent(`fun helper () : unit = sync never ${wrapper}`, `ignore (${start})`);
  expect((await check(program)).violation.message).toContain("helper#1");
  expect(await verdictOf(program, { deadlock: "main", atEnd: 'null (threads "helper")' })).toBe("violated");
});

test("a function that takes a callback keeps its own name", async () => {
  const text =
    "fun client (c, done) = (CML.recv c; done ()) fun ok () = () val _ = CML.spawnc client (CML.channel (), ok)";
  expect((await check(sml(text))).violation.message).toContain("client#1");
});

test("to read a variable of an atomic section raises no false alarm", async () => {
  const program = concurrent(
    "val n = ref 0 fun bump () = MLton.Thread.atomically (fn () => let val old = !n in n := old + 1 end)",
    "let val t = spawn bump in bump (); sync (joinEvt t); if !n = 2 then () else raise Div end",
  );
  expect(await verdictOf(program, { invariant: "old < 2" })).toBe("incomplete");
});
