import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { outcomes } from "@allways/api";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { arithmetic, collectionScript, formatting, statements, stringCall } from "./support/python-programs.ts";

const FIXTURES = join(import.meta.dirname, "../../../test/fixtures/python");
const SEED = Number(process.env.SEED ?? 1);

const hasPython = spawnSync("python3", ["-c", "import sys; assert sys.version_info >= (3, 8)"]).status === 0;
if (!hasPython) console.warn("python3 is absent or older than 3.8, so the comparison with it is skipped.");

const folder = mkdtempSync(join(tmpdir(), "allways-python-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Both run the module's `run`. Each print ends a step, so the state is encoded and decoded all along. */
async function expectSameOutput(module) {
  writeFileSync(join(folder, "subject.py"), module);
  writeFileSync(join(folder, "driver.da"), "import subject\n\ndef main():\n    subject.run()\n");
  const options = {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, PYTHONIOENCODING: "utf-8" },
    maxBuffer: 1 << 26,
  } as const;
  const expected = execFileSync("python3", ["-B", "-W", "ignore", "-c", "import subject; subject.run()"], options);
  const result = await outcomes(join(folder, "driver.da"), { workers: 1, setOrder: "sorted" });
  expect(result.outcomes.map(({ end, message }) => message ?? end)).toEqual(["done"]);
  expect(result.outcomes[0].output).toEqual(expected.split("\n").slice(0, -1));
}

/** A module that prints each case's number with its value, or with the class of what it raises. */
function moduleOf(bodies) {
  const indented = (body) => body.replace(/^/gm, "    ");
  return `import bisect, collections, functools, heapq, itertools, json, math, operator, os, statistics, string
${bodies.map((body, index) => `def case${index + 1}():\n${indented(body)}`).join("\n")}
def report(number, case):
    try:
        print(number, repr(case()))
    except Exception as error:
        print(number, type(error).__name__)
def run():
${bodies.map((_, index) => `    report(${index + 1}, case${index + 1})`).join("\n")}
`;
}

const returning = (expression) => `return ${expression}`;

describe.skipIf(!hasPython)("python3 and allways print the same", () => {
  test.each(readdirSync(FIXTURES).filter((name) => /\.(py|txt)$/.test(name)))("for %s", async (name) => {
    const text = readFileSync(join(FIXTURES, name), "utf8");
    await expectSameOutput(name.endsWith(".py") ? text : moduleOf(text.trimEnd().split("\n").map(returning)));
  });

  test.each([
    ["arithmetic", arithmetic.map(returning), 300],
    ["formatting", formatting.map(returning), 300],
    ["string methods", stringCall.map(returning), 300],
    ["changes to collections", collectionScript, 60],
    ["loops, calls and exceptions", statements, 40],
  ])("for generated %s", async (_, cases, count) => {
    await expectSameOutput(moduleOf(fc.sample(cases, { seed: SEED, numRuns: count })));
  });
});
