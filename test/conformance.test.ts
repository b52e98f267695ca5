// A new case is one program in test/conformance, with a .json of all its outcomes beside it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { outcomes } from "@allways/api";
import { describe, expect, test } from "vitest";
import { ROOT } from "./support/cli.ts";

const CASES = join(ROOT, "test/conformance");

function asSet(list) {
  return [...new Set(list.map(({ end, output }) => JSON.stringify([end, ...output])))].sort();
}

describe.each(readdirSync(CASES))("%s", (folder) => {
  const programs = readdirSync(join(CASES, folder)).filter((name) => !name.endsWith(".json"));

  describe.each([
    ["by default", {}],
    ["with literal", { literal: true }],
  ])("%s", (_, options) => {
    test.each(programs)("%s", async (name) => {
      const file = join(CASES, folder, name);
      const expected = JSON.parse(readFileSync(file.replace(/\.\w+$/, ".json"), "utf8"));
      const result = await outcomes(file, { ...options, args: expected.args, maxSeconds: 240 });
      expect(result.gaps).toEqual([]);
      expect(result.complete).toBe(true);
      expect(asSet(result.outcomes)).toEqual(asSet(expected.outcomes));
    });
  });
});
