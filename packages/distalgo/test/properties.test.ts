// A step must end wherever a property could see a difference, and a property must mean what it says.
import { readFileSync } from "node:fs";
import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import { finding, lines, peers, refusal, verdict } from "./support/texts.ts";

const everyone = (condition) => `each(p in processes(P), has=${condition})`;
const atMostOne = (condition) => `countof(p, p in processes(P), ${condition}) <= 1`;

describe("a change that is undone before the next yield point", () => {
  const top = lines(
    "import heapq, queue",
    "from collections import defaultdict",
    "class Box:",
    "    def flip(self): self.on = not self.on",
  ).trim();
  test.each([
    ["a field", "self.x = False", "x = True; x = False", "p.x"],
    ["a counter", "self.x = 0", "x += 1; x -= 1", "p.x > 0"],
    ["two fields at once", "self.x = self.y = 0", "x, y = 1, 1; x, y = 0, 0", "p.x and p.y"],
    ["a set", "self.x = set()", "x.add(1); x.clear()", "p.x"],
    ["a list, through an alias", "self.x = []", "y = x; y += [1]; del y[0]", "p.x"],
    ["a bound method", "self.x = []", "put = x.append; put(1); x.pop()", "p.x"],
    ["a nested entry", "self.x = {'a': [0]}", "x['a'][0] = 1; x['a'][0] = 0", "p.x['a'][0]"],
    ["an object's own method", "self.x = Box(); x.on = False", "x.flip(); x.flip()", "p.x.on"],
    ["a defaultdict that is only read", "self.x = defaultdict(int)", "x['a']; del x['a']", "p.x"],
    ["a heap", "self.x = []", "heapq.heappush(x, 1); heapq.heappop(x)", "p.x"],
    ["a queue", "self.x = queue.Queue()", "x.put(1); x.get()", "not p.x.empty()"],
    ["a history", "pass", "send(('m',), to=peers); reset(sent)", "p.sent(('m',))"],
  ])("is seen in %s", async (_, fields, body, condition) => {
    const text = peers(2, [`def run(): ${body}`], { top, fields });
    expect(await finding(text, { invariant: atMostOne(condition) })).toBe("violated invariant");
  });

  test("is seen after the last of several gets from a queue", async () => {
    const fields = "self.x = queue.Queue(); x.put(1); x.put(2)";
    const text = peers(1, ["def run(): x.get(); x.get()"], { top, fields });
    expect(await finding(text, { invariant: everyone("p.x.qsize() != 1") })).toBe("violated invariant");
  });

  test("is seen in a handler, and by a method that the property calls", async () => {
    const members = [
      "def run(): send(('m',), to=peers); await(False)",
      "def receive(msg=('m',)): x = True; x = False",
      "def busy(): return x",
    ];
    const text = peers(2, members, { fields: "self.x = False" });
    expect(await finding(text, { invariant: atMostOne("p.busy()") })).toBe("violated invariant");
  });

  test("is seen in the Lamport clock", async () => {
    const run = ["def run(): send(('m',), to=peers); send(('m',), to=peers)"];
    const text = peers(1, run, { top: "config(clock='Lamport')" });
    expect(await finding(text, { sometimes: "some(p in processes(P), has=p.logical_clock() == 1)" })).toBe("verified");
  });
});

