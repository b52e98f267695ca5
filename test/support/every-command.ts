import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allways, allwaysJson, scratch } from "./cli.ts";

/**
 * Tests that a language gets every command and output. `endless` calls `method` for ever, which flips a bit, and
 * `once` calls it once and then spins. `failsAtOne` says that the bit is 0, and `recurs` that it is 1.
 */
export function everyCommand({ extension, endless, once, failsAtOne, recurs, method, uncalled }) {
  function files() {
    const path = scratch({ [`endless${extension}`]: endless, [`once${extension}`]: once });
    return { path, forEver: path(`endless${extension}`), oneTime: path(`once${extension}`) };
  }

  test.each([
    [".html", "<!doctype html>"],
    [".itf.json", '{"#bigint":"1"}'],
    [".mmd", "sequenceDiagram"],
  ])("a counterexample is written as %s", async (format, text) => {
    const { path, forEver } = files();
    expect((await allways("check", forEver, "--invariant", failsAtOne, "--trace", path(`run${format}`))).code).toBe(1);
    expect(readFileSync(path(`run${format}`), "utf8").toLowerCase()).toContain(text.toLowerCase());
  });

  test("a lasso is replayed, and is no run of the mended program", async () => {
    const { path, oneTime } = files();
    const formula = ["--ltl", `always eventually ${failsAtOne}`];
    const found = await allwaysJson("check", oneTime, ...formula, "--trace", path("run.json"));
    expect(found.violation).toMatchObject({ kind: "liveness", loop: expect.any(Number) });
    expect((await allways("replay", path("run.json"))).code).toBe(1);
    writeFileSync(oneTime, endless);
    expect([0, 3]).toContain((await allways("replay", path("run.json"))).code);
    expect((await allways("check", oneTime, ...formula)).code).toBe(0);
  });

  test.each([
    ["--sometimes", recurs, 0],
    ["--eventually", recurs, 0],
    ["--leads-to", `${recurs} ~> ${failsAtOne}`, 0],
    ["--ltl", `eventually always ${recurs}`, 1],
    ["--mutex", method, 0],
  ])("check %s %s", async (option, text, code) => {
    expect((await allways("check", files().forEver, option, text)).code).toBe(code);
  });

  test("simulate finds a violation, and outcomes finds no end", async () => {
    const { forEver } = files();
    expect((await allwaysJson("simulate", forEver, "--invariant", failsAtOne)).verdict).toBe("violated");
    expect(await allwaysJson("outcomes", forEver)).toMatchObject({ complete: true, outcomes: [] });
  });

  test("refines compares the calls of a method", async () => {
    const { forEver, oneTime } = files();
    expect((await allwaysJson("refines", forEver, forEver, "--visible-label", method)).verdict).toBe("verified");
    const { violation } = await allwaysJson("refines", forEver, oneTime, "--visible-label", method);
    expect(violation.kind).toBe("refinement");
  });

  test("coverage names the method that is never called, and the graph has a cycle's edges", async () => {
    const { path, forEver } = files();
    const { out } = await allways("check", forEver, "--coverage", "--lcov", path("a.lcov"), "--graph", path("a.dot"));
    expect(out).toMatch(new RegExp(`unreached method .*${uncalled}`));
    expect(out).not.toContain("unreached branch");
    expect(readFileSync(path("a.lcov"), "utf8")).toMatch(new RegExp(`FNDA:0,method:\\d+ ${uncalled}`));
    const edges = [...readFileSync(path("a.dot"), "utf8").matchAll(/s(\d+) -> s(\d+)/g)];
    expect(edges.some(([, from, to]) => Number(to) <= Number(from))).toBe(true);
  });
}
