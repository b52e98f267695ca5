// The engine's loop, walker and paths on models of a few lines, with no front end.
import { Field } from "@allways/kernel/model";
import { describe, expect, test } from "vitest";
import { Cycles } from "../src/checks/ltl/scc.ts";
import { GraphRecorder, UNLABELLED } from "../src/explore/graph-recorder.ts";
import { concretise, follow } from "../src/explore/paths.ts";
import { Random, RandomWalker } from "../src/explore/random-walk.ts";
import { Expansion, ReducedModel } from "../src/explore/reduced-model.ts";
import { inMemory, Restart, Search } from "../src/explore/search.ts";
import { Visit } from "../src/explore/visitor.ts";
import { Limits } from "../src/limits.ts";
import { CycleProviso } from "../src/reductions/por/cycle-proviso.ts";
import { NumberedSet } from "../src/storage/numbered-set.ts";
import { toy } from "./support/toy.ts";

/** Two counters, each of which goes up to `most`. */
const grid = (most, ...propositions) =>
  toy(
    [0, 0],
    ([x, y]) =>
      [
        [x + 1, y],
        [x, y + 1],
      ].filter((point) => Math.max(...point) <= most),
    ...propositions,
  );

/** Jugs of three and five litres. Proposition 0 says that the larger does not hold four. */
const jugs = () =>
  toy(
    [0, 0],
    ([a, b]) => {
      const [right, left] = [Math.min(a, 5 - b), Math.min(b, 3 - a)];
      return [
        [3, b],
        [a, 5],
        [0, b],
        [a, 0],
        [a - right, b + right],
        [a + left, b - left],
      ];
    },
    ([, b]) => b !== 4,
  );

const anything = { enter: () => Visit.goOn, leave: () => Visit.goOn };
const unless = (model, visit) => ({ ...anything, enter: () => (model.holds(0) ? Visit.goOn : visit) });
const statesOf = (model, run) => Array.from(follow(model, run), () => model.now);

async function search(model, visitor, options = {}, storage = undefined) {
  const reduced = model instanceof ReducedModel ? model : new ReducedModel(model);
  const running = new Search(reduced, visitor, options, new Limits({ search: options }), storage);
  await running.run();
  return running.result();
}

describe("the search", () => {
  test.each([{}, { search: "dfs" }, { store: "exact" }])(
    "counts each state and transition once, with %o",
    async (options) => {
      expect(await search(grid(99), anything, options)).toMatchObject({
        states: 10_000,
        transitions: 19_800,
        gaps: [],
      });
    },
  );

  test("finds a shortest way to where the visitor stops", async () => {
    const model = jugs();
    const { paths } = await search(model, unless(model, Visit.stop));
    const run = concretise(model, new ReducedModel(model), paths.stopped[0]);
    expect(statesOf(model, run).join(" ")).toBe("0,0 0,5 3,2 0,2 2,0 2,5 3,4");
  });

  test("does not go past a state that the visitor cuts, and counts it", async () => {
    const model = grid(9, ([x, y]) => x + y < 3);
    expect(await search(model, unless(model, Visit.cut))).toMatchObject({ states: 10, cuts: 4 });
  });

  test.each([
    ["states", { maxStates: 50 }],
    ["depth", { maxDepth: 5 }],
  ])("says that it reached the limit on %s", async (kind, options) => {
    expect((await search(grid(99), anything, options)).gaps).toMatchObject([{ kind }]);
  });

  test("asks for a restart when an assumption fails", async () => {
    const model = grid(9);
    let hasFailed = false;
    model.invalidated = () => (hasFailed ? "symmetry" : undefined);
    const enter = () => {
      hasFailed ||= model.now[0] > 3;
      return Visit.goOn;
    };
    await expect(search(model, { ...anything, enter })).rejects.toBeInstanceOf(Restart);
  });

  test("shows the visitor a sink in each set of states that no run leaves", async () => {
    const model = toy([0], ([n]) => [[[1], [3]], [[2]], [[1]], [[4]], [[3]]][n]);
    const sinks = [];
    await search(model, { ...anything, examineSink: ({ state }) => void sinks.push(state[0] - 1) });
    expect(sinks).toEqual([2, 4]);
  });
});

describe("a reduction", () => {
  /** Swaps the two counters so that the larger is first. */
  class Mirror extends ReducedModel {
    expand(out) {
      const first = out.count;
      const ending = super.expand(out);
      for (let index = first; index < out.count; index++) this.represent(out, index);
      return ending;
    }
    represent(successors, index) {
      const sorted = successors.target(index).sort().reverse();
      const other = grid(0);
      other.load(sorted);
      successors.redirect(index, sorted, 2, other.fingerprint.low, other.fingerprint.high);
    }
    signatureOf(successors, index) {
      this.represent(successors, index);
      return successors.get(index, Field.low);
    }
  }

  test("that merges states still gives a real run", async () => {
    const model = grid(9, ([x, y]) => x * y !== 6);
    expect((await search(new Mirror(model), anything)).states).toBe(55);
    const { paths } = await search(new Mirror(model), unless(model, Visit.stop));
    const run = concretise(model, new Mirror(model), paths.stopped[0], () => model.now[1] === 3);
    expect([run.length, statesOf(model, run).at(-1)]).toEqual([5, [2, 3]]);
  });

  /** Takes only the first transition, unless it is asked for all. */
  class FirstOnly extends ReducedModel {
    postponed = false;
    get hasPostponed() {
      return this.postponed;
    }
    expand(out, expansion) {
      const first = out.count;
      const ending = super.expand(out);
      this.postponed = expansion !== Expansion.full && out.count > first + 1;
      if (this.postponed) out.count = first + 1;
      return ending;
    }
  }

  test("that postpones transitions ignores one round a cycle, but for the proviso", async () => {
    const model = toy(
      [0, 0],
      ([spin, done]) => [
        [(spin + 1) % 3, done],
        [spin, 1],
      ],
      ([, done]) => done === 0,
    );
    const stops = async (reduced) => (await search(reduced, unless(model, Visit.stop))).paths.stopped.length;
    expect([await stops(new FirstOnly(model)), await stops(new CycleProviso(new FirstOnly(model)))]).toEqual([0, 1]);
  });
});

test("the recorder keeps the graph, with its cycles", async () => {
  const model = toy([0], ([n]) => [[[1]], [[2], [3]], [[1]], []][n]);
  const set = new NumberedSet(false);
  const recorder = new GraphRecorder(anything, set, {
    stateLabel: () => model.now[0],
    edgeLabels: (successors, first) => new Array(successors.count - first).fill(UNLABELLED),
  });
  await search(model, recorder, {}, inMemory({}, set));
  const graph = recorder.graph();
  expect([...graph.targets]).toEqual([1, 2, 3, 1, 3]);
  expect([...new Cycles(graph).componentOf].map(Boolean)).toEqual([false, true, true, true]);
});

test("the walker repeats a run from its seed, and ends where the visitor stops", () => {
  const walk = (seed) => {
    const model = jugs();
    const walker = new RandomWalker(model, unless(model, Visit.stop), new Random(seed));
    const run = [];
    while (walker.step()) run.push(walker.index);
    expect([walker.hasFound, statesOf(model, run).at(-1)[1]]).toEqual([true, 4]);
    return run;
  };
  expect(walk(1)).toEqual(walk(1));
  expect(walk(1)).not.toEqual(walk(2));
});
