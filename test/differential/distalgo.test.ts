// Whatever a generated program does on the real DistAlgo must be among our outcomes.
//   DISTALGO_CHECKOUT   a checkout of github.com/DistAlgo/distalgo, without which the test is skipped
//   DISTALGO_PYTHON     the Python 3.7 to run it with (default: python3.7)
//   DISTALGO_PROGRAMS, DISTALGO_SEED   how many programs, and which
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { outcomes } from "@allways/api";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distalgoProgram } from "./distalgo-programs.ts";

const { DISTALGO_CHECKOUT, DISTALGO_PYTHON = "python3.7", DISTALGO_PROGRAMS = 20, DISTALGO_SEED = 1 } = process.env;
const sample = (numRuns) => fc.sample(distalgoProgram, { seed: Number(DISTALGO_SEED), numRuns });
const ourOutcomes = (text) => outcomes({ file: "generated.da", text }, { workers: 1, maxStates: 30_000 });

/** What the runtime logs of an exception, which ends the run here. */
const EXCEPTION = /Unrecoverable error|when calling handler|Exception during setup|Failed to create instance/;

/** Runs it on the loopback interface. One that is still running after `seconds` is taken to be deadlocked. */
function runForReal(file, seconds) {
  const child = spawn(DISTALGO_PYTHON, ["-B", "-m", "da", "-H", "127.0.0.1", file], {
    cwd: DISTALGO_CHECKOUT,
    detached: true,
  });
  const run = { hangs: false, out: "", log: "" };
  child.stdout.on("data", (text) => (run.out += text));
  child.stderr.on("data", (text) => (run.log += text));
  const timer = setTimeout(() => {
    run.hangs = true;
    process.kill(-child.pid, "SIGKILL");
  }, seconds * 1000);
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", () => resolve(run));
  }).finally(() => clearTimeout(timer));
}

function isAmong(found, { hangs, out, log }) {
  const lines = out.split("\n").slice(0, -1);
  const end = EXCEPTION.test(log) ? "error" : hangs ? "deadlock" : "done";
  return found.some(({ end: ours, output, message }) => {
    // The runtime goes on after an exception. It logs nothing when a message ends its receiver.
    if (ours === "error" && (end === "error" || /ends the receiver/.test(message)))
      return output.every((line, index) => line === lines[index]);
    return ours === end && output.join("\n") === lines.join("\n");
  });
}

test.skipIf(DISTALGO_CHECKOUT)("the real DistAlgo", ({ skip }) => {
  console.warn("The differential test of DistAlgo is skipped: DISTALGO_CHECKOUT is not set.");
  skip();
});

describe.runIf(DISTALGO_CHECKOUT)("the real DistAlgo does only what we find", () => {
  const programs = DISTALGO_CHECKOUT ? sample(Number(DISTALGO_PROGRAMS)) : [];
  test.for(programs.map((text, index) => ({ text, index })))(
    "program $index",
    async ({ text }, { skip, onTestFinished }) => {
      const ours = await ourOutcomes(text);
      skip(!ours.complete, "its search is too large");
      const folder = mkdtempSync(join(tmpdir(), "allways-"));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const file = join(folder, "generated.da");
      writeFileSync(file, text);
      let run = await runForReal(file, 3);
      // On a busy machine a run may only be slow.
      if (run.hangs && !isAmong(ours.outcomes, run)) run = await runForReal(file, 15);
      expect(run.log, text).toContain("compiled with 0 errors");
      expect(isAmong(ours.outcomes, run), `${text}\n${run.out}\n${run.log}${run.hangs ? "It hangs." : ""}`).toBe(true);
    },
  );
});
