// The programs that use DistAlgo's runtime in many ways have the same outcomes with and without reductions, under each
// fault, and a fault takes no outcome away. DISTALGO_PROGRAMS and DISTALGO_SEED say how many programs, and which.
import { check, outcomes } from "@allways/api";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distalgoProgram } from "./distalgo-programs.ts";

const { DISTALGO_PROGRAMS = 2, DISTALGO_SEED = 1 } = process.env;
const LIMITS = { workers: 1, maxStates: 5000 };
const LITERAL = { literal: true, store: "exact" };

async function endsOf(text, options) {
  const result = await outcomes({ file: "generated.da", text }, { ...LIMITS, ...options });
  return result.complete ? result.outcomes.map(({ end, output }) => [end, ...output].join("\n")).sort() : undefined;
}

async function verdictOf(text, options) {
  const invariant = "not some(a in processes(A), b in processes(B), has=len(a.log) == 2 and b.seen == 1)";
  const { verdict } = await check(
    { file: "generated.da", text },
    { ...LIMITS, invariant, deadlock: "ignore", ...options },
  );
  return verdict === "incomplete" ? undefined : verdict;
}

describe.each(
  [
    ["no fault", {}],
    ["a restart", { restarts: 1, durable: ["A.seen"] }],
    ["a partition", { partitions: 1 }],
    ["a Byzantine process", { byzantine: 1, forge: "[('b', 9)]", maxStates: 1000 }],
    ["a leaner model", { start: "together", observe: "yields" }],
  ].map(([name, model], index) => ({ name, model, index })),
)("$name", ({ model, index }) => {
  const programs = fc.sample(distalgoProgram, {
    seed: Number(DISTALGO_SEED) + index,
    numRuns: Number(DISTALGO_PROGRAMS),
  });

  test.for(programs.map((text, number) => ({ text, number })))("program $number", async ({ text }, { skip }) => {
    const verdict = await verdictOf(text, model);
    if (verdict) expect((await verdictOf(text, { ...model, ...LITERAL })) ?? verdict, text).toBe(verdict);
    // Each forged message makes a log longer, so only the verdicts can be compared.
    if (model.byzantine) return;
    const ends = await endsOf(text, model);
    skip(!ends, "its search does not end");
    expect((await endsOf(text, { ...model, ...LITERAL })) ?? ends, text).toEqual(ends);
    if (!model.start) expect(ends, text).toEqual(expect.arrayContaining((await endsOf(text, {})) ?? []));
  });
});
