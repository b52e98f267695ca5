// DistAlgo's Lamport clocks influence a run only through `logical_clock()` and patterns with `clk`. They leave the state
// once no process can come to such a read, and no message on its way can lead a process to one (`Clocks`).

import type { Tuple } from "@allways/python";
import { ClockUse } from "../code/clock-use.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type Instruction, Op } from "../code/instruction.ts";
import type { Pattern } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import type { Effects } from "./effects.ts";
import { isCall } from "./liveness.ts";
import { callsPrimitive, messageOperand, messageOutline, usersOf } from "./operands.ts";

/** Leaves the clocks out if nothing reads them, and else finds out what does. */
export function forgetClocks(unit: Unit, codes: readonly Code[], effects: Effects): void {
  const { classes } = unit;
  const entries = classes
    .flatMap(({ received, sent, handlers }) => [...received.sites, ...sent.sites, ...handlers])
    .map(({ pattern }) => (pattern as Extract<Pattern, { items: unknown }>).items);
  // A process with a clock drops the messages of one without, so there it matters who has one.
  if (!classes.every(({ settings }) => settings.clock) || entries.some(([, , stamp]) => stamp.kind !== "any")) return;
  if (classes.some(({ isClockWatched }) => isClockWatched)) return;
  if (codes.some(({ instructions }) => instructions.some((each) => callsPrimitive(each, "logical_clock")))) {
    unit.forgotten.push("the Lamport clocks after their last read");
    const use = new ClockUse(entries.map(([message]) => message));
    const showsClock = (code: Code, pc: number): boolean =>
      callsPrimitive(code.instructions[pc], "logical_clock") && !goesUnread(unit, use, code, pc);
    findReads(unit, use, codes, effects, showsClock);
    unit.clockUse = use;
  } else {
    unit.forgotten.push("the Lamport clocks");
    for (const { settings } of classes) settings.clock = false;
  }
}

/** To send a message whose handler reads a clock counts as a read, and so does to create a process. */
export function findReads(
  unit: Unit,
  use: ClockUse,
  codes: readonly Code[],
  effects: Effects,
  showsClock: (code: Code, pc: number) => boolean,
): void {
  const isRead = (code: Code, instruction: Instruction, pc: number): boolean =>
    callsPrimitive(instruction, "new") ||
    showsClock(code, pc) ||
    (callsPrimitive(instruction, "send") && use.wakesReader(messageOutline(code, pc)));
  const mayRead = (code: Code): boolean =>
    effects.of(code) === Effect.Any ||
    [...effects.reachedFrom([code])].some(({ instructions }) => instructions.some((each) => use.reads.has(each)));
  const handlers = unit.classes.flatMap(({ ownHandlers }) => ownHandlers);
  for (let known = -1; known !== use.handlers.length; ) {
    known = use.handlers.length;
    for (const code of codes) {
      for (const [pc, instruction] of code.instructions.entries()) {
        if (isRead(code, instruction, pc)) use.reads.add(instruction);
      }
    }
    use.handlers = handlers.filter(({ code }) => mayRead(code));
  }
}

/** Whether the value computed at `pc` goes only to an unseen output, or to a part of a message that nobody reads. */
function goesUnread(unit: Unit, use: ClockUse, code: Code, pc: number): boolean {
  const { instructions } = code;
  const [first, ...others] = usersOf(code, pc);
  if (first === undefined || others.length > 0) return false;
  const user = instructions[first];
  if (isCall(user)) return (user.data as CallSite).isSilent && (user.data as CallSite).keywords.length === 0;
  if (user.op !== Op.Tuple || unit.classes.some((klass) => klass.findMethod("send"))) return false;
  const [send] = usersOf(code, first);
  const isUnread =
    callsPrimitive(instructions[send] ?? user, "send") &&
    messageOperand(instructions[send]) === user.dst &&
    !use.isPartRead(messageOutline(code, send) as Tuple, user.args.indexOf(instructions[pc].dst));
  // A step can end on the way to the send.
  for (let at = pc + 1; isUnread && at <= send; at++)
    use.addHolder(code, at, at <= first ? instructions[pc].dst : user.dst);
  return isUnread;
}
