// What a state leaves out must change no outcome. The literal kernel leaves nothing out.
import { describe, expect, test } from "vitest";
import { ends, finding, lines, peers, verdict } from "./support/texts.ts";

const PLAIN = { por: false, symmetry: false };
const CLOCKED = "config(channel='fifo', clock='Lamport')";

/** Main gets these messages in any order, and then runs `after`. */
const gathering = (messages, ...after) =>
  lines(
    "class P(process):",
    "    def setup(m): pass",
    "    def run(): send(m, to=parent()); send(('end',), to=parent())",
    "def main():",
    "    config(channel='fifo')",
    `    ps = [new(P, (m,)) for m in [${messages}]]`,
    "    start(ps)",
    "    await(each(p in ps, has=received(('end',), from_=p)))",
    ...after.map((line) => `    ${line}`),
  );

async function agreed(text, options = {}) {
  const found = await ends(text, options);
  expect(found).toEqual(await ends(text, { ...options, literal: true, store: "exact" }));
  return found;
}

describe("a history keeps", () => {
  test.each([
    ["order for a list", "('v', 1), ('v', 2)", "output(listof(x, received(('v', x))))", ["[1, 2]", "[2, 1]"]],
    ["order for a witness", "('v', 1), ('v', 2)", "if some(received(('v', x))): output(x)", ["1", "2"]],
    [
      "order for the last one tried",
      "('v', 1), ('v', 2)",
      "some(received(('v', x)), has=x > 2); output(x)",
      ["1", "2"],
    ],
    ["repeats for a count", "('v', 1), ('v', 1)", "output(countof(1, received(('v', _))))", ["2"]],
    ["repeats for a sum", "('v', 3), ('v', 3)", "output(sumof(x, received(('v', x))))", ["6"]],
    ["repeats for a length", "('v', 1), ('v', 1)", "output(len(listof(x, received(('v', x)))))", ["2"]],
    ["a part that a join reads", "('v', 1, 1), ('v', 1, 2)", "output(countof(1, received(('v', x, x))))", ["1"]],
    [
      "a part that only another query reads",
      "('v', 1, 5), ('v', 1, 6)",
      "output(setof(x, received(('v', x, _))), maxof(y, received(('v', _, y))))",
      ["{1} 6"],
    ],
    [
      "equal values of different types",
      "('v', 1), ('v', True)",
      "output(each(received(('v', x)), has=str(x) == '1'))",
      ["False"],
    ],
    [
      "equal dicts in different orders",
      "('v', {1: 0, 2: 0}), ('v', {2: 0, 1: 0})",
      "output(each(received(('v', d)), has=list(d)[0] == 1))",
      ["False"],
    ],
  ])("%s", async (_, messages, query, expected) => {
    expect(await agreed(gathering(messages, query))).toEqual(expected);
  });

  test("what a later turn of an outer loop reads", async () => {
    const text = gathering(
      "('v', 1)",
      "for i in range(2):",
      "    for j in range(1):",
      "        output(received(('v', 1)))",
      "        -- pause",
    );
    expect(await agreed(text)).toEqual(["True True"]);
  });
});

