import { check, refines } from "@allways/api";
import { describe, expect, test } from "vitest";
import { concurrent, mini, refusalOf, sml, verdictOf } from "./support/run.ts";

/** Two workers pass lines 7 to 9, with the lock given back on line `releaseLine`. */
function workers(releaseLine) {
  const release = (line) => (line === releaseLine ? "SyncVar.mPut (lock, ());" : "ignore ();");
  return sml(`datatype phase = Idle | Busy
    val (lock, state) = (SyncVar.mVarInit (), {phase = ref Idle, entries = ref 0})
    fun critical () = (#phase state := Busy; #phase state := Idle)
    fun worker () = (
      SyncVar.mTake lock;
      ${release(6)}
      #entries state := !(#entries state) + 1;
      critical ();
      ${release(9)}
      ())
    fun main () = (CML.spawn worker; CML.spawn (fn () => worker ()); ())
    val _ = RunCML.doit (main, NONE)`);
}

describe.each([{}, { literal: true }])("with %o", (mode) => {
  test.each([
    { mutex: "critical" },
    { mutex: "critical()" },
    { mutex: "8" },
    { mutex: "7..9" },
    { mutex: "test.sml:7..9" },
    { invariant: 'length (threadsAt "critical") <= 1' },
    {
      invariant:
        'List.all (fn a => List.all (fn b => a = b orelse not (at (a, 7) andalso at (b, 8))) (threads "worker")) (threads "worker")',
    },
    { invariant: "!phase = Idle orelse null (threadsAt 7)" },
    { atEnd: "!entries = 2" },
  ])("%o tells the right lock from the broken one", async (property) => {
    expect(await verdictOf(workers(9), { ...mode, ...property })).toBe("verified");
    expect(await verdictOf(workers(6), { ...mode, ...property })).toBe("violated");
  });

  test("a ref that is set and reset with no sync between is seen", async () => {
    const program = concurrent("val busy = ref false", "busy := true; busy := false");
    expect(await verdictOf(program, { ...mode, invariant: "not (!busy)" })).toBe("violated");
  });

  test("a thread leaves a line when its rendezvous happens", async () => {
    const text = `let token = channel () in
      let fun user () = (recv token;
        send (token, ());
        user ()) in
      spawn user; spawn user; send (token, ())`;
    expect(await verdictOf(mini(text), { ...mode, mutex: "3" })).toBe("verified");
  });
});

test("a tail call stays inside a function, unless it leads back to it", async () => {
  const pair = "spawn think; think ()";
  const helper = concurrent("fun work () = yield () fun eat () = work () fun think () = eat ()", pair);
  expect(
    await verdictOf(helper, { sometimes: 'length (threadsAt "eat") = 2 andalso length (threadsAt "work") = 2' }),
  ).toBe("verified");
  const loop = concurrent("fun think () = (yield (); eat ()) and eat () = (yield (); think ())", "think ()");
  expect(
    await verdictOf(loop, { invariant: 'null (threadsAt "eat") orelse null (threadsAt "think")', maxStates: 100 }),
  ).toBe("verified");
});

test("an invariant is about every ref of a name, and --sometimes about any", async () => {
  const program = concurrent("fun account n = let val balance = ref n in balance end", "account 1; account 2");
  expect(await verdictOf(program, { invariant: "!balance > 0", sometimes: "!balance = 2" })).toBe("verified");
  const { violation } = await check(program, { invariant: "!balance < 2" });
  expect(violation.notes).toContain("balance holds 2");
});

