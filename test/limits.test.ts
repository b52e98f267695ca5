// The limits of docs/limits.md, each under a cap on memory and time.
import { readFileSync } from "node:fs";
import { LIMITS } from "@allways/syntax";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { BIG_ENOUGH, TOO_BIG_TO_READ, TOO_BIG_TO_RUN } from "./limits/excesses.js";
import { LONG_PROGRAMS } from "./limits/long-programs.js";
import { Capped } from "./support/capped.ts";
import { ensureBuilt } from "./support/cli.ts";

const capped = new Capped();
const check = (extension, text, options) => capped.run({ file: `big${extension}`, text, options });
beforeAll(ensureBuilt);
afterAll(() => capped.close());

describe.each(Object.entries(BIG_ENOUGH))("within the limit on %s", (_, programs) => {
  test.each(Object.keys(programs))("%s is checked", async (extension) => {
    expect(await check(extension, programs[extension])).toMatchObject({ verdict: "verified" });
  });
});

describe.each(Object.entries(TOO_BIG_TO_READ))("past the limit on %s", (_, { says, programs }) => {
  test.each(Object.keys(programs))("%s is refused at a line", async (extension) => {
    const refusal = { code: "limit", message: expect.stringMatching(says), line: expect.any(Number) };
    expect(await check(extension, programs[extension])).toMatchObject({ refusal });
  });
});

describe.each(Object.entries(TOO_BIG_TO_RUN))("past the limit on %s", (_, { says, programs }) => {
  test.each(Object.keys(programs))("%s is incomplete", async (extension) => {
    const gaps = [{ kind: "limit", message: expect.stringMatching(says) }];
    // Some keep their threads alive by having them wait for ever.
    const answer = await check(extension, programs[extension], { deadlock: "ignore" });
    expect(answer).toMatchObject({ verdict: "incomplete", gaps });
  });
});

describe.each([
  [".asml", "class C { n as Int } : let c = new C(0) do while true do c.n := c.n + 1"],
  [".pgoth", "class Main fragment 1 priv n do n := 0; while tt do n := n + 1 end end end"],
])("a %s counter without end is not one step, but many states", (extension, text) => {
  test.each([
    ["states", { maxStates: 50 }],
    ["depth", { maxDepth: 50 }],
    ["memory", { maxMemory: 1 }],
  ])("and stops at the limit on %s", async (kind, options) => {
    expect(await check(extension, text, options)).toMatchObject({ verdict: "incomplete", gaps: [{ kind }] });
  });
});

test.each(Object.keys(LONG_PROGRAMS))(
  "the %s programs that load times are measured on are valid",
  async (extension) => {
    for (const programOf of Object.values(LONG_PROGRAMS[extension])) {
      expect(await check(extension, programOf(500))).toMatchObject({ verdict: "verified" });
    }
  },
);

test("the manual gives each limit that the languages share", () => {
  const manual = readFileSync("docs/limits.md", "utf8");
  for (const limit of Object.values(LIMITS)) expect(manual).toContain(`| ${limit.toLocaleString("en-US")}`);
});
