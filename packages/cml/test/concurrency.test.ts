import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import { concurrent, endsOf, mini, refusalOf, sml, verdictOf } from "./support/run.ts";

const SAY = 'fun say s = print (s ^ "\\n") val tell = say o Int.toString';

describe("outcomes, by default and in small steps", () => {
  test.each([
    [
      "a fired nack can be seen before the thread's next print",
      'select [withNack (fn n => (spawn (fn () => (sync n; say "nack")); never)), alwaysEvt ()]; say "on"',
      ["done: nack|on", "done: on|nack"],
    ],
    [
      "a sibling's win fires only the inner nack",
      'let fun watch s e = withNack (fn n => (spawn (fn () => (sync n; say s)); e)) in sync (watch "outer" (choose [watch "inner" never, alwaysEvt ()])) end',
      ["deadlock: inner"],
    ],
    [
      "wrapHandler handles inner wrappers",
      'say (sync (wrapHandler (wrap (alwaysEvt (), fn () => raise Div), fn _ => "caught")))',
      ["done: caught"],
    ],
    ["wrapHandler does not handle guards", "sync (wrapHandler (guard (fn () => raise Div), ignore))", ["error: "]],
    [
      "a second put raises",
      "let val v = SyncVar.iVar () in SyncVar.iPut (v, 1); SyncVar.iPut (v, 2) handle SyncVar.Put => tell (SyncVar.iGet v) end",
      ["done: 1"],
    ],
    [
      "a poll can come between a take and the put that follows it",
      "let val v = SyncVar.mVarInit 0 in spawn (fn () => SyncVar.mPut (v, SyncVar.mTake v + 1)); tell (getOpt (SyncVar.mGetPoll v, 9)) end",
      ["done: 0", "done: 1", "done: 9"],
    ],
    [
      "mSwap is atomic",
      "let val v = SyncVar.mVarInit 0 in spawn (fn () => ignore (SyncVar.mSwap (v, 1))); tell (SyncVar.mSwap (v, 2)) end",
      ["done: 0", "done: 1"],
    ],
    [
      "a copied port starts with the unread messages",
      "let open Multicast val m = mChannel () val p = port m in multicast (m, 1); let val q = copy p in multicast (m, 2); app (tell o recv) [q, q, p] end end",
      ["done: 1|2|1"],
    ],
    [
      "all ports see one order",
      "let open Multicast val m = mChannel () val (p, q) = (port m, port m) in spawn (fn () => multicast (m, 1)); multicast (m, 2); say (Bool.toString (recv p = recv q)) end",
      ["done: true"],
    ],
    [
      "TraceCML prints for the modules that are on",
      'let open TraceCML val a = traceModule (traceRoot, "a") val b = traceModule (a, "b") fun both () = app (fn m => trace (m, fn () => [nameOf m, "\\n"])) [a, b] in both (); traceOn a; both (); traceOff (moduleOf "a/b"); both () end',
      ["done: /a/|/a/b/|/a/"],
    ],
    [
      "a barrier waits for all",
      'let val b = Barrier.barrier (fn n => n + 1) 0 val (x, y) = (Barrier.enroll b, Barrier.enroll b) in spawn (fn () => (say "first"; ignore (Barrier.wait x))); tell (Barrier.wait y) end',
      ["done: first|1"],
    ],
    [
      "a thread property is each thread's own",
      "let val {getFn, setFn, ...} = newThreadProp (fn () => 0) in setFn 5; sync (joinEvt (spawn (tell o getFn))); tell (getFn ()) end",
      ["done: 0|5"],
    ],
    [
      "array accesses interleave",
      "let val a = Array.array (1, 0) fun bump () = Array.update (a, 0, Array.sub (a, 0) + 1) val t = spawn bump in bump (); sync (joinEvt t); tell (Array.sub (a, 0)) end",
      ["done: 1", "done: 2"],
    ],
    ["a new thread fails in its own time", 'spawn (fn () => raise Div); say "parent"', ["error: ", "error: parent"]],
    [
      "every value of a narrow draw is tried",
      "tell (Random.randRange (1, 2) (Random.rand (1, 2)) + 10 * (Random.randNat (Random.rand (1, 2)) mod 2))",
      ["done: 1", "done: 11", "done: 12", "done: 2"],
    ],
    [
      "a rate has two outcomes",
      "say (Bool.toString (Random.randReal (Random.rand (1, 2)) < 0.1))",
      ["done: false", "done: true"],
    ],
    [
      "a scaled fraction and a word are narrow draws too",
      "tell (floor (2.0 * Random.randReal (Random.rand (1, 2))) + 10 * Word.toInt (MLton.Random.rand () mod 0w2))",
      ["done: 0", "done: 1", "done: 10", "done: 11"],
    ],
    [
      "a wide draw stays within its range",
      "let val r = Random.rand (1, 2) val (n, m) = (Random.randRange (1, 5000) r, Random.randRange (1, 5000) r) in app (say o Bool.toString) [n > 0, n = 5001, 5000 <= m] end",
      ["done: true|false|false", "done: true|false|true"],
    ],
    [
      "a wide draw may be a zero divisor",
      "ignore (1 div Random.randRange (0, 5000) (Random.rand (1, 2)))",
      ["incomplete", "done: "],
    ],
    [
      "nothing comes between the accesses of an atomic section",
      "let val n = ref 0 fun bump () = MLton.Thread.atomically (fn () => n := !n + 1) val t = spawn bump in bump (); sync (joinEvt t); tell (!n) end",
      ["done: 2"],
    ],
    [
      "an atomic section ends with its function",
      "let val n = ref 0 fun bump () = n := MLton.Thread.atomically (fn () => !n) + 1 val t = spawn bump in bump (); sync (joinEvt t); tell (!n) end",
      ["done: 1", "done: 2"],
    ],
    [
      "a thread that takes a dead one's name is still the youngest",
      "let val c = channel () val () = sync (joinEvt (spawn ignore)) val a = spawn (fn () => recv c) val b = spawn (fn () => send (c, ())) in sync (joinEvt a); app (fn (x, y) => say (Bool.toString (compareTid (x, y) = LESS))) [(getTid (), a), (a, b), (b, spawn ignore), (b, b)] end",
      ["done: true|true|true|false"],
    ],
    [
      "the children of two threads can be born in either order",
      "let fun child () = let val c = channel () in spawn (fn () => send (c, spawn ignore)); c end val (a, b) = (child (), child ()) in say (Bool.toString (compareTid (recv a, recv b) = LESS)) end",
      ["done: false", "done: true"],
    ],
    [
      "a compared clock is a guess",
      "say (Bool.toString (Time.< (Time.now (), Time.fromSeconds 1)))",
      ["incomplete", "done: false", "done: true"],
    ],
  ])("%s", async (_, body, expected) => {
    for (const literal of [false, true]) expect(await endsOf(concurrent(SAY, body), { literal })).toEqual(expected);
  });

  test("doit returns the status of shutdown, or failure, and can be called again", async () => {
    const text = `fun run f = print (Bool.toString (OS.Process.isSuccess (RunCML.doit (f, NONE))) ^ "\\n");
      run (fn () => (CML.spawn (fn () => CML.sync CML.never); RunCML.shutdown OS.Process.success));
      run ignore;
      RunCML.shutdown OS.Process.success handle Fail _ => print "not running"`;
    expect(await endsOf(sml(text))).toEqual(["done: true|false|not running"]);
  });
});

