import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allways, allwaysJson, ROOT, scratch } from "./support/cli.ts";
import { ENDLESS, HANDSHAKE, RACE } from "./support/samples.ts";

async function savedRace() {
  const at = scratch({ "project/race.cml": RACE, "project/traces/.keep": "" });
  const trace = at("project/traces/bug.json");
  expect((await allways("check", at("project/race.cml"), "--trace", trace)).code).toBe(1);
  return { at, trace, program: at("project/race.cml") };
}

describe("files", () => {
  test("take their format from their ending", async () => {
    const at = scratch({ "race.cml": RACE });
    const traces = ["t.json", "t.itf.json", "t.html", "t.mmd"].flatMap((name) => ["--trace", at(name)]);
    const { code, err } = await allways("check", at("race.cml"), ...traces, "--graph", at("g.dot"), "--lcov", at("l"));
    const text = (name) => readFileSync(at(name), "utf8");
    expect(code).toBe(1);
    expect(err).toContain(at("t.html"));
    expect(JSON.parse(text("t.json"))).toMatchObject({ format: "allways-trace", version: 1 });
    expect(JSON.parse(text("t.itf.json"))).toHaveProperty("vars");
    expect(text("t.html")).toMatch(/^<!doctype html>/i);
    expect(text("t.mmd")).toContain("sequenceDiagram");
    expect(text("g.dot")).toContain("digraph");
    expect(text("l")).toContain(`SF:${at("race.cml")}`);
    expect(readdirSync(at())).toHaveLength(7);
  });

  test("are left alone when there is no counterexample", async () => {
    const at = scratch({ "fine.cml": HANDSHAKE });
    const { code, err } = await allways("check", at("fine.cml"), "--trace", at("t.json"));
    expect([code, readdirSync(at())]).toEqual([0, ["fine.cml"]]);
    expect(err).toContain("no trace");
  });

  test("are written through a link", async () => {
    const at = scratch({ "race.cml": RACE, "real.mmd": "old" });
    symlinkSync("real.mmd", at("link.mmd"));
    await allways("check", at("race.cml"), "--trace", at("link.mmd"));
    expect(lstatSync(at("link.mmd")).isSymbolicLink()).toBe(true);
    expect(readFileSync(at("real.mmd"), "utf8")).toContain("sequenceDiagram");
  });

  test.each([
    ["--trace", "nowhere/t.json", "no such file or folder"],
    ["--trace", "endless.cml/t.json", "not a folder"],
    ["--trace", "t.png", "can't tell the format"],
    ["--graph", "", "it is a folder"],
    ["--lcov", "endless.cml", "a source file"],
  ])("%s %s is refused before a search that would never end", async (flag, name, message) => {
    const at = scratch({ "endless.cml": ENDLESS });
    const { code, error } = await allwaysJson("check", at("endless.cml"), flag, at(name));
    expect([code, error.message]).toEqual([2, expect.stringContaining(message)]);
    expect(readFileSync(at("endless.cml"), "utf8")).toBe(ENDLESS);
  });
});

describe("replay", () => {
  test("exits 1 while the bug is there, 0 once the run holds, and 3 once it no longer fits", async () => {
    const { trace, program } = await savedRace();
    expect(await allwaysJson("replay", trace)).toMatchObject({ code: 1, violation: { kind: "assertion" } });
    writeFileSync(program, RACE.replace("first = 1", "first > 0"));
    expect(await allwaysJson("replay", trace)).toMatchObject({ code: 0, verdict: "verified" });
    writeFileSync(program, "print 1");
    const { code, out } = await allways("replay", trace);
    expect(code).toBe(3);
    expect(out).toMatch(/step \d.*allways check/is);
  });

  test("finds the program after the project has moved, or where it is told to look", async () => {
    const { at } = await savedRace();
    renameSync(at("project"), at("moved"));
    expect((await allways("replay", at("moved/traces/bug.json"))).code).toBe(1);
    renameSync(at("moved/race.cml"), at("other.cml"));
    expect((await allways("replay", at("moved/traces/bug.json"))).code).toBe(2);
    expect((await allways("replay", at("moved/traces/bug.json"), at("other.cml"))).code).toBe(1);
  });

  test("draws a saved trace", async () => {
    const { at, trace } = await savedRace();
    await allways("replay", trace, "--trace", at("bug.html"));
    expect(readFileSync(at("bug.html"), "utf8")).toContain("assert");
  });

  test("follows a refinement's counterexample against both programs", async () => {
    const at = scratch({ "impl.cml": "print 2", "spec.cml": "print 1" });
    await allways("refines", at("impl.cml"), at("spec.cml"), "--trace", at("t.json"));
    expect(await allwaysJson("replay", at("t.json"))).toMatchObject({ code: 1, violation: { kind: "refinement" } });
    writeFileSync(at("spec.cml"), "print 2");
    expect((await allways("replay", at("t.json"))).code).toBe(0);
  });

  test("still reads a version 1 trace", async () => {
    const saved = join(ROOT, "test/fixtures/version-1/trace.json");
    expect(await allwaysJson("replay", saved)).toMatchObject({ code: 1, violation: { kind: "invariant" } });
  });

  // Release 6014dbf saved these. Its steps and reductions were not today's.
  test.each([
    "lamport-broken.da",
    "two-phase-commit.da",
    "lock-server-broken.sml",
    "starvation.sml",
    "peterson.pgoth",
    "sort-broken.asml",
  ])("replays the first release's trace of %s", async (program) => {
    const saved = join(ROOT, `test/fixtures/version-1/${program}.json`);
    const { kind } = JSON.parse(readFileSync(saved, "utf8")).violation;
    expect(await allwaysJson("replay", saved)).toMatchObject({ code: 1, violation: { kind } });
  });

  test("writes no file that a trace names", async () => {
    const { at, trace } = await savedRace();
    const saved = JSON.parse(readFileSync(trace, "utf8"));
    writeFileSync(trace, JSON.stringify({ ...saved, options: { lcov: at("planted") } }));
    await allways("replay", trace);
    expect(existsSync(at("planted"))).toBe(false);
  });

  test.each([
    ["cut short", (text) => text.slice(0, 200), "is damaged"],
    ["empty", () => "", "is not a saved trace"],
    ["of another format", () => '{"vars": [], "states": []}', "is not a saved trace"],
    ["from a newer version", (text) => text.replace('"version": 1', '"version": 2'), "version 2"],
    ["without a version", (text) => text.replace('"version": 1,', ""), "no valid version"],
    [
      "with a wrong step",
      (text) => text.replace('"events": [', '"events": [7, ').replace("7, ]", "7]"),
      "trace[0].events[0]",
    ],
    ["with a wrong option", (text) => text.replace('"options": {', '"options": {"crashes": -1'), "crashes takes"],
  ])("refuses a trace that is %s", async (_, damage, message) => {
    const { trace } = await savedRace();
    writeFileSync(trace, damage(readFileSync(trace, "utf8")));
    expect(await allwaysJson("replay", trace)).toMatchObject({
      code: 2,
      error: { message: expect.stringContaining(message) },
    });
  });
});
