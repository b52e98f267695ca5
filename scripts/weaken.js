// Removes one soundness condition at a time, and expects test/modes.test.ts to fail. No file is changed: the edit is
// made as the test loads the module. Usage: node scripts/weaken.js [WORDS], to try the conditions with these words.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createVitest } from "vitest/node";
import { ROOT } from "./build/root.js";
import { CONDITIONS } from "./soundness-conditions.js";

const SETTINGS = {
  ALLWAYS_RANDOM_PROGRAMS: process.env.ALLWAYS_RANDOM_PROGRAMS ?? "5000",
  ALLWAYS_RANDOM_SHRINKS: "0",
  // Helper threads run the built code, which still has the condition.
  ALLWAYS_RANDOM_PER_THREADED: "1000000",
};

/** The first disagreement that the test reports without this condition, if there is one. */
async function failureWithout({ tests, file, text, without }) {
  const path = join(ROOT, file);
  const source = readFileSync(path, "utf8");
  if (source.split(text).length !== 2) throw new Error(`${file} must hold this exactly once: ${text}`);
  const weaken = { name: "weaken", enforce: "pre", load: (id) => (id === path ? source.replace(text, without) : null) };
  const options = { root: ROOT, watch: false, bail: 1, reporters: [{}], env: SETTINGS };
  const vitest = await createVitest("test", { ...options, testNamePattern: `random.*${tests}` }, { plugins: [weaken] });
  const { testModules } = await vitest.start(["test/modes.test.ts"]);
  await vitest.close();
  const [broken] = testModules.flatMap((module) => module.errors());
  if (broken) throw new Error(`the test did not load: ${broken.message}`);
  const failed = testModules.flatMap((module) => [...module.children.allTests("failed")]);
  const firstLine = ({ message }) => message.split("\n")[0].slice(0, 100);
  for (const test of failed) {
    const [error] = test.result().errors;
    if (error.cause) return `${test.fullName}\n          ${firstLine(error)}: ${firstLine(error.cause)}`;
  }
  return undefined;
}

const wanted = new RegExp(process.argv.slice(2).join(" "));
let missed = 0;
for (const condition of CONDITIONS.filter(({ name }) => wanted.test(name))) {
  const failure = await failureWithout(condition);
  if (failure === undefined) missed++;
  console.log(failure ? `noticed   ${condition.name}\n          ${failure}` : `MISSED    ${condition.name}`);
}
process.exitCode = missed > 0 ? 1 : 0;
