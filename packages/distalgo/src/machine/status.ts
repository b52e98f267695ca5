import type { Status } from "@allways/kernel";
import type { Unit } from "../code/unit.ts";
import { mayReadClock } from "./clocks.ts";
import { isIdle, offersOf } from "./offers.ts";
import { Mode, Phase, type Process, View } from "./state.ts";

export function viewOf(unit: Unit, { klass, phase, marks, fields, received, sent, clock }: Process): View | undefined {
  if (!klass.isWatched || phase < Phase.SetUp) return undefined;
  return new View(
    klass,
    marks.map((count, place) => Number(count > 0 && unit.places.all[place].isRead)),
    fields.map((value, slot) => (klass.fields[slot].isWatched ? value : undefined)),
    received?.seenBy(klass.received.watchers),
    sent?.seenBy(klass.sent.watchers),
    klass.isClockWatched ? clock : null,
  );
}

/** `counted` has the position in `Unit.places` of each of `Demand.places`. */
export function statusOf(unit: Unit, counted: readonly number[], process: Process): Status {
  const { klass, mode, phase, marks } = process;
  const isMain = klass === unit.main;
  return {
    kind: isMain ? "main" : klass.name,
    offers: offersOf(unit, process),
    finished: mode === Mode.Finished,
    idle: isIdle(process),
    main: isMain,
    canCrash: !isMain && phase === Phase.Started && mode !== Mode.Finished,
    readsClock: unit.clockUse && mayReadClock(unit.clockUse, process),
    places: counted.map((place) => Math.min(1, marks[place])),
    view: viewOf(unit, process),
  };
}