describe("a mutex by token", () => {
  const program = (...inside) =>
    peers(
      2,
      [
        "def run():",
        "    if self != min(peers | {self}): await(received(('token',)))",
        "    -- enter",
        "    busy = True",
        ...inside.map((line) => `    ${line}`),
      ],
      { fields: "self.busy = False" },
    );
  const [free, hand] = ["busy = False", "send(('token',), to=peers)"];
  const [early, late] = [program(hand, free, "-- leave"), program(free, "-- leave", hand)];

  test.each([
    ["an invariant", { invariant: atMostOne("p.busy") }],
    ["a range of labels", { mutex: "enter..leave" }],
    ["a range of lines", { mutex: "6..9" }],
    ["a range in an expression", { invariant: atMostOne("at(p, 'enter..leave')") }],
  ])("that hands over inside its critical section is caught by %s", async (_, options) => {
    expect(await finding(early, options)).toBe("violated invariant");
    expect(await finding(late, options)).toBe("verified");
  });

  test("passes at one point, with a warning that names the range", async () => {
    const result = await verdict(early, { mutex: "enter" });
    expect(result.verdict).toBe("verified");
    expect(result.warnings.map(({ hint }) => hint)).toEqual([expect.stringContaining("--mutex enter..leave")]);
  });

  test.each([
    [{ mutex: "entr" }, "there is no label or function named 'entr' (did you mean 'enter'?)"],
    [{ mutex: "enter..leav" }, "there is no label named 'leav' (did you mean 'leave'?)"],
    [{ mutex: "2" }, "no statement of a function or handler starts on line 2"],
    [{ invariant: everyone("not at(p, 'leaev')") }, "(did you mean 'leave'?)"],
    [{ invariant: everyone("p.bussy") }, "P has no field 'bussy' (did you mean 'busy'?)"],
    [{ invariant: "each(p in processes(Q), has=True)" }, "there is no process class named 'Q'"],
    [{ invariant: "not busy" }, "it is a field, so write each(p in processes(P), has=p.busy …)"],
    [{ invariant: everyone("not getattr(p, 'bu' + 'sy', False)") }, "getattr on a process"],
    [{ invariant: everyone("p.run") }, "'run' is a method (call it: run())"],
    [{ invariant: "not P.busy" }, "each process of P has its own 'busy'"],
    [{ invariant: "each(p in P, has=not p.busy)" }, "P is a class (write processes(P))"],
    [{ invariant: "each p in P: not p.busy" }, "write each(p in processes(P), has=…)"],
    [{ invariant: `"${everyone("not p.busy")}"` }, "a string is always true"],
    [{ invariant: "(not p.busy for p in processes(P))" }, "a generator is always true"],
    [{ invariant: everyone("(not p.busy, 'is busy')") }, "a tuple is always true"],
    [{ invariant: "each(p in processes(P))" }, "each(…) without has= is always true"],
    [{ eventually: "each p in P: 'p.busy'" }, "a string is always true"],
    [{ invariant: everyone("p.run()") }, "a property can't call run()"],
  ])("refuses %j", async (options, message) => {
    expect(await refusal(early, options)).toContain(message);
  });

  test("warns of a tag that the program does not have", async () => {
    const { warnings } = await verdict(late, { invariant: everyone("not p.sent(('tokn',))") });
    expect(warnings).toMatchObject([{ message: expect.stringContaining("'tokn'"), hint: "did you mean 'token'?" }]);
  });
});

describe("a pattern in a property", () => {
  const text = lines(
    "from collections import namedtuple",
    "Note = namedtuple('Note', 'text')",
    "class Q(process):",
    "    def run(): await(some(received(('vote', _, _))))",
    "class P(process):",
    "    def setup(qs): pass",
    "    def run(): send(('vote', 1, Note('yes')), to=qs)",
    "def main():",
    "    config(channel='fifo')",
    "    qs = new(Q, (), num=2)",
    "    start(qs); start(new(P, (qs,)))",
  );

  test.each([
    ["a member of the set that was sent to", "some(q in processes(Q), has=p.sent(('vote', 1, _), to=q))"],
    ["the same in a clause", "countof(q, q in processes(Q), p.sent(('vote', _, _), to=q)) == 2"],
    ["a bound name outside a query", "some(n in [1], has=p.sent(('vote', _n, _)))"],
    ["the parts of a named tuple", "p.sent(('vote', _, ('yes',)))"],
  ])("matches %s", async (_, condition) => {
    expect(await finding(text, { invariant: everyone(`not ${condition}`) })).toBe("violated invariant");
  });

  test("does not match a process outside the set that was sent to", async () => {
    const { verdict: found, warnings } = await verdict(text, { invariant: everyone("not p.sent(_, to=p)") });
    expect([found, warnings]).toEqual(["verified", []]);
  });

  test.each([
    [everyone("not p.sent('vote')"), "no message that the program sends", "it sends ('vote', 1, …)"],
    [everyone("not p.sent(('vote', 2, _))"), "no message that the program sends", "it sends ('vote', 1, …)"],
    ["each(q in processes(Q), has=not q.sent(('vote', _, _)))", "Q sends no message", "P does"],
  ])("that nothing can match gets a warning: %s", async (invariant, message, hint) => {
    const { warnings } = await verdict(text, { invariant });
    expect(warnings).toMatchObject([{ message: expect.stringContaining(message), hint }]);
  });
});

