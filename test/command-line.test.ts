import { mkdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../packages/allways/src/options/commands.ts";
import { optionsOf } from "../packages/allways/src/options/table.ts";
import { allways, allwaysJson, scratch } from "./support/cli.ts";
import { ENDLESS, HANDSHAKE, RACE, STUCK } from "./support/samples.ts";

const PROGRAMS = { "fine.cml": HANDSHAKE, "stuck.cml": STUCK, "race.cml": RACE, "endless.cml": ENDLESS };

describe("a verdict", () => {
  test.each([
    ["verified", 0, "fine.cml", []],
    ["violated", 1, "stuck.cml", []],
    ["incomplete", 3, "endless.cml", ["--max-states", "50"]],
  ])("%s comes first, and exits %i", async (verdict, code, file, options) => {
    const at = scratch(PROGRAMS);
    const text = await allways("check", at(file), ...options);
    expect(text).toMatchObject({ code, err: "" });
    expect(text.out.split("\n")[0].toLowerCase()).toContain(verdict);
    expect(await allwaysJson("check", at(file), ...options)).toMatchObject({ code, verdict, err: "" });
  });

  test("has the fields that scripts rely on, and no source text", async () => {
    const at = scratch(PROGRAMS);
    const [number, string] = [expect.any(Number), expect.any(String)];
    const result = await allwaysJson("check", at("race.cml"));
    expect(result).toMatchObject({ states: number, transitions: number, depth: number });
    expect(result.violation).toMatchObject({ kind: "assertion", message: string });
    const step = { kind: string, process: string, text: string, file: at("race.cml"), line: number };
    expect(result.violation.trace.at(-1)).toMatchObject(step);
    expect(result).not.toHaveProperty("sources");
  });

  test("follows the model's options", async () => {
    const at = scratch(PROGRAMS);
    expect(await allwaysJson("check", at("stuck.cml"), "--deadlock=ignore")).toMatchObject({ verdict: "verified" });
  });
});

test("outcomes exits 0 when complete, even with errors among them, and 3 when not", async () => {
  const at = scratch(PROGRAMS);
  const { code, complete, outcomes } = await allwaysJson("outcomes", at("race.cml"));
  expect([code, complete]).toEqual([0, true]);
  expect(outcomes.map(({ end, output }) => [end, ...output]).sort()).toEqual([
    ["done", "1"],
    ["error", "2"],
  ]);
  const cut = await allwaysJson("outcomes", at("endless.cml"), "--max-states", "50");
  expect(cut).toMatchObject({ code: 3, complete: false });
});

test("coverage says when it is of only some runs", async () => {
  const at = scratch(PROGRAMS);
  expect((await allways("check", at("fine.cml"), "--coverage")).out).toMatch(/coverage of .*lines\n$/);
  expect((await allways("check", at("stuck.cml"), "--coverage")).out).toContain("only the runs that were tried");
});

test("simulate finds the same bug from the same seed, and never verifies", async () => {
  const at = scratch(PROGRAMS);
  const [first, second] = [1, 2].map(() => allwaysJson("simulate", at("race.cml"), "--seed", "5"));
  expect(await first).toMatchObject({ code: 1, violation: (await second).violation });
  expect(await allwaysJson("simulate", at("fine.cml"), "--runs", "3")).toMatchObject({ code: 3 });
});

test("refines compares what two programs print", async () => {
  const either = "print (sync (choose (alwaysEvt 1, alwaysEvt 2)))";
  const at = scratch({ "one.cml": "print 1", "either.cml": either });
  expect(await allwaysJson("refines", at("one.cml"), at("either.cml"))).toMatchObject({ code: 0 });
  const wider = await allwaysJson("refines", at("either.cml"), at("one.cml"));
  expect(wider).toMatchObject({ code: 1, violation: { kind: "refinement" } });
});

describe("bad input exits 2 with a short message, as text and as JSON", () => {
  test.each([
    ["check", "check takes FILE…"],
    ["refines fine.cml", "refines takes IMPL SPEC"],
    ["chekc fine.cml", "unknown command 'chekc'", "did you mean 'check'?"],
    ["constructor", "unknown command 'constructor'"],
    ["fine.cml", "no command is given", "allways check"],
    ["check fine.cml --mutx cs", "unknown option '--mutx'", "did you mean '--mutex'?"],
    ["outcomes fine.cml --mutex cs", "outcomes does not take --mutex"],
    ["check fnie.cml", "no such file", "did you mean 'fine.cml'?"],
    ["check fine.cml 3 1", "can't read 3", "go after --"],
    ["check notes.txt", "can't tell the language", ".cml"],
    ["check folder.cml", "is a folder", "allways test"],
    ["check loop.cml", "links form a loop"],
    ["check big.cml", "the limit is"],
    ["check binary.cml", "not program text"],
    ["check deep.cml", "nest"],
    ["replay fine.cml -- 3", "no arguments after --"],
  ])("%s", async (line, message, hint = "") => {
    const at = scratch({
      ...PROGRAMS,
      "notes.txt": "",
      "big.cml": " ".repeat(2_000_000),
      "binary.cml": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0, 0, 0, 3, 4]),
      "deep.cml": `${"(".repeat(100_000)}1${")".repeat(100_000)}`,
    });
    mkdirSync(at("folder.cml"));
    symlinkSync("loop.cml", at("loop.cml"));
    const words = line.split(" ").map((word) => (word.includes(".") ? at(word) : word));
    const { code, out, err } = await allways(...words);
    expect([code, out]).toEqual([2, ""]);
    expect(err).toContain(message);
    expect(err).toContain(hint);
    expect(err.length).toBeLessThan(700);
    expect(await allwaysJson(...words)).toMatchObject({
      code: 2,
      error: { message: expect.stringContaining(message) },
    });
  });

  test("a fault in a program has its place", async () => {
    const at = scratch({ "typo.cml": "let peers = 1 in\n  print peer\n" });
    const place = { file: at("typo.cml"), line: 2, column: 9, code: "unknown-name" };
    expect(await allwaysJson("check", at("typo.cml"))).toMatchObject({ code: 2, error: place });
    expect((await allways("check", at("typo.cml"))).err).toMatch(/typo\.cml:2:9.*\n.*print peer\n.*\^/s);
  });

  test("a fault in a formula has a caret", async () => {
    const at = scratch(PROGRAMS);
    const { code, err } = await allways("check", at("fine.cml"), "--leads-to", "true ~> ");
    expect(code).toBe(2);
    expect(err).toMatch(/--leads-to.*true ~>.*\^/s);
  });

  test("a file's name stays text", async () => {
    const { err } = await allways("check", "\u001b[2Jgone.cml");
    expect(err).toContain("gone.cml");
    expect(err).not.toContain("\u001b");
  });
});

describe("help", () => {
  test("lists the commands, and is an error when nothing was asked", async () => {
    const { code, out } = await allways("--help");
    expect(code).toBe(0);
    for (const command of Object.keys(COMMANDS)) expect(out).toContain(`allways ${command}`);
    expect(await allways()).toEqual({ code: 2, out: "", err: out });
  });

  test.each(Object.keys(COMMANDS))("lists the options of %s", async (command) => {
    const { code, out } = await allways(command, "--help");
    expect(code).toBe(0);
    for (const { flag } of optionsOf(command)) expect(out).toContain(`--${flag} `);
    expect((await allways("help", command)).out).toBe(out);
  });

  test("gives the version, and completes options", async () => {
    expect((await allways("--version")).out).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect((await allways("completion")).out).toContain("--get-yargs-completions");
    const completed = async (line) => (await allways("--get-yargs-completions", ...line.split(" "))).out;
    expect(await completed("allways re")).toBe("replay\nrefines\n");
    expect(await completed("allways check a.da --mu")).toBe("--mutex\n");
    expect(await completed("allways check --channel lo")).toBe("lossy-fifo\nlossy\n");
    expect(await completed("allways check la")).toBe("");
    expect(await completed("allways check a.da -- --mu")).toBe("");
  });
});