test("what holds for every reading of the clock is verified, but a reading is no witness", async () => {
  const pick = "List.nth (xs, Date.second (Date.fromTimeLocal (Time.now ())) mod 3)";
  const program = (xs) => concurrent(`val xs = ${xs} val seen = ref 0`, `seen := ${pick}`);
  expect(await verdictOf(program("[1, 2, 3]"))).toBe("verified");
  expect(await verdictOf(program("[1, 2]"))).toBe("violated");
  expect(await verdictOf(program("[1, 2, 3]"), { sometimes: "!seen = 3" })).toBe("incomplete");
});

test("thread ids keep their order in an endless program, and in a property", async () => {
  const program = concurrent(
    `val pair = ref NONE
     fun loop last = let val t = spawn ignore in
       sync (joinEvt t); pair := SOME (last, t); if compareTid (last, t) = LESS then loop t else raise Div end`,
    "loop (getTid ())",
  );
  const always = (order) => ({ invariant: `case !pair of SOME ids => CML.compareTid ids = ${order} | NONE => true` });
  expect(await verdictOf(program)).toBe("verified");
  expect(await verdictOf(program, always("LESS"))).toBe("verified");
  expect(await verdictOf(program, always("GREATER"))).toBe("violated");
});

describe("a wide draw that is tested twice", () => {
  const [REAL, INT] = ["Random.randReal", "Random.randRange (1, 5000)"];
  const bothHold = (draw, first, second) =>
    concurrent(
      `val g = Random.rand (1, 2) fun holds r = ${first} andalso (sync (timeOutEvt Time.zeroTime); ${second})`,
      `if holds (${draw} g) then raise Div else ()`,
    );

  test.each([
    [REAL, "r < 0.3", "r >= 0.3"],
    [REAL, "r <= 0.3", "0.3 < r"],
    [REAL, "r > 0.6", "r < 0.5"],
    [REAL, "r >= 0.5", "floor (r * 4.0) < 2"],
    [INT, "r < 100", "r > 99"],
    [INT, "r = 7", "r <> 7"],
    [INT, "r mod 2 = 0", "r mod 2 = 1"],
  ])("%s can't have %s and %s", async (...parts) => {
    for (const literal of [false, true]) expect(await verdictOf(bothHold(...parts), { literal })).toBe("verified");
  });

  test.each([
    [REAL, "r <= 0.3", "r >= 0.3"],
    [REAL, "r < 0.3", "r > 0.29"],
    [REAL, "r >= 0.5", "floor (r * 4.0) = 3"],
    [REAL, "r <= 0.5", "floor (r * 4.0) = 2"],
    [REAL, "r < 0.3", "Random.randReal g > 0.3"],
    [INT, "r <= 100", "r > 99"],
    [INT, "r <> 7", "r = 6"],
    [INT, "r <> 7", "r = 8"],
    [INT, "r mod 2 = 0", "r mod 3 = 1"],
  ])("%s can have %s and %s", async (...parts) => {
    expect(await verdictOf(bothHold(...parts))).toBe("violated");
  });
});

