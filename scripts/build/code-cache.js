import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./root.js";

/** For each cache, commands that between them call the functions that most commands call. Their verdicts do not matter. */
const SAMPLES = [
  [
    "check benchmarks/lamport.da --mutex critical_section -- 2 1",
    "check specs/distalgo/lamport.da --mutex critical_section --channel reorder -- 2 1",
    "check benchmarks/commit.da --json -- 3",
    "check test/conformance/distalgo/paper-await-each-ack.dap",
  ],
  [
    "check benchmarks/philosophers.cml --max-states 2000 --workers 1",
    "outcomes test/conformance/cml/nack-fires-on-loser.cml",
    "check test/conformance/cml/account-server-records.sml --json",
    "check test/conformance/cml/lock-order-inversion.sml",
  ],
];

/** Keeps the code that V8 compiles for the samples, so that real commands start sooner. */
export function makeCodeCache(folder) {
  const warmUp = join(folder, "warm-up.cjs");
  for (const samples of SAMPLES) {
    const commands = JSON.stringify(samples.map((sample) => sample.split(" ")));
    execFileSync(process.execPath, [warmUp, commands], { cwd: ROOT, stdio: "pipe", timeout: 300_000 });
  }
  rmSync(warmUp);
}
