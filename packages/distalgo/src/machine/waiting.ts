import { Halt } from "@allways/kernel";
import { PyError, type PyValue, raise } from "@allways/python";
import { Op, type Operation, type YieldPoint } from "../code/instruction.ts";
import { hasMessageWaiting } from "./own-messages.ts";
import { Frame, Mode } from "./state.ts";
import { GIVE_UP, type Vm } from "./vm.ts";

/**
 * A process has one timer, which starts afresh when it comes to an await with a timeout, and not at each message.
 * Time is abstract, so all that matters of the duration is whether there is one.
 */
export const startTimer: Operation = {
  run(vm: Vm, duration: PyValue) {
    if (typeof duration === "string") raise("TypeError", "a timeout must be a number, not a string");
    vm.port.resetsTimer();
    return duration !== null;
  },
};

/** Tests a pure condition from `start` on a copy of the frame. Gives `undefined` if it raises or needs a choice. */
export function tryCondition(vm: Vm, frame: Frame, start: number, endsAtPart: boolean): Frame | boolean | undefined {
  const copy = frame.copy();
  copy.pc = start;
  vm.trial = { frame: copy, endsAtPart };
  try {
    const holds = vm.runWhole(copy) as boolean | undefined;
    return holds === false ? copy : holds;
  } catch (error) {
    if (error === GIVE_UP || error instanceof PyError || error instanceof Halt) return undefined;
    throw error;
  } finally {
    vm.trial = undefined;
  }
}

/**
 * An await yields once without blocking. If nothing waits to be handled and its conditions are false, that yield
 * offers just what blocking does, so the process blocks at once.
 */
export function arriveAtYield(vm: Vm, frame: Frame, point: YieldPoint): void {
  const { process } = vm;
  if (vm.atomic > 0) vm.unsupported("a label or await in a function that the library calls, or in a generator,");
  process.mode = Mode.Yielding;
  if (point.label !== undefined) vm.port.narrator?.note(`is at the label ${point.label}`, vm.at);
  if (!point.await?.isPure || process.jobs.length > 0) return;
  // A message that is known to wait comes before any timeout.
  if (hasMessageWaiting(process) && frame.code.instructions[point.await.block].target >= 0) return;
  const failed = tryCondition(vm, frame, point.handle + 1, false);
  if (!(failed instanceof Frame)) return;
  frame.registers = failed.registers;
  frame.pc = point.await.block;
  process.mode = Mode.Blocked;
}

/** The yield point at which a frame stands, if it is at one. */
export function yieldPointOf({ code, pc }: Frame): YieldPoint | undefined {
  const { op, data } = code.instructions[pc];
  return op === Op.Yield || op === Op.Block || op === Op.Handle ? (data as YieldPoint) : undefined;
}
