// Whatever ends a search early, the verdict is `incomplete` and says why.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { check, simulate } from "@allways/api";
import { check as search } from "@allways/engine";
import { beforeAll, describe, expect, test } from "vitest";
import { ensureBuilt, ROOT } from "../../../test/support/cli.ts";
import { recipeFor, taskFor } from "../../allways/src/program/task.ts";
import { scratchFile } from "./support/scratch-file.ts";

const da = (text) => ({ file: "test.da", text });
const COUNTERS = da(`
class Counter(process):
    def setup(step): self.count = 0
    def run():
        while True:
            -- tick
            count += step
def main(): start({new(Counter, (step,)) for step in (1, 2, 3, 4)})
`);
const WATCHED = { workers: 1, invariant: ["each(c in processes(Counter), has=c.count >= 0)"] };
const kindsOf = ({ verdict, gaps }) => [verdict, ...gaps.map(({ kind }) => kind)];

describe("a program whose states grow without end", () => {
  test.each([
    ["states", { maxStates: 5000 }],
    ["depth", { maxDepth: 25 }],
    ["depth", { maxDepth: 25, search: "dfs" }],
    ["seconds", { maxSeconds: 0.2 }],
    ["memory", { maxMemory: 1 }],
    ["memory", { maxMemory: 1, store: "exact" }],
  ])("stops at the limit on %s with %o", async (kind, limit) => {
    expect(kindsOf(await check(COUNTERS, { ...WATCHED, ...limit }))).toEqual(["incomplete", kind]);
  });

  test("has its growing field named", async () => {
    const { growth } = await check(COUNTERS, { ...WATCHED, maxStates: 50_000 });
    expect(growth).toEqual([{ what: "Counter.count", hint: expect.stringContaining("--bound") }]);
  });

  test("is verified within a bound, with a warning that no run ends", async () => {
    const { verdict, warnings } = await check(COUNTERS, {
      ...WATCHED,
      bound: ["each(c in processes(Counter), has=c.count <= 6)"],
    });
    expect(verdict).toBe("verified");
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("no run reaches its end")]);
  });
});

describe("a search that is only wide", () => {
  const program = { file: "ricart.da", text: readFileSync(join(ROOT, "benchmarks/ricart.da"), "utf8") };

  test("names the parts with the most values, and not the histories that rise at first", async () => {
    const { growth, breadth } = await check(program, { args: ["4", "2"], maxStates: 5000 });
    expect(growth).toEqual([]);
    expect(breadth.parts[0].what).toBe("Node.received");
  });
});

test("a hint never names an option that is already given", async () => {
  const order = da("def main():\n    cards = list(set(range(7)))\n    -- dealt\n    assert cards[0] != 7\n");
  const { growth } = await check(order, { maxDraws: 2, maxStates: 10 });
  expect(growth.map(({ hint }) => hint)).toEqual(["--set-order sorted"]);
});

describe("a step with too many orders to try", () => {
  const order = da("def main():\n    cards = list(set(range(12)))\n    assert cards[0] != 7\n");

  test("is sampled by a simulation", async () => {
    expect((await simulate(order, { runs: 200 })).violation.kind).toBe("assertion");
  });
});

describe("threads", () => {
  const program = { file: "lamport.da", text: readFileSync(join(ROOT, "benchmarks/lamport.da"), "utf8") };
  const options = { mutex: ["critical_section"], args: ["3", "1"], por: false, symmetry: false };
  const WORKER = join(ROOT, "dist/worker.cjs");

  async function withThreads(file, more = {}) {
    const recipe = recipeFor([program], { ...options, workers: 3, ...more });
    return (await search({ ...(await taskFor(recipe)), thread: { file, recipe, eager: true } })).result;
  }

  /** A thread that does `fate` instead of sending its answer number `at`. */
  const doomed = (at, fate) =>
    scratchFile(
      "doomed.cjs",
      `const { port } = require("node:worker_threads").workerData;
       const post = port.postMessage.bind(port);
       let answers = 0;
       port.postMessage = (value) => { if (answers++ === ${at}) { ${fate}; } post(value); };
       require(${JSON.stringify(WORKER)});`,
    );

  beforeAll(ensureBuilt);

  test("count the states that one thread does", async () => {
    const [shared, alone] = [await withThreads(WORKER), await check(program, { ...options, workers: 1 })];
    expect(shared.reductions).toContainEqual({ name: "workers", ran: true, detail: "3 threads" });
    expect([shared.verdict, shared.states, shared.transitions]).toEqual(["verified", alone.states, alone.transitions]);
  });

  test("stop at a limit", async () => {
    expect(kindsOf(await withThreads(WORKER, { maxStates: 500 }))).toEqual(["incomplete", "states"]);
  });

  test.each([
    [0, "process.exit(1)"],
    [3, "process.exit(0)"],
    [9, "throw new Error('out of memory')"],
  ])("that die at answer %i by %s lead to no verdict and no hang", async (at, fate) => {
    expect(kindsOf(await withThreads(doomed(at, fate)))).toEqual(["incomplete", "worker"]);
  });
});