describe("endless programs have finitely many states", () => {
  const SERVER = "fun serve c = (send (recv c, ()); serve c)";
  test.each([
    [
      "a fresh reply channel for each request",
      `${SERVER} fun ask c = let val r = channel () in send (c, r); recv r; ask c end`,
      "let val c = channel () in spawnc serve c; spawnc ask c; ask c end",
    ],
    [
      "a fresh thread for each request",
      "fun serve c = let val r = recv c in spawn (fn () => send (r, ())); serve c end fun ask c = let val r = channel () in send (c, r); recv r; ask c end",
      "let val c = channel () in spawnc serve c; ask c end",
    ],
    [
      "a loop through a wrapper",
      "fun loop c () = select [wrap (recvEvt c, loop c), wrap (sendEvt (c, ()), loop c)]",
      "let val c = channel () in spawn (loop c); loop c () end",
    ],
    ["a loop that drops its own result", "fun loop () = let val () = yield () val _ = loop () in\n() end", "loop ()"],
    ["a loop that ignores its own result", "fun loop () = ignore (select [wrap (alwaysEvt (), loop)])", "loop ()"],
    ["a loop through the library", "fun loop () = (yield (); app loop [()])", "loop ()"],
    ["a loop that only prints", 'fun loop () = (print "tick"; loop ())', "loop ()"],
    [
      "a loop that prints the time",
      'fun loop t = (print (Time.toString (Time.- (Time.now (), t)) ^ "\\n"); yield (); loop (Time.now ()))',
      "loop (Time.now ())",
    ],
    [
      "a random sleep",
      "fun loop r = (OS.Process.sleep (Time.fromMilliseconds (Int.toLarge (Random.randRange (1, 5000) r))); loop r)",
      "loop (Random.rand (1, 1))",
    ],
  ])("%s", async (_, declarations, body) => {
    expect(await verdictOf(concurrent(declarations, body), { maxStates: 500 })).toBe("verified");
  });

  test("philosophers have one state for each way to hold the forks", async () => {
    const text = `let fun fork c = (send (c, ()); recv c; fork c) in
      let fun dine (l, r) = (recv l; recv r; send (l, ()); send (r, ()); dine (l, r)) in
      let fun new () = let c = channel () in (spawn (fn () => fork c); c) in
      let a = new () in let b = new () in let c = new () in
      spawn (fn () => dine (a, b)); spawn (fn () => dine (b, c)); spawn (fn () => dine (a, c))`;
    expect((await check(mini(text), { por: false, symmetry: false })).states).toBe(3 ** 3 + 1);
  });

  test("--max-queue bounds a mailbox", async () => {
    const program = concurrent(
      "fun flood m = (Mailbox.send (m, 1); flood m) fun drain m = (Mailbox.recv m; drain m)",
      "let val m = Mailbox.mailbox () in spawnc flood m; drain m end",
    );
    const { verdict, growth } = await check(program, { maxStates: 400 });
    expect({ verdict, growth }).toMatchObject({
      verdict: "incomplete",
      growth: [{ hint: expect.stringContaining("--max-queue") }],
    });
    expect(await verdictOf(program, { maxQueue: 2 })).toBe("verified");
  });

  test("a mailbox that only its sender holds grows from state to state", async () => {
    const program = concurrent("fun flood m = (Mailbox.send (m, 1); flood m)", "flood (Mailbox.mailbox ())");
    const { gaps } = await check(program, { maxStates: 50, maxQueue: 1000 });
    expect(gaps).toMatchObject([{ message: expect.stringContaining("--max-states") }]);
  });

  test.each([
    ["a loop that never yields", "fun spin n = spin (n + 1)"],
    ["endless recursion", "fun spin n = 1 + spin n"],
    ["an event that doubles", "fun spin n = sync (Fn.repeat 40 (fn e => choose [e, e]) never)"],
    ["a string that doubles", 'fun spin n = let fun grow s = grow (s ^ s) in grow "a" end'],
  ])("%s is a limit, with its line", async (_, declaration) => {
    const { verdict, gaps } = await check(concurrent(declaration, "spin 0"));
    expect({ verdict, gaps }).toMatchObject({ verdict: "incomplete", gaps: [{ kind: "limit", line: 2 }] });
  });
});

