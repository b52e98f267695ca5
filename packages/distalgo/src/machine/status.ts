import type { Status } from "@allways/kernel";
import type { Unit } from "../code/unit.ts";
import { canBeDeceived } from "./byzantine.ts";
import { mayReadClock } from "./clocks.ts";
import { shownView } from "./observation.ts";
import { isIdle, offersOf } from "./offers.ts";
import { canRestart } from "./restarting.ts";
import { Mode, Phase, type Process } from "./state.ts";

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
    canRestart: canRestart(process),
    fault: canBeDeceived(unit, process) ? "is deceived" : undefined,
    readsClock: unit.clockUse && (unit.forgeries.length > 0 || mayReadClock(unit.clockUse, process)),
    places: counted.map((place) => Math.min(1, marks[place])),
    view: shownView(unit, process),
  };
}
