import fc from "fast-check";
import { expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";
import { expectedEnds, narrowings, programs, textOf } from "./support/random.ts";

const { ends } = programsIn("random.asml");
const numRuns = Number(process.env.ALLWAYS_RUNS ?? 120);

test("random programs end as the paper's account of update sets says", async () => {
  const agrees = fc.asyncProperty(programs, fc.boolean(), async (program, literal) => {
    expect(await ends(textOf(program), { literal }), textOf(program)).toEqual(expectedEnds(program));
  });
  await fc.assert(agrees, { seed: 8, numRuns });
});

test("replacing a choice by one of its sides, or by a conditional, only shrinks the outcomes (Theorem 3)", async () => {
  let shrank = 0;
  const shrinks = fc.asyncProperty(programs, fc.nat(), async (program, pick) => {
    const bodies = narrowings(program.body);
    fc.pre(bodies.length > 0);
    const all = await ends(textOf(program));
    const fewer = await ends(textOf({ ...program, body: bodies[pick % bodies.length] }));
    expect(all).toEqual(expect.arrayContaining(fewer));
    if (fewer.length < all.length) shrank++;
  });
  await fc.assert(shrinks, { seed: 8, numRuns: numRuns / 2 });
  expect(shrank).toBeGreaterThan(3);
});
