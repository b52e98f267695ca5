import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import { concurrent, endsOf, refusalOf, sml, verdictOf } from "./support/run.ts";

describe("a failure status", () => {
  const QUIET = "RunCML.doit (ignore, NONE)";
  test.each([
    ["RunCML.doit (fn () => RunCML.shutdown OS.Process.failure, NONE)", "violated"],
    ["RunCML.doit (fn () => OS.Process.exit OS.Process.failure, NONE)", "violated"],
    ["OS.Process.exit OS.Process.failure", "violated"],
    [`(${QUIET}; OS.Process.exit OS.Process.failure)`, "violated"],
    [`let val s = ${QUIET} in OS.Process.exit (if 1 < 2 then OS.Process.failure else s) end`, "violated"],
    ['RunCML.exportFn ("a", fn _ => OS.Process.failure, NONE)', "violated"],
    ['RunCML.exportFn ("a", fn _ => OS.Process.success, NONE)', "verified"],
    [`OS.Process.exit (${QUIET})`, "verified"],
    [`if OS.Process.isSuccess (${QUIET}) then raise Div else OS.Process.exit OS.Process.failure`, "verified"],
  ])("%s is %s", async (expression, verdict) => {
    expect(await verdictOf(sml(`val _ = ${expression}`))).toBe(verdict);
  });

  test("is a violation as the result of an entry that takes a name and arguments", async () => {
    const program = sml("fun main (_, args) = if null args then OS.Process.failure else OS.Process.success");
    expect(await verdictOf(program, { entry: "main" })).toBe("violated");
    expect(await verdictOf(program, { entry: "main", args: ["a"] })).toBe("verified");
  });
});

test("a top level that only sets up a library runs nothing", async () => {
  const library = "fun make n = ref n fun bump r = r := !r + 1 val shared = make 0";
  expect((await refusalOf(sml(library))).message).toContain("runs nothing");
  expect(await verdictOf(sml(`${library} val result = bump shared`))).toBe("verified");
});

test("a barrier brings a warning about SML/NJ's own", async () => {
  const { warnings } = await check(
    concurrent("", "ignore (Barrier.wait (Barrier.enroll (Barrier.barrier ignore ())))"),
  );
  expect(warnings).toMatchObject([{ line: 3, message: expect.stringContaining("second round") }]);
});

test("a trace ends in the call that raised", async () => {
  const program = concurrent(
    "fun half n = (let val odd = n mod 2 in 1 div odd end) handle Empty => 0",
    "yield (); ignore (half (length [1, 2]))",
  );
  const { violation } = await check(program);
  expect(violation.trace.at(-1).changes).toMatchObject([
    { name: "n", after: "2" },
    { name: "odd", after: "0" },
  ]);
});

describe("under a stream of messages, weak fairness", () => {
  const DELAY = "(Time.fromSeconds 1)";
  test.each([
    ["atTimeEvt deadline", "verified"],
    [`atTimeEvt ${DELAY}`, "verified"],
    [`atTimeEvt (Time.+ (start, ${DELAY}))`, "verified"],
    ["timeOutEvt (Time.- (deadline, Time.now ()))", "verified"],
    [`timeOutEvt ${DELAY}`, "violated"],
    [`atTimeEvt (Time.+ (Time.now (), ${DELAY}))`, "violated"],
  ])("with %s: %s", async (timeout, verdict) => {
    const program = concurrent(
      "val expired = ref false fun flood c = (send (c, ()); flood c)",
      `let val c = channel () val start = Time.now () val deadline = Time.+ (Time.now (), ${DELAY})
         fun loop () = select [wrap (recvEvt c, loop), wrap (${timeout}, fn () => expired := true)]
       in spawnc flood c; loop () end`,
    );
    expect(await verdictOf(program, { eventually: "!expired", fairness: "weak", deadlock: "main" })).toBe(verdict);
  });
});