test.each([
  [{ invariant: everyone("each(q in p.peers, has=some(p.received('m', from_=q)) or True)") }],
  [{ invariant: everyone("all(countof(1, p.received('m', from_=q)) < 2 for q in p.peers)") }],
  [{ ltl: "each p, q in P: always (some(p.received('m', from_=q)) or True)" }],
])("an inner query that binds an outer name again gets a warning: %j", async (options) => {
  const { warnings } = await verdict(peers(2, ["def run(): send('m', to=peers); await(received('m'))"]), options);
  expect(warnings).toMatchObject([{ hint: "write _q to mean the outer one" }]);
});

test("a property of a class that has no processes gets a warning", async () => {
  const text = peers(1, ["def run(): pass"], { top: "class Q(process):\n    def setup(): self.n = 0" });
  const { warnings } = await verdict(text, { invariant: ["each(q in processes(Q), has=q.n)", everyone("True")] });
  expect(warnings).toMatchObject([{ line: 1, message: expect.stringContaining("of the class Q") }]);
});

test("two processes are in a function that holds no yield point", async () => {
  const text = peers(2, ["def work_alone(): pass", "def run(): work_alone()"]);
  expect(await finding(text, { mutex: "work_alone" })).toBe("violated invariant");
});

test("a property does not take one module variable for the copies of all processes", async () => {
  const counter = peers(1, ["def run(): bump()"], { top: "n = 0\ndef bump():\n    global n\n    n += 1" });
  expect(await refusal(counter, { invariant: "n == 0" })).toContain("can't read the module variable 'n'");
  const shared = peers(1, ["def run(): G.n += 1"], { top: "class G: n = 0" });
  expect(await refusal(shared, { invariant: "G.n == 0" })).toContain("can't read the class attribute 'n'");
  const log = peers(1, ["def run(): log.append(1)", "def size(): return len(log)"], { top: "log = []" });
  expect(await refusal(log, { invariant: "not log" })).toContain("on which the processes differ");
  expect(await finding(log, { invariant: everyone("p.size() == 0") })).toBe("violated invariant");
});

test("an ack that overtakes a request breaks Lamport's mutex, and the trace says so", async () => {
  const text = readFileSync(new URL("../../../benchmarks/lamport.da", import.meta.url), "utf8");
  const options = { mutex: "critical_section", args: ["2", "1"] };
  expect(await finding(text, options)).toBe("verified");
  const { violation } = await verdict(text, { ...options, channel: "reorder", deadlock: "ignore" });
  expect(violation.trace.filter(({ kind }) => kind === "reorder")).toMatchObject([
    { text: expect.stringMatching(/'ack'.*overtakes?.*'request'/) },
  ]);
});

test.each([
  ["not some(p in processes(P), has=some(p.received(('request', _, _p))))", "verified"],
  ["not some p in processes(P) | some ('request', _, =p) in p.received", "verified"],
  ["not some(p in processes(P), q in processes(P), has=p.received(('request', _, _q)))", "violated"],
])("a bound name is compared in a property of the paper's notation: %s", async (invariant, expected) => {
  const file = new URL("../../../specs/distalgo/lamport-fig2.dap", import.meta.url);
  const program = { file: "lamport.dap", text: readFileSync(file, "utf8") };
  expect((await check(program, { invariant, args: ["2", "1"], workers: 1 })).verdict).toBe(expected);
});

test.each([
  ["random.choice([0, 1]) == 0", "a random value in a property"],
  ["random.random() < 0.5", "a random value in a property"],
  [everyone("not time.time() - p.began > 5"), "must be exact, but a test of a clock reading"],
])("the property %s is refused, since one result would stand for all", async (invariant, message) => {
  const text = peers(1, ["def run(): pass"], { top: "import random, time", fields: "self.began = time.time()" });
  expect(await refusal(text, { invariant })).toContain(message);
});

test("a property sees every value of a random field", async () => {
  const text = peers(1, ["def run(): n = random.randint(1, 3)"], { top: "import random", fields: "self.n = 0" });
  expect(await finding(text, { invariant: everyone("p.n != 3") })).toBe("violated invariant");
  expect(await finding(text, { invariant: everyone("p.n < 4") })).toBe("verified");
});