describe("states merge that differ only in", () => {
  const statesOf = async (text) => (await verdict(text, PLAIN)).states;
  const taking = (fields, handler, ...after) =>
    peers(
      3,
      [
        "def run():",
        "    send(('m', self), to=peers)",
        "    await(count == 2)",
        "    -- pause",
        "    pass",
        ...after,
        `def receive(msg=('m', p)): count += 1; ${handler}`,
      ],
      { fields: `self.count = 0; ${fields}` },
    );

  test.each([
    ["a field that is only written", "self.last = None", "last = p", [], ["    assert last"]],
    ["a field that is only printed", "self.last = None", "last = p", ["    output(last)"], ["    assert last"]],
    ["a log", "self.log = []", "log.append(p)", [], ["    assert log"]],
    [
      "the order of a history",
      "pass",
      "pass",
      ["    assert setof(p, received(('m', p)))"],
      ["    assert listof(p, received(('m', p)))"],
    ],
  ])("%s", async (_, fields, handler, unread, read) => {
    expect(await statesOf(taking(fields, handler, ...unread))).toBeLessThan(
      await statesOf(taking(fields, handler, ...read)),
    );
  });

  test("a clock that nothing reads", async () => {
    const text = taking("pass", "pass");
    expect(await statesOf(text.replace("config(channel='fifo')", CLOCKED))).toBe(await statesOf(text));
  });

  test("clocks that have had their last read", async () => {
    const [first, last] = ["send(('m', self), to=peers)", "await(count == 2)"].map((statement) =>
      taking("pass", "pass")
        .replace("config(channel='fifo')", CLOCKED)
        .replace(statement, `${statement}; assert logical_clock() >= 0`),
    );
    expect(await statesOf(first)).toBeLessThan(await statesOf(last));
  });

  test("a counter that would never stop growing", async () => {
    const members = ["def run():", "    while True:", "        turns += 1", "        -- again"];
    expect(await finding(peers(2, members, { fields: "self.turns = 0" }))).toBe("verified");
  });
});

test("a field that is only appended to is kept if another name leads to it", async () => {
  const members = ["def run():", "    log.append(1)", "    -- pause", "    output(len(same))"];
  expect(await agreed(peers(1, members, { fields: "self.same = []; self.log = same" }))).toEqual(["1"]);
});

describe("a clock is kept for", () => {
  const relay = (...members) =>
    peers(2, ["def run():", "    send(('a', logical_clock()), to=peers)", "    await(False)", ...members], {
      top: CLOCKED,
    });

  test.each([
    ["a handler", ["def receive(msg=('a', _)): output(logical_clock())"]],
    [
      "a handler that another one wakes",
      ["def receive(msg=('a', _)): send(('b',), to=peers)", "def receive(msg=('b',)): output(logical_clock())"],
    ],
    [
      "a message whose tag is computed",
      ["def receive(msg=('a', _)): send((chr(98),), to=peers)", "def receive(msg=('b',)): output(logical_clock())"],
    ],
    [
      "a handler of sends",
      ["def receive(msg=('a', _)): send(('b',), to=peers)", "def sent(msg=('b',)): output(logical_clock())"],
    ],
    [
      "a part of a message that is read",
      ["def receive(msg=('a', _)): send(('b', logical_clock()), to=peers)", "def receive(msg=('b', t)): output(t)"],
    ],
    [
      "a method that is passed as a value",
      ["def now(): return logical_clock()", "def receive(msg=('a', _)): f = now; output(f())"],
    ],
    ["a pattern", ["def receive(msg=('a', _), clk=t): output(t)"]],
  ])("%s", async (_, members) => {
    const found = await agreed(relay(...members));
    expect(found.join()).toMatch(/^[\d ,]+$/);
    expect(await agreed(relay(...members), { channel: "lossy" })).toEqual(expect.arrayContaining(found));
  });

  test("a process that is created late", async () => {
    const text = lines(
      CLOCKED,
      "class P(process):",
      "    def run(): await(received(('m',))); output(logical_clock())",
      "def main():",
      "    send(('tick',), to=self); await(received(('tick',)))",
      "    p = new(P, ()); start(p); send(('m',), to=p)",
    );
    expect(await agreed(text)).toEqual(["4"]);
  });

  test("the trace, though the search had dropped it", async () => {
    const text = relay(
      "def receive(msg=('a', _)): send(('b', logical_clock()), to=peers)",
      "def receive(msg=('b', _)): 1 / 0",
    );
    const { violation } = await verdict(text);
    expect(violation.trace.at(-1).text + violation.trace.at(-2).text).not.toContain("None");
    expect(JSON.stringify(violation.trace)).toMatch(/\('b', \d\) at clock \d/);
  });
});

