// Every mode must give the answers of the literal kernel with the exact store.
// docs/soundness.md explains the variables, which set how many random programs are compared, and which.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { asml } from "./random-programs/asml.ts";
import { distalgo } from "./random-programs/distalgo.ts";
import { miniCml } from "./random-programs/mini-cml.ts";
import {
  compareGraph,
  compareLiveness,
  compareOutcomes,
  compareRefinement,
  compareSafety,
} from "./random-programs/modes.ts";
import { livenessProperties, safetyProperties, some, weighted } from "./random-programs/parts.ts";
import { polygoth } from "./random-programs/polygoth.ts";
import { protocols } from "./random-programs/protocols.ts";
import { rings } from "./random-programs/rings.ts";
import { sml } from "./random-programs/sml.ts";
import { ensureBuilt, ROOT } from "./support/cli.ts";

const setting = (name, usual) => Number(process.env[`ALLWAYS_RANDOM_${name}`] ?? usual);

const PROGRAMS = setting("PROGRAMS", 150);
const SEED = setting("SEED", 1);
/** The number of the one program to try, as a failure gives it. */
const ONLY = process.env.ALLWAYS_RANDOM_ONLY || undefined;
const SHRINKS = setting("SHRINKS", 200);
/** Threads take longer to start than most of these searches do, so only one program in this many gets them. */
const PER_THREADED = setting("PER_THREADED", 30);
/** A program with more literal states is dropped, and another takes its place. */
const MOST_STATES = setting("STATES", 8000);

const LANGUAGES = [
  ...Object.entries(distalgo).map(([theme, language]) => ({ name: `DistAlgo ${theme}`, language, share: 0.036 })),
  { name: "DistAlgo ring", language: rings, share: 0.13 },
  { name: "DistAlgo protocol", language: protocols, share: 0.1 },
  { name: "SML", language: sml, share: 0.21 },
  { name: "mini-CML", language: miniCml, share: 0.13 },
  { name: "POLYGOTH", language: polygoth, share: 0.03 },
  { name: "AsmL-S", language: asml, share: 0.03 },
];

const seen = new Set();

/** Compares `count` programs, and notes how many of them gave each verdict and used each reduction. */
async function sample(compare, programs, questions, count, annotate) {
  const tally = {};
  const agree = async ([program, question, threads]) => {
    const exercised = await compare(program, question, { threads, maxStates: MOST_STATES });
    for (const what of exercised ? ["compared", ...exercised] : ["dropped"]) tally[what] = (tally[what] ?? 0) + 1;
    fc.pre(exercised !== undefined);
  };
  const reporter = ({ failed, counterexample, counterexamplePath, errorInstance }) => {
    if (!failed) return;
    const [[{ text, model }, question]] = counterexample;
    const options = JSON.stringify({ ...model, ...question });
    throw new Error(`the modes disagree on program ${parseInt(counterexamplePath, 10)}\n${text}${options}`, {
      cause: errorInstance,
    });
  };
  const cases = fc.limitShrink(fc.tuple(programs, questions, some(fc.constant(true), PER_THREADED)), SHRINKS);
  await fc.assert(fc.asyncProperty(cases, agree), {
    seed: SEED,
    path: ONLY,
    numRuns: ONLY ? 1 : Math.ceil(count),
    unbiased: true,
    reporter,
  });
  await annotate(JSON.stringify(tally));
  for (const what of Object.keys(tally)) seen.add(`${compare.name} ${what}`);
}

// Only worker threads run the built code.
beforeAll(() => (PER_THREADED <= PROGRAMS ? ensureBuilt() : undefined));

describe.each(LANGUAGES)("random $name programs", { timeout: 120_000 + 2000 * PROGRAMS }, ({ language, share }) => {
  const count = share * PROGRAMS;
  const [ending, endless] = [language.programs(false), language.programs(true)];

  test("have the same outcomes in every mode", ({ annotate }) =>
    sample(compareOutcomes, ending, fc.constant({}), 0.2 * count, annotate));

  test("get the same safety verdicts in every mode", ({ annotate }) =>
    sample(compareSafety, weighted([3, ending], [1, endless]), safetyProperties(language), 0.5 * count, annotate));

  test("get the same liveness verdicts in every mode", ({ annotate }) =>
    sample(compareLiveness, fc.oneof(ending, endless), livenessProperties(language), 0.18 * count, annotate));

  test("get the same refinement verdicts in every mode", ({ annotate }) =>
    sample(compareRefinement, ending, fc.record({ other: ending }), 0.07 * count, annotate));

  test("have a graph of the states that a search finds", ({ annotate }) =>
    sample(compareGraph, fc.oneof(ending, endless), fc.constant({}), 0.05 * count, annotate));
});

// Few random programs are both symmetric and small enough.
test("a program of identical workers gets the same liveness verdict in every mode", async () => {
  const text = `class Worker(process):
    def setup(): self.x = 0
    def run():
        x = 1
        -- turn
        x = 0
def main(): start(new(Worker, (), num=3))
`;
  const question = {
    leadsTo: ["some(p in processes(Worker), has=p.x == 1) ~> some(p in processes(Worker), has=p.x == 0)"],
    fairness: "none",
  };
  for (const what of await compareLiveness({ file: "workers.da", text, model: {} }, question, {}))
    seen.add(`compareLiveness ${what}`);
});

test("the programs above exercised every reduction and both verdicts", () => {
  const reductions = ["por", "symmetry", "forget"];
  const wanted = [
    ...reductions.map((what) => `compareOutcomes ${what}`),
    ...[...reductions, "verified", "violated", "workers", "budgets", "replay of check", "replay of simulate"].map(
      (what) => `compareSafety ${what}`,
    ),
    ...[...reductions, "verified", "violated"].map((what) => `compareLiveness ${what}`),
    ...["verified", "violated"].map((what) => `compareRefinement ${what}`),
    "compareGraph graph",
  ];
  expect(wanted.filter((what) => !seen.has(what))).toEqual([]);
});

const CASES = join(ROOT, "test/conformance");

describe.each(readdirSync(CASES))("the %s conformance cases", (folder) => {
  const names = readdirSync(join(CASES, folder)).filter((name) => !name.endsWith(".json"));

  test.each(names.map((name, index) => [name, index]))(
    "%s gets the same answers in every mode",
    async (name, index) => {
      const file = join(CASES, folder, name);
      const { args } = JSON.parse(readFileSync(file.replace(/\.\w+$/, ".json"), "utf8"));
      const program = { file, text: readFileSync(file, "utf8"), model: { args } };
      const effort = { threads: (index + 1) % PER_THREADED === 0 };
      expect(await compareOutcomes(program, {}, effort)).toContain("outcomes");
      expect(await compareSafety(program, {}, effort)).toBeDefined();
    },
  );
});
