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
  WORD_BITS,
  Word,
  WrongKind,
} from "../machine/values.ts";
import { any, big, char, type Members, on2, real, sign, string, time, word } from "./members.ts";

/** Makes the result of an integer operation, or raises `Overflow`. */
export type Fit = (value: bigint, context: Context) => Value;

export const unbounded: Fit = (value, context) => {
  return BigInt.asIntN(LIMITS.integerBits, value) === value ? integer(value) : refuseHugeInteger(context);
};

export function within(bits: number | undefined): Fit {
  return bits ? (value) => (BigInt.asIntN(bits, value) === value ? integer(value) : raise("Overflow")) : unbounded;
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

interface Operation {
  exact(a: bigint, b: bigint): bigint;
  inexact(a: number, b: number): number;
}

const OPERATIONS: Readonly<Record<string, Operation>> = {
  "+": { exact: (a, b) => a + b, inexact: (a, b) => a + b },
  "-": { exact: (a, b) => a - b, inexact: (a, b) => a - b },
  "*": { exact: (a, b) => a * b, inexact: (a, b) => a * b },
  div: { exact: (a, b) => (a - floorModulo(a, b)) / b, inexact: (a, b) => Math.floor(a / b) },
  mod: { exact: floorModulo, inexact: (a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b) },
};

/** The bits of a safe integer, with its sign. */
const SAFE_BITS = 54;

/** An operator that SML overloads. Values carry their kinds, so it picks its meaning as it runs. */
function overloaded({ exact, inexact }: Operation, bits: number | undefined): Primitive {
  const [fit, limit] = [within(bits), 2 ** (Math.min(bits ?? SAFE_BITS, SAFE_BITS) - 1)];
  return on2(any, any, (a, b, context) => {
    if (typeof a === "number" && typeof b === "number") {
      const result = inexact(a, b);
      // Adding zero turns -0 into 0.
      if (Math.abs(result) < limit) return result + 0;
    }
    if (a instanceof Real) return new Real(inexact(a.value, real(b)));
    if (a instanceof Word) return new Word(exact(a.value, word(b).value), commonWidth(a, word(b)));
    if (a instanceof Time) return new Time(exact(a.nanoseconds, time(b)));
    return fit(exact(big(a), big(b)), context);
  });
}

/** A constant in a property or in the library has no type. It has the default width, and takes on that of the other operand. */
function commonWidth(a: Word, b: Word): number {
  return a.bits === WORD_BITS ? b.bits : a.bits;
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

/** The arithmetic operators, for integers of some width or of none. */
export function arithmetic(bits: number | undefined): Members {
  const negate: Primitive = (value, context) => {
    if (value instanceof Real) return new Real(-value.value);
    return value instanceof Word ? new Word(-value.value, value.bits) : within(bits)(-big(value), context);
  };
  const abs: Primitive = (value, context) => {
    if (value instanceof Real) return new Real(Math.abs(value.value));
    return big(value) < 0n ? negate(value, context) : value;
  };
  const operators = Object.entries(OPERATIONS).map(([name, operation]) => [name, overloaded(operation, bits)] as const);
  // The machine itself adds safe integers for a native called "+" or "-", which is right only for a wide type.
  const isNarrow = bits !== undefined && bits < SAFE_BITS;
  return Object.fromEntries(
    [...operators, ["~", negate] as const, ["abs", abs] as const].map(([name, run]) => {
      return [name, { run, called: isNarrow && /^[-+]$/.test(name) ? `Int.${name}` : name }];
    }),
  );
}

/** Those of the top level. Typed code has them for all but integers, which do not overflow in code without types. */
export const OPERATORS: Members = {
  ...arithmetic(undefined),
  "/": on2(real, real, (a, b) => new Real(a / b)),
  "<": on2(any, any, (a, b) => compare(a, b) < 0),
  "<=": on2(any, any, (a, b) => compare(a, b) <= 0),
  ">": on2(any, any, (a, b) => compare(a, b) > 0),
  ">=": on2(any, any, (a, b) => compare(a, b) >= 0),
  "=": on2(any, any, equal),
  "<>": on2(any, any, (a, b, context) => !equal(a, b, context)),
};
