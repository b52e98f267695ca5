// Slips and accidents that users meet, each of which must work or be explained.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { readInvocation } from "../packages/allways/src/options/words.ts";
import { allways, allwaysJson, BIN, ENV, ensureBuilt, executable, launch, scratch, start } from "./support/cli.ts";
import { HANDSHAKE } from "./support/samples.ts";

beforeAll(ensureBuilt);

test.each([
  ["--max-memory 2GB", { maxMemory: 2048 }],
  ["--max-memory 1.5g", { maxMemory: 1536 }],
  ["--max-memory 300", { maxMemory: 300 }],
  ["--max-seconds 5m", { maxSeconds: 300 }],
  ["--max-seconds 1h30m", { maxSeconds: 5400 }],
  ["--max-seconds 500ms", { maxSeconds: 0.5 }],
])("%s has a unit", (line, settings) => {
  expect(readInvocation("check", line.split(" ")).settings).toEqual(settings);
});

test.each([
  ["--max-seconds 5weeks", "a number of seconds", "5m"],
  ["--max-memory 9KB", "megabytes", "2GB"],
  ["\u2013mutex cs", "typographic dash", "--mutex"],
  ["\u2014 3", "typographic dash", "type --"],
  ["--invariant \u201cx > 0\u201d", "curly quote", "type '"],
])("%s is explained", async (line, message, hint) => {
  const { error } = await allwaysJson("check", "a.da", ...line.split(" "));
  expect(error).toMatchObject({ message: expect.stringContaining(message), hint: expect.stringContaining(hint) });
});

test("a typo in a declared property is annotated on its directive", async () => {
  const at = scratch({ "a.asml": "\n// allways check typo: --at-end 'reslt = 1'\n1\n" });
  const { out } = await allways("test", at(), "--reporter", "github");
  expect(out).toContain(`::error file=${at("a.asml")},line=2,title=`);
});

test("a run that is too long for Mermaid loses its middle, with a warning", async () => {
  const program = "class C { n as Int }: let c = new C(0) do while true do (assert c.n < 3000; c.n := c.n + 1)";
  const at = scratch({ "a.asml": program });
  const { warnings } = await allwaysJson("check", at("a.asml"), "--trace", at("a.mmd"));
  const diagram = readFileSync(at("a.mmd"), "utf8");
  expect(warnings).toMatchObject([{ file: at("a.mmd"), message: expect.stringContaining("50,000") }]);
  expect(diagram.length).toBeLessThanOrEqual(50_000);
  expect(diagram.length).toBeGreaterThan(40_000);
  expect(diagram).toMatch(/ 1\. .*are left out.*3002\. /s);
});

test("FORCE_COLOR turns colour on, unless it says no", async () => {
  const file = scratch({ "a.cml": HANDSHAKE })("a.cml");
  const hasColor = async (FORCE_COLOR) =>
    (await executable(["check", file], { env: { ...ENV, FORCE_COLOR } })).out.includes("\u001b");
  expect([await hasColor("1"), await hasColor("false")]).toEqual([true, false]);
});

test.runIf(existsSync("/dev/full")).each(["", "--json"])("a full disk is called that (%s)", async (option) => {
  const file = scratch({ "a.cml": HANDSHAKE })("a.cml");
  const { code, err } = await launch("sh", ["-c", `${BIN} check ${file} ${option} > /dev/full`]).ended;
  expect([code, err]).toEqual([2, "error[file]: can't write standard output: the disk is full\n"]);
});

test("test --watch outlasts the removal of its folder", async () => {
  const spec = (name) => `(* allways check ${name}: *)\n${HANDSHAKE}`;
  const at = scratch({ "specs/a.cml": spec("before") });
  const stop = new AbortController();
  const { seen, ended } = start(["test", at("specs"), "--watch"], stop.signal);
  await vi.waitFor(() => expect(seen.err).toContain("Watching"), 60_000);
  rmSync(at("specs"), { recursive: true });
  await vi.waitFor(() => expect(seen.err).toContain("no such file"), 60_000);
  mkdirSync(at("specs"));
  writeFileSync(at("specs/a.cml"), spec("after"));
  await vi.waitFor(() => expect(seen.out).toMatch(/after: verified.*passed/s), 60_000);
  stop.abort();
  await ended;
});
