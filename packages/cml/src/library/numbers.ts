import type { Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { NONE, optionOf, raise } from "../machine/constructors.ts";
import type { Primitive } from "../machine/native.ts";
import { realText, withTilde } from "../machine/show.ts";
import { Constructor, Data, integer, Real, Word, WrongKind } from "../machine/values.ts";
import { arithmetic, divisor, type Fit, refuseHugeInteger, unbounded, within } from "./arithmetic.ts";
import {
  any,
  big,
  comparisons,
  curried,
  from,
  int,
  type Members,
  on,
  on2,
  option,
  type Reader,
  real,
  sign,
  string,
  word,
} from "./members.ts";

const RADIXES: ReadonlyMap<string, number> = new Map(Object.entries({ BIN: 2, OCT: 8, DEC: 10, HEX: 16 }));
const MOST_DIGITS = 100;

const radix: Reader<number> = (value) => {
  const base = value instanceof Constructor ? RADIXES.get(value.name) : undefined;
  if (base === undefined) throw new WrongKind("a radix", value);
  return base;
};

const smaller = (a: bigint, b: bigint): bigint => (sign(a, b) < 0 ? a : b);
const larger = (a: bigint, b: bigint): bigint => (sign(a, b) > 0 ? a : b);

function onIntegers(run: (a: bigint, b: bigint) => bigint, fit: Fit = unbounded): Primitive {
  return on2(big, big, (a, b, context) => fit(run(a, b), context));
}

export function integers(bits: number | undefined, intBits: number): Members {
  const bound = (value: (limit: bigint) => bigint): Value => optionOf(bits && integer(value(1n << BigInt(bits - 1))));
  const fit = within(bits);
  const same = on(big, fit);
  return {
    ...arithmetic(bits),
    ...comparisons(big),
    quot: onIntegers((a, b) => a / divisor(b), fit),
    rem: onIntegers((a, b) => a % divisor(b)),
    min: onIntegers(smaller),
    max: onIntegers(larger),
    sign: on(big, (value) => sign(value, 0n)),
    sameSign: on2(big, big, (a, b) => sign(a, 0n) === sign(b, 0n)),
    toString: on(big, withTilde),
    fmt: curried(
      2,
      on2(radix, big, (base, value) => withTilde(value.toString(base).toUpperCase())),
    ),
    fromString: on(string, (text, context) => {
      const [, minus, digits] = /^\s*(?:\+|([-~]))?(\d+)/.exec(text) ?? [];
      return digits ? optionOf(fit(minus ? -BigInt(digits) : BigInt(digits), context)) : NONE;
    }),
    toInt: on(big, within(intBits)),
    fromInt: same,
    toLarge: same,
    fromLarge: same,
    precision: { constant: optionOf(bits) },
    maxInt: { constant: bound((limit) => limit - 1n) },
    minInt: { constant: bound((limit) => -limit) },
  };
}

export function bigIntegers(intBits: number): Members {
  return {
    ...integers(undefined, intBits),
    andb: onIntegers((a, b) => a & b),
    orb: onIntegers((a, b) => a | b),
    xorb: onIntegers((a, b) => a ^ b),
    notb: on(big, (value) => integer(~value)),
    log2: on(big, (value) => (value > 0n ? value.toString(2).length - 1 : raise("Domain"))),
    "~>>": on2(big, word, (value, by) => integer(value >> by.value)),
    "<<": on2(big, word, (value, by, context) => {
      return by.value > LIMITS.integerBits ? refuseHugeInteger(context) : unbounded(value << by.value, context);
    }),
    pow: on2(big, big, (base, power, context) => {
      const isSmall = base >= -1n && base <= 1n;
      if (power < 0n) return isSmall ? integer(divisor(base) ** -power) : 0;
      if (!isSmall && BigInt(base.toString(2).length) * power > 4 * LIMITS.integerBits) refuseHugeInteger(context);
      return unbounded(base ** power, context);
    }),
  };
}

export function words(bits: number, intBits: number): Members {
  const make = (value: bigint): Word => new Word(value, bits);
  const unsigned: Reader<bigint> = (value) => make(word(value).value).value;
  const signed: Reader<bigint> = (value) => BigInt.asIntN(bits, word(value).value);
  const binary = (run: (a: bigint, b: bigint) => bigint): Primitive =>
    on2(unsigned, unsigned, (a, b) => make(run(a, b)));
  const shift = (read: Reader<bigint>, run: (a: bigint, by: bigint) => bigint): Primitive => {
    return on2(read, word, (a, by) => make(run(a, by.value < bits ? by.value : BigInt(bits))));
  };
  return {
    ...comparisons(unsigned),
    wordSize: { constant: bits },
    "+": binary((a, b) => a + b),
    "-": binary((a, b) => a - b),
    "*": binary((a, b) => a * b),
    div: binary((a, b) => a / divisor(b)),
    mod: binary((a, b) => a % divisor(b)),
    min: binary(smaller),
    max: binary(larger),
    andb: binary((a, b) => a & b),
    orb: binary((a, b) => a | b),
    xorb: binary((a, b) => a ^ b),
    notb: on(unsigned, (value) => make(~value)),
    "~": on(unsigned, (value) => make(-value)),
    "<<": shift(unsigned, (a, by) => a << by),
    ">>": shift(unsigned, (a, by) => a >> by),
    "~>>": shift(signed, (a, by) => a >> by),
    fromInt: on(big, make),
    fromLargeInt: on(big, make),
    toInt: on(unsigned, within(intBits)),
    toLargeInt: on(unsigned, integer),
    toIntX: on(signed, within(intBits)),
    toLargeIntX: on(signed, integer),
    fromLarge: on(unsigned, make),
    fromLargeWord: on(unsigned, make),
    toLarge: on(unsigned, (value) => new Word(value, 64)),
    toLargeWord: on(unsigned, (value) => new Word(value, 64)),
    toLargeX: on(signed, (value) => new Word(value, 64)),
    toLargeWordX: on(signed, (value) => new Word(value, 64)),
    toString: on(unsigned, (value) => value.toString(16).toUpperCase()),
    fmt: curried(
      2,
      on2(radix, unsigned, (base, value) => value.toString(base).toUpperCase()),
    ),
    fromString: on(string, (text) => {
      const [, digits] = /^\s*(?:0w?x)?([\da-f]+)/i.exec(text) ?? [];
      return optionOf(digits && make(BigInt(`0x${digits}`)));
    }),
  };
}

function roundToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function toInteger(round: (value: number) => number, fit: Fit): Primitive {
  return on(real, (value, context) => {
    if (!Number.isFinite(value)) raise(Number.isNaN(value) ? "Domain" : "Overflow");
    return fit(BigInt(round(value)), context);
  });
}

function formatReal(format: Value, value: number): string {
  if (!Number.isFinite(value)) return realText(value);
  if (!(format instanceof Data)) return realText(value, 17);
  const given = option(format.argument);
  const digits = given === undefined ? undefined : int(given);
  if (digits !== undefined && (digits < Number(format.tag.name === "GEN") || digits > MOST_DIGITS)) raise("Size");
  if (format.tag.name === "GEN") return realText(value, digits);
  return withTilde(
    format.tag.name === "FIX" ? value.toFixed(digits ?? 6) : value.toExponential(digits ?? 6).replace(/e\+?/, "E"),
  );
}

const unary = (run: (value: number) => number): Primitive => on(real, (value) => new Real(run(value)));
const binary = (run: (a: number, b: number) => number): Primitive => on2(real, real, (a, b) => new Real(run(a, b)));

export function reals(intBits: number): Members {
  const fit = within(intBits);
  return {
    ...from("", "+ - * / ~ abs"),
    ...comparisons(real),
    "==": on2(real, real, (a, b) => a === b),
    "!=": on2(real, real, (a, b) => a !== b),
    min: binary(Math.min),
    max: binary(Math.max),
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
    toString: on(real, (value) => realText(value)),
    fmt: curried(2, on2(any, real, formatReal)),
    fromString: on(string, (text) => {
      const [digits] = /^\s*[-+~]?(\d+(\.\d+)?|\.\d+)(e[-+~]?\d+)?/i.exec(text) ?? [];
      return optionOf(digits && new Real(Number(digits.replaceAll("~", "-"))));
    }),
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
