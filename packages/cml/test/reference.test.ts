import { outcomes } from "@allways/api";
import fc from "fast-check";
import { expect, test } from "vitest";
import { programs, sourceOf } from "./support/random-programs.ts";
import { mini } from "./support/run.ts";
import { outcomesOf } from "./support/slides.ts";

const RUNS = Number(process.env.ALLWAYS_RUNS ?? 200);

test("random mini-CML programs end in the ways that the slides' rules allow", async () => {
  const ends = new Set();
  let withSeveral = 0;
  const agrees = fc.asyncProperty(programs, async (program) => {
    const expected = outcomesOf(program, 400);
    fc.pre(expected !== undefined);
    const source = sourceOf(program);
    for (const literal of [false, true]) {
      const result = await outcomes(mini(source), { literal });
      const found = result.outcomes.map(({ end, output }) => JSON.stringify([end, output]));
      expect({ source, complete: result.complete, found: found.sort() }).toEqual({
        source,
        complete: true,
        found: expected,
      });
      for (const { end } of result.outcomes) ends.add(end);
    }
    if (expected.length > 1) withSeveral++;
  });
  await fc.assert(agrees, { seed: 1991, numRuns: RUNS });
  expect([...ends].sort()).toEqual(["deadlock", "done", "error"]);
  expect(withSeveral).toBeGreaterThan(RUNS / 6);
}, 3_600_000);
