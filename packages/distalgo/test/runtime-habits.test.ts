// Corners in which DistAlgo's compiler and runtime do something that plain Python would not suggest.
import { expect, test } from "vitest";
import { ends, lines, peers, refusal, verdict } from "./support/texts.ts";

const running = (body, options = {}) =>
  peers(1, ["def run():", ...body.map((line) => `    ${line}`)], { fields: "self.f = 0", ...options });
const warningsOf = async (text) => (await verdict(text)).warnings.map(({ message }) => message);

test.each([
  ["except … as", ["try: raise ValueError('x')", "except ValueError as f: pass"]],
  ["def", ["def f(): pass"]],
  ["class", ["class f: pass"]],
  ["import", ["import math as f"]],
])("%s leaves a field of the same name alone", async (_, body) => {
  const text = running([...body, "output(f)"]);
  expect(await ends(text)).toEqual(["0"]);
  expect(await warningsOf(text)).toEqual([expect.stringContaining("'f' goes on meaning self.f")]);
});

test("self.name reads a module variable where there is no such field", async () => {
  expect(await ends(running(["output(self.K)"], { top: "K = 3" }))).toEqual(["3"]);
});

test.each([
  ["import time", "self.time = 0", "the module's 'time'"],
  ["pass", "self.round = 0", "the built-in 'round'"],
])("after %j, DistAlgo would make no field of %j", async (top, fields, other) => {
  expect(await warningsOf(running(["pass"], { top, fields }))).toEqual([expect.stringContaining(other)]);
});

test("a static method is called by its name, on self or on the class", async () => {
  const members = [
    "@staticmethod",
    "def twice(x): return 2 * x",
    "def run(): output(twice(1), self.twice(2), P.twice(3))",
  ];
  expect(await ends(peers(1, members))).toEqual(["2 4 6"]);
});

test("a property of a process class is refused by name", async () => {
  expect(await refusal(peers(1, ["@property", "def size(): return 1"]))).toContain("@property in a process class");
});

test("a tuple pattern passes over a named tuple", async () => {
  const members = [
    "def run(): send(('m', Pair(1, 2)), to=self); await(some(received(('m', p)))); output(some(received(('m', (a, b)))))",
    "def receive(msg=('m', (a, b))): output('handled')",
  ];
  const top = "from collections import namedtuple\nPair = namedtuple('Pair', 'a b')";
  expect(await ends(peers(1, members, { top }))).toEqual(["False"]);
});

test.each([
  ["for x in s: s.discard(x)", "error"],
  ["for x in s: t.add(x + 2)", "error"],
  ["for x in s: s |= {3}", "error"],
  ["for x in s: s.add(1)", "2"],
  ["for x in set(s): s.remove(x)", "0"],
])("%j over a set ends in %s", async (loop, end) => {
  expect(await ends(running(["s = t = {1, 2}", loop, "output(len(s))"]))).toEqual([end]);
});

test("a setting can't depend on the run", async () => {
  const text = lines("def main():", "    if False: config(channel='fifo')");
  expect(await refusal(text)).toContain("config(…) can't stand inside another statement");
});

test.each([
  ["assert (f == 1, 'f is not 1')", "a tuple"],
  ["await(f == 1, 5)", "a tuple"],
  ["await(run)", "a method"],
  ["await(each(p in peers))", "each(…) without has="],
  ["assert (p == self for p in peers)", "a generator"],
])("%j gets a warning", async (statement, what) => {
  expect(await warningsOf(running([statement]))).toEqual([`${what} is always true`]);
});

test.each([
  ["await(timeout('1'))", ["error"]],
  ["time.sleep(random.randint(-1, 1))", ["", "error"]],
  ["time.sleep(random.uniform(0, 1))", [""]],
])("a duration is abstract, but %j must still be one", async (statement, expected) => {
  expect(await ends(running([statement], { top: "import random, time" }))).toEqual(expected);
});

test.each([
  ["maxof(b, b in ballots).owner", ["a", "b"]],
  ["min(b for b in ballots).owner", ["a", "b"]],
  ["sorted(listof(b, b in ballots))[0].owner", ["a", "b"]],
  ["maxof(b, b in [Ballot('a'), Ballot('b')]).owner", ["a"]],
  ["min(minof(s, s in {frozenset('a'), frozenset('b')}))", ["a", "b"]],
])("values that tie can come in any order that their source has: %s", async (value, expected) => {
  const top = lines(
    "class Ballot:",
    "    def __init__(self, owner): self.owner = owner",
    "    def __lt__(self, other): return False",
  );
  expect(await ends(running(["ballots = {Ballot('a'), Ballot('b')}", `output(${value})`], { top }))).toEqual(expected);
});

test("a handler that assigns a variable of run gets a warning", async () => {
  const members = ["def run(): done = False; send('m', to=self); await(done)", "def receive(msg='m'): done = True"];
  expect(await warningsOf(peers(1, members))).toEqual([expect.stringContaining("'done' is local to this handler")]);
});

test("the keyword for a sender is spelt out", async () => {
  expect(await refusal(peers(1, ["def receive(msg='m', from=p): pass"]))).toContain("(write from_=)");
});

test.each([
  ["X = random.randint(0, 1)", "X"],
  ["X = {'a': [random.random()]}", "X['a'][0]"],
  ["class K: x = random.randint(0, 1)", "K.x"],
])("a draw at the top level of a module verifies nothing: %s", async (top, value) => {
  const result = await verdict(running([`assert ${value} < 0.5`], { top: `import random\n${top}` }));
  expect(result.verdict).toBe("incomplete");
  expect(result.gaps.map(({ message }) => message).join()).toContain("top level");
});

test("'global' in a process gets a warning", async () => {
  const text = running(["global N", "N = 2"], { top: "N = 1" });
  expect(await warningsOf(text)).toEqual([expect.stringContaining("ignores 'global'")]);
});
