import { expect, test } from "vitest";
import { declaredChecks } from "../src/declared/checks.ts";

const read = async (text, file = "specs/a.cml") => declaredChecks({ file, text });

test.each(["# %", "  //%", "(* % *)", "(** % **)", "\t(*%*)  "])(
  "a check is read from the comment %j",
  async (form) => {
    const lines = [
      `allways check two nodes: --invariant "x != ':'" -- 2 'a b'`,
      'allways expect: violated invariant "is false"',
    ];
    expect(await read(`code\n${lines.map((line) => form.replace("%", line)).join("\n")}`)).toMatchObject([
      {
        name: "two nodes",
        span: { line: 2 },
        command: "check",
        files: ["specs/a.cml"],
        settings: { invariant: ["x != ':'"], args: ["2", "a b"] },
        expectation: { verdict: "violated", kind: "invariant", message: "is false" },
      },
    ]);
  },
);

test("other files are named from the spec's folder, and come first unless the spec is among them", async () => {
  const checks = await read(
    "(* allways check a: lib.cml *)\n(* allways check b: a.cml z.cml *)\n(* allways refines c: ../b.cml *)",
  );
  expect(checks.map(({ files }) => files)).toEqual([
    ["specs/lib.cml", "specs/a.cml"],
    ["specs/a.cml", "specs/z.cml"],
    ["specs/a.cml", "b.cml"],
  ]);
});

test("a file of checks needs no comment marks, and holds nothing but checks and comments", async () => {
  const text = "# Not ours to edit.\n\nallways check a:\nallways expect: incomplete\n# allways check b: --literal\n";
  expect(await read(text, "a.cml.checks")).toMatchObject([
    { name: "a", files: ["a.cml"], expectation: { verdict: "incomplete" } },
    { name: "b", expectation: { verdict: "verified" } },
  ]);
  await expect(read("check a: --literal", "a.cml.checks")).rejects.toThrow("neither a directive nor a comment");
});

test.each([
  "# allways finds the bug in a second",
  "# allways checks every run of this",
  "# always check this: the lock may be taken",
  "# Always expect a reply",
  "x = 7 // allways",
  "   allways check queue.sml main.sml --mutex queue.sml:12",
])("%j is prose", async (line) => {
  expect(await read(line)).toEqual([]);
});

test.each([
  ["# allways chek a: --literal", "unknown directive 'chek'", "did you mean 'check'?"],
  ["# allways verify a:", "unknown directive 'verify'"],
  ["# allways expects violated", "unknown directive 'expects'"],
  ["# always check a: --literal", "not 'always'"],
  ["# Allways check a:", "not 'Allways'"],
  ["# allwyas expect: violated", "not 'allwyas'"],
  ["# allways: check a: --literal", "malformed 'check'"],
  ["# allways check a --invariant 'x: 1'", "malformed 'check'"],
  ["# allways check: --literal", "malformed 'check'"],
  ["x = 1 # allways check a: --literal", "a line of its own"],
  ["(* allways check a: --literal", "a line of its own"],
  ["(* Checks:\n   allways check two nodes: --literal", "a line of its own"],
  ["# allways check a: --mutx cs", "unknown option '--mutx'", "did you mean '--mutex'?"],
  ["# allways check a: 3 1", "'3' is not a source file"],
  ["# allways check a: --invariant 'x", "never closed"],
  ["# allways check a: --trace t.html", "can't take --trace"],
  ["# allways refines a: -- 2", "takes one file"],
  ["# allways check a:\n# allways check a:", "already declares"],
  ["# allways expect: violated", "the line after its check"],
  ["# allways check a:\n\n# allways expect: violated", "the line after its check"],
  ["# allways check a:\n# allways expect: violated\n# allways expect: verified", "the line after its check"],
  ["# allways check a:\n# allways expect: violatd", "not a verdict", "did you mean 'violated'?"],
  ["# allways check a:\n# allways expect: violated mutex", "not a kind of violation"],
  ["# allways check a:\n# allways expect: violated deadlock main waits", "one pair of quotes"],
  ["# allways check a:\n# allways expect: verified deadlock", "nothing may follow"],
])("%j is an error at its line", async (text, message, hint) => {
  const { diagnostic } = await read(text).catch((error) => error);
  expect(diagnostic.message).toContain(message);
  expect(diagnostic).toMatchObject({ span: { line: text.split("\n").length }, ...(hint && { hint }) });
});
