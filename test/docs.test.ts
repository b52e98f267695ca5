// Runs every `$ allways …` line of the manual, page by page in a copy of the repository, and compares what it prints.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { OPTIONS } from "../packages/allways/src/options/table.ts";
import { BIN, ENV, ensureBuilt, launch, ROOT, scratch } from "./support/cli.ts";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const COPIED = ["specs", "benchmarks", "docs", "test/fixtures", "test/conformance"];
const EXIT_UNREADABLE = 2;

const read = (page) => readFileSync(join(ROOT, page), "utf8");

function commandsIn(page) {
  const blocks = [...read(page).matchAll(/^```console\n(.*?)^```/gms)].map(([, block]) => block);
  const sessions = blocks.flatMap((block) => block.split(/^\$ /m).slice(1));
  return sessions.map((session) => session.trimEnd().split("\n")).map(([command, ...shown]) => ({ command, shown }));
}

/** Times differ from run to run, and so does the space that pads them. */
function steady(line) {
  return line
    .replace(/ *\b\d[\d.,]* ?m?s\b/g, " TIME")
    .replace(/"seconds": ?[\d.e-]+/g, "TIME")
    .trimEnd();
}

/** A `…` stands for any part of a line or, alone, for any lines. Output may begin and end anywhere. */
function firstLineMissing(shown, output) {
  const lines = output.split("\n").map(steady);
  let next = lines.keys();
  for (const line of shown) {
    const positions = [...next];
    if (line.trim() === "…") {
      next = [...lines.keys()].slice(positions[0]);
      continue;
    }
    const parts = steady(line)
      .split("…")
      .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}$`);
    next = positions.filter((index) => index < lines.length && pattern.test(lines[index])).map((index) => index + 1);
    if (next.length === 0) return line;
  }
  return undefined;
}

beforeAll(ensureBuilt);

test("the comparison notices a wrong, missing or misplaced line", () => {
  const output = "a\nb 12 states in 0.31 s\nc\nd\n";
  expect(firstLineMissing(["a", "b … states in 2 s", "…", "d"], output)).toBeUndefined();
  expect(firstLineMissing(["a", "c"], output)).toBe("c");
  expect(firstLineMissing(["c", "…", "a"], output)).toBe("a");
  expect(firstLineMissing(["b 13 states in 0.31 s"], output)).toBe("b 13 states in 0.31 s");
});

test("the README lists every page", () => {
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

test("the manual names every option", () => {
  const manual = PAGES.map(read).join("\n");
  expect(OPTIONS.map(({ flag }) => `--${flag}`).filter((flag) => !manual.includes(`\`${flag}`))).toEqual([]);
});

describe.each(PAGES)("%s", (page) => {
  test("links only to files that exist", () => {
    const prose = read(page).replace(/^```.*?^```|`[^`\n]*`/gms, "");
    const links = [...prose.matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
  });
});

describe.each(PAGES.filter((page) => commandsIn(page).length > 0))("%s", (page) => {
  test("shows what its commands print", { timeout: 600_000 }, async () => {
    const at = scratch();
    for (const folder of COPIED) cpSync(join(ROOT, folder), at(folder), { recursive: true });
    mkdirSync(at(".bin"));
    symlinkSync(BIN, at(".bin/allways"));
    const options = { cwd: at(), env: { ...ENV, PATH: at(".bin") + delimiter + ENV.PATH } };
    for (const { command, shown } of commandsIn(page)) {
      expect(command, "a console block holds only allways commands").toMatch(/^allways\b/);
      const { code, out } = await launch("sh", ["-c", `exec 2>&1; ${command}`], options).ended;
      const context = `$ ${command}\n${out}`;
      expect.soft(firstLineMissing(shown, out), context).toBeUndefined();
      const showsError = shown.some((line) => line.includes("error"));
      expect.soft(showsError ? [0, 1, EXIT_UNREADABLE, 3] : [0, 1, 3], context).toContain(code);
    }
  });
});
