// Random programs must get the same answers in every mode as from the literal kernel with the exact store.
// ALLWAYS_RANDOM_PROGRAMS sets how many each test tries, and ALLWAYS_RANDOM_SEED which.
import { join } from "node:path";
import { check, outcomes } from "@allways/engine";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { recipeFor, taskFor } from "../packages/allways/src/program/task.ts";
import { distalgo } from "./random-programs/distalgo.ts";
import { miniCml } from "./random-programs/mini-cml.ts";
import { livenessProperties, safetyProperties } from "./random-programs/parts.ts";
import { sml } from "./random-programs/sml.ts";
import { ensureBuilt, ROOT } from "./support/cli.ts";

const numRuns = Number(process.env.ALLWAYS_RANDOM_PROGRAMS ?? 25);
const seed = Number(process.env.ALLWAYS_RANDOM_SEED ?? 1);
const timeout = 120_000 + 2000 * numRuns;

const REFERENCE = { literal: true, store: "exact", maxStates: 5000 };
const UNREDUCED = { por: false, symmetry: false };
const SEARCHES = [
  UNREDUCED,
  { ...UNREDUCED, search: "dfs", store: "exact" },
  { por: false },
  { symmetry: false },
  {},
  { search: "dfs" },
  { store: "exact" },
];
/** Threads are slow to start, so only every few programs get them. */
const THREADED = [{ workers: 2 }, { ...UNREDUCED, workers: 2 }];
const PROGRAMS_PER_THREADED = 25;
const MOST_SHRINKS = 150;

/** `loaded` holds the program as earlier modes compiled it, since that takes longer than most searches. */
async function run(command, { file, text, model }, options, loaded = new Map()) {
  const recipe = recipeFor([{ file, text }], { workers: 1, ...model, ...options });
  const task = await taskFor(recipe);
  const load = (demand) => {
    const key = JSON.stringify(demand);
    if (!loaded.has(key)) loaded.set(key, task.load(demand));
    return loaded.get(key);
  };
  const thread = { file: join(ROOT, "dist/worker.cjs"), recipe, eager: true };
  return (await command({ ...task, load, thread })).result;
}

const verdictOf = ({ verdict }) => verdict;
const outcomesOf = (result) => [result.complete, ...result.outcomes.map(({ end, output }) => `${end}: ${output}`).sort()];

/** Returns the answers of the programs that were small enough to compare. */
async function compareModes(command, answerOf, programs, properties, modesFor) {
  const answers = [];
  const agree = async ([program, options]) => {
    const reference = await run(command, program, { ...options, ...REFERENCE });
    fc.pre(!reference.gaps.some(({ kind }) => kind === "states"));
    const loaded = new Map();
    for (const mode of modesFor(answers.length)) {
      const result = await run(command, program, { ...options, ...mode }, loaded);
      expect(answerOf(result), JSON.stringify(mode)).toEqual(answerOf(reference));
    }
    answers.push(String(answerOf(reference)));
  };
  const reporter = ({ failed, counterexample, errorInstance }) => {
    if (!failed) return;
    const [[{ text, model }, options]] = counterexample;
    throw new Error(`${text}\n${JSON.stringify({ ...model, ...options })}`, { cause: errorInstance });
  };
  const cases = fc.limitShrink(fc.tuple(programs, properties), MOST_SHRINKS);
  await fc.assert(fc.asyncProperty(cases, agree), { seed, numRuns, reporter });
  return new Set(answers);
}

beforeAll(ensureBuilt);

describe.each([
  ["DistAlgo", distalgo],
  ["mini-CML", miniCml],
  ["SML", sml],
])("random %s programs", (_, language) => {
  const { programs } = language;

  test("have the same outcomes in every mode", { timeout }, async () => {
    const ending = programs.filter(({ loops }) => !loops);
    const answers = await compareModes(outcomes, outcomesOf, ending, fc.constant({}), () => SEARCHES);
    expect(answers.size).toBeGreaterThan(2);
  });

  test("get the same safety verdicts in every mode", { timeout }, async () => {
    const modes = (count) => (count % PROGRAMS_PER_THREADED === 0 ? [...SEARCHES, ...THREADED] : SEARCHES);
    const answers = await compareModes(check, verdictOf, programs, safetyProperties(language), modes);
    expect([...answers]).toEqual(expect.arrayContaining(["verified", "violated"]));
  });

  test("get the same liveness verdicts in every mode", { timeout }, async () => {
    const modes = () => [{}, { search: "dfs", store: "exact" }];
    const answers = await compareModes(check, verdictOf, programs, livenessProperties(language), modes);
    expect([...answers]).toEqual(expect.arrayContaining(["verified", "violated"]));
  });
});
