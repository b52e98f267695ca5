// Faults, bounds and limits, and what a search that is too big says.
import { describe, expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";
import { ends, finding, lines, peers, refusal, verdict } from "./support/texts.ts";

/** A sender with this body, and a receiver with these members. */
const pair = (sending, receiving, top = "config(channel='fifo')") =>
  lines(
    top,
    "class S(process):",
    "    def setup(r): pass",
    "    def run():",
    ...sending.map((line) => `        ${line}`),
    "class R(process):",
    "    def setup(): self.count = 0",
    ...receiving.map((line) => `    ${line}`),
    "def main():",
    "    r = new(R, ())",
    "    start([r, new(S, (r,))])",
  );
const PRINTING = ["def run(): await(False)", "def receive(msg=('m', x)): output(x)"];
const TWO_SENDS = ["send(('m', 1), to=r)", "send(('m', 2), to=r)"];

describe("faults", () => {
  test.each([
    [{}, ["1 2"]],
    [{ crashes: 1 }, ["", "1", "1 2"]],
    [{ channel: "reorder" }, ["1 2", "2 1"]],
    [{ channel: "lossy-fifo" }, ["", "1", "1 2", "2"]],
    [{ channel: "lossy", maxLosses: 1 }, ["1", "1 2", "2", "2 1"]],
    [{ duplicates: 1 }, ["1 1 2", "1 2", "1 2 2"]],
  ])("%j", async (options, expected) => {
    expect(await ends(pair(TWO_SENDS, PRINTING), options)).toEqual(expected);
  });

  test("the default channel loses no message that a process sends to itself", async () => {
    const text = peers(1, ["def run(): send(('m',), to=self); await(received(('m',)))"], { top: "pass" });
    expect(await finding(text)).toBe("verified");
    expect(await finding(text, { channel: "lossy" })).toBe("violated deadlock");
  });

  test.each(["start(new(R, ()))", "p = new(R); setup(p, ()); start(p)"])("a crash can fall inside %s", async (body) => {
    const text = pair([body], PRINTING);
    expect(await finding(text)).toBe("verified");
    expect(await finding(text, { crashes: 1 })).toBe("violated deadlock");
  });

  test("a crash can fall between the copies of one send", async () => {
    const members = ["def run():", "    if self == min(peers | {self}): send(('m',), to=peers)", "    await(False)"];
    const atEnd = "countof(p, p in processes(P), p.received(('m',)), p.alive) != 1";
    const text = peers(3, members, { fields: "self.alive = True" });
    expect(await finding(text, { atEnd })).toBe("verified");
    expect(await finding(text, { atEnd, crashes: 1 })).toBe("violated invariant");
  });

  test.each(["crashes", "duplicates", "maxLosses", "maxTimeouts", "maxQueue"])(
    "to raise %s removes no outcome",
    async (budget) => {
      const waiting = ["def run():", "    if await(received(('m', 2))): pass", "    elif timeout(1): output('late')"];
      const text = pair(TWO_SENDS, [...waiting, PRINTING[1]], "");
      const [low, high] = [await ends(text, { [budget]: 1 }), await ends(text, { [budget]: 2 })];
      expect(high).toEqual(expect.arrayContaining(low));
    },
  );

  test("a deadlock that needs a loss names the option that turns loss off", async () => {
    const { violation } = await verdict(pair(TWO_SENDS, ["def run(): await(received(('m', 1)))"], ""));
    expect(violation.kind).toBe("deadlock");
    expect(JSON.stringify(violation)).toMatch(/--channel|--max-losses/);
  });
});

describe("--max-queue", () => {
  test.each(["fifo", "lossy"])("lets a receiver make room between two sends on a %s link", async (channel) => {
    const text = pair(TWO_SENDS, ["def run(): await(False)", "def receive(msg=('m', x)): assert x == 1"]);
    expect(await finding(text, { channel, maxQueue: 1 })).toBe("violated assertion");
  });

  test("bounds what waits for a process that has not been started", async () => {
    const retrying = ["while True:", "    send(('m', 1), to=r)", "    await(timeout(1))"];
    const text = pair(retrying, ["def run():", "    -- first", "    await(False)", PRINTING[1]], "");
    expect(await finding(text, { maxQueue: 2 })).toBe("verified");
  });

  test("holds back a loop that only sends, which is otherwise reported with its line", async () => {
    const text = pair(["while True:", "    send(('m', 1), to=r)"], PRINTING);
    expect((await verdict(text)).gaps).toMatchObject([{ line: 5, message: expect.stringContaining("--max-queue") }]);
    expect(await finding(text, { maxQueue: 2 })).toBe("verified");
  });
});

describe("a search that never ends", () => {
  test.each([
    ["a number", "self.n = 0", "n += 1; assert n", "P.n"],
    ["a ballot that starts as None", "self.n = None", "n = (n[0] + 1 if n else 0, self)", "P.n"],
    ["a list", "self.log = []", "log.append(len(log))", "P.log"],
    ["a history", "pass", "send(('m', countof(1, sent(('m', _)))), to=peers)", "P.sent"],
    ["the clock", "pass", "send(('m',), to=peers); assert logical_clock()", "P.logical_clock()"],
  ])("names %s, with a bound that ends it", async (_, fields, turn, what) => {
    const members = ["def run():", "    while True:", "        -- again", `        ${turn}`];
    const text = peers(1, members, { fields, top: "config(clock='Lamport')" });
    const result = await verdict(text, { maxStates: 100 });
    expect(result).toMatchObject({ verdict: "incomplete", growth: [{ what }] });
    const bound = result.growth[0].hint.replace(/^--bound "(.*)"$/, "$1").replace(/\bN\b/, "3");
    expect(await finding(text, { bound })).toBe("verified");
  });

  test("reports the line of a loop that never yields", async () => {
    const result = await verdict(peers(1, ["def run():", "    while not peers:", "        for i in range(9): pass"]));
    expect(result).toMatchObject({ verdict: "incomplete", gaps: [{ line: 5 }] });
    expect(result.gaps[0].message).toContain("without reaching a label or an await");
  });
});

describe("a wide draw", () => {
  const text = (draw) => pair([`send(('m', ${draw}), to=r)`], PRINTING, "import random\nconfig(channel='fifo')");

  test("is narrowed on request, and the verdict says so", async () => {
    const result = await verdict(text("random.randint(1, 100)"), { maxDraws: 2 });
    expect(result.verdict).toBe("verified");
    expect(JSON.stringify(result)).toContain("randint(1, 100) was narrowed to 2 of its values");
  });

  test("that had to be sampled gives no verified", async () => {
    expect(await finding(text("random.random()"))).toBe("incomplete");
  });
});

describe("warnings", () => {
  test.each([
    [["def run(): await(False)", "def receive(msg=('m', _count)): pass"], "does not check _count"],
    [
      ["def run(): await(False)", "def receive(msg=('m',)): pass"],

      "no handler or query can match the message ('m', 1)",
    ],
    [
      ["def run():", "    if count:", "        -- rare", "        pass", PRINTING[1]],

      "no run reaches the label 'rare'",
    ],
    [["def run(): await(False)", "def receive(msg=('m', _), at=(gone,)): pass"], "names the label 'gone'"],
    [["def run():", "    def wait(): await(False)", "    wait()", PRINTING[1]], "in a nested function"],
  ])("%j", async (receiving, message) => {
    const { warnings } = await verdict(pair(TWO_SENDS, receiving));
    expect(warnings.map((warning) => warning.message)).toContainEqual(expect.stringContaining(message));
  });
});

describe("refusals", () => {
  test.each([
    ["open('f')", "--files"],
    ["import socket; socket.socket()", "socket"],
    ["import subprocess; subprocess.run('ls')", "subprocess"],
    ["import nowhere; new(nowhere.P)", "nowhere"],
    ["send(('m',), to='Node@host')", "the node 'Node'"],
  ])("%s", async (statement, named) => {
    const message = await refusal(peers(1, [`def run(): ${statement}`]));
    expect(message).toMatch(/^4:\d+ /);
    expect(message).toContain(named);
  });
});

test.each(["constructor", "__proto__", "toString", "hasOwnProperty"])("%s is an ordinary name", async (name) => {
  const text = lines(
    "class P(process):",
    `    def setup(${name}): pass`,
    "    def run():",
    `        -- ${name}`,
    `        send(('${name}', {'${name}': ${name}}), to=parent())`,
    `class ${name}(process):`,
    `    def ${name}(): return 2`,
    `    def run(): assert ${name}() == 2`,
    "def main():",
    "    config(channel='fifo')",
    `    start([new(P, (1,)), new(${name}, ())])`,
    `    await(some(received(('${name}', d))))`,
    `    output(d['${name}'])`,
  );
  expect(await ends(text)).toEqual(["1"]);
  const invariant = `each(p in processes(P), has=p.${name} == 1) and len(processes(${name})) <= 1`;
  expect(await finding(text, { mutex: name, invariant })).toBe("verified");
  expect(await refusal(text, { invariant: `${name}s` })).toContain(`'${name}s' is not defined`);
});

describe("the papers' notation", () => {
  const paper = programsIn("test.dap");
  const text = lines(
    "class P extends process:",
    "  def run():",
    "    self.seen := undefined",
    "    -- early",
    "    -- late",
    "    await seen != undefined",
    "    output(seen)",
    "  receive ('m',) at late:",
    "    seen := true",
    "def main():",
    "  configure channel = fifo",
    "  p := new P",
    "  p.start()",
    "  send ('m',) to p",
  );

  test("drops a message whose handler is not enabled, unless receives are selective", async () => {
    expect(await paper.ends(text)).toEqual(["True", "deadlock"]);
    expect(await paper.ends(text, { selectiveReceive: true })).toEqual(["True"]);
  });

  test("is the notation of its traces", async () => {
    const { trace } = (await paper.verdict(text)).violation;
    expect(trace.flatMap(({ changes }) => changes)).toContainEqual(
      expect.objectContaining({ name: "seen", after: "undefined" }),
    );
  });
});
