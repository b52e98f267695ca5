import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { Rows } from "../story/rows.ts";
import { SourceLines } from "../story/sources.ts";
import { openingStartUp } from "../story/start-up.ts";
import { loopText, propertyText } from "../story/steps.ts";
import { counted, placeText } from "../story/words.ts";
import { type Layout, wrap } from "./layout.ts";
import { Table } from "./table.ts";

/** A run longer than this is shown by its start, its end and the start of its loop. */
const MOST_STEPS = 300;
const FIRST_STEPS = 40;
const LAST_STEPS = 120;
/** What the step and process columns usually take. */
const MARGIN = 20;

function shownSteps({ trace, loop = 0 }: Violation): number[] {
  const isShown = (index: number): boolean =>
    index < FIRST_STEPS || index >= trace.length - LAST_STEPS || (index >= loop && index < loop + FIRST_STEPS);
  return [...trace.keys()].filter((index) => trace.length <= MOST_STEPS || isShown(index));
}

function runHeading({ trace, shortest }: Violation, file: string | undefined): string {
  const facts = [counted(trace.length, "step")];
  if (!shortest) facts.push("perhaps not the shortest");
  const lines = file === undefined ? "" : `; lines are in ${file}`;
  return `${shortest ? "The shortest run" : "A run"} that shows it (${facts.join(", ")}${lines}):`;
}

function endHeading({ kind, loop, trace }: Violation): string {
  if (trace.length === 0) return "At the start:";
  if (kind === "deadlock") return "Who waits, and for what:";
  return loop !== undefined && loop < trace.length ? "Where the loop starts and ends:" : "At the end:";
}

/** The verdict's line, with the property and the place that it is about. */
export function violationHeadline(violation: Violation, sources: readonly Source[], layout: Layout): string[] {
  const [first, ...rest] = wrap(`violated: ${violation.message}`, layout.width);
  const lines = [
    layout.paint("violated:", "bad") + layout.paint(first.slice("violated:".length), "strong"),
    ...rest.map((line) => layout.paint(line, "strong")),
  ];
  const property = propertyText(violation);
  if (property !== undefined) lines.push(...layout.labelled("  property", [property]));
  if (violation.kind === "deadlock") lines.push(...layout.labelled("  property", ["no deadlock"]));
  else if (violation.file !== undefined) {
    const code = new SourceLines(sources).at(violation);
    lines.push(...layout.labelled("  at", [code === "" ? placeText(violation) : `${placeText(violation)} | ${code}`]));
  }
  return lines;
}

/** The run, its last state and the findings, as blocks of lines. */
export function counterexample(violation: Violation, sources: readonly Source[], layout: Layout): string[][] {
  const rows = new Rows(violation, layout.width - MARGIN);
  const startUp = openingStartUp(violation);
  const steps = shownSteps(violation).flatMap((index) => {
    if (startUp === undefined || index < startUp.first || index > startUp.last) {
      return { index, last: index, rows: rows.ofStep(index) };
    }
    return index === startUp.first ? { index, last: startUp.last, rows: rows.ofStartUp(startUp) } : [];
  });
  // After an error, the place of the error says more than where the others stood.
  const end = violation.kind === "assertion" || violation.kind === "exception" ? [] : rows.ofEnd();
  const table = new Table([...steps.flatMap((step) => step.rows), ...end], new SourceLines(sources), layout);

  const run: string[] = [];
  let next = 0;
  for (const { index, last, rows } of steps) {
    if (index > next) {
      run.push(layout.paint(`… ${counted(index - next, "step")} left out: --trace FILE.html shows all …`, "faint"));
    }
    if (index === violation.loop) run.push(layout.paint("── the loop starts here ──", "alert"));
    for (const row of rows) run.push(...table.lines(row));
    next = last + 1;
  }
  const loop = loopText(violation);
  if (loop !== undefined) run.push(layout.paint(`── ${loop} ──`, "alert"));

  return [
    steps.length > 0
      ? wrap(runHeading(violation, table.file), layout.width).map((line) => layout.paint(line, "strong"))
      : [],
    run,
    end.length > 0 ? [layout.paint(endHeading(violation), "strong"), ...end.flatMap((row) => table.lines(row))] : [],
    [
      ...violation.notes.flatMap((note) => layout.labelled("note:", [note], "strong")),
      ...violation.hints.flatMap((hint) => layout.labelled("hint:", [hint], "strong")),
    ],
  ];
}
