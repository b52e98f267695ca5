import { check, outcomes, replay, simulate } from "@allways/api";
import { describe, expect, test } from "vitest";
import { scratchFile } from "./support/scratch-file.ts";

const da = (text) => ({ file: "test.da", text });
const cml = (text) => ({ file: "test.cml", text });
const sml = (body) => ({
  file: "test.sml",
  text: `open CML\nval goal = ref false\nfun main () = let val a = channel () val b = channel ()\n${body} end\nval _ = RunCML.doit (main, NONE)\n`,
});
const warningsOf = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

async function verdictsByFairness(program, options) {
  const verdicts = [];
  for (const fairness of ["none", "weak", "strong"])
    verdicts.push((await check(program, { ...options, fairness })).verdict);
  return verdicts.join(" ");
}

/** The sender repeats `sends` for ever; the receiver is done once it has had a 'goal'. */
const talk = (first, sends) =>
  da(`
class Receiver(process):
    def setup(): self.done = False
    def run(): await(False)
    def receive(msg=('goal',)): done = True
    def receive(msg=('noise',), from_=source): send(('more',), to=source)
class Sender(process):
    def setup(peer): self.more = False
    def receive(msg=('more',)): more = True
    def run():
        ${first}
        while True:
            -- again
            ${sends.join("\n            ")}
def main():
    receiver = new(Receiver, ())
    start(receiver)
    start(new(Sender, (receiver,)))
`);
const DONE = { eventually: "each r in Receiver: r.done" };

const SERVER = sml(`
  fun server () = (recv a; server ())
  fun eager () = (send (a, ()); eager ())
  fun patient () = (send (a, ()); goal := true)
  in spawn server; spawn eager; spawn patient; ()`);

const counter = (limit) =>
  da(`
class Counter(process):
    def setup(): self.n = 0
    def run():
        while True:
            -- tick
            n = (n + 1) % ${limit}
def main(): start(new(Counter, ()))
`);

