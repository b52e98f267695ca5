import { type Shape, valueShape } from "@allways/kernel";
import type { ClassTable } from "@allways/python";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import type { History } from "./history.ts";
import { Phase, type Process, type Slots } from "./state.ts";

/** The watched part of a process. Properties read nothing else, and a read of anything else widens the watch. */
export class View {
  constructor(
    readonly klass: ProcessClass,
    readonly marks: readonly number[],
    readonly fields: Slots,
    readonly received: History | undefined,
    readonly sent: History | undefined,
    readonly clock: number | null,
    readonly globals: Slots | undefined,
    readonly classes: ClassTable | undefined,
    /** See `Process.upcoming`. */
    readonly upcoming: readonly View[] | undefined,
  ) {}

  /** The same data, in a process that stands at these places. */
  at(marks: readonly number[]): View {
    const { klass, fields, received, sent, clock, globals, classes } = this;
    return new View(klass, marks, fields, received, sent, clock, globals, classes, undefined);
  }
}

export function viewShape(): Shape<View> {
  return valueShape(View, "klass", "marks", "fields", "received", "sent", "clock", "globals", "classes", "upcoming");
}

export function viewOf(unit: Unit, process: Process): View | undefined {
  const { klass, marks, fields, received, sent, classes } = process;
  if (!klass.isWatched || process.phase < Phase.SetUp) return undefined;
  return new View(
    klass,
    marks.map((count, place) => Number(count > 0 && unit.places.all[place].isRead)),
    fields.map((value, slot) => (klass.fields[slot].isWatched ? value : undefined)),
    received?.seenBy(klass.received.watchers),
    sent?.seenBy(klass.sent.watchers),
    klass.isClockWatched ? process.clock : null,
    klass.isModuleWatched ? process.globals : undefined,
    klass.isModuleWatched && !classes?.isEmpty ? classes : undefined,
    process.upcoming,
  );
}
