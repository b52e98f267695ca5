import { Halt, type Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { raise } from "../machine/constructors.ts";
import { Event } from "../machine/events.ts";
import { type Context, isFunction, type Primitive } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import {
  Char,
  Cons,
  Constructor,
  Data,
  integer,
  Real,
  SmlArray,
  SmlRecord,
  Time,
  Unknown,
  Vector,
  Word,
  WrongKind,
} from "../machine/values.ts";
import { any, big, char, type Members, on2, real, sign, string, time, word } from "./members.ts";

export const INT_BITS = 63;

export function checkedInteger(value: bigint, context: Context): Value {
  if (BigInt.asIntN(INT_BITS, value) === value) return integer(value);
  if (!context.runtime.hasBigIntegers) raise("Overflow");
  if (BigInt.asIntN(LIMITS.integerBits, value) !== value) refuseHugeInteger(context);
  return value;
}

export function refuseHugeInteger(context: Context): never {
  throw new Halt("limit", `an integer has more than ${LIMITS.integerBits} bits`, context.at);
}

export function divisor(value: bigint): bigint {
  return value === 0n ? raise("Div") : value;
}

function floorModulo(a: bigint, b: bigint): bigint {
  return ((a % divisor(b)) + b) % b;
}

/** An operator that SML overloads. Values carry their kinds, so it picks its meaning as it runs. */
function overloaded(
  exact: (a: bigint, b: bigint) => bigint,
  inexact: (a: number, b: number) => number,
  hasReals: boolean,
): Primitive {
  return on2(any, any, (a, b, context) => {
    if (typeof a === "number" && typeof b === "number") {
      const result = inexact(a, b);
      // Adding zero turns -0 into 0.
      if (Number.isSafeInteger(result)) return result + 0;
    }
    if (a instanceof Real && hasReals) return new Real(inexact(a.value, real(b)));
    if (a instanceof Word) return new Word(exact(a.value, word(b).value), commonWidth(a, word(b)));
    if (a instanceof Time) return new Time(exact(a.nanoseconds, time(b)));
    return checkedInteger(exact(big(a), big(b)), context);
  });
}

/** A literal has the default width, and takes on that of the other operand. */
function commonWidth(a: Word, b: Word): number {
  return a.bits === INT_BITS ? b.bits : a.bits;
}

function compare(a: Value, b: Value): number {
  if (a instanceof Real) return sign(a.value, real(b));
  if (typeof a === "string") return sign(string(a), string(b));
  if (a instanceof Char) return sign(a.code, char(b));
  if (a instanceof Word) return sign(a.value, word(b).value);
  if (a instanceof Time) return sign(a.nanoseconds, time(b));
  return typeof a === "number" && typeof b === "number" ? sign(a, b) : sign(big(a), big(b));
}

function checkComparable(value: Value): void {
  if (isFunction(value) || value instanceof Event || value instanceof Unknown)
    throw new WrongKind("values that can be compared", value);
  if (typeof value === "string") string(value);
}

function comparedParts(value: Value): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  if (value instanceof Cons) return [value.head, value.tail];
  if (value instanceof Data) return [value.tag, value.argument];
  if (value instanceof SmlRecord) return value.values;
  return value instanceof Vector ? value.items : undefined;
}

function equalAtoms(a: Value, b: Value): boolean {
  if (a instanceof SmlArray) return a.cell === (b as SmlArray).cell;
  if (a instanceof Char || a instanceof Word || a instanceof Time || a instanceof Real) return compare(a, b) === 0;
  return a === b;
}

function kindOf(value: Value): unknown {
  if (Array.isArray(value)) return value.length;
  if (value === null) return Cons;
  if (value instanceof Constructor) return Data;
  if (value instanceof SmlRecord) return value.layout;
  return typeof value === "bigint" ? Number : (value as object).constructor;
}

/** Nothing checks types beforehand, and `count <> 1` on a ref must not pass for true. */
function checkAlike(a: Value, b: Value): void {
  checkComparable(a);
  checkComparable(b);
  if (kindOf(a) !== kindOf(b)) throw new WrongKind(`a value like ${show(a)}`, b);
}

const PAIRS_PAID_AT_ONCE = 64;

function equal(left: Value, right: Value, context: Context): boolean {
  const pending = [left, right];
  for (let work = 0; pending.length > 0; work++) {
    if (work % PAIRS_PAID_AT_ONCE === PAIRS_PAID_AT_ONCE - 1) context.spend(4 * PAIRS_PAID_AT_ONCE);
    const [b, a] = [pending.pop(), pending.pop()];
    checkAlike(a, b);
    const [ofA, ofB] = [comparedParts(a), comparedParts(b)];
    if (!ofA || !ofB) {
      if (!equalAtoms(a, b)) return false;
    } else if (ofA.length !== ofB.length) return false;
    else for (let index = ofA.length - 1; index >= 0; index--) pending.push(ofA[index], ofB[index]);
  }
  return true;
}

function negate(value: Value, context: Context): Value {
  if (value instanceof Real) return new Real(-value.value);
  return value instanceof Word ? new Word(-value.value, value.bits) : checkedInteger(-big(value), context);
}

const smallModulo = (a: number, b: number): number => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b);

export const OPERATORS: Members = {
  "+": overloaded(
    (a, b) => a + b,
    (a, b) => a + b,
    true,
  ),
  "-": overloaded(
    (a, b) => a - b,
    (a, b) => a - b,
    true,
  ),
  "*": overloaded(
    (a, b) => a * b,
    (a, b) => a * b,
    true,
  ),
  div: overloaded(
    (a, b) => (a - floorModulo(a, b)) / b,
    (a, b) => Math.floor(a / b),
    false,
  ),
  mod: overloaded(floorModulo, smallModulo, false),
  "/": on2(real, real, (a, b) => new Real(a / b)),
  "~": negate,
  abs: (value, context) => ((value instanceof Real ? value.value : big(value)) < 0 ? negate(value, context) : value),
  "<": on2(any, any, (a, b) => compare(a, b) < 0),
  "<=": on2(any, any, (a, b) => compare(a, b) <= 0),
  ">": on2(any, any, (a, b) => compare(a, b) > 0),
  ">=": on2(any, any, (a, b) => compare(a, b) >= 0),
  "=": on2(any, any, equal),
  "<>": on2(any, any, (a, b, context) => !equal(a, b, context)),
};