describe("fairness", () => {
  test("a thread that can always move needs weak fairness", async () => {
    const program = sml("fun spin () = (sync (alwaysEvt ()); spin ()) in spawn spin; goal := true");
    expect(await verdictsByFairness(program, { eventually: "!goal" })).toBe("violated verified verified");
  });

  test("a thread whose partner keeps meeting another needs strong fairness", async () => {
    expect(await verdictsByFairness(SERVER, { eventually: "!goal" })).toBe("violated violated verified");
    const { violation, assumptions } = await check(SERVER, { eventually: "!goal", fairness: "weak" });
    expect(violation).toMatchObject({ kind: "liveness", loop: violation.trace.length - 1 });
    expect(violation.notes).toEqual([
      expect.stringMatching(/^patient#1 starves/),
      expect.stringContaining("weakly fair"),
    ]);
    expect(violation.hints).toEqual([expect.stringContaining("--fairness strong")]);
    expect(assumptions.join()).toContain("fairness: weak");
  });

  test("strong fairness uses a channel that is offered again and again", async () => {
    const program = sml(`
      fun server () = (select [recvEvt a, wrap (recvEvt b, fn () => goal := true)]; server ())
      fun client () = (select [sendEvt (a, ()), sendEvt (b, ())]; client ())
      in spawn server; spawn client; ()`);
    expect(await verdictsByFairness(program, { eventually: "!goal" })).toBe("violated violated verified");
  });

  test("a reply channel that dies in the loop is owed nothing, and one that lives is", async () => {
    const retry = (reply) =>
      sml(`
      fun server () = (select [sendEvt (recv a, ()), alwaysEvt ()]; server ())
      fun client () = let val reply = ${reply}
        in send (a, reply); select [wrap (recvEvt reply, fn () => goal := true), alwaysEvt ()]; client () end
      in spawn server; spawn client; ()`);
    expect((await check(retry("channel ()"), { eventually: "!goal" })).verdict).toBe("violated");
    expect((await check(retry("b"), { eventually: "!goal" })).verdict).toBe("verified");
  });

  test.each([false, true])("an unordered link passes no message over for ever (literal: %s)", async (literal) => {
    const program = talk("send(('goal',), to=peer)", ["send(('noise',), to=peer)", "await(more)", "more = False"]);
    expect(await verdictsByFairness(program, { ...DONE, channel: "reorder", literal })).toBe(
      "violated verified verified",
    );
  });

  test.each([false, true])("a lossy link that is tried for ever delivers (literal: %s)", async (literal) => {
    const program = talk("pass", ["send(('goal',), to=peer)"]);
    const options = { ...DONE, channel: "lossy-fifo", maxQueue: 2, literal };
    expect(await verdictsByFairness(program, options)).toBe("violated verified verified");
  });

  test("only strong fairness keeps a lossy link from losing every copy of one message", async () => {
    const program = talk("pass", ["send(('goal',), to=peer)", "send(('noise',), to=peer)", "await(timeout(1))"]);
    const options = { ...DONE, channel: "lossy-fifo", timeouts: "idle" };
    expect(await verdictsByFairness(program, options)).toBe("violated violated verified");
  });

  test("a loop that rests on drops at a full link says so", async () => {
    const program = talk("pass", ["send(('goal',), to=peer)", "send(('noise',), to=peer)"]);
    const { violation } = await check(program, { ...DONE, channel: "lossy-fifo", maxQueue: 1, fairness: "strong" });
    expect(violation.hints.at(-1)).toContain("--max-queue 1");
  });

  test("fairness neither forces a fault nor forbids one", async () => {
    const once = talk("send(('goal',), to=peer)", ["pass"]);
    expect((await check(once, { ...DONE, channel: "lossy" })).verdict).toBe("violated");
    const { violation } = await check(counter(2), { terminates: true, crashes: 1, fairness: "strong" });
    expect(violation.trace.map(({ kind }) => kind)).not.toContain("crash");
  });
});

describe("runs", () => {
  test("one that ends stays in its last state", async () => {
    const program = sml("in goal := true; goal := false");
    expect((await check(program, { eventually: "!goal", terminates: true })).verdict).toBe("verified");
    const { violation } = await check(program, { ltl: "always eventually !goal" });
    expect(violation.loop).toBe(violation.trace.length);
  });

  test("one that polls for ever does not terminate", async () => {
    const { violation } = await check(sml("fun poll () = case recvPoll a of NONE => poll () | _ => () in poll ()"), {
      terminates: true,
    });
    expect(violation).toMatchObject({ kind: "liveness", message: "the program can run for ever" });
  });

  test("a thread that others could wake, but never do, is found", async () => {
    const program = cml(`let c = channel () in let d = channel () in
      let fun ping u = (send (c, d); ping ()) in let fun pong u = (recv c; pong ()) in
      (spawn ping; spawn (fn () => recv d); pong ())`);
    expect((await check(program, { eventually: "true" })).violation).toMatchObject({
      kind: "deadlock",
      loop: expect.any(Number),
    });
    expect((await check(program, { eventually: "true", deadlock: "main" })).verdict).toBe("verified");
  });

  test.each([
    ["assertion", cml("assert false"), {}],
    ["deadlock", cml("recv (channel ())"), {}],
    ["invariant", SERVER, { invariant: "not (!goal)" }],
    ["sometimes", SERVER, { sometimes: "false" }],
  ])("safety is checked on the way: %s", async (kind, program, options) => {
    expect((await check(program, { ...options, ltl: "always true" })).violation.kind).toBe(kind);
  });

  test("a very long loop is judged whole and listed in part", async () => {
    const { violation } = await check(cml("let fun f n = (sync (alwaysEvt ()); f ((n + 1) mod 10500)) in f 0"), {
      terminates: true,
    });
    expect(violation.trace.at(-1).text).toContain("500 more steps");
  });
});

describe("formulas", () => {
  test.each([
    ["each c in Counter: c.n == 1 ~> c.n == 0", "verified"],
    ["each c in Counter: [] (c.n == 1 -> (!(c.n == 0) U c.n == 2))", "verified"],
    ["each c in Counter: always (c.n > 1 implies c.n == 2)", "verified"],
    ["each c, d in Counter: always c.n == d.n", "verified"],
    ["each c in Counter: <>[] c.n == 0", "violated"],
  ])("%s is %s", async (ltl, verdict) => {
    expect((await check(counter(3), { ltl })).verdict).toBe(verdict);
  });

  test("each thread is followed by itself, though a later one takes its name", async () => {
    const program = (work) =>
      sml(`fun work () = sync (alwaysEvt ()) fun job () = ${work}
        fun boss () = (sync (joinEvt (spawn job)); goal := true; boss ()) in boss ()`);
    const options = { eventually: 'each t in job: at (t, "work")' };
    expect((await check(program("work ()"), options)).verdict).toBe("verified");
    const { violation } = await check(program("select [alwaysEvt (), wrap (alwaysEvt (), work)]"), options);
    expect(violation.message).toMatch(/^for t = job#\d/);
  });

  test.each([
    ["always (!True || missing)", "missing"],
    ["each c in Counter: c.n == 1 ~> c.size == 0", "size"],
    ["each c in Countr: eventually c.n == 1", "Countr"],
  ])("an error within %s points at %s", async (ltl, word) => {
    const error = { file: "--ltl", column: ltl.indexOf(word) + 1, message: expect.stringContaining(word) };
    await expect(check(counter(2), { ltl })).rejects.toMatchObject(error);
  });

  test.each([
    ["always eventually c.n == 5", "c.n == 5 holds nowhere in the loop"],
    ["eventually always c.n == 1", "c.n == 1 is false at times in the loop"],
  ])("a lasso says how it breaks %s", async (formula, words) => {
    const { violation } = await check(counter(2), { ltl: `each c in Counter: ${formula}` });
    expect(violation.message).toBe(`for c = Counter#1, the run loops for ever, and ${words}`);
  });

  test.each([
    [{ eventually: "each(c in processes(Counter), has=c.n == 7)" }, "already holds at the start"],
    [{ eventually: "each c in Counter: c.n == 0" }, "already holds when each process starts"],
    [{ ltl: "each c in Counter: c.n == 0" }, "is settled when each process starts"],
    [{ ltl: "each c in Counter: c.n == 1 implies eventually c.n == 7" }, "is settled when each process starts"],
    [{ ltl: "each(c in processes(Counter), has=c.n == 7)" }, "is settled at the start"],
    [{ leadsTo: "each c in Counter: c.n == 7 ~> c.n == 8" }, "c.n == 7 never holds"],
  ])("%j passes with a warning", async (options, warning) => {
    const result = await check(counter(2), options);
    expect([result.verdict, warningsOf(result)]).toEqual(["verified", expect.stringContaining(warning)]);
  });
});

test("a condition that never has a value verifies nothing", async () => {
  const program = { file: "test.pgoth", text: "class Main virtual g = <x, y> fragment 1 part x, y do y := 1 end end" };
  const { verdict, gaps } = await check(program, { ltl: "always x = 1" });
  expect([verdict, gaps[0].message]).toEqual(["incomplete", expect.stringContaining("evaluated in no state")]);
});

describe("bounds and limits", () => {
  const endless = counter("10 ** 9");

  test.each([
    { eventually: "each c in Counter: c.n == 9" },
    { ltl: "each c in Counter: always c.n < 9" },
    { terminates: true },
  ])("a bound gives %j no verdict", async (options) => {
    const result = await check(endless, { ...options, bound: "each(c in processes(Counter), has=c.n < 5)" });
    expect([result.verdict, result.gaps[0].kind]).toEqual(["incomplete", "bound"]);
    expect(warningsOf(result)).toContain("no run within the bounds is fair");
  });

  test("a send that a full link cuts off still counts as enabled", async () => {
    const program = da(`
class Sink(process):
    def run():
        while True: pass_time()
    def pass_time():
        -- idle
        pass
class Source(process):
    def setup(peer): self.done = False
    def run():
        send(1, to=peer)
        send(2, to=peer)
        done = True
def main():
    sink = new(Sink, ())
    start({sink, new(Source, (sink,))})
`);
    const options = { eventually: "each s in Source: s.done", channel: "fifo" };
    expect((await check(program, { ...options, maxQueue: 1 })).verdict).toBe("incomplete");
    expect((await check(program, { ...options, maxQueue: 2 })).verdict).toBe("verified");
  });

  test("a timeout that its budget holds back leaves liveness open", async () => {
    const sleeper = (other) =>
      sml(`fun spin () = (sync (alwaysEvt ()); spin ())
        fun wait () = select [recvEvt a, wrap (timeOutEvt Time.zeroTime, wait)]
        in spawn spin; spawn (fn () => ${other}); wait (); goal := true`);
    const options = { eventually: "!goal", maxTimeouts: 1 };
    expect((await check(sleeper("send (a, ())"), options)).verdict).toBe("incomplete");
    expect((await check(sleeper("()"), options)).verdict).toBe("incomplete");
  });

  test.each([
    ["states", { maxStates: 100 }],
    ["depth", { maxDepth: 50 }],
    ["seconds", { maxSeconds: 0.2 }],
    ["memory", { maxMemory: 1 }],
    ["interrupt", { signal: AbortSignal.abort() }],
  ])("a limit on %s ends in incomplete", async (kind, options) => {
    const { verdict, gaps } = await check(endless, { terminates: true, ...options });
    expect([verdict, gaps[0].kind]).toEqual(["incomplete", kind]);
  });

  test("a real lasso is a verdict even where the states never end", async () => {
    const program = cml("let fun f n = f (n + sync (choose (alwaysEvt 0, alwaysEvt 1))) in f 0");
    expect((await check(program, { terminates: true })).verdict).toBe("violated");
    expect((await check(program, { terminates: true, maxStates: 20 })).verdict).toBe("violated");
  });
});

describe("reductions", () => {
  const ran = ({ reductions }) =>
    reductions.filter((each) => each.ran && each.name !== "forget").map(({ name }) => name);
  /** Each of ten workers takes three steps of its own, which makes a million states in all. */
  const workers = (last) =>
    sml(`fun work 0 = () | work n = (sync (alwaysEvt ()); work (n - 1))
      fun worker () = work 3 fun final () = (work 3; ${last})
      in app (fn _ => ignore (spawn worker)) [1, 2, 3, 4, 5, 6, 7, 8, 9]; spawn final; ()`);

  test("apply where no run loops", async () => {
    const result = await check(workers("goal := true"), { eventually: "!goal", terminates: true, maxStates: 1000 });
    expect([result.verdict, ran(result)]).toEqual(["verified", expect.arrayContaining(["por"])]);
  });

  test("give a real counterexample where the full graph is too large", async () => {
    const { violation } = await check(workers("()"), { eventually: "!goal", maxStates: 1000 });
    expect([violation.kind, violation.loop]).toEqual(["liveness", violation.trace.length]);
    expect((await check(workers('raise Fail "late"'), { terminates: true, maxStates: 1000 })).violation.kind).toBe(
      "exception",
    );
  });

  test("hide no loop of silent steps, and say why they stood down", async () => {
    const result = await check(talk("send(('goal',), to=peer)", ["pass"]), { terminates: true, channel: "fifo" });
    expect([result.verdict, ran(result)]).toEqual(["violated", []]);
    expect(result.reductions[0].detail).toContain("a run can loop");
  });
});

test.each([simulate, outcomes])("a command that can't judge liveness refuses it", async (command) => {
  await expect(command(counter(2), { terminates: true })).rejects.toThrow("does not take terminates");
});

describe("replay", () => {
  const spinner = (start, again) =>
    sml(`fun spin n = (sync (alwaysEvt ()); spin ${again}) in goal := ${start}; spin 0`);

  test.each([
    ["violated", spinner("false", "n")],
    ["verified", spinner("not (!goal)", "n")],
    ["incomplete", spinner("false", "(n + 1)")],
  ])("a saved lasso is %s", async (verdict, program) => {
    const trace = scratchFile("trace.json");
    await check(spinner(verdict === "verified" ? "(!goal)" : "false", "n"), { eventually: "!goal", trace });
    expect((await replay(trace, { program })).verdict).toBe(verdict);
  });

  test("a saved lasso with losses still fails", async () => {
    const [trace, program] = [
      scratchFile("trace.json"),
      talk("pass", ["send(('goal',), to=peer)", "send(('noise',), to=peer)"]),
    ];
    const { violation } = await check(program, { ...DONE, channel: "lossy", maxQueue: 1, trace });
    expect((await replay(trace, { program })).violation).toEqual(violation);
  });
});