describe("a deadlock report", () => {
  test("names threads after their functions and channels after their variables, on the user's lines", async () => {
    const { violation } = await check(
      sml(`fun worker {jobs, results} =
      app (fn n => CML.send (results, n)) [1]
      fun listener port = Multicast.recv port
      fun main () = let val links = {jobs = CML.channel (), results = CML.channel ()} in
        CML.spawn (fn () => ignore (worker links));
        CML.spawnc listener (Multicast.port (Multicast.mChannel ()));
        CML.select [CML.wrap (CML.recvEvt (#jobs links), ignore), CML.sendEvt (#jobs links, SOME "x")] end
      val _ = RunCML.doit (main, NONE)`),
    );
    expect(violation.end.filter(({ state }) => state === "blocked")).toMatchObject([
      { process: "main#1", line: 7, waitsFor: 'to receive on jobs, or to send SOME "x" on jobs' },
      { process: "worker#1", line: 2, waitsFor: "to send 1 on results" },
      { process: "listener#1", line: 3, waitsFor: "for a message in port" },
    ]);
  });

  test("leaves out the library's own locks, and names what a call waits for", async () => {
    const body =
      "let val news = Multicast.mChannel () val feed = Multicast.port news in Multicast.multicast (news, 1); #call (SimpleRPC.mkRPC ignore) feed end";
    const { violation } = await check(concurrent("", body));
    expect(JSON.stringify(violation.trace)).not.toMatch(/takes|puts/);
    expect(violation.end.find(({ state }) => state === "blocked").waitsFor).toBe("to read reply");
  });

  test("shows a cycle of waiting, and a channel that nobody else can reach", async () => {
    const cycle =
      "let val a = channel () val b = channel () fun other () = (recv a; send (b, ())) in spawn other; recv b; send (a, ()) end";
    expect((await check(concurrent("", cycle))).violation.notes).toEqual([
      "a cycle of waiting: main#1 waits for other#1 on b, which waits for main#1 on a",
    ]);
    const { violation } = await check(concurrent("", "let val lost = channel () in recv lost end"));
    expect(violation.notes).toEqual(["main#1 waits on lost, which no other live thread can reach"]);
  });

  test("finds a thread that can never move again while another spins", async () => {
    const program = concurrent(
      "fun spin () = (yield (); spin ()) fun orphan () = recv (channel ())",
      "spawn orphan; spin ()",
    );
    expect((await check(program)).violation.message).toBe("orphan#1 can never move again, while others still run");
  });

  test("keeps a variable apart from its caller's of the same name", async () => {
    const program = concurrent(
      "fun inner n = (yield (); sync never) fun outer n = (inner (n + 1); n)",
      "outer (length [1])",
    );
    const changes = (await check(program)).violation.trace.flatMap((step) => step.changes);
    expect(changes.map(({ name, after }) => `${name} = ${after}`)).toEqual(["n = 1", "inner.n = 2"]);
  });

  test.each([
    ["main waits for nothing", "sync never", "violated"],
    [
      "main would shut down, but may be left waiting",
      "spawn (fn () => ignore (sendPoll (c, ()))); recv c; quit ()",
      "violated",
    ],
    ["a thread that is stuck too would shut down", "spawn (fn () => quit (send (channel (), ()))); recv c", "violated"],
    ["another thread will shut down", "spawn (quit o yield); recv c", "verified"],
  ])("with a thread that spins, %s", async (_, body, verdict) => {
    const declarations = `fun spin () = (yield (); spin ()) fun quit () = RunCML.shutdown OS.Process.success
      fun run c = (spawn spin; ${body})`;
    for (const options of [{}, { literal: true }, { deadlock: "main" }]) {
      expect(await verdictOf(concurrent(declarations, "run (channel ())"), options)).toBe(verdict);
    }
    expect(await verdictOf(sml(`open CML ${declarations} val _ = run (channel ())`))).toBe(verdict);
  });

  test("keeps waiting servers apart from a blocked main", async () => {
    const program = concurrent("", "spawn (fn () => recv (channel ()))");
    expect((await check(program)).violation.hints.join()).toContain("--deadlock main");
    expect(await verdictOf(program, { deadlock: "main" })).toBe("verified");
    expect(await verdictOf(concurrent("", "recv (channel ())"), { deadlock: "main" })).toBe("violated");
  });
});

describe("--entry", () => {
  const text = `${SAY}
    fun plain () = say "plain"
    fun command (name, args) = app say args
    fun own () = (RunCML.doit (plain, NONE); say "after")
    fun stopper () = (CML.spawn (fn () => RunCML.shutdown OS.Process.success); CML.sync CML.never)`;
  test.each([
    ["plain ()", "done: plain"],
    ["plain", "done: plain"],
    ["command", "done: a|b"],
    ["own ()", "done: plain|after"],
    ["stopper", "done: "],
  ])("%s", async (entry, expected) => {
    expect(await endsOf(sml(text), { entry, args: ["a", "b"] })).toEqual([expected]);
  });

  test.each(["fun run n = print (Int.toString n)", "fun run _ _ = CML.recv (CML.channel ())"])(
    "%s needs arguments",
    async (text) => {
      expect((await refusalOf(sml(text), { entry: "run" })).message).toContain("needs arguments");
    },
  );
});
