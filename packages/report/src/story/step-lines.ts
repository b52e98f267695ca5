import type { Located } from "@allways/kernel";
import { type Row, Rows } from "./rows.ts";
import type { Run } from "./run.ts";
import { clip } from "./words.ts";

const LONGEST_LINE = 300;

/** Each of the last `count` steps of a run in one line, with its number and the first place that it names. */
export function stepLines(run: Run, count: number): { number: number; text: string; at?: Located }[] {
  const story = new Rows(run, LONGEST_LINE);
  return [...run.trace.keys()].slice(-count).map((index) => {
    const rows = story.ofStep(index);
    const text = rows.map(({ who, text }) => (who === undefined ? text : `${who} ${text}`)).join("; ");
    const at = [...rows.map((row) => row.at), run.trace[index]].find((place) => place?.line !== undefined);
    return { number: index + 1, text: clip(text, LONGEST_LINE), at };
  });
}

/** The rows of a few steps that are not yet part of a run. */
export function stepRows(trace: Run["trace"]): Row[] {
  const story = new Rows({ trace, processes: [], end: [], undelivered: [] }, LONGEST_LINE);
  return [...trace.keys()].flatMap((index) => story.ofStep(index));
}
