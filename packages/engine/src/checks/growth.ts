import type { State } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import { type Path, unfold } from "../explore/paths.ts";
import type { ReducedModel } from "../explore/reduced-model.ts";
import type { Growth } from "../result.ts";

const SAMPLES = 48;
/** So much of a run is enough to show what grows along it. */
const LONGEST_RUN = 200_000;
/** To follow a run can cost far more than finding it did, so that gets this long, and half as long as the search. */
const LEAST_SECONDS = 5;
/** A variable has to take this many values along one run to count as growing. */
const FEWEST_VALUES = 4;
const MOST_REPORTED = 3;

interface Series {
  readonly what: string;
  hint: string | undefined;
  /** Its text, or a count, each time that it changed. */
  readonly values: (string | number)[];
  /** The sample in which it last changed. */
  changed: number;
}

/** What kept growing along the way to the newest state of a search that was cut short. */
export function growthAlongPath(subject: Subject, reduced: ReducedModel, [newest]: readonly Path[]): Growth[] {
  if (newest === undefined) return [];
  const { model, limits } = subject;
  limits.isLifted = true;
  const deadline = 1.5 * limits.seconds + LEAST_SECONDS;
  const states: State[] = [];
  for (const { successors, index } of unfold(model, reduced, newest.slice(0, LONGEST_RUN))) {
    if (states.push(successors.target(index)) > LONGEST_RUN || limits.seconds > deadline) break;
  }
  return growthAlong(subject, states);
}

/** The variables, inboxes and populations that never went back to an earlier value along one long run. */
export function growthAlong({ model, view }: Subject, run: readonly State[]): Growth[] {
  const states = run.filter((_, index) => (run.length - 1 - index) % Math.ceil(run.length / SAMPLES) === 0);
  const all = new Map<string, Series>();
  for (const [sample, state] of states.entries()) {
    model.load(state);
    view.measure((key, what, value, hint) => {
      const series = all.get(key) ?? { what, hint, values: [], changed: 0 };
      all.set(key, series);
      series.hint = hint ?? series.hint;
      if (series.values.at(-1) === value) return;
      series.values.push(value);
      series.changed = sample;
    });
  }
  const growing = [...all.values()]
    .filter((series) => series.changed >= states.length / 2 && grows(series.values))
    .sort((a, b) => b.values.length - a.values.length);
  const distinct = new Map(growing.map(({ what, hint }) => [what, { what, ...(hint !== undefined && { hint }) }]));
  return [...distinct.values()].slice(0, MOST_REPORTED);
}

function grows(values: readonly (string | number)[]): boolean {
  if (values.length < FEWEST_VALUES) return false;
  if (typeof values[0] === "string") return new Set(values).size === values.length;
  const counts = values as number[];
  const half = counts.length >> 1;
  const [early, late] = [Math.max(...counts.slice(0, half)), Math.max(...counts.slice(half))];
  return late > early && counts[counts.length - 1] >= Math.max(FEWEST_VALUES, early);
}
