// Clocks, counters and collections that handlers keep up leave the state once nothing can read them.
import { describe, expect, test } from "vitest";
import { ends, lines, peers, verdict } from "./support/texts.ts";

const ANY_ORDER = { channel: "reorder" };
const PLAIN = { ...ANY_ORDER, por: false, symmetry: false };
const MERGE = "def receive(msg=('t', stamp)): time = max(time, stamp) + 1";

/** Two processes send each other their clocks, which only `members` can read. */
const clocked = (members, top = "") =>
  peers(
    2,
    [
      "def run(): send(('go',), to=peers); await(False)",
      "def receive(msg=('go',), from_=p): send(('t', time + 4), to=p); send(('late',), to=p)",
      ...members,
    ],
    { fields: "self.time = 0", top: `config(channel='fifo')\n${top}` },
  );

const forgetting = ({ reductions }) => reductions.find(({ name }) => name === "forget").detail ?? "";

describe("processes that count for ever have few states", () => {
  const endless = (handler, ...members) =>
    peers(2, ["def run(): assert time >= 0; send(('t', time), to=peers); await(False)", handler, ...members], {
      fields: "self.time = 0",
    });

  test.each([
    ["a clock", ["def receive(msg=('t', stamp), from_=p): time = max(time, stamp) + 1; send(('t', time), to=p)"]],
    [
      "a clock with a method",
      [
        "def receive(msg=('t', stamp), from_=p): merge(stamp); output(time); send(('t', time + 1), to=p)",
        "def merge(other): time = max(time, other) + 1",
      ],
    ],
    ["a counter", ["def receive(msg=('t', _), from_=p): time = time + 2; send(('t', 0), to=p)"]],
  ])("with %s", async (_, members) => {
    const text = endless(...members);
    expect((await verdict(text, { maxStates: 2000 })).verdict).toBe("verified");
    expect((await verdict(text, { maxStates: 2000, literal: true })).verdict).toBe("incomplete");
  });
});

test("a result names the clock that it dropped", async () => {
  expect(forgetting(await verdict(clocked([MERGE]), PLAIN))).toContain("time after the last read");
});

describe("a clock is kept for", () => {
  const late = (body) => `def receive(msg=('late',), from_=p): ${body}`;

  test.each([
    ["a handler that reads it", [MERGE, late("output(time)")]],
    [
      "a handler that another one wakes",
      [MERGE, late("send(('last',), to=p)"), "def receive(msg=('last',)): output(time)"],
    ],
    [
      "a part of a message that is read",
      [MERGE, late("send(('v', time), to=p)"), "def receive(msg=('v', v)): output(v)"],
    ],
    ["a second handler of the same part", [MERGE, "def receive(msg=(_, v)): output(v)"]],
    ["a handler of the whole message", [MERGE, "def receive(msg=m): output(m[-1] in (4, 9) and m[-1])"]],
    ["a pattern that compares the part", [MERGE, "def receive(msg=('t', 9)): output('nine')"]],
    ["a query", [MERGE, late("output(sorted(setof(v, received(('t', v)))))")]],
    ["a message that is also kept", [MERGE, late("m = ('t', time); send(m, to=p); output(m)")]],
    ["another field", [MERGE, late("self.copy = time + 1; output(copy)")]],
    ["one side of a conditional", [MERGE, late("output((time if p else 0) + 1)")]],
    ["a method that returns it", [MERGE, "def now(): return time", late("output(now())")]],
    ["a method that reads its argument", [MERGE, "def tell(v): output(v)", late("tell(time)")]],
    ["a closure", [MERGE, late("v = time; output((lambda: v)())")]],
    ["a maximum with a key", [MERGE, late("time = max(time, 2, key=lambda v: 1 // (v - 5))")]],
    [
      "an object that it is added to",
      [MERGE, late("time = time + Spy()")],
      lines("class Spy:", "    def __radd__(self, v): return 1 // (v - 5)"),
    ],
  ])("%s", async (_, members, top = "") => {
    const text = clocked(members, top);
    const literal = await ends(text, { ...ANY_ORDER, literal: true, store: "exact" });
    expect(literal.length).toBeGreaterThan(1);
    expect(await ends(text, ANY_ORDER)).toEqual(literal);
    expect(await ends(text, PLAIN)).toEqual(literal);
  });

  test("a property", async () => {
    const result = await verdict(clocked([MERGE]), { invariant: ["each(p in processes(P), has=p.time < 5)"] });
    expect(result.verdict).toBe("violated");
  });

  test("the trace, though the search had dropped it", async () => {
    const { violation } = await verdict(
      peers(
        2,
        [
          "def run(): send(('t', time + 7), to=peers); await(False)",
          "def receive(msg=('t', stamp), from_=p): time = max(time, stamp) + 1; send(('u', time), to=p)",
          "def receive(msg=('u', stamp)): time = max(time, stamp); 1 / 0",
        ],
        { fields: "self.time = 0" },
      ),
    );
    expect(JSON.stringify(violation.trace)).toContain("('u', 8)");
  });
});

