import type { Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { optionOf, raise } from "../machine/constructors.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { withTilde } from "../machine/show.ts";
import { Constructor, integer, Word, WrongKind } from "../machine/values.ts";
import { arithmetic, divisor, type Fit, refuseHugeInteger, unbounded, within } from "./arithmetic.ts";
import {
  big,
  comparisons,
  curried,
  type Members,
  on,
  on2,
  type Parser,
  parsing,
  type Reader,
  sign,
  string,
  word,
} from "./members.ts";

const RADIXES: ReadonlyMap<string, number> = new Map(Object.entries({ BIN: 2, OCT: 8, DEC: 10, HEX: 16 }));

const DIGITS = "0123456789abcdef";

const radix: Reader<number> = (value) => {
  const base = value instanceof Constructor ? RADIXES.get(value.name) : undefined;
  if (base === undefined) throw new WrongKind("a radix", value);
  return base;
};

const smaller = (a: bigint, b: bigint): bigint => (sign(a, b) < 0 ? a : b);
const larger = (a: bigint, b: bigint): bigint => (sign(a, b) > 0 ? a : b);

/** `start` matches what may stand before the digits, and captures a minus sign. */
function parseDigits(base: number, start: string, make: (value: bigint, context: Context) => Value): Parser {
  const pattern = new RegExp(`^\\s*${start}([${DIGITS.slice(0, base)}${DIGITS.slice(10, base).toUpperCase()}]+)`);
  const mark = base === 10 ? "" : base === 16 ? "0x" : base === 8 ? "0o" : "0b";
  return (text, context) => {
    const [whole, minus, digits] = pattern.exec(text) ?? [];
    return whole ? [make(minus ? -BigInt(mark + digits) : BigInt(mark + digits), context), whole.length] : undefined;
  };
}

/** `fromString` reads in the usual base, and `parse` takes a radix first. */
function parsingDigits(usual: number, parser: (base: number) => Parser): Members {
  const parse = on2(radix, string, (base, text, context) => optionOf(parser(base)(text, context)));
  return { ...parsing(parser(usual)), parse: curried(2, parse) };
}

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
    ...parsingDigits(10, (base) => parseDigits(base, `(?:\\+|([-~]))?${base === 16 ? "(?:0[xX])?" : ""}`, fit)),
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
    popCount: on(unsigned, (value) => value.toString(2).replaceAll("0", "").length),
    ...parsingDigits(16, (base) => {
      const checked = (value: bigint): Word => (value >> BigInt(bits) ? raise("Overflow") : make(value));
      return parseDigits(base, base === 16 ? "()(?:0w?[xX])?" : "()(?:0w)?", checked);
    }),
  };
}
