import { refuse } from "./diagnostic.ts";
import { LIMITS } from "./limits.ts";
import type { Span } from "./source.ts";

/** An exact integer. It is a bigint only if it is too big for a number, so equal ones are `===`. */
export type Integer = number | bigint;

/** `div` and `mod` round down; `quot` and `rem` round toward zero. */
export type IntegerOperation = "add" | "sub" | "mul" | "div" | "mod" | "quot" | "rem";

export const INTEGER_TOO_BIG = `an integer needs more than ${LIMITS.integerBits} bits`;

export function isInteger(value: unknown): value is Integer {
  return typeof value === "number" || typeof value === "bigint";
}

function normalize(value: bigint): Integer | undefined {
  const small = Number(value);
  if (Number.isSafeInteger(small)) return small;
  return (value < 0n ? -value : value) >> BigInt(LIMITS.integerBits) === 0n ? value : undefined;
}

export function parseInteger(digits: string, span: Span): Integer {
  const value = digits.length > LIMITS.integerBits ? undefined : normalize(BigInt(digits));
  return value ?? refuse("limit", INTEGER_TOO_BIG, span);
}

function calculateBig(operation: IntegerOperation, a: bigint, b: bigint): bigint {
  switch (operation) {
    case "add":
      return a + b;
    case "sub":
      return a - b;
    case "mul":
      return a * b;
    case "quot":
      return a / b;
    case "rem":
      return a % b;
    case "div":
      return (a - calculateBig("mod", a, b)) / b;
    case "mod":
      return ((a % b) + b) % b;
  }
}

/** Undefined if the result is past the limit on integers. A divisor must not be zero. */
export function calculate(operation: IntegerOperation, a: Integer, b: Integer): Integer | undefined {
  if (typeof a === "number" && typeof b === "number") {
    const quick = operation === "add" ? a + b : operation === "sub" ? a - b : operation === "mul" ? a * b : undefined;
    // Adding zero turns -0 into 0.
    if (quick !== undefined && Number.isSafeInteger(quick)) return quick + 0;
  }
  return normalize(calculateBig(operation, BigInt(a), BigInt(b)));
}