describe.each([{}, { literal: true }])("--deadlock stuck, with %o, after one request", (mode) => {
  const served = (server) =>
    concurrent(`val (a, b) = (channel () : unit chan, channel () : unit chan) ${server}`, "spawn serve; send (a, ())");

  test.each([
    ["a plain loop", "fun serve () = (recv a; serve ())"],
    ["a loop that waits in a helper", "fun next () = recv a fun serve () = (yield (); next (); serve ())"],
    ["a loop through wrappers", "fun serve () = select [wrap (recvEvt a, serve), wrap (recvEvt b, fn () => serve ())]"],
    ["a curried loop", "fun loop c n = (recv c; loop c (1 - n)) fun serve () = loop a 0"],
    ["a while loop", "fun serve () = while true do recv a"],
    ["a loop after a handshake", "fun loop () = (recv b; loop ()) fun serve () = (recv a; loop ())"],
    ["a combinator", "fun forever f = (f (); forever f) fun serve () = forever (fn () => recv a)"],
    ["a loop under a supervisor", "fun loop () = (recv a; loop ()) fun serve () = (loop () handle _ => (); serve ())"],
    [
      "a state with a loop of its own",
      "fun serve () = (recv a; held ()) and held () = select [wrap (recvEvt a, held), wrap (recvEvt b, serve)]",
    ],
  ])("%s is idle", async (_, server) => {
    expect(await verdictOf(served(server), { ...mode, deadlock: "stuck" })).toBe("verified");
  });

  test.each([
    ["a thread with no loop", "fun serve () = (recv a; recv a)"],
    ["a second wait", "fun serve () = (recv a; recv b; serve ())"],
    ["a second call of a helper", "fun next c = recv c fun serve () = (next a; next b; serve ())"],
    ["a wait in a continuation", "fun serve () = (recv a; await ()) and await () = (recv b; serve ())"],
    ["a wait in a wrapper", "fun serve () = sync (wrap (recvEvt a, fn () => (recv b; serve ())))"],
    [
      "a tail call under a combinator",
      "fun forever f = (f (); forever f) fun rest () = recv b fun serve () = forever (fn () => (recv a; rest ()))",
    ],
    [
      "an inner loop",
      "fun gather 0 = () | gather n = (recv b; gather (n - 1)) fun serve () = (recv a; gather 2; serve ())",
    ],
    ["a base case", "fun loop 0 = recv b | loop n = (recv a; loop (n - 1)) fun serve () = loop 1"],
    ["a sender", "fun loop () = (send (b, ()); loop ()) fun serve () = (recv a; loop ())"],
  ])("%s is stuck", async (_, server) => {
    expect(await verdictOf(served(server), { ...mode, deadlock: "stuck" })).toBe("violated");
  });

  test("--idle names where else a thread may wait, tail calls included", async () => {
    const program = served("fun put () = send (b, ()) fun offer () = put () fun serve () = (recv a; offer ())");
    expect(await verdictOf(program, { ...mode, deadlock: "stuck", idle: ["offer"] })).toBe("verified");
    expect((await refusalOf(program, { idle: ["ofer"] })).hint).toBe("did you mean 'offer'?");
  });

  test("main is never idle by itself", async () => {
    const program = concurrent("fun serve c = (recv c : unit; serve c)", "serve (channel ())");
    expect(await verdictOf(program, { ...mode, deadlock: "stuck" })).toBe("violated");
  });
});

describe.each([{}, { literal: true }])("with %o, RunCML", (mode) => {
  const options = { ...mode, timeouts: "idle", deadlock: "stuck" };
  const logged = (main) =>
    sml(`open CML RunCML fun say s = print (s ^ "\\n") val c = channel ()
      fun serve () = case recv c of SOME s => (say s; serve ()) | NONE => say "stopped"
      val server = ref NONE
      fun start () = (say "start"; server := SOME (spawn serve))
      val _ = logServer ("s", start, fn () => (send (c, NONE); sync (joinEvt (valOf (!server)))))
      val _ = addCleaner ("c", atAll, fn AtInit => say "init" | AtShutdown => say "clean" | _ => say "exported")
      val _ = doit (fn () => (${main}), NONE) val _ = say "after"`);

  test.each(['say "main"', 'say "main"; shutdown OS.Process.success'])("starts and stops around %s", async (main) => {
    expect(await endsOf(logged(main), options)).toEqual(["done: start|init|main|clean|stopped|after"]);
  });

  test("empties a logged mailbox, and forgets what is unlogged", async () => {
    const text = `open RunCML val box = Mailbox.mailbox () val _ = Mailbox.send (box, 1)
      val _ = (logMailbox ("box", box); logServer ("s", fn () => raise Div, ignore); unlogServer "s")
      val _ = unlogServer "s" handle Unlog => print "gone "
      val _ = doit (fn () => print (Bool.toString (isSome (Mailbox.recvPoll box))), NONE)`;
    expect(await endsOf(sml(text), options)).toEqual(["done: gone false"]);
  });
});

describe("a pool whose workers are joined in a loop", () => {
  const pool = (work, join) =>
    concurrent(
      `val total = ref 0 fun fork f = spawn (fn () => f ()) fun worker () = ${work}
       fun joinAll [] = () | joinAll (t :: ts) = (sync (joinEvt t); joinAll ts)`,
      `${join} (List.tabulate (4, fn _ => fork worker)); if !total = 0 then raise Div else ()`,
    );

  test.each(["app (sync o joinEvt)", "joinAll"])("is symmetric with %s", async (join) => {
    const program = pool("(total := !total + 1; total := !total + 1)", join);
    const [reduced, plain] = [await check(program), await check(program, { symmetry: false })];
    expect([reduced.verdict, reduced.states < plain.states / 4]).toEqual(["verified", true]);
  });

  test("is waited for to the last worker", async () => {
    const program = pool("if !total = 1 then sync never else total := 1", "joinAll");
    expect((await check(program, { deadlock: "main" })).violation.message).toContain("main is blocked");
  });
});
