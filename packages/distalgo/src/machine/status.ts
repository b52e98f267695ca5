import type { Offer, Status } from "@allways/kernel";
import type { YieldPoint } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { mayReadClock } from "./clocks.ts";
import { operand } from "./frames.ts";
import { type Frame, Mode, Phase, type Process, View } from "./state.ts";

const STEP: Offer = { kind: "step" };
const MESSAGE: Offer = { kind: "message" };
const COMMAND: Offer = { kind: "message", commandsOnly: true };
const TIMEOUT: Offer = { kind: "timeout" };

function isTimed(frame: Frame): boolean {
  return operand(frame, frame.code.instructions[frame.pc].a) === true;
}

function offersOf(unit: Unit, { mode, klass, frames, replies, clock }: Process): Offer[] {
  const isPatient = klass.isPatient && clock === null;
  switch (mode) {
    case Mode.Running:
      return [STEP];
    case Mode.Yielding:
      return isPatient ? [STEP] : [STEP, MESSAGE];
    case Mode.Blocked:
      return isTimed(frames[frames.length - 1]) ? [MESSAGE, TIMEOUT] : [MESSAGE];
    case Mode.Commanding: {
      const onwards: Offer = replies === 0 ? STEP : { kind: "replies", count: replies };
      return isPatient || unit.followsPapers ? [onwards] : [onwards, MESSAGE];
    }
    case Mode.Unstarted:
      return [(klass.isPatientAtFirst && clock === null) || unit.followsPapers ? COMMAND : MESSAGE];
    case Mode.Finished:
      return [];
  }
}

function isIdle({ mode, frames }: Process): boolean {
  if (mode !== Mode.Blocked) return false;
  const frame = frames[frames.length - 1];
  return (frame.code.instructions[frame.pc].data as YieldPoint).await?.isForever === true && !isTimed(frame);
}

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
