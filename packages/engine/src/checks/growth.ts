import type { State } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import { type Path, unfold } from "../explore/paths.ts";
import type { ReducedModel } from "../explore/reduced-model.ts";
import type { Growth } from "../result.ts";
import { longRuns } from "./long-runs.ts";

const SAMPLES = 48;
/** So much of a run is enough to show what grows along it. */
const LONGEST_RUN = 200_000;
/** To follow a run can cost far more than finding it did, so that gets this long, and half as long as the search. */
const LEAST_SECONDS = 5;
/** A variable has to be larger than ever before this many times along one run to count as growing. */
const FEWEST_RECORDS = 7;
const MOST_REPORTED = 3;
const LONG_RUN = 100;

interface Series {
  readonly what: string;
  readonly isTotal: boolean;
  hint: string | undefined;
  /** Its text, or a count, each time that it changed. */
  readonly values: (string | number)[];
  /** The sample in which it last changed. */
  changed: number;
  /** Its largest size, how often that has risen, and the sample in which it last did. */
  largest: number;
  records: number;
  lastRecord: number;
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
  // Much rises at first in any program, so only a long run is evidence.
  if (states.length >= LONG_RUN) return growthAlong(subject, states);
  const found = new Map<string, Growth & { runs: number }>();
  for (const run of longRuns(subject, states)) {
    for (const growth of growthAlong(subject, run))
      found.set(growth.what, { ...growth, runs: (found.get(growth.what)?.runs ?? 0) + 1 });
  }
  const commonest = [...found.values()].sort((a, b) => b.runs - a.runs).slice(0, MOST_REPORTED);
  return commonest.map(({ runs: _, ...growth }) => growth);
}

/** The variables, inboxes and populations whose range kept rising along one long run. */
export function growthAlong({ model, view }: Subject, run: readonly State[]): Growth[] {
  const states = run.filter((_, index) => (run.length - 1 - index) % Math.ceil(run.length / SAMPLES) === 0);
  const all = new Map<string, Series>();
  for (const [sample, state] of states.entries()) {
    model.load(state);
    view.measure((key, what, value, hint, isTotal = false) => {
      const series = all.get(key) ?? {
        what,
        isTotal,
        hint,
        values: [],
        changed: 0,
        largest: -1,
        records: 0,
        lastRecord: 0,
      };
      all.set(key, series);
      series.hint = hint ?? series.hint;
      if (series.values.at(-1) === value) return;
      series.values.push(value);
      series.changed = sample;
      const size = sizeOf(value);
      if (size <= series.largest) return;
      series.largest = size;
      series.records++;
      series.lastRecord = sample;
    });
  }
  const growing = [...all.values()]
    .filter((series) => grows(series, states.length))
    .sort((a, b) => b.records - a.records);
  const named = growing.filter(({ isTotal }) => !isTotal);
  const shown = named.length > 0 ? named : growing;
  const distinct = new Map(shown.map((series) => [series.what, growthOf(series)]));
  return [...distinct.values()].slice(0, MOST_REPORTED);
}

function growthOf({ what, hint, values }: Series): Growth {
  // The hints bound a value from above.
  const falls = /^[-~]\d/.test(String(values.at(-1)));
  return { what, ...(hint !== undefined && !falls && { hint }) };
}

function grows({ values, records, lastRecord, changed }: Series, samples: number): boolean {
  const isLate = (sample: number): boolean => sample >= (2 * samples) / 3;
  if (records >= FEWEST_RECORDS && isLate(lastRecord)) return true;
  // A long value is shown abridged, and a fraction can change for ever without rising.
  const hidesItsSize = /…|\.\.\.|\d\.\d/.test(String(values.at(-1)));
  return hidesItsSize && isLate(changed) && values.length >= FEWEST_RECORDS && new Set(values).size === values.length;
}

/** Only finitely many values have a given size, in any language's notation. */
function sizeOf(value: string | number): number {
  if (typeof value === "number") return value;
  return (value.match(/\d+/g) ?? []).reduce((total, digits) => total + Number(digits), value.length);
}
