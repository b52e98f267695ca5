import { readFileSync } from "node:fs";
import { join } from "node:path";
import { AllwaysError, check, outcomes, replay, simulate } from "@allways/api";
import { beforeAll, describe, expect, test } from "vitest";
import "../packages/allways/src/vitest.ts";
import { ensureBuilt, launch, ROOT, scratch } from "./support/cli.ts";
import { ENDLESS, HANDSHAKE, RACE, STUCK } from "./support/samples.ts";

const cml = (text) => ({ file: "inline.cml", text });
const untimed = ({ seconds: _, ...result }) => result;

beforeAll(ensureBuilt);

test("a file and its text give the same result, which is plain data", async () => {
  const file = scratch({ "race.cml": RACE })("race.cml");
  const result = await check(file);
  expect(untimed(await check({ file, text: RACE.replaceAll("\n", "\r\n") }))).toEqual(untimed(result));
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  expect(result.sources).toEqual([{ file, text: RACE }]);
});

test("bad input rejects with its place", async () => {
  const error = await check(cml("print\n  peer")).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AllwaysError);
  expect(error).toMatchObject({ code: "unknown-name", file: "inline.cml", line: 2, column: 3 });
  expect(error.message).toMatch(/^inline\.cml:2:3: /);
});

test.each([
  [() => check(cml(HANDSHAKE), { invarient: "true" }), "unknown option 'invarient'"],
  [() => check(cml(HANDSHAKE), { crashes: 1 }), "--crashes means nothing in Concurrent ML"],
  [() => outcomes({ file: "a.asml", text: "1" }, { channel: "lossy" }), "--channel means nothing in AsmL-S"],
  [() => check({ file: "a.da", text: "" }, { entry: "f()" }), "--entry means nothing in DistAlgo"],
  [() => check(HANDSHAKE), "must be a path"],
  [() => check([]), "at least one file"],
  [() => check({ text: HANDSHAKE }), "a path or { file, text }"],
  [() => check(), "a path or { file, text }"],
  [() => replay("t.json", { mutex: "cs" }), "replay does not take mutex"],
  [() => replay("t.json", "a.cml"), "must be an object"],
])("%s is refused", async (call, message) => {
  await expect(call()).rejects.toThrow(AllwaysError);
  await expect(call()).rejects.toThrow(message);
});

test("a search reports its progress, and a signal ends it", async () => {
  const controller = new AbortController();
  let states = 0;
  const onProgress = (progress) => {
    states = progress.states;
    controller.abort();
  };
  const result = await check(cml(ENDLESS), { signal: controller.signal, onProgress, maxSeconds: 240 });
  expect(result).toMatchObject({ verdict: "incomplete", gaps: [{ kind: "interrupt" }] });
  expect(states).toBeGreaterThan(0);
});

test("a trace of source text is replayed against source text", async () => {
  const file = scratch()("t.json");
  await check(cml(RACE), { trace: file });
  const trace = { file, text: readFileSync(file, "utf8") };
  expect(await replay(trace, { program: cml(RACE) })).toBeViolated("assertion");
  expect(await replay(file, { program: cml(RACE.replace("first = 1", "first > 0")) })).toBeVerified();
});

test("checks at once give what they give alone", async () => {
  const checks = [
    () => check(join(ROOT, "benchmarks/philosophers.cml"), { maxStates: 100_000, por: false }),
    () => check(join(ROOT, "benchmarks/lamport.da"), { mutex: "critical_section", args: ["3", "1"], por: false }),
    () => check(cml(ENDLESS), { maxStates: 10_000 }),
    () => outcomes(cml(RACE)),
  ];
  const alone = [];
  for (const run of checks) alone.push(untimed(await run()));
  expect((await Promise.all(checks.map((run) => run()))).map(untimed)).toEqual(alone);
});

test("a hundred checks in a row leave no memory behind", async () => {
  const at = scratch({
    "many.mjs": `import { check } from ${JSON.stringify(join(ROOT, "dist/index.js"))};
      async function usedAfter(count) {
        for (let run = 0; run < count; run++) {
          await check({ file: "a.cml", text: \`let v\${run} = \${count} in \` + ${JSON.stringify(RACE)} });
          await check("benchmarks/lamport.da", { mutex: "critical_section", args: ["2", "1"] });
        }
        for (let pass = 0; pass < 3; pass++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
        const { heapUsed, external } = process.memoryUsage();
        return heapUsed + external;
      }
      const before = await usedAfter(30);
      console.log((await usedAfter(50)) - before);`,
  });
  const { out, err } = await launch(process.execPath, ["--expose-gc", at("many.mjs")]).ended;
  expect(err).toBe("");
  expect(Number(out)).toBeLessThan(2_000_000);
});

describe("matchers", () => {
  test("pass on what is so", async () => {
    expect(await check(cml(HANDSHAKE))).toBeVerified();
    expect(await check(cml(HANDSHAKE))).not.toBeViolated();
    expect(await check(cml(STUCK))).toBeViolated("deadlock");
    expect(await check(cml(STUCK))).not.toBeViolated("deadlock", "no such words");
    expect(await simulate(cml(HANDSHAKE), { runs: 3 })).not.toBeViolated();
    await expect(outcomes(cml(RACE))).resolves.toHaveOutcomes([{ end: "error", output: ["2"] }, ["1"]]);
  });

  test("print the counterexample or the difference", async () => {
    const [stuck, race] = [await check(cml(STUCK)), await outcomes(cml(RACE))];
    expect(() => expect(stuck).toBeVerified()).toThrow(/deadlock.*recv c/s);
    expect(() => expect(stuck).toBeViolated("assertion")).toThrow(/assertion.*deadlock/s);
    expect(() => expect(race).toHaveOutcomes([["1"], ["3"]])).toThrow(/missing: done \["3"\]\nunexpected: error/);
  });

  test("never pass on an incomplete search, a misspelt kind or a missing await", async () => {
    const pending = check(cml(ENDLESS), { maxStates: 20 });
    const cut = await pending;
    expect(() => expect(cut).toBeVerified()).toThrow(/incomplete/i);
    expect(() => expect(cut).not.toBeVerified()).toThrow(/incomplete/i);
    expect(() => expect(cut).not.toBeViolated()).toThrow(/incomplete/i);
    expect(() => expect(cut).not.toBeViolated("dedlock")).toThrow("not a kind of violation");
    expect(() => expect(pending).not.toBeViolated()).toThrow("await");
  });
});
