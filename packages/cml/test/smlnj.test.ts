// Whatever a random program does on the real SML/NJ must be among our outcomes.
//   ALLWAYS_SMLNJ=sml ALLWAYS_RUNS=500 npx vitest run packages/cml/test/smlnj.test.ts
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cmlPrograms } from "./support/cml-programs.ts";
import { endsOf, sml } from "./support/run.ts";

const SMLNJ = process.env.ALLWAYS_SMLNJ;
const PROGRAMS = Number(process.env.ALLWAYS_RUNS ?? 20);
const SEED = Number(process.env.SEED ?? 1);
const SCHEDULES = 15;
const PROGRAMS_PER_PROCESS = 100;
const LIBRARIES = ["$cml/cml.cm", "$cml/cml-lib.cm", "$/smlnj-lib.cm"];

/** For each program, the ways in which it was seen to end. */
function realEnds(programs) {
  const script = [
    "Control.Print.signatures := 0;",
    ...LIBRARIES.map((library) => `CM.autoload "${library}";`),
    readFileSync(join(import.meta.dirname, "support/smlnj-harness.sml"), "utf8"),
    ...programs.map((text, number) => `local ${text} in val () = Harness.run (${number}, main, ${SCHEDULES}) end;`),
  ];
  const folder = mkdtempSync(join(tmpdir(), "smlnj-"));
  try {
    writeFileSync(join(folder, "all.sml"), script.join("\n"));
    const log = execFileSync(SMLNJ, ["all.sml"], {
      cwd: folder,
      input: "",
      encoding: "utf8",
      timeout: 90_000,
      maxBuffer: 1 << 26,
    });
    const runs = [...log.matchAll(/^run (\d+) (.*)$/gm)];
    expect(runs.length, log.slice(-2000)).toBe(programs.length * SCHEDULES);
    return programs.map((_, number) => new Set(runs.filter((run) => Number(run[1]) === number).map((run) => run[2])));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test(`${PROGRAMS} random programs do nothing on SML/NJ that we leave out`, { timeout: 3_600_000 }, async ({
  skip,
  annotate,
}) => {
  skip(!SMLNJ, "set ALLWAYS_SMLNJ to the sml command of an SML/NJ with CML");
  const programs = fc.sample(cmlPrograms, { seed: SEED, numRuns: PROGRAMS, unbiased: true });
  const missed = [];
  const totals = { seen: 0, listed: 0 };
  for (let first = 0; first < programs.length; first += PROGRAMS_PER_PROCESS) {
    const batch = programs.slice(first, first + PROGRAMS_PER_PROCESS);
    for (const [number, seen] of realEnds(batch).entries()) {
      const ours = await endsOf(sml(`${batch[number]}val _ = RunCML.doit (main, NONE)`), { workers: 1 });
      expect(ours, batch[number]).not.toContain("incomplete");
      const absent = [...seen].filter((end) => !ours.includes(end));
      if (absent.length > 0) missed.push({ program: batch[number], absent, ours });
      totals.seen += seen.size;
      totals.listed += ours.length;
    }
  }
  await annotate(`SML/NJ showed ${totals.seen} of the ${totals.listed} outcomes that we list`);
  expect(missed).toEqual([]);
});
