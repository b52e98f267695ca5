import type { Value } from "@allways/kernel";
import { unknownsIn } from "./copies.ts";
import type { Context } from "./native.ts";
import { Unknown } from "./unknown-value.ts";
import { Real, Time } from "./values.ts";

// The clock never runs backwards, and any amount of time may pass between two readings. A test can always find that
// much time has passed. That little has is certain to be possible only if nothing yet says otherwise.

/** The conversions that keep the sign of a time. */
const CONVERTS = /^(to|from)(Real|\w*[sS]econds|Large\w*|Int)$/;

/** How one value may compare with another: below, equal or above. */
export type Sign = -1 | 0 | 1;

/** The signs that a comparison can have, and those of them that some real run surely has. */
export interface Orderings {
  readonly possible: readonly Sign[];
  readonly certain: readonly Sign[];
}

const ANY_ORDER: Orderings = { possible: [-1, 0, 1], certain: [] };

function isReading(value: Value): value is Unknown {
  return value instanceof Unknown && value.source === "clock" && !value.isDerived;
}

function signOf(value: Value): number | undefined {
  const number = value instanceof Time ? value.nanoseconds : value instanceof Real ? value.value : value;
  return typeof number === "number" || typeof number === "bigint" ? Math.sign(Number(number)) : undefined;
}

/** Only the step that made a reading knows it for the present, so that step must still be able to choose. */
export function readClock(_: Value, context: Context): Unknown {
  context.needChoice();
  return new Unknown("clock");
}

/** Something that follows from the clock in a way that we do not track. */
export function fromClock(): Unknown {
  return Object.assign(new Unknown("clock"), { isDerived: true });
}

/** The result of arithmetic on the clock. It remembers enough to be compared, and to tell an old deadline from a new. */
export function clockResult(operator: string, operands: readonly Value[]): Unknown {
  const [left, right] = operands;
  const unknowns = operands.filter((operand) => operand instanceof Unknown);
  const result = fromClock();
  result.isOld = unknowns.some(({ isOld }) => isOld);
  result.isLoose = unknowns.some(({ isLoose }) => isLoose);
  result.moment = Math.max(...unknowns.map(({ moment }) => moment));
  if (operator === "+" && unknowns.length === 1) {
    result.origin = operands.find(isReading);
    if (result.origin && operands.some((operand) => signOf(operand) === 1)) result.role = "deadline";
  } else if (operator === "-" && isReading(left) && isReading(right) && left.moment > right.moment) {
    result.role = "elapsed";
  } else if (operator === "-" && left instanceof Unknown && isReading(right) && right.moment > 0) {
    result.remainsUntil = left;
  } else if (CONVERTS.test(operator) && unknowns[0].role === "elapsed") result.role = "elapsed";
  return result;
}

/** How the present, as a reading or as the time elapsed until it, compares with something known before. */
function presentAgainst(present: Value, other: Value): Orderings | undefined {
  if (!(present instanceof Unknown) || present.source !== "clock") return undefined;
  const isOpen = present.moment > 0 && !present.isLoose;
  if (present.role === "elapsed") {
    const sign = signOf(other);
    if (sign === undefined) return undefined;
    const certain: Sign[] = !isOpen ? [] : sign > 0 && !present.isOld ? [-1, 1] : [1];
    return { possible: sign > 0 ? [-1, 0, 1] : sign === 0 ? [0, 1] : [1], certain };
  }
  if (!isReading(present) || !(other instanceof Unknown) || other.moment >= present.moment) return undefined;
  const isAhead = other.role === "deadline" && !other.isOld && !other.isLoose;
  return { possible: isReading(other) ? [0, 1] : [-1, 0, 1], certain: !isOpen ? [] : isAhead ? [-1, 1] : [1] };
}

export function clockOrderings(left: Value, right: Value): Orderings & { readonly later: Sign } {
  if (left === right) return { possible: [0], certain: [0], later: 1 };
  const direct = presentAgainst(left, right);
  if (direct) return { ...direct, later: 1 };
  const { possible, certain } = presentAgainst(right, left) ?? ANY_ORDER;
  const mirrored = (signs: readonly Sign[]): Sign[] => signs.map((sign) => (0 - sign) as Sign);
  return { possible: mirrored(possible), certain: mirrored(certain), later: -1 };
}

/** A timeout has fired, or a test has found that much time has passed. `held` is what the thread holds beside its frames. */
export function noteTimePassed(held: Value, { thread, runtime }: Context): void {
  if (!runtime.hasUnknowns) return;
  const unknowns = unknownsIn([held, ...thread.frames.map(({ slots }) => slots)]);
  for (const unknown of unknowns) if (unknown.source === "clock") unknown.isOld = true;
}
