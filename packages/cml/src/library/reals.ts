import type { Value } from "@allways/kernel";
import { raise } from "../machine/constructors.ts";
import type { Primitive } from "../machine/native.ts";
import { realText, withTilde } from "../machine/show.ts";
import { Data, fieldOf, followsMlton, Real, recordOf } from "../machine/values.ts";
import { type Fit, unbounded, within } from "./arithmetic.ts";
import {
  any,
  comparisons,
  curried,
  from,
  int,
  type Members,
  on,
  on2,
  on3,
  option,
  order,
  type Parser,
  parsing,
  real,
  sign,
} from "./members.ts";

export const MOST_DIGITS = 100;
const SMALLEST_NORMAL = 2 ** -1022;

const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

/** With this many decimals. Unlike `toFixed`, it never has an exponent, and rounds a tie to the even digit. */
export function fixed(size: number, decimals: number): string {
  if (size >= 1e21) return BigInt(size) + (decimals > 0 ? ".".padEnd(decimals + 1, "0") : "");
  const isTie = (size * 2 ** (decimals + 1)) % 2 === 1 && decimals < MOST_DIGITS;
  const down = isTie ? size.toFixed(decimals + 1).replace(/\.?5$/, "") : "";
  return /[02468]$/.test(down) ? down : size.toFixed(decimals);
}

/** In two steps, as the power itself may be out of range. */
function scaled(value: number, exponent: number): number {
  const half = Math.trunc(Math.max(-2046, Math.min(exponent, 2046)) / 2);
  return value === 0 || !Number.isFinite(value) ? value : value * 2 ** half * 2 ** (exponent - half);
}

function toManExp(value: number): Value {
  if (value === 0 || !Number.isFinite(value)) return recordOf({ man: new Real(value), exp: 0 });
  const guess = Math.floor(Math.log2(Math.abs(value)));
  const exp = Math.abs(scaled(value, -guess)) >= 1 ? guess + 1 : guess;
  return recordOf({ man: new Real(scaled(value, -exp)), exp });
}

function nextAfter(value: number, towards: number): number {
  if (Number.isNaN(towards) || !Number.isFinite(value) || value === towards)
    return Number.isNaN(towards) ? towards : value;
  if (value === 0) return Math.sign(towards) * Number.MIN_VALUE;
  const reals = Float64Array.of(value);
  new BigInt64Array(reals.buffer)[0] += value < towards === value > 0 ? 1n : -1n;
  return reals[0];
}

const parseReal: Parser = (text) => {
  const [whole, minus, digits] =
    /^\s*(?:\+|([-~]))?((?:\d+(?:\.\d+)?|\.\d+)(?:e[-+~]?\d+)?|inf(?:inity)?|nan)/i.exec(text) ?? [];
  if (!whole) return undefined;
  const size = /^i/i.test(digits) ? Number.POSITIVE_INFINITY : Number(digits.replace("~", "-"));
  return [new Real(minus ? -size : size), whole.length];
};

/** If one is NaN, these give the other. */
const ignoringNan =
  (pick: (a: number, b: number) => number) =>
  (a: number, b: number): number => {
    return Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b);
  };

function roundToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function toInteger(round: (value: number) => number, fit: Fit): Primitive {
  return on(real, (value, context) => {
    if (!Number.isFinite(value)) raise(Number.isNaN(value) ? "Domain" : "Overflow");
    return fit(BigInt(round(value)), context);
  });
}

function formatReal(format: Value, value: number, general: typeof realText): string {
  if (!Number.isFinite(value)) return realText(value);
  if (!(format instanceof Data)) return realText(value, 17);
  const given = option(format.argument);
  const digits = given === undefined ? undefined : int(given);
  if (digits !== undefined && (digits < Number(format.tag.name === "GEN") || digits > MOST_DIGITS)) raise("Size");
  if (format.tag.name === "GEN") return general(value, digits);
  const size = Math.abs(value);
  const text =
    format.tag.name === "FIX" ? fixed(size, digits ?? 6) : size.toExponential(digits ?? 6).replace(/e\+?/, "E");
  return withTilde(isNegative(value) ? `-${text}` : text);
}

