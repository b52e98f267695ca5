import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path: string): string => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

test("the tutorial lists the programs that its commands run", () => {
  const [program, ...fixes] = [...read("docs/tutorial.md").matchAll(/^```python\n(.*?)^```/gms)].map(
    ([, code]) => code,
  );
  expect(read("specs/tutorial/seat.da").slice(0, program.length)).toBe(program);
  expect(fixes).not.toEqual([]);
  for (const fix of fixes) expect(read("specs/tutorial/seat-fixed.da")).toContain(fix);
});