describe.each([{}, { literal: true }])("with %o, a property reads", (mode) => {
  const inMain = (declarations, body) => concurrent("fun make n = ref n", `let ${declarations} in ${body} end`);
  const counters = concurrent(
    `structure A = struct val count = ref 0 end structure B = struct val count = ref 5 end
     val (left, right) = (fn n => (ref n, ref n)) 1 fun total () = !left + !right`,
    "A.count := 1; left := 0; right := 2",
  );

  test.each([
    [
      "a ref that a function made, beside one of the same name",
      inMain("val balance = ref 1 val balance = make 2", "balance := ~1"),
      "!balance >= ~1",
      "!balance >= 0",
    ],
    [
      "a ref, whatever else its name is bound to",
      inMain("val n = ref 1 val old = n val n = !n + 1", "old := n"),
      "!n <= 2",
      "!n <= 1",
    ],
    [
      "a tabulated array",
      inMain("val seats = Array.tabulate (2, fn i => i)", "Array.update (seats, 0, 5); Array.update (seats, 0, 0)"),
      "Array.sub (seats, 1) = 1",
      "Array.sub (seats, 0) = 0",
    ],
    [
      "a list of refs",
      inMain("val forks = map make [0, 0]", "app (fn fork => fork := 1) forks; app (fn fork => fork := 0) forks"),
      "List.all (fn fork => !fork <= 1) forks",
      "List.exists (fn fork => !fork = 0) forks",
    ],
    [
      "a plain value",
      inMain("val c = channel () val _ = map (spawnc (fn n => send (c, n))) [1, 2] val first = recv c", "recv c"),
      "first > 0",
      "first = 1",
    ],
    ["the ref of one structure", counters, "!A.count <= 1", "!A.count = 0"],
    ["refs through a function of the program", counters, "total () >= 1", "total () = 2"],
  ])("%s", async (_, program, holds, fails) => {
    expect(await verdictOf(program, { ...mode, invariant: holds })).toBe("verified");
    expect(await verdictOf(program, { ...mode, invariant: fails })).toBe("violated");
  });

  test("a parameter, in a loop that ends only by a bound or not at all", async () => {
    const counter = (next) =>
      concurrent(`fun isSmall n = n < 3 fun from n = (yield (); from (${next}))`, "spawnc from 0; from 0");
    const options = { ...mode, maxStates: 2000 };
    expect(await verdictOf(counter("n + 1"), { ...options, bound: "isSmall n" })).toBe("verified");
    expect(await verdictOf(counter("(n + 1) mod 3"), { ...options, invariant: "isSmall n" })).toBe("verified");
    expect(await verdictOf(counter("(n + 1) mod 4"), { ...options, invariant: "isSmall n" })).toBe("violated");
  });

  test("each list of refs that a name has been bound to", async () => {
    const program = concurrent(
      "fun table () = let val forks = map ref [0] in forks end",
      "let val first = table () in table (); hd first := 1 end",
    );
    expect(await verdictOf(program, { ...mode, invariant: "!(hd forks) = 0" })).toBe("violated");
  });

  test("a ref that an endless loop binds again and again", async () => {
    const program = concurrent(
      "val slots = [ref 0] fun loop () = let val slot = hd slots in slot := 1 - !slot; yield (); loop () end",
      "loop ()",
    );
    expect(await verdictOf(program, { ...mode, invariant: "!slot <= 1", maxStates: 100 })).toBe("verified");
  });
});

test("a curried function is not at its line until it has all its arguments", async () => {
  const program = concurrent("fun worker n () = yield ()", "spawn (worker 1); worker 2");
  expect(await verdictOf(program, { mutex: "2" })).toBe("verified");
});

test.each([
  ["0", "n + 1", "n <= N"],
  ["[]", "() :: n", "length n <= N"],
])("the bound that is suggested for a parameter from %s by %s works", async (first, next, bound) => {
  const program = concurrent(`fun from n = (yield (); from (${next}))`, `from ${first}`);
  expect(JSON.stringify((await check(program, { maxStates: 300 })).growth)).toContain(`--bound '${bound}'`);
  expect(await verdictOf(program, { bound: bound.replace("N", "3") })).toBe("verified");
});

test("a loop under a handler is named as what grows", async () => {
  const program = concurrent("fun loop () = (yield (); loop ()) handle Div => ()", "loop ()");
  expect((await check(program, { maxStates: 200 })).growth).toEqual([
    { what: "main.stack", hint: expect.stringContaining("line 2 is no tail call") },
  ]);
});

test("a violation shows the refs within a variable", async () => {
  const program = concurrent("val forks = map ref [0, 0]", "hd forks := 1");
  const { violation } = await check(program, { invariant: "List.all (fn fork => !fork = 0) forks" });
  expect(violation.notes).toEqual(["forks is [ref 1, ref 0]"]);
});

test("a fn that calls a function and then goes on is one of that function's threads", async () => {
  const program = concurrent(
    "val c = channel () fun worker () = yield ()",
    "spawn worker; spawn (fn () => (worker (); send (c, ()))); spawn (fn () => ignore (spawn worker))",
  );
  const options = { deadlock: "ignore" };
  expect(await verdictOf(program, { ...options, ltl: "each t in worker: eventually finished t" })).toBe("violated");
  expect(await verdictOf(program, { ...options, invariant: 'length (threads "worker") <= 3' })).toBe("verified");
});

