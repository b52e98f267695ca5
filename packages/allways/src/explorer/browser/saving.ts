import type { Violation } from "@allways/engine";
import type { SteppedRun } from "@allways/engine/stepper";
import { replayable, traceFileText } from "../../files/trace-format.ts";
import type { ExplorerProgram } from "../data.ts";
import { settingsOf } from "../program.ts";

export function download(path: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: path.split(/[/\\]/).at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The format holds counterexamples, so a run that breaks nothing is saved as one that replay finds to hold. */
export function savedRun(program: ExplorerProgram, run: SteppedRun, violation: Violation | undefined): string {
  const { steps: trace, processes, end, undelivered, invalidated } = run;
  const harmless = {
    kind: "invariant",
    message: "nothing fails in this run",
    shortest: false,
    notes: [],
    hints: [],
  } as const;
  return traceFileText({
    files: program.sources.map(({ file }) => ({ file, path: file.split(/[/\\]/).at(-1) as string })),
    options: replayable({ ...settingsOf(program), ...violation?.bounds }),
    violation: violation ?? { ...harmless, trace, processes, end, undelivered, invalidated },
  });
}
