// Removes one soundness condition at a time, and expects test/modes.test.ts to fail. No file is changed: the edit is
// made as the test loads the module. Usage: node scripts/weaken.js [WORDS], to try the conditions with these words.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createVitest } from "vitest/node";
import { ROOT } from "./build/root.js";
import { CONDITIONS } from "./soundness-conditions/index.js";

const SETTINGS = {
  ALLWAYS_RANDOM_PROGRAMS: process.env.ALLWAYS_RANDOM_PROGRAMS ?? "20000",
  ALLWAYS_RANDOM_SHRINKS: "0",
  // Helper threads run the built code, which still has the condition.
  ALLWAYS_RANDOM_PER_THREADED: "1000000",
};

const firstLine = ({ message }) => message.split("\n")[0].slice(0, 100);

/** The file that is weakened now, and its text. One instance serves all runs, since to transform the sources takes longest. */
let weakened;
const plugins = [{ name: "weaken", enforce: "pre", load: (id) => (id === weakened?.path ? weakened.text : null) }];
const vitest = await createVitest(
  "test",
  { root: ROOT, watch: false, bail: 1, reporters: [{}], env: SETTINGS },
  { plugins },
);
const specifications = await vitest.globTestSpecifications(["test/modes.test.ts"]);

/** The first disagreement that these tests find. */
async function disagreement(testNamePattern, edit, only = "") {
  for (const { path } of [weakened, edit].filter(Boolean)) vitest.invalidateFile(path);
  weakened = edit;
  vitest.setGlobalTestNamePattern(testNamePattern);
  vitest.getRootProject().config.env.ALLWAYS_RANDOM_ONLY = only;
  const { testModules } = await vitest.runTestSpecifications(specifications);
  const [broken] = testModules.flatMap((module) => module.errors());
  if (broken) throw new Error(`the test did not load: ${broken.message}`);
  for (const test of testModules.flatMap((module) => [...module.children.allTests("failed")])) {
    const [error] = test.result().errors;
    const [, program] = /disagree on program (\d+)/.exec(error.message) ?? [];
    if (program) return { test: test.fullName.replace(" > ", " "), program, cause: firstLine(error.cause) };
  }
  return undefined;
}

async function isNoticed({ name, tests, file, text, without }) {
  const path = join(ROOT, file);
  const source = readFileSync(path, "utf8");
  if (source.split(text).length !== 2) throw new Error(`${file} must hold this exactly once: ${text}`);
  const found = await disagreement(`random.*${tests}`, { path, text: source.replace(text, without) });
  const failsAnyway = found && (await disagreement(found.test, undefined, found.program));
  console.log(`${failsAnyway ? "FAILS EVEN WITH IT" : found ? "noticed" : "MISSED"}: ${name}`);
  if (found) console.log(`  ${found.test}, program ${found.program}\n  ${found.cause}`);
  return found && !failsAnyway;
}

const wanted = new RegExp(process.argv.slice(2).join(" "));
let missed = 0;
for (const condition of CONDITIONS.filter(({ name }) => wanted.test(name))) if (!(await isNoticed(condition))) missed++;
await vitest.close();
process.exitCode = missed > 0 ? 1 : 0;
