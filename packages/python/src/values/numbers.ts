import { LIMITS } from "@allways/syntax";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import { type BinaryOperator, type Int, PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES, typeName } from "../model/types.ts";
import { floatRepr } from "../text/decimal.ts";
import { settle } from "./draw.ts";
import { Reading } from "./reading.ts";

export class PyFloat extends PyObject {
  constructor(readonly value: number) {
    super();
  }

  get type(): PyClass {
    return TYPES.float;
  }

  override truth(): boolean {
    return this.value !== 0;
  }

  override isSame(other: PyObject): boolean {
    return other instanceof PyFloat && Object.is(other.value, this.value);
  }

  override repr(): string {
    return floatRepr(this.value);
  }
}

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function normalizeInt(value: bigint): Int {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function bitLength(value: Int): number {
  const digits = (value < 0 ? -value : value).toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}

export function intOf(value: PyValue): Int | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  return typeof value === "boolean" ? Number(value) : undefined;
}

/** The exact value of a bool, int or float. JavaScript compares numbers with bigints exactly. */
export function numberOf(value: PyValue): Int | undefined {
  return value instanceof PyFloat ? value.value : intOf(value);
}

function operand(host: Host, given: PyValue, conversion: string): PyValue {
  const value = settle(host, given);
  if (value instanceof Reading) host.unsupported("using a clock reading where an exact number is needed");
  if (!(value instanceof PyInstance)) return value;
  if (conversion === "__index__" && intOf(value.wrapped ?? null) !== undefined) return unwrap(value);
  const own = value.special(host, conversion);
  if (own === undefined) return unwrap(value);
  if (conversion === "__float__" && !(unwrap(own) instanceof PyFloat))
    raise("TypeError", `__float__ returned non-float (type ${typeName(own)})`);
  return unwrap(own);
}

export function asInt(host: Host, value: PyValue): Int {
  if (typeof value === "number") return value;
  return (
    intOf(operand(host, value, "__index__")) ??
    raise("TypeError", `'${typeName(value)}' object cannot be interpreted as an integer`)
  );
}

/** For a count or an index, where the last digits of a huge number don't matter. */
export function asInteger(host: Host, value: PyValue): number {
  return Number(asInt(host, value));
}

export function asFloat(host: Host, value: PyValue): number {
  return toFloat(
    numberOf(operand(host, value, "__float__")) ?? raise("TypeError", `must be real number, not ${typeName(value)}`),
  );
}

export function toFloat(value: Int): number {
  if (typeof value === "number") return value;
  const float = Number(value);
  return Number.isFinite(float) ? float : raise("OverflowError", "int too large to convert to float");
}

/** The int of a float that has no fraction. */
export function wholeToInt(value: number): Int {
  if (Number.isNaN(value)) raise("ValueError", "cannot convert float NaN to integer");
  if (!Number.isFinite(value)) raise("OverflowError", "cannot convert float infinity to integer");
  return Number.isSafeInteger(value) ? value + 0 : BigInt(value);
}

export function checkBits(host: Host, bits: number): void {
  if (bits > LIMITS.integerBits) host.limit(`An integer would have more than ${LIMITS.integerBits} bits.`);
  host.work(bits >> 6);
}

/** The common cases, or `undefined` when the result needs more care. */
function smallBinary(operator: BinaryOperator, a: number, b: number): number | undefined {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b + 0;
    case "%":
      return b > 0 && a >= 0 ? a % b : undefined;
    case "//":
      return b > 0 && a >= 0 ? (a - (a % b)) / b : undefined;
    default:
      return undefined;
  }
}

export function intBinary(host: Host, operator: BinaryOperator, a: Int, b: Int): PyValue | undefined {
  if (typeof a === "number" && typeof b === "number") {
    const result = smallBinary(operator, a, b);
    if (Number.isSafeInteger(result)) return result;
  }
  if (operator === "/") return new PyFloat(divideInts(a, b));
  if (operator === "**" && b < 0) return floatBinary(host, operator, toFloat(a), toFloat(b));
  const result = bigBinary(host, operator, BigInt(a), BigInt(b));
  if (result === undefined) return undefined;
  const int = normalizeInt(result);
  if (typeof int === "bigint") checkBits(host, bitLength(int));
  return int;
}

