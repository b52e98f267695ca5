import { check, hunt, replay } from "@allways/api";
import { describe, expect, test } from "vitest";
import { scratch } from "../../../test/support/cli.ts";

/** It opens only after twelve right guesses in a row, of three each, while a bystander multiplies the states. */
const LOCK = {
  file: "lock.da",
  text: `
import random
class Lock(process):
    def setup(): self.right = 0
    def run():
        while True:
            -- guess
            right = right + 1 if random.randint(0, 2) == right % 3 else 0
class Bystander(process):
    def setup(): self.word = ''
    def run():
        while len(word) < 30:
            -- add
            word += random.choice('ab')
        output(word)
def main():
    start({new(Lock, ()), new(Bystander, ())})
`,
};
const SHUT = { invariant: "each(p in processes(Lock), has=p.right < 12)", workers: 1 };

describe("a hunt", () => {
  test("finds a bug that random runs miss, and shrinks its run to the steps that matter", async () => {
    const { violation } = await hunt(LOCK, { ...SHUT, maxStates: 100_000 });
    expect(violation.kind).toBe("invariant");
    expect(violation.trace.filter(({ kind, process }) => kind === "choice" && process === "Bystander#1")).toEqual([]);
    expect(violation.trace.filter(({ kind }) => kind === "choice")).toHaveLength(12);
  });

  test("is the same for the same seed, and its trace replays", async () => {
    const at = scratch({ "lock.da": LOCK.text });
    const again = () => hunt(at("lock.da"), { ...SHUT, seed: 7, trace: at("run.json") });
    const [first, second] = [await again(), await again()];
    expect([second.states, second.violation]).toEqual([first.states, first.violation]);
    expect((await replay(at("run.json"))).verdict).toBe("violated");
  });

  test("never says verified", async () => {
    const { verdict, gaps } = await hunt(
      { file: "empty.da", text: "def main(): pass\n" },
      { maxStates: 100, workers: 1 },
    );
    expect([verdict, gaps.map(({ kind }) => kind)]).toEqual(["incomplete", ["states", "sampled"]]);
  });

  test("finds a deadlock among threads", async () => {
    const text = "val _ = RunCML.doit (fn () => CML.recv (CML.channel ()), NONE)";
    expect((await hunt({ file: "wait.sml", text }, { workers: 1 })).violation.kind).toBe("deadlock");
  });
});

describe("deepening", () => {
  const retries = (ending) => ({
    file: "retries.da",
    text: `
class Retry(process):
    def setup(): self.tries = 0
    def run():
        while ${ending}:
            if await(False): pass
            elif timeout(1): tries += 1
            assert tries != 600
def main(): start(new(Retry, ()))
`,
  });

  test("gives the bounds that it searched in full", async () => {
    const { verdict, covered } = await check(retries("True"), { deepen: true, maxStates: 50 });
    expect([verdict, covered]).toEqual(["incomplete", expect.stringMatching(/^--max-timeouts \d\d$/)]);
  });

  test("verifies a program that ends, with no bound in the verdict", async () => {
    const { verdict, assumptions } = await check(retries("tries < 5"), { deepen: true });
    expect([verdict, assumptions.join()]).toEqual(["verified", expect.not.stringContaining("at most")]);
  });
});
