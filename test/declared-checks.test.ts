import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { allways, allwaysJson, scratch, start } from "./support/cli.ts";
import { ENDLESS, HANDSHAKE, RACE, STUCK } from "./support/samples.ts";

const declare = (program, ...lines) => `${lines.map((line) => `(* allways ${line} *)\n`).join("")}${program}`;

const PASSING = {
  "fine.cml": declare(HANDSHAKE, "check ends:", "refines prints one: deep/one.cml"),
  "deep/one.cml": "print 1",
  "deep/stuck.cml": STUCK,
  "deep/stuck.cml.checks": "allways check hangs:\nallways expect: violated deadlock\n",
  "node_modules/other.cml": declare(STUCK, "check not ours:"),
  "release.sig": Buffer.from([0x89, 2, 0, 0, 1, 8]),
};

const names = ({ checks }) => checks.map(({ name }) => name);

test("checks are found in and beside specs, once each", async () => {
  const at = scratch(PASSING);
  const all = await allwaysJson("test", at(), at("fine.cml"));
  expect(all).toMatchObject({ code: 0, ok: true, passed: 3, failed: 0 });
  expect(names(all)).toEqual(["hangs", "ends", "prints one"]);
  expect(names(await allwaysJson("test", at("deep/stuck.cml")))).toEqual(["hangs"]);
  expect(names(await allwaysJson("test", at(), "--filter", "nds"))).toEqual(["ends"]);
});

test("finding no checks is a failure", async () => {
  const at = scratch(PASSING);
  expect(await allwaysJson("test", at("deep/one.cml"))).toMatchObject({ code: 1, ok: false });
  expect(await allways("test", at(), "--filter", "nothing")).toMatchObject({
    code: 1,
    err: expect.stringContaining("nothing"),
  });
  expect((await allways("test", at("missing"))).code).toBe(2);
});

test.each([
  ["a violation", declare(STUCK, "check c:")],
  ["a broken twin that holds", declare(HANDSHAKE, "check c:", "expect: violated")],
  ["another kind of violation", declare(RACE, "check c:", "expect: violated deadlock")],
  ["another message", declare(RACE, "check c:", 'expect: violated assertion "no such words"')],
  ["an unexpected incomplete", declare(ENDLESS, "check c: --max-states 20")],
])("%s fails", async (_, program) => {
  const at = scratch({ "a.cml": program });
  expect(await allwaysJson("test", at())).toMatchObject({ code: 1, ok: false, failed: 1 });
});

test("a program that can't be read fails its check, and the others still run", async () => {
  const at = scratch({ ...PASSING, "bad.cml": declare("let x =", "check c:", "expect: violated") });
  const { code, passed, checks } = await allwaysJson("test", at());
  expect([code, passed]).toEqual([2, 3]);
  expect(checks[0].error).toMatchObject({ file: at("bad.cml"), line: 3 });
});

test("a misspelt directive is an error at its line", async () => {
  const at = scratch({ ...PASSING, "typo.cml": declare(STUCK, "check c:", "expcet: violated") });
  const error = { file: at("typo.cml"), line: 2, hint: "did you mean 'expect'?" };
  expect(await allwaysJson("test", at())).toMatchObject({ code: 2, error });
});

test("search options override a check's own, and its command shows them", async () => {
  const at = scratch({ "a.cml": declare(HANDSHAKE, "check c: --max-states 1 -- 'a b'") });
  const { code, checks } = await allwaysJson("test", at(), "--max-states", "99");
  expect([code, checks[0].command]).toEqual([0, `allways check ${at("a.cml")} --max-states 99 -- 'a b'`]);
});

test("each reporter tells of a failure, and its trace can be replayed", async () => {
  const at = scratch({ "a.cml": declare(RACE, "check racy:") });
  expect((await allways("test", at())).out).toMatch(/racy.*assert/s);
  expect((await allways("test", at(), "--reporter", "github")).out).toMatch(/^::error /m);
  expect((await allways("test", at(), "--reporter", "junit")).out).toMatch(/^<\?xml.*<failure/s);

  const { out } = await allways("test", at(), "--reporter", "junit", "--output", at("r.xml"), "--traces", at("t/u"));
  expect(out).not.toContain("<?xml");
  expect(readFileSync(at("r.xml"), "utf8")).toContain("<failure");
  const [page, saved] = readdirSync(at("t/u")).sort();
  expect(page).toMatch(/racy\.html$/);
  expect((await allways("replay", at(`t/u/${saved}`))).code).toBe(1);
});

test("coverage counts what any check reaches", async () => {
  const program = `val _ = RunCML.doit (fn () =>
  case CommandLine.arguments () of
    ["a"] =>
      print "a"
  | ["b"] =>
      print "b"
  | _ =>
      print "c", NONE)
`;
  const at = scratch({ "a.sml": program, "a.sml.checks": "allways check a: -- a\nallways check b: -- b\n" });
  const { coverage } = await allwaysJson("test", at(), "--coverage", "--lcov", at("lcov.info"));
  const missed = coverage.filter(({ reached }) => !reached).map((point) => point.at.line);
  expect(Math.min(...missed)).toBeGreaterThanOrEqual(7);
  expect(readFileSync(at("lcov.info"), "utf8")).toContain("DA:8,0");
});

test("--watch runs again after each change, outlives an error, and ends on Ctrl-C", async () => {
  const at = scratch({ "a.cml": declare(STUCK, "check first:") });
  const controller = new AbortController();
  const { seen, ended } = start(["test", at(), "--watch"], controller.signal);
  const runs = (count) => vi.waitFor(() => expect(seen.err.split("Watching").length).toBeGreaterThan(count), 100_000);
  await runs(1);
  writeFileSync(at("a.cml"), declare(HANDSHAKE, "chekc second:"));
  await runs(2);
  expect(seen.err).toContain("unknown directive");
  writeFileSync(at("a.cml"), declare(HANDSHAKE, "check third:"));
  await runs(3);
  controller.abort();
  expect(await ended).toMatchObject({ code: 0, out: expect.stringMatching(/first.*third/s) });
});
