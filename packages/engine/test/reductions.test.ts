import { readFileSync } from "node:fs";
import { check } from "@allways/api";
import { describe, expect, test } from "vitest";

const UNREDUCED = { por: false, symmetry: false };
const run = (text, options = {}, file = "test.da") =>
  check({ file, text }, { workers: 1, maxStates: 200_000, ...options });
const benchmark = (file, options) =>
  run(readFileSync(new URL(`../../../benchmarks/${file}`, import.meta.url), "utf8"), options, file);
const reduction = ({ reductions }, wanted) => reductions.find(({ name }) => name === wanted);

const WORKERS = `
import sys
class Worker(process):
    def setup(step): self.total = 0
    def run():
        for _ in range(5):
            -- tick
            total += step
        assert total == 5 * step
def main():
    workers = [new(Worker, (step,)) for step in range(int(sys.argv[1]))]
    start(set(workers))
`;

const RING = `
import sys
config(channel='fifo')
class Node(process):
    def setup(next, last): pass
    def run(): await(False)
    def receive(msg=('token', laps)):
        if laps < last: send(('token', laps + 1), to=next)
def main():
    nodes = [new(Node) for _ in range(20)]
    for at, node in enumerate(nodes): setup(node, (nodes[(at + 1) % 20], 45 + at))
    start(set(nodes))
    send(('token', 0), to=nodes[0])
`;

/** The judge says nothing until it has heard all three, by `route`. It fails on one order. */
const race = (route, ending) => `
config(channel='fifo')
class Judge(process):
    def setup(): self.heard = []
    def receive(msg=('word', word)): heard.append(word)
    def run():
        await(len(heard) == 3)
        ${ending}
class Relay(process):
    def setup(next): pass
    def receive(msg=('word', word)): send(('word', word), to=next)
    def run(): await(False)
class Speaker(process):
    def setup(word, next): pass
    def run(): send(('word', word), to=next)
def main():
    judge = new(Judge, ())
    near = new(Relay, (judge,))
    far = new(Relay, (near,))
    start({judge, near, far})
    ${route}
`;

describe("partial-order reduction", () => {
  test("adds the states of independent processes", async () => {
    const [few, many] = [await run(WORKERS, { args: ["8"] }), await run(WORKERS, { args: ["24"] })];
    expect([few.verdict, many.verdict]).toEqual(["verified", "verified"]);
    expect(many.states).toBeLessThan(4 * few.states);
  });

  test("starts a ring of twenty in one order", async () => {
    const { verdict, states } = await run(RING);
    expect(verdict).toBe("verified");
    expect(states).toBeLessThan(200);
  });

  test("fuses silent receives", async () => {
    const options = { mutex: ["critical_section"], args: ["3", "2"] };
    const [reduced, whole] = [
      await benchmark("lamport.da", options),
      await benchmark("lamport.da", { ...options, ...UNREDUCED }),
    ];
    expect([reduced.verdict, whole.verdict]).toEqual(["verified", "verified"]);
    expect(reduced.states).toBeLessThan(whole.states / 2);
  });

  const SPEAKERS = "start({new(Speaker, ('a', judge)), new(Speaker, ('b', judge)), new(Speaker, ('c', far))})";
  const LATE = "start({new(Speaker, ('a', judge)), new(Speaker, ('b', judge))})\n    send(('word', 'c'), to=far)";
  const ONE_BY_ONE = "for word in 'abc': start(new(Speaker, (word, judge)))";

  describe.each([
    ["passed on twice", SPEAKERS],
    ["sent once the others have started", LATE],
    ["sent by a process that is made last", ONE_BY_ONE],
  ])("lets a message come first that is %s", (_, route) => {
    test.each([
      ["assertion", "assert heard != ['c', 'b', 'a']", {}],
      ["deadlock", "await(heard != ['c', 'b', 'a'])", {}],
      ["invariant", "await(False)", { atEnd: ["each(j in processes(Judge), has=j.heard != ['c', 'b', 'a'])"] }],
    ])("and finds the %s", async (kind, ending, options) => {
      const [reduced, whole] = [
        await run(race(route, ending), options),
        await run(race(route, ending), { ...options, ...UNREDUCED }),
      ];
      expect(reduced.violation.kind).toBe(kind);
      expect(reduced.violation.shortest).toBe(true);
      const words = ({ violation }) => violation.trace.filter(({ message }) => message && !message.control).length;
      expect(words(reduced)).toBe(words(whole));
    });
  });

  test("does not put a process off for ever behind one that spins", async () => {
    const text = `fun spin () = (CML.yield (); spin ())
      fun main () = let val c = CML.channel () in CML.spawn spin; CML.spawn (fn () => CML.send (c, 0)); ignore (1 div CML.recv c) end
      val _ = RunCML.doit (main, NONE)`;
    expect((await run(text, {}, "test.sml")).violation.kind).toBe("exception");
  });

  test("says when a counterexample may not be shortest", async () => {
    const { violation } = await run(RING.replace("if laps < last:", "assert laps < 40\n        if laps < last:"), {
      maxStates: 2000,
    });
    expect([violation.kind, violation.shortest]).toEqual(["assertion", false]);
  });

  test("keeps a pipeline of a hundred threads small", async () => {
    const sieve = new URL("../../../specs/cml/sieve.sml", import.meta.url);
    const { verdict, states } = await run(
      readFileSync(sieve, "utf8"),
      { deadlock: "main", args: ["100"] },
      "sieve.sml",
    );
    expect(verdict).toBe("verified");
    expect(states).toBeLessThan(50_000);
  });
});

describe("symmetry", () => {
  const voters = (last) => `
config(channel='fifo')
class Voter(process):
    def setup(chair): pass
    def run(): send(('vote',), to=chair)
class Chair(process):
    def setup(voters): self.first = None; self.votes = set()
    def receive(msg=('vote',), from_=voter):
        votes.add(voter)
        if first is None: first = voter
    def run():
        await(votes == voters)
        ${last}
def main():
    chair = new(Chair)
    voters = new(Voter, (chair,), num=4)
    setup(chair, (voters,))
    start(chair)
    start(voters)
`;

  test("merges processes that are only compared for equality", async () => {
    const text = voters("assert first in voters");
    const [merged, apart] = [await run(text, { por: false }), await run(text, UNREDUCED)];
    expect([merged.verdict, reduction(merged, "symmetry").ran]).toEqual(["verified", true]);
    expect(merged.states).toBeLessThan(apart.states / 3);
  });

  test.each(["min(voters)", "max(voters)", "sorted(voters)[1]"])(
    "turns itself off for %s, and says where",
    async (chosen) => {
      const result = await run(voters(`assert first != ${chosen}`));
      expect(result.violation.kind).toBe("assertion");
      expect(reduction(result, "symmetry")).toMatchObject({
        ran: false,
        detail: expect.stringContaining("test.da:13"),
      });
    },
  );

  test("names the real processes in a trace", async () => {
    const { violation } = await run(voters("assert first not in voters"));
    const senders = violation.trace.map(({ process }) => process).filter((name) => name.startsWith("Voter"));
    expect(new Set(senders)).toEqual(new Set(["Voter#1", "Voter#2", "Voter#3", "Voter#4"]));
  });

  test("merges clients that make fresh channels", async () => {
    const { verdict, states } = await benchmark("server.sml", { args: ["12"] });
    expect(verdict).toBe("verified");
    expect(states).toBeLessThan(500);
  });
});
