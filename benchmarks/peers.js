// Builds the verifier of a peer for one pair. Only its search is timed, never this.
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";

const quietly = (cwd) => ({ cwd, stdio: ["ignore", "ignore", "inherit"] });

export const PEERS = {
  SPIN: {
    model: (pair) => pair.promela,
    build(model, pair, folder) {
      copyFileSync(model, join(folder, "model.pml"));
      execFileSync("spin", ["-a", ...pair.defines, "model.pml"], quietly(folder));
      execFileSync("gcc", ["-O2", "-w", "-DSAFETY", "-DHC4", "-o", "pan", "pan.c"], quietly(folder));
      return [join(folder, "pan"), ...pair.pan];
    },
    states(output) {
      const complete = output.includes("errors: 0") && !output.includes("too small");
      return complete ? Number(/(\S+) states, stored/.exec(output)[1]) : undefined;
    },
  },
  Rumur: {
    model: (pair) => pair.murphi,
    build(model, pair, folder) {
      const flags = ["--counterexample-trace", "off", "--output-format", "machine-readable", ...pair.rumur];
      execFileSync("rumur", [...flags, "--output", "verifier.c", model], quietly(folder));
      const compile = [
        "-std=c11",
        "-O3",
        "-march=native",
        "-w",
        "-o",
        "verifier",
        "verifier.c",
        "-lpthread",
        "-latomic",
      ];
      execFileSync("gcc", compile, quietly(folder));
      return [join(folder, "verifier")];
    },
    states(output) {
      const summary = /<summary states="(\d+)"[^>]* errors="0"/.exec(output);
      return summary === null ? undefined : Number(summary[1]);
    },
  },
};