const unary = (run: (value: number) => number): Primitive => on(real, (value) => new Real(run(value)));
const binary = (run: (a: number, b: number) => number): Primitive => on2(real, real, (a, b) => new Real(run(a, b)));

export function reals(intBits: number): Members {
  const fit = within(intBits);
  const general: typeof realText = followsMlton(intBits)
    ? (...given) => realText(...given).replace(/\.0$/, "")
    : realText;
  return {
    ...from("", "+ - * / ~ abs"),
    ...comparisons(real),
    "==": on2(real, real, (a, b) => a === b),
    "!=": on2(real, real, (a, b) => a !== b),
    min: binary(ignoringNan(Math.min)),
    max: binary(ignoringNan(Math.max)),
    rem: binary((a, b) => a % b),
    sign: on(real, (value) => (Number.isNaN(value) ? raise("Domain") : sign(value, 0))),
    isNan: on(real, Number.isNaN),
    isFinite: on(real, Number.isFinite),
    fromInt: on(int, (value) => new Real(value)),
    fromLargeInt: "Real.fromInt",
    toLarge: unary((value) => value),
    floor: toInteger(Math.floor, fit),
    ceil: toInteger(Math.ceil, fit),
    round: toInteger(roundToEven, fit),
    trunc: toInteger(Math.trunc, fit),
    truncLarge: toInteger(Math.trunc, unbounded),
    realFloor: unary(Math.floor),
    realCeil: unary(Math.ceil),
    realRound: unary(roundToEven),
    realTrunc: unary(Math.trunc),
    toString: on(real, (value) => general(value)),
    fmt: curried(
      2,
      on2(any, real, (format, value) => formatReal(format, value, general)),
    ),
    ...parsing(parseReal),
    compare: on2(real, real, (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? raise("Unordered") : order(sign(a, b)))),
    "?=": on2(real, real, (a, b) => !(a < b || a > b)),
    unordered: on2(real, real, (a, b) => Number.isNaN(a) || Number.isNaN(b)),
    "*+": on3(real, real, real, (a, b, c) => new Real(a * b + c)),
    "*-": on3(real, real, real, (a, b, c) => new Real(a * b - c)),
    signBit: on(real, isNegative),
    sameSign: on2(real, real, (a, b) => isNegative(a) === isNegative(b)),
    copySign: binary((a, b) => (isNegative(b) ? -Math.abs(a) : Math.abs(a))),
    isNormal: on(real, (value) => Number.isFinite(value) && Math.abs(value) >= SMALLEST_NORMAL),
    checkFloat: unary((value) => (Number.isFinite(value) ? value : raise(Number.isNaN(value) ? "Div" : "Overflow"))),
    nextAfter: binary(nextAfter),
    toManExp: on(real, toManExp),
    fromManExp: (parts) => new Real(scaled(real(fieldOf(parts, "man")), int(fieldOf(parts, "exp")))),
    radix: { constant: 2 },
    precision: { constant: 53 },
    minNormalPos: { constant: new Real(SMALLEST_NORMAL) },
    posInf: { constant: new Real(Number.POSITIVE_INFINITY) },
    negInf: { constant: new Real(Number.NEGATIVE_INFINITY) },
    maxFinite: { constant: new Real(Number.MAX_VALUE) },
    minPos: { constant: new Real(Number.MIN_VALUE) },
  };
}

export function mathematics(): Members {
  const plain = ["sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log10", "sinh", "cosh", "tanh"] as const;
  return {
    ...Object.fromEntries(plain.map((name) => [name, unary(Math[name])])),
    ln: unary(Math.log),
    pow: binary(Math.pow),
    atan2: binary(Math.atan2),
    pi: { constant: new Real(Math.PI) },
    e: { constant: new Real(Math.E) },
  };
}
