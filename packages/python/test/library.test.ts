import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { outcomes } from "@allways/api";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ROOT, scratch } from "../../../test/support/cli.ts";

const FIXTURES = join(ROOT, "test/fixtures/library");
const PYTHON = process.env.PYTHON ?? "python3";
const hasPython = spawnSync(PYTHON, ["-c", "import sys; assert sys.version_info >= (3, 7)"]).status === 0;

/** Both run the module's `run`, in one folder. Python goes last, since it really writes there. */
async function expectSameOutput(module) {
  const path = scratch({
    "subject.py": module,
    "harness.py": readFileSync(join(FIXTURES, "harness.py")),
    "driver.da": "import subject\n\ndef main():\n    subject.run()\n",
    "data/lines.txt": "first\r\nsécond\rthird\n\nlast",
    "data/.hidden": "",
  });
  const result = await outcomes(path("driver.da"), { workers: 1, setOrder: "sorted", files: path() });
  const options = { cwd: path(), encoding: "utf8", env: { ...process.env, PYTHONUTF8: "1" } } as const;
  const expected = execFileSync(PYTHON, ["-B", "-W", "ignore", "-c", "import subject; subject.run()"], options);
  expect(result.outcomes.map(({ end, message }) => message ?? end)).toEqual(["done"]);
  expect(result.outcomes[0].output).toEqual(expected.split("\n").slice(0, -1));
}

const pattern = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2, depthIdentifier: "pattern" },
    fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "\\s"),
    fc.tuple(fc.constantFrom("(", "(?:", "(?=", "(?!"), tie("whole")).map(([open, body]) => `${open}${body})`),
  ),
  piece: fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(tie("atom"), fc.constantFrom("", "", "*", "+", "?", "*?", "+?", "{1,2}"))
        .map((parts) => parts.join("")),
    },
    { weight: 1, arbitrary: fc.constantFrom("^", "$", "\\b") },
  ),
  whole: fc
    .array(
      fc.array(tie("piece"), { maxLength: 3 }).map((pieces) => pieces.join("")),
      { minLength: 1, maxLength: 2 },
    )
    .map((options) => options.join("|")),
})).whole;

describe.skipIf(!hasPython)("the library prints the same as Python's", () => {
  test.each(readdirSync(FIXTURES).filter((name) => name !== "harness.py"))("for %s", async (name) => {
    await expectSameOutput(readFileSync(join(FIXTURES, name), "utf8"));
  });

  test("for generated regular expressions", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."aab \n"), maxLength: 6 });
    const cases = fc.sample(fc.tuple(pattern, text), { seed: Number(process.env.SEED ?? 1), numRuns: 300 });
    await expectSameOutput(`import re
def run():
    for pattern, text in ${JSON.stringify(cases)}:
        print(pattern, repr(text), [match.span() for match in re.finditer(pattern, text)], bool(re.fullmatch(pattern, text)))
`);
  });
});
