// Setting processes up takes many steps that say little, so the terminal tells them as one.
import type { Violation } from "@allways/engine";
import type { Change, TraceStep } from "@allways/kernel";
import { isStartUp } from "./steps.ts";

/** The steps from `first` to `last`, as if one process had taken them at once. */
export interface StartUp {
  readonly first: number;
  readonly last: number;
  readonly step: TraceStep;
}

/** The run's first stretch of start-up steps, if there are several. It ends before a loop, and before the last step. */
export function openingStartUp({ trace, loop }: Violation): StartUp | undefined {
  const first = trace.findIndex(isStartUp);
  if (first < 0) return undefined;
  const leader = trace[first].message?.from ?? trace[first].process;
  const onlyObeys = ({ process, events, stops }: TraceStep): boolean =>
    events.length === 0 && !stops.some((stop) => stop.process === process && stop.finished === true);
  const joins = (step: TraceStep): boolean => isStartUp(step) && (step.process === leader || onlyObeys(step));
  const limit = Math.min(trace.length - 1, loop ?? trace.length);
  let end = first;
  while (end < limit && joins(trace[end])) end++;
  const steps = trace.slice(first, end);
  const events = steps.flatMap((step) => step.events);
  if (steps.length < 2 || events.length === 0) return undefined;
  return { first, last: end - 1, step: { ...trace[first], process: leader, events, changes: netChanges(steps) } };
}

function netChanges(steps: readonly TraceStep[]): Change[] {
  const net = new Map<string, Change>();
  for (const change of steps.flatMap(({ changes }) => changes)) {
    const key = `${change.process} ${change.name}`;
    net.set(key, { ...change, before: (net.get(key) ?? change).before });
  }
  return [...net.values()].filter(({ before, after }) => before !== after);
}
