// Every mode must give the answers of the literal kernel with the exact store.
// ALLWAYS_RANDOM_PROGRAMS sets how many random programs are compared in all, and ALLWAYS_RANDOM_SEED which.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { distalgo } from "./random-programs/distalgo.ts";
import { miniCml } from "./random-programs/mini-cml.ts";
import { compareLiveness, compareOutcomes, compareSafety } from "./random-programs/modes.ts";
import { livenessProperties, safetyProperties, weighted } from "./random-programs/parts.ts";
import { polygoth } from "./random-programs/polygoth.ts";
import { sml } from "./random-programs/sml.ts";
import { ensureBuilt, ROOT } from "./support/cli.ts";

const PROGRAMS = Number(process.env.ALLWAYS_RANDOM_PROGRAMS ?? 250);
const SEED = Number(process.env.ALLWAYS_RANDOM_SEED ?? 1);
/** Threads take longer to start than most of these searches do, so only one program in this many gets them. */
const PER_THREADED = Number(process.env.ALLWAYS_RANDOM_PER_THREADED ?? 50);
/** A program with more literal states is dropped, and another takes its place. */
const MOST_STATES = 4000;
const MOST_SHRINKS = 200;

const LANGUAGES = [
  { name: "DistAlgo", language: distalgo, share: 0.5, reductions: ["por", "symmetry", "forget"] },
  { name: "SML", language: sml, share: 0.27, reductions: ["por", "symmetry"] },
  { name: "mini-CML", language: miniCml, share: 0.2, reductions: ["por", "symmetry"] },
  { name: "POLYGOTH", language: polygoth, share: 0.03, reductions: [] },
];

/** Compares `count` programs. Gives all that they exercised, and notes how often. */
async function sample(compare, cases, count, annotate) {
  const tally = { programs: 0, dropped: 0 };
  const agree = async ([program, question]) => {
    const threads = tally.programs % PER_THREADED === 0;
    const exercised = await compare(program, question, { threads, maxStates: MOST_STATES });
    for (const what of exercised === undefined ? ["dropped"] : ["programs", ...exercised])
      tally[what] = (tally[what] ?? 0) + 1;
    fc.pre(exercised !== undefined);
  };
  const reporter = ({ failed, counterexample, errorInstance }) => {
    if (!failed) return;
    const [[{ text, model }, question]] = counterexample;
    throw new Error(`the modes disagree on\n${text}${JSON.stringify({ ...model, ...question })}`, {
      cause: errorInstance,
    });
  };
  const property = fc.asyncProperty(fc.limitShrink(cases, MOST_SHRINKS), agree);
  await fc.assert(property, { seed: SEED, numRuns: Math.ceil(count), unbiased: true, reporter });
  await annotate(JSON.stringify(tally));
  return Object.keys(tally);
}

beforeAll(ensureBuilt);

describe.each(LANGUAGES)(
  "random $name programs",
  { timeout: 120_000 + 2000 * PROGRAMS },
  ({ language, share, reductions }) => {
    const count = share * PROGRAMS;
    const [ending, endless] = [language.programs(false), language.programs(true)];

    test("have the same outcomes in every mode", async ({ annotate }) => {
      const cases = fc.tuple(ending, fc.constant({}));
      expect(await sample(compareOutcomes, cases, 0.25 * count, annotate)).toEqual(
        expect.arrayContaining(["outcomes", ...reductions]),
      );
    });

    test("get the same safety verdicts in every mode", async ({ annotate }) => {
      const cases = fc.tuple(weighted([3, ending], [1, endless]), safetyProperties(language));
      expect(await sample(compareSafety, cases, 0.55 * count, annotate)).toEqual(
        expect.arrayContaining(["verified", ...reductions]),
      );
    });

    test("get the same liveness verdicts in every mode", async ({ annotate }) => {
      const cases = fc.tuple(weighted([1, ending], [2, endless]), livenessProperties(language));
      expect(await sample(compareLiveness, cases, 0.2 * count, annotate)).toContain("violated");
    });
  },
);

const CASES = join(ROOT, "test/conformance");

describe.each(readdirSync(CASES))("the %s conformance cases", (folder) => {
  const names = readdirSync(join(CASES, folder)).filter((name) => !name.endsWith(".json"));

  test.each(names.map((name, index) => [name, index]))(
    "%s gets the same answers in every mode",
    async (name, index) => {
      const file = join(CASES, folder, name);
      const { args } = JSON.parse(readFileSync(file.replace(/\.\w+$/, ".json"), "utf8"));
      const program = { file, text: readFileSync(file, "utf8"), model: { args } };
      const effort = { threads: index % PER_THREADED === 0 };
      expect(await compareOutcomes(program, {}, effort)).toContain("outcomes");
      expect(await compareSafety(program, {}, effort)).toBeDefined();
    },
  );
});
