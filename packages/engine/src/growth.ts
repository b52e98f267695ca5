import type { Namer } from "@allways/kernel";
import { Sort, type Space, type State } from "@allways/kernel/search";
import type { Growth } from "./result.ts";

const SAMPLES = 48;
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

/** Whether a run of this length should keep its state at `index` for `growthAlong`. */
export function isSampled(index: number, length: number): boolean {
  return (length - 1 - index) % Math.ceil(length / SAMPLES) === 0;
}

/** The variables, inboxes and populations that never went back to an earlier value along one long run. */
export function growthAlong(space: Space, states: readonly State[]): Growth[] {
  const all = new Map<string, Series>();
  for (const [sample, state] of states.entries()) {
    space.load(state);
    measure(space, (key, what, value, hint) => {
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

function measure(space: Space, note: (key: string, what: string, value: string | number, hint?: string) => void): void {
  const { slots, vector, components, locals, inboxes, program } = space.store;
  const namer: Namer = {
    // Symmetry renames processes along the way, and that is no growth.
    nameOf: (name, label) => label ?? name.kind,
    read: (cell) => components.contentOf(vector.ids[slots.numberOf(cell)]),
  };
  const population = new Map<string, number>();
  for (const process of slots.processes) {
    const local = vector.ids[process];
    if (local === 0 || components.sortOf(local) !== Sort.local) continue;
    const { kind } = locals.profile(local);
    population.set(kind, (population.get(kind) ?? 0) + 1);
    const { variables } = program.machine.inspect(components.contentOf(local), slots.nameOf(process), namer);
    for (const { name, text, boundHint } of variables) note(`${process} ${name}`, `${kind}.${name}`, text, boundHint);
    const waiting = inboxes.list(space.store.inboxOf(process)).length;
    note(`${process}`, `the messages on their way to ${kind}`, waiting, "--max-queue N");
  }
  for (const [kind, count] of population) note(`#${kind}`, `the number of ${kind} processes`, count);
  for (let cell = 0; cell < slots.width; cell++) {
    if (slots.isCell[cell] === 0 || vector.ids[cell] === 0) continue;
    const content = program.machine.show(components.contentOf(vector.ids[cell]), namer);
    note(`${cell}`, "the content of a shared cell or mailbox", content, "--max-queue N for a mailbox, or --bound EXPR");
  }
}
