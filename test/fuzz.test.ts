// A mutated program gives a result or a located diagnostic, never a stack trace or a hang.
// ALLWAYS_FUZZ=N runs N cases for each extension, and ALLWAYS_FUZZ=FROM..TO those alone.
import { afterAll, beforeAll, expect, test } from "vitest";
import { caseOf, samplesOf } from "./fuzz/cases.js";
import { Capped } from "./support/capped.ts";
import { ensureBuilt } from "./support/cli.ts";

const [TO, FROM = 0] = (process.env.ALLWAYS_FUZZ ?? "100").split("..").map(Number).reverse();
const BOUNDS = { maxStates: 200, maxSeconds: 1 };

/** Our own faults must not pass for those of the program. Python itself says "object is not iterable". */
const HOST_WORDS = /Cannot read propert|is not a function|(?<!object )is not iterable|\[object Object\]|Maximum call/;

function faultIn({ crash, refusal, violation, gaps = [] }, { file, text }) {
  if (crash) return crash;
  const messages = [violation, refusal?.message, ...gaps.map(({ message }) => message)];
  const leak = messages.find((message) => HOST_WORDS.test(message));
  if (leak) return `a host error shows: ${leak}`;
  if (!refusal) return undefined;
  const lines = refusal.file === file ? text.split(/\r\n?|\n/).length : Number.POSITIVE_INFINITY;
  const isLocated = refusal.line >= 1 && refusal.line <= lines;
  const isAboutCommandLine = refusal.code === "usage" && refusal.line === undefined;
  return isLocated || isAboutCommandLine ? undefined : `no place: ${refusal.message}`;
}

const capped = new Capped();
beforeAll(ensureBuilt);
afterAll(() => capped.close());

test.for([".da", ".dap", ".cml", ".sml", ".asml", ".pgoth"])("%s", { timeout: 0 }, async (extension) => {
  const samples = samplesOf(extension);
  const firstOfEachKind = new Map();
  let searched = 0;
  for (let number = FROM; number < TO; number++) {
    const mutant = caseOf(samples, number);
    const answer = await capped.run({ ...mutant, options: { ...mutant.options, ...BOUNDS } });
    if (answer.gaps) searched++;
    const fault = faultIn(answer, mutant);
    const kind = fault?.replace(/'.*'|\d+/g, "");
    if (fault === undefined || firstOfEachKind.has(kind)) continue;
    const options = JSON.stringify(mutant.options).slice(0, 200);
    firstOfEachKind.set(kind, `case ${number}, ${mutant.command} ${mutant.file} ${options}: ${fault}`);
  }
  expect([...firstOfEachKind.values()]).toEqual([]);
  // Mutations that all failed to parse would test little.
  if (TO - FROM >= 100) expect(searched).toBeGreaterThan(0);
});
