// What a process is willing to do next.
import type { Input, Name, Offer } from "@allways/kernel";
import type { PyValue } from "@allways/python";
import { ONE_CHANNEL_EACH, SETUPS_KEEP_QUIET } from "../code/assumptions.ts";
import type { YieldPoint } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { operand } from "./frames.ts";
import { hasMessageWaiting } from "./own-messages.ts";
import { type Frame, Mode, type Process } from "./state.ts";

const STEP: Offer = { kind: "step" };
const MESSAGE: Offer = { kind: "message" };
const COMMAND: Offer = { kind: "message", commandsOnly: true };
const TIMEOUT: Offer = { kind: "timeout" };

function isTimed(frame: Frame): boolean {
  return operand(frame, frame.code.instructions[frame.pc].a) === true;
}

function finishOf(process: PyValue): Offer {
  return { kind: "join", process: process as Name };
}

/** Whether a step at this point takes the first message of `Process.queue`. */
export function takesFromQueue({ mode, queue }: Process): boolean {
  return queue !== undefined && mode !== Mode.Running && mode !== Mode.Sending && mode !== Mode.Collecting;
}

function offersInMode(unit: Unit, process: Process): Offer[] {
  const { mode, klass, frames, replies, clock } = process;
  const { assumptions, followsPapers } = unit;
  const defersReceives = klass.defersReceives && clock === null;
  const next = takesFromQueue(process) ? STEP : MESSAGE;
  switch (mode) {
    case Mode.Running:
      return [STEP];
    case Mode.Yielding:
      return hasMessageWaiting(process) ? [next] : defersReceives ? [STEP] : [STEP, MESSAGE];
    case Mode.Blocked:
      return isTimed(frames[frames.length - 1]) ? [next, TIMEOUT] : [next];
    case Mode.Commanding:
    case Mode.Resolving: {
      if (hasMessageWaiting(process)) return [next];
      const onwards: Offer = replies === 0 ? STEP : { kind: "replies", count: replies };
      return (defersReceives && assumptions.holds(SETUPS_KEEP_QUIET)) || followsPapers ? [onwards] : [onwards, MESSAGE];
    }
    case Mode.Unstarted: {
      if (followsPapers || unit.request.model.start === "together") return [COMMAND];
      const mayWait = klass.defersUntilStart && clock === null && assumptions.holds(ONE_CHANNEL_EACH);
      return [mayWait && !hasMessageWaiting(process) ? COMMAND : next];
    }
    case Mode.Sending:
      return [STEP, ...(process.receivers?.items ?? []).map(finishOf)];
    case Mode.Collecting:
      return [MESSAGE];
    case Mode.Down:
      return process.ownMessages > 0 ? [MESSAGE] : [STEP, MESSAGE];
    case Mode.Finished:
      return [];
  }
}

export function offersOf(unit: Unit, process: Process): Offer[] {
  const offers = offersInMode(unit, process);
  return process.daemonOf ? [finishOf(process.daemonOf), ...offers] : offers;
}

/** Whether a daemon has taken the offer to be killed. */
export function isKilled({ daemonOf }: Process, input: Input): boolean {
  return daemonOf !== undefined && input.kind === "join" && input.offer === 0;
}

export function isIdle({ mode, frames }: Process): boolean {
  if (mode !== Mode.Blocked) return false;
  const frame = frames[frames.length - 1];
  return (frame.code.instructions[frame.pc].data as YieldPoint).await?.isForever === true && !isTimed(frame);
}
