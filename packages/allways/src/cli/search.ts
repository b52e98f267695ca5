import type { Report, Verdict, Violation } from "@allways/engine";
import { checkText, coverageText, listed, outcomesText, plain, replayText, type TextOptions } from "@allways/report";
import { check, hunt, outcomes, refines, replay, simulate, type WithSources } from "../api.ts";
import { hasTrace } from "../files/outputs.ts";
import type { Command } from "../options/commands.ts";
import type { Settings } from "../options/types.ts";
import type { Invocation } from "../options/words.ts";
import { asReport } from "../report.ts";
import { EXIT_CODES, jsonText } from "./failure.ts";
import type { Terminal } from "./terminal.ts";

type Ending = { readonly violation?: Violation } & ({ readonly verdict: Verdict } | { readonly complete: boolean });

function filesNote({ trace = [], graph, lcov }: Settings, violation: Violation | undefined): string {
  const written = [...(hasTrace(violation) ? trace : []), graph, lcov].filter((file) => file !== undefined);
  const notes = written.length > 0 ? [`Wrote ${listed(written)}.`] : [];
  if (trace.length > 0 && !hasTrace(violation)) notes.push(`There is no trace to write to ${listed(trace, "or")}.`);
  return notes.map((note) => `${plain(note)}\n`).join("");
}

/** Runs a command that is one call of the API, and prints its result. */
export async function runSearch(
  command: Exclude<Command, "test" | "explore" | "lsp">,
  { operands, settings }: Invocation,
  { out, err, signal, onProgress }: Terminal,
): Promise<number> {
  const { json, coverage: wantsCoverage, ...rest } = settings;
  const options = { ...rest, signal, onProgress };

  function print<Result extends Ending>(
    answer: WithSources<Result>,
    text: (report: Report<Result>, style: TextOptions) => string,
  ): number {
    const report = asReport(answer);
    const ending: Ending = report.result;
    const isWhole = "verdict" in ending ? ending.verdict === "verified" : ending.complete;
    if (json) out.write(jsonText(wantsCoverage ? { ...ending, coverage: report.coverage } : ending));
    else out.write(text(report, out.style) + (wantsCoverage ? `\n${coverageText(report, out.style)}` : ""));
    if (!json && wantsCoverage && !isWhole) out.write("note: this covers only the runs that were tried\n");
    if (!json) err.write(filesNote(settings, ending.violation));
    if ("verdict" in ending) return EXIT_CODES[ending.verdict];
    return ending.complete ? EXIT_CODES.verified : EXIT_CODES.incomplete;
  }

  switch (command) {
    case "check":
      return print(await check(operands, options), checkText);
    case "outcomes":
      return print(await outcomes(operands, options), outcomesText);
    case "simulate":
      return print(await simulate(operands, options), checkText);
    case "hunt":
      return print(await hunt(operands, options), checkText);
    case "refines":
      return print(await refines(operands[0], operands[1], options), checkText);
    case "replay": {
      const [trace, ...files] = operands;
      return print(await replay(trace, { ...options, program: files.length > 0 ? files : undefined }), replayText);
    }
  }
}
