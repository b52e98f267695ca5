// A step must end wherever a property could see a difference, and a property must mean what it says.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { finding, lines, peers, refusal, verdict } from "./support/texts.ts";

const everyone = (condition) => `each(p in processes(P), has=${condition})`;
const atMostOne = (condition) => `countof(p, p in processes(P), ${condition}) <= 1`;

describe("a change that is undone before the next yield point", () => {
  const top = lines("import heapq, queue", "class Box:", "    def flip(self): self.on = not self.on").trim();
  test.each([
    ["a field", "self.x = False", "x = True; x = False", "p.x"],
    ["a counter", "self.x = 0", "x += 1; x -= 1", "p.x > 0"],
    ["two fields at once", "self.x = self.y = 0", "x, y = 1, 1; x, y = 0, 0", "p.x and p.y"],
    ["a set", "self.x = set()", "x.add(1); x.clear()", "p.x"],
    ["a list, through an alias", "self.x = []", "y = x; y += [1]; del y[0]", "p.x"],
    ["a bound method", "self.x = []", "put = x.append; put(1); x.pop()", "p.x"],
    ["a nested entry", "self.x = {'a': [0]}", "x['a'][0] = 1; x['a'][0] = 0", "p.x['a'][0]"],
    ["an object's own method", "self.x = Box(); x.on = False", "x.flip(); x.flip()", "p.x.on"],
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
    [{ invariant: everyone("p.run()") }, "a property can't call run()"],
  ])("refuses %j", async (options, message) => {
    expect(await refusal(early, options)).toContain(message);
  });

  test("warns of a tag that the program does not have", async () => {
    const { warnings } = await verdict(late, { invariant: everyone("not p.sent(('tokn',))") });
    expect(warnings).toMatchObject([{ message: expect.stringContaining("'tokn'"), hint: "did you mean 'token'?" }]);
  });
});

test("two processes are in a function that holds no yield point", async () => {
  const text = peers(2, ["def work_alone(): pass", "def run(): work_alone()"]);
  expect(await finding(text, { mutex: "work_alone" })).toBe("violated invariant");
});

test("a property does not take one module variable for the copies of all processes", async () => {
  const counter = peers(1, ["def run(): bump()"], { top: "n = 0\ndef bump():\n    global n\n    n += 1" });
  expect(await refusal(counter, { invariant: "n == 0" })).toContain("can't read the module variable 'n'");
  const log = peers(1, ["def run(): log.append(1)"], { top: "log = []" });
  expect((await verdict(log, { invariant: "not log" })).warnings[0].message).toContain("only as it was before main");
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
