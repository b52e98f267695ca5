import fc from "fast-check";
import { expect, test } from "vitest";
import { Inclusion } from "../src/checks/refinement/inclusion.ts";
import { CUT } from "../src/storage/numbered-set.ts";

const TEXTS = ["", "a\n", "b\n", "a\nb\n", "a", "\n"];
const LONGEST = 7;

/** A program is a list of states, each a list of transitions `[text, target]`. */
async function compare(impl, spec) {
  const behaviourOf = (states) => ({
    words: TEXTS.map((text) => [...text]),
    transitionsOf: (state) => Int32Array.from(states[state].flatMap(([text, to]) => [to, TEXTS.indexOf(text)])),
  });
  const inclusion = new Inclusion(behaviourOf(impl), behaviourOf(spec), Infinity, async () => {});
  await inclusion.search();
  return { divergence: inclusion.divergence(), doubted: inclusion.doubted };
}

/** Everything of up to `LONGEST` characters that the program can have printed. */
function outputs(states) {
  const texts = new Set([""]);
  const runs = new Set(["0:"]);
  for (const run of runs) {
    const [state, printed] = run.split(":");
    for (const [text, to] of states[state]) {
      const all = printed + text;
      for (let length = 0; length <= LONGEST; length++) texts.add(all.slice(0, length));
      if (all.length < LONGEST) runs.add(`${to}:${all}`);
    }
  }
  return texts;
}

const programs = fc.integer({ min: 1, max: 3 }).chain((size) => {
  const transition = fc.tuple(fc.constantFrom(...TEXTS), fc.nat(size - 1));
  return fc.array(fc.array(transition, { maxLength: 4 }), { minLength: size, maxLength: size });
});
const lines = (text) => text.split("\n").length;

test("random programs diverge just where their listed outputs do, after the fewest lines", async () => {
  let included = 0;
  await fc.assert(
    fc.asyncProperty(programs, programs, async (impl, spec) => {
      const { divergence } = await compare(impl, spec);
      const allowed = outputs(spec);
      const extra = [...outputs(impl)].filter((text) => !allowed.has(text));
      if (divergence === undefined) {
        included++;
        expect(extra).toEqual([]);
        return;
      }
      const followed = divergence.signs.slice(0, divergence.followed).join("");
      if (followed.length < LONGEST) expect(extra).toContain(followed + divergence.signs[divergence.followed]);
      for (const text of extra) expect(lines(text.slice(0, -1))).toBeGreaterThanOrEqual(lines(followed));
    }),
    { seed: 5, numRuns: 1000 },
  );
  expect(included).toBeGreaterThan(200);
});

test("a specification that was cut off raises a doubt, and no alarm", async () => {
  const impl = [[["a\nb\n", 1]], []];
  const cutEarlier = [
    [
      ["a\n", 1],
      ["", CUT],
    ],
    [],
  ];
  expect(await compare(impl, cutEarlier)).toEqual({ divergence: undefined, doubted: true });
  const cutElsewhere = [
    [
      ["a\n", 1],
      ["b\n", CUT],
    ],
    [],
  ];
  expect((await compare(impl, cutElsewhere)).divergence).toMatchObject({ followed: 2, choices: [] });
});