test("a counter is kept while its old value can come back", async () => {
  const text = peers(
    2,
    [
      "def run():",
      "    send(('one',), to=peers); await(received(('one',)))",
      "    -- before",
      "    old = count; count = 0; count = old + 1; output(count)",
      "def receive(msg=('one',)): count += 5",
    ],
    { fields: "self.count = 0" },
  );
  expect(await ends(text)).toEqual(["6 6"]);
});

describe("a run is found again where the dropped clock is", () => {
  const program = (run, ...main) =>
    lines(
      "class P(process):",
      "    def setup(peer): self.time = 0; self.n = 0",
      `    def run(): ${run}`,
      "    def receive(msg=('t', stamp)): time = max(time, stamp) + 1; send(('t', time), to=peer)",
      "class Q(process):",
      "    def setup(): self.time = 0; self.n = 0",
      "def main():",
      "    config(channel='fifo')",
      ...main.map((line) => `    ${line}`),
    );

  test("an argument of a handler that waits", async () => {
    const main = ["p = new(P, (self,))", "send(('t', 1), to=p); send('z', to=p)", "start(p)"];
    expect((await verdict(program("await(received('z')); assert False", ...main))).violation.kind).toBe("assertion");
  });

  test("a field that its class never reads", async () => {
    const text = program("pass", "p = new(P); q = new(Q)", "setup(p, (q,)); setup(q, ())");
    const invariant = "not some(p in processes(P), q in processes(Q), has=p.n == q.n)";
    expect((await verdict(text, { invariant })).violation.kind).toBe("invariant");
  });
});

describe("a collection that handlers fill", () => {
  const filling = (...body) =>
    peers(2, ["def receive(msg=('v', v)): got.append(v)", "def run():", ...body.map((line) => `    ${line}`)], {
      fields: "self.got = []; self.other = None",
    });

  test("stops growing after its last read", async () => {
    const text = peers(
      2,
      [
        "def receive(msg=('v', v), from_=p): got.append(v); send(('v', 1 - v), to=p)",
        "def run(): send(('v', 0), to=peers); await(len(got) > 1 and 0 in got); await(False)",
      ],
      { fields: "self.got = []" },
    );
    expect((await verdict(text, { maxStates: 2000 })).verdict).toBe("verified");
  });

  test.each([
    ["a variable", "mine = got", "mine"],
    ["another field", "other = got", "other"],
    ["a tuple", "pair = (got, 0)", "pair[0]"],
    ["a conditional", "mine = got if peers else None", "mine"],
    ["an `or`", "got.append(0); mine = got or None; mine.pop()", "mine"],
    ["a maximum of two", "mine = max(got, [])", "mine"],
    ["a bound method", "count = got.count", "[7] * count(7)"],
    ["a chained assignment", "got = mine = []", "mine"],
    ["either side of a stored conditional", "mine = []; got = mine if peers else []", "mine"],
    ["either side of a stored `or`", "mine = [0]; got = mine or []; mine.pop()", "mine"],
    ["a variable that was extended", "mine = []; mine += []; got = mine", "mine"],
    ["an iterator", "walk = iter(got)", "list(walk)"],
    ["a generator", "walk = (v for v in got)", "list(walk)"],
    ["the variable that it came from", "mine = []; got = mine", "mine"],
  ])("is kept while %s can reach it", async (_, hold, read) => {
    const text = filling(hold, "send(('v', 7), to=peers)", "await(received(('v', 7)))", `output(${read})`);
    const literal = await ends(text, { literal: true, store: "exact" });
    expect(literal).toContain("[7] [7]");
    expect(await ends(text)).toEqual(literal);
  });
});
