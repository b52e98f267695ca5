import { execFile } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "./root.js";

/** For each extension, checks that between them call the functions that most checks call. */
const SAMPLES = [
  ["benchmarks/lamport.da --mutex critical_section -- 2 1", "benchmarks/commit.da --json -- 3"],
  ["test/conformance/distalgo/paper-await-each-ack.dap"],
  ["benchmarks/philosophers.cml --max-states 2000 --json", "test/conformance/cml/nack-fires-on-loser.cml"],
  ["test/conformance/cml/account-server-records.sml", "test/conformance/cml/lock-order-inversion.sml"],
  ["test/conformance/asml/cyclic-machine-keeps-invariant.asml"],
  ["test/conformance/polygoth/conew-and-cometh.pgoth"],
];

/** Keeps the code that V8 compiles for the samples, so that real checks start sooner. */
export async function makeCodeCaches(folder) {
  const warmUp = join(folder, "warm-up.cjs");
  mkdirSync(join(folder, "cache"));
  const runs = SAMPLES.map((checks) => {
    const commands = JSON.stringify(checks.map((check) => ["check", ...check.split(" ")]));
    // The exit code is a sample's verdict, and a missing cache only costs time.
    return promisify(execFile)(process.execPath, [warmUp, commands], { cwd: ROOT, timeout: 60_000 }).catch(() => {});
  });
  await Promise.all(runs);
  rmSync(warmUp);
}
