// The assumptions on what properties see and on order. See `Assumptions`.
import type { Assumptions } from "./assumptions.ts";
import type { Code } from "./code.ts";
import type { Loop } from "./instruction.ts";
import type { ProcessClass } from "./process-class.ts";

/** No run invalidates these two. Tests withdraw them, to have a reference that takes no such shortcut. */
export const SOMETHING_IS_UNWATCHED = "something is unwatched";
export const SOME_LOOP_IGNORES_ORDER = "some loop ignores order";

export function isUnwatched(klass: ProcessClass, part: string): string {
  return `no property reads ${part} of ${klass.name}`;
}

export function classIsConstant(key: string): string {
  return `no process assigns to an attribute of the class ${key}`;
}

export function showsNothingUnasked({ instructions, name }: Code, pc: number): string {
  const { at, op } = instructions[pc];
  return `operation ${op} at ${name}:${at.line}:${at.column} makes no visible change without asking`;
}

export function ignoresOrder({ id }: Loop): string {
  return `loop ${id} ignores order`;
}

export function mayIgnoreOrder(assumptions: Assumptions, loop: Loop): boolean {
  return assumptions.holds(SOME_LOOP_IGNORES_ORDER) && assumptions.holds(ignoresOrder(loop));
}

export function ignoresRepeats({ id }: Loop): string {
  return `loop ${id} ignores repeats`;
}
