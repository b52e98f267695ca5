import { Name } from "@allways/kernel";
import { FairnessTable } from "@allways/kernel/model";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { holdsOnLasso } from "../src/checks/ltl/formula/formula.ts";
import { findLasso } from "../src/checks/ltl/lasso.ts";
import { FormulaMonitor } from "../src/checks/ltl/monitor.ts";
import { Cycles } from "../src/checks/ltl/scc.ts";
import { STUTTER } from "../src/explore/graph-recorder.ts";
import { CUT } from "../src/storage/numbered-set.ts";
import { breaksFairly, isFairLoop } from "./support/naive-liveness.ts";

const process = (index) => Name.root.child("process", index + 1);
const channel = Name.root.child("channel", 1);
const route = { from: process(0), to: process(1), kind: "lossy-fifo" };

/** The engine's view of an edge of the naive checker's graphs. */
function moveOf({ action, who, frees }) {
  const base = { frees: frees ? [channel] : [] };
  if (action === "step") return { ...base, kind: "step", movers: [process(who)] };
  if (action === "meet") return { ...base, kind: "rendezvous", movers: [process(0), process(1)], object: channel };
  if (action === "deliver") return { ...base, kind: "receive", movers: [process(1)], route };
  return { ...base, kind: "loss", movers: [], route };
}

async function search(states, formula, fairness) {
  const edges = [];
  const firstEdge = [0];
  states.forEach((state, from) => {
    edges.push(...state.edges.map((edge) => ({ ...edge, from })));
    if (state.edges.every((edge) => edge.action === "lose")) edges.push({ action: "stay", from, to: from });
    firstEdge.push(edges.length);
  });
  const graph = {
    size: states.length,
    firstEdge: Int32Array.from(firstEdge),
    targets: Int32Array.from(edges, (edge) => edge.to ?? CUT),
    labels: Int32Array.from(edges, (edge, index) => (edge.action === "stay" ? STUTTER : index + 1)),
    stateLabels: Int32Array.from(states, (state) => state.letter),
  };
  const constraints = new FairnessTable(fairness, [
    undefined,
    ...edges.map((e) => (e.action === "stay" ? undefined : moveOf(e))),
  ]);
  const lasso = await findLasso(graph, new Cycles(graph), monitorOf(formula), constraints, async () => {});
  return { edges, lasso: lasso && { stem: lasso.stem.map((e) => edges[e]), loop: lasso.loop.map((e) => edges[e]) } };
}

function monitorOf(formula) {
  return new FormulaMonitor(formula, {
    variables: 0,
    reusesNames: false,
    absent: () => 0,
    letter: (stateLabel) => stateLabel,
  });
}

const graphs = fc.integer({ min: 1, max: 5 }).chain((size) => {
  const edge = fc.record({
    action: fc.constantFrom("step", "step", "step", "meet", "deliver", "lose"),
    who: fc.nat(2),
    frees: fc.nat(7).map((draw) => draw === 7),
    to: fc.option(fc.nat(size - 1), { freq: 12, nil: undefined }),
  });
  const state = fc.record({ letter: fc.nat(3), edges: fc.array(edge, { maxLength: 4 }) });
  return fc.array(state, { minLength: size, maxLength: size });
});

const condition = fc.nat(1).map((index) => ({ kind: "state", index }));
const formulas = (depth) =>
  depth === 0
    ? condition
    : fc.oneof(
        condition,
        {
          weight: 3,
          arbitrary: fc.record({ kind: fc.constantFrom("not", "always", "eventually"), operand: formulas(depth - 1) }),
        },
        {
          weight: 2,
          arbitrary: fc.record({
            kind: fc.constantFrom("and", "or", "iff", "until", "until"),
            left: formulas(depth - 1),
            right: formulas(depth - 1),
          }),
        },
      );
const temporalCount = (formula) => JSON.stringify(formula).match(/always|eventually|until/g)?.length ?? 0;

describe.each(["none", "weak", "strong"])("under fairness %s", (fairness) => {
  test("random graphs and formulas get the naive checker's verdict, and each lasso is real", async () => {
    const verdicts = { true: 0, false: 0 };
    const small = formulas(3).filter((formula) => temporalCount(formula) <= 4);
    await fc.assert(
      fc.asyncProperty(graphs, small, async (states, formula) => {
        const { edges, lasso } = await search(states, formula, fairness);
        const letters = states.map((state) => state.letter);
        expect(lasso !== undefined).toBe(breaksFairly(letters, edges, formula, fairness));
        verdicts[lasso === undefined]++;
        if (lasso === undefined) return;
        const run = [...lasso.stem, ...lasso.loop];
        expect(run.map((edge) => edge.from)).toEqual([0, ...run.slice(0, -1).map((edge) => edge.to)]);
        expect(run.at(-1).to).toBe(lasso.loop[0].from);
        expect(isFairLoop(lasso.loop, edges, fairness)).toBe(true);
        expect(
          holdsOnLasso(
            formula,
            run.map((edge) => letters[edge.from]),
            lasso.stem.length,
          ),
        ).toBe(false);
      }),
      { seed: 5, numRuns: 1500 },
    );
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(300);
  });
});

const eventually = { kind: "eventually", operand: { kind: "state", index: 0 } };

test("a cycle of a million states is found without recursion", async () => {
  const size = 1_000_000;
  const graph = {
    size,
    firstEdge: Int32Array.from({ length: size + 1 }, (_, index) => index),
    targets: Int32Array.from({ length: size }, (_, index) => (index + 1) % size),
    labels: new Int32Array(size).fill(1),
    stateLabels: new Int32Array(size),
  };
  const constraints = new FairnessTable("strong", [undefined, { kind: "step", movers: [Name.root] }]);
  const lasso = await findLasso(graph, new Cycles(graph), monitorOf(eventually), constraints, async () => {});
  expect([lasso.stem.length, lasso.loop.length]).toEqual([0, size]);
});

test("the lasso is the nearest one, and its loop takes no detour", async () => {
  const step = (who, to) => ({ action: "step", who, to });
  const states = [
    { letter: 0, edges: [step(0, 1), step(0, 3)] },
    { letter: 0, edges: [step(0, 2)] },
    { letter: 0, edges: [step(0, 2)] },
    { letter: 0, edges: [step(0, 4), step(1, 3), step(0, 3)] },
    { letter: 0, edges: [step(0, 5)] },
    { letter: 0, edges: [step(1, 3)] },
  ];
  const { lasso } = await search(states, eventually, "weak");
  expect(lasso.stem.map((edge) => edge.to)).toEqual([3]);
  expect(lasso.loop.length).toBeLessThanOrEqual(3);
});
