// What a process is willing to do next.
import type { Offer } from "@allways/kernel";
import type { YieldPoint } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { operand } from "./frames.ts";
import { type Frame, Mode, type Process } from "./state.ts";

const STEP: Offer = { kind: "step" };
const MESSAGE: Offer = { kind: "message" };
const COMMAND: Offer = { kind: "message", commandsOnly: true };
const TIMEOUT: Offer = { kind: "timeout" };

function isTimed(frame: Frame): boolean {
  return operand(frame, frame.code.instructions[frame.pc].a) === true;
}

export function offersOf(unit: Unit, { mode, klass, frames, replies, clock }: Process): Offer[] {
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

export function isIdle({ mode, frames }: Process): boolean {
  if (mode !== Mode.Blocked) return false;
  const frame = frames[frames.length - 1];
  return (frame.code.instructions[frame.pc].data as YieldPoint).await?.isForever === true && !isTimed(frame);
}
