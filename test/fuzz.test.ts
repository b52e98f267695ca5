// A mutated program gives a result or a located diagnostic, never a stack trace or a hang.
// ALLWAYS_FUZZ=N runs N cases for each extension, and ALLWAYS_FUZZ=FROM..TO those alone.
import { fork } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { ensureBuilt } from "./support/cli.ts";
import { caseOf, samplesOf } from "./support/fuzz/cases.js";

const [TO, FROM = 0] = (process.env.ALLWAYS_FUZZ ?? "100").split("..").map(Number).reverse();
/** Far longer than any case needs, even on a busy machine. */
const HANG_SECONDS = 60;

/** Appends an outcome for each case that it gets to. A case that hangs or kills the process is the last. */
function runFrom(extension, outcomes) {
  const words = [extension, FROM + outcomes.length, TO].map(String);
  const child = fork("test/support/fuzz/child.js", words, { execArgv: ["--max-old-space-size=1024"], stdio: "ignore" });
  const watchdog = setTimeout(() => child.kill("SIGKILL"), HANG_SECONDS * 1000);
  child.on("message", (outcome) => {
    outcomes.push(outcome);
    watchdog.refresh();
  });
  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearTimeout(watchdog);
      if (code !== 0) outcomes.push({ fault: signal === "SIGKILL" ? "it hangs" : `it dies with ${signal ?? code}` });
      resolve();
    });
  });
}

beforeAll(ensureBuilt);

test.for([".da", ".dap", ".cml", ".sml", ".asml", ".pgoth"])("%s", { timeout: 0 }, async (extension, { annotate }) => {
  const outcomes = [];
  while (FROM + outcomes.length < TO) await runFrom(extension, outcomes);
  const samples = samplesOf(extension);
  const firstOfEachKind = new Map();
  const counts = { ran: 0, refused: 0 };
  for (const [index, { end, fault }] of outcomes.entries()) {
    const kind = fault?.replace(/'.*'|\d+/g, "");
    if (end) counts[end]++;
    else if (!firstOfEachKind.has(kind)) {
      const { command, file, options } = caseOf(samples, FROM + index);
      firstOfEachKind.set(
        kind,
        `case ${FROM + index}, ${command} ${file} ${JSON.stringify(options).slice(0, 200)}: ${fault}`,
      );
    }
  }
  await annotate(JSON.stringify(counts));
  expect([...firstOfEachKind.values()]).toEqual([]);
  // Mutations that all failed to parse would test little.
  if (outcomes.length >= 100) expect(counts.ran).toBeGreaterThan(0);
});