describe("a loop over a set is tried in every order if", () => {
  const looping = (...body) =>
    lines(
      "class P(process):",
      "    def setup(n): pass",
      "    def run(): await(False)",
      "    def receive(msg=('m',)): output(n)",
      "class Q(process):",
      "    def setup(ps): pass",
      "    def told(): return some(sent(('m',)))",
      "    def run():",
      ...body.map((line) => `        ${line}`),
      "def main():",
      "    config(channel='fifo')",
      "    ps = {new(P, (1,)), new(P, (2,))}",
      "    start(ps); start(new(Q, (ps,)))",
    );

  test.each([
    ["it reads what it has sent", ["for p in ps:", "    if not some(sent(('m',))): send(('m',), to=p)"]],
    ["a method that it calls does", ["for p in ps:", "    if not told(): send(('m',), to=p)"]],
    ["it stops early", ["for p in ps:", "    send(('m',), to=p)", "    break"]],
    ["its variable is used afterwards", ["for p in ps: pass", "send(('m',), to=p)"]],
    ["it counts its turns", ["i = 0", "for p in ps:", "    if i == 0: send(('m',), to=p)", "    i += 1"]],
  ])("%s", async (_, body) => {
    expect(await agreed(looping(...body))).toEqual(["1", "2"]);
  });
});

test.each(["table['k'] += 1", "table['k'] = table['k'] + 1", "t = table; t['k'] += 1"])(
  "each process has its own copy of a module's table that `%s` changes",
  async (change) => {
    const text = peers(2, [`def run(): ${change}; output(table['k'])`], { top: "table = {'k': 0}" });
    expect(await ends(text)).toEqual(["1 1"]);
  },
);

test("main waits for a repeated start, as the literal kernel has it", async () => {
  const text = lines(
    "class P(process):",
    "    def run(): pass",
    "def main():",
    "    p = new(P, ()); start(p); start(p)",
  );
  expect(await finding(text)).toBe(await finding(text, { literal: true }));
  expect(await finding(text)).toBe("violated deadlock");
});

test("a run is found again where a step ends between a reading of the clock and its send", async () => {
  const members = [
    "def run():",
    "    assert logical_clock() >= 0",
    "    send(('first',), to=peers)",
    "    -- later",
    "    n = 1",
    "    send(('ack', logical_clock()), to=peers)",
    "    await(some(received(('ack', _))))",
    "    n = 2",
  ];
  const text = peers(2, members, { top: "config(channel='fifo', clock='Lamport')", fields: "self.n = 0" });
  const invariant = "each(p in processes(P), has=p.n < 2 or not p.sent(('ack', _)))";
  expect(await finding(text, { invariant })).toBe("violated invariant");
});

describe("a query that raises on one entry of a history", () => {
  const asking = (values, ...query) =>
    lines(
      "class P(process):",
      "    def setup(): pass",
      "    def run():",
      `        for v in [${values}]: send(('v', v), to=parent())`,
      "        send(('end',), to=parent())",
      "def main():",
      "    config(channel='fifo')",
      "    start(new(P, ()))",
      "    await(received(('end',)))",
      ...query.map((line) => `    ${line}`),
    );
  const query = "output(some(received(('v', x)), has=x > 3))";

  test.each([
    ["5, None", "verified", ["True"]],
    ["None, 5", "violated exception", ["error"]],
  ])("of %s is %s, as the program stops at the first that decides", async (values, expected, outputs) => {
    expect(await finding(asking(values, query))).toBe(expected);
    expect(await agreed(asking(values, query))).toEqual(outputs);
  });

  test("does not make a property fail that stops before that entry", async () => {
    const atEnd = "each(p in processes(P), has=some(p.sent(('v', x)), has=x > 3))";
    expect(await finding(asking("5, None"), { atEnd })).toBe("verified");
  });

  test.each([
    ["5, None", "True"],
    ["None, 5", "caught"],
  ])("of %s under a handler prints %s", async (values, printed) => {
    expect(await agreed(asking(values, `try: ${query}`, "except TypeError: output('caught')"))).toEqual([printed]);
  });
});