test("a fn that only hands a function's work to other threads is none of them", async () => {
  const program = concurrent(
    "fun worker n () = yield ()",
    "spawn (fn () => let val second = worker 2 in spawn (worker 1); spawn second; yield () end)",
  );
  expect(await verdictOf(program, { invariant: 'length (threads "worker") <= 2' })).toBe("verified");
});

test("an array can be read", async () => {
  const program = concurrent("val seats = Array.array (2, 0)", "Array.update (seats, 1, 7)");
  expect(await verdictOf(program, { atEnd: "Array.sub (seats, 1) = 7", invariant: "Array.sub (seats, 0) = 0" })).toBe(
    "verified",
  );
});

test("what a property names but no run has is a warning", async () => {
  const program = concurrent("fun idle () = let val spare = ref 0 in () end", "()");
  const { warnings } = await check(program, { invariant: ['null (threads "idle")', "true orelse !spare = 0"] });
  expect(warnings.map(({ message }) => message).sort()).toEqual([
    "no run makes 'spare'",
    "no run spawns a thread with 'idle'",
  ]);
  expect(await verdictOf(program, { invariant: "!spare = 0" })).toBe("incomplete");
  expect(await verdictOf(program, { atEnd: "!spare = 0" })).toBe("violated");
});

test("a temporal formula ranges over threads", async () => {
  const ltl = "each t in worker: eventually finished t";
  expect(await verdictOf(workers(9), { ltl })).toBe("verified");
  expect(await verdictOf(workers(0), { ltl, deadlock: "ignore" })).toBe("violated");
});

test("a property that can see the order of threads turns symmetry off", async () => {
  const symmetryOf = async (invariant) => {
    const { reductions } = await check(workers(9), { invariant });
    return reductions.find(({ name }) => name === "symmetry").detail;
  };
  expect(await symmetryOf('null (threads "worker") orelse not (finished (hd (threads "worker")))')).toContain(
    "order of threads",
  );
  expect(await symmetryOf('length (threads "worker") <= 2')).not.toContain("order of threads");
});

test("calls can be the visible events of a refinement", async () => {
  const program = (body) => concurrent("fun a () = () fun b () = ()", body);
  const [ordered, free] = [program("a (); b ()"), program("spawn a; b ()")];
  const options = { visibleLabel: ["a", "b"] };
  expect((await refines(ordered, free, options)).verdict).toBe("verified");
  expect((await refines(free, ordered, options)).verdict).toBe("violated");
});

test.each([
  [{ mutex: "critcal" }, "there is no function called 'critcal'", "did you mean 'critical'?"],
  [{ mutex: "99" }, "no expression starts on line 99", "the nearest one is on line 12"],
  [{ invariant: 'null (threads "wroker")' }, "no function called 'wroker'", "did you mean 'worker'?"],
  [{ invariant: "!entires = 0" }, "'entires' is not defined", "did you mean 'entries'?"],
  [{ invariant: "(CML.yield (); true)" }, "can only read refs, arrays, SyncVars and mailboxes", undefined],
  [{ invariant: "entries <> 1" }, "<> needs a value like <ref>, but got 1", undefined],
  [{ invariant: '!entries <> "1"' }, 'needs a value like 0, but got "1"', undefined],
  [{ invariant: 'null (threads "Pool.worker")' }, "no function called 'Pool.worker'", "did you mean 'worker'?"],
  [{ invariant: "!entries" }, "gives 0, not true or false", undefined],
  [{ invariant: "(entries := 1; true)" }, "can only read", undefined],
])("%o is refused", async (options, message, hint) => {
  expect(await refusalOf(workers(9), options)).toMatchObject({ message: expect.stringContaining(message), hint });
});

test.each(["n < 5 andalso n > 10", "n mod 2 <> n mod 2"])("no draw is said to meet %s", async (test) => {
  const body = `let val n = Random.randNat (Random.rand (1, 2)) in seen := (${test}) end`;
  expect(await verdictOf(concurrent("val seen = ref false", body), { sometimes: "!seen" })).toBe("violated");
});