function bigBinary(host: Host, operator: BinaryOperator, a: bigint, b: bigint): bigint | undefined {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "//":
    case "%": {
      if (b === 0n) raise("ZeroDivisionError", "integer division or modulo by zero");
      const remainder = ((a % b) + b) % b;
      return operator === "%" ? remainder : (a - remainder) / b;
    }
    case "**":
      if (a >= -1n && a <= 1n) return b === 0n ? 1n : a ** (2n - (b % 2n));
      checkBits(host, (bitLength(a) - 1) * Number(b));
      return a ** b;
    case "<<":
    case ">>":
      if (b < 0n) raise("ValueError", "negative shift count");
      if (operator === ">>" || a === 0n) return a >> b;
      checkBits(host, Number(b));
      return a << b;
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      return undefined;
  }
}

export function divideInts(a: Int, b: Int): number {
  if (b === 0) raise("ZeroDivisionError", "division by zero");
  if (typeof a === "number" && typeof b === "number") return a / b;
  // A quotient of over 64 bits, whose last bit says whether anything remains, rounds as the true one does.
  const shift = 66 + bitLength(b) - bitLength(a);
  const top = BigInt(a < 0 ? -a : a) << BigInt(Math.max(shift, 0));
  const bottom = BigInt(b < 0 ? -b : b) << BigInt(Math.max(-shift, 0));
  const half = Math.trunc(shift / 2);
  const size = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n)) * 2 ** -half * 2 ** (half - shift);
  if (!Number.isFinite(size)) raise("OverflowError", "integer division result too large for a float");
  return a < 0 !== b < 0 ? -size : size;
}

export function hasMinusSign(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

function floatDivision(a: number, b: number): { quotient: number; remainder: number } {
  const truncated = a % b;
  const isOff = truncated !== 0 && truncated < 0 !== b < 0;
  const quotient = Math.round((a - truncated) / b) - (isOff ? 1 : 0);
  const remainder = isOff ? truncated + b : truncated;
  return {
    quotient: quotient === 0 ? (hasMinusSign(a / b) ? -0 : 0) : quotient,
    remainder: remainder === 0 ? (b < 0 ? -0 : 0) : remainder,
  };
}

function floatPower(host: Host, a: number, b: number): number {
  if (a === 1 || (a === -1 && Math.abs(b) === Infinity)) return 1;
  if (a === 0 && b < 0 && b > -Infinity) raise("ZeroDivisionError", "0.0 cannot be raised to a negative power");
  const areFinite = Number.isFinite(a) && Number.isFinite(b);
  if (areFinite && a < 0 && !Number.isInteger(b)) host.unsupported("a complex number");
  // JavaScript's own power can be off in the last place even where the exact result is at hand.
  const isExact =
    a !== 0 && Number.isSafeInteger(a) && Number.isInteger(b) && Math.abs(b * Math.log2(Math.abs(a) + 1)) < 1000;
  const exact = isExact ? BigInt(a) ** BigInt(Math.abs(b)) : undefined;
  const result =
    exact === undefined ? (b === 0.5 && a > 0 ? Math.sqrt(a) : a ** b) : b < 0 ? divideInts(1, exact) : Number(exact);
  return areFinite && !Number.isFinite(result) ? raise("OverflowError", 34, "Numerical result out of range") : result;
}

export function floatBinary(host: Host, operator: BinaryOperator, a: number, b: number): PyFloat | undefined {
  switch (operator) {
    case "+":
      return new PyFloat(a + b);
    case "-":
      return new PyFloat(a - b);
    case "*":
      return new PyFloat(a * b);
    case "/":
      return b === 0 ? raise("ZeroDivisionError", "float division by zero") : new PyFloat(a / b);
    case "//":
      return b === 0
        ? raise("ZeroDivisionError", "float floor division by zero")
        : new PyFloat(floatDivision(a, b).quotient);
    case "%":
      return b === 0 ? raise("ZeroDivisionError", "float modulo") : new PyFloat(floatDivision(a, b).remainder);
    case "**":
      return new PyFloat(floatPower(host, a, b));
    default:
      return undefined;
  }
}
