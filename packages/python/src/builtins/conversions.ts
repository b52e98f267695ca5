import type { Host } from "../host.ts";
import { Partial } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, special, unwrap } from "../model/instance.ts";
import { builtin, type Library } from "../model/members.ts";
import type { Int, PyValue } from "../model/object.ts";
import { type PyClass, TYPES, typeName } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { truth } from "../operations/comparison.ts";
import { fractionOf, scaledMagnitude } from "../text/decimal.ts";
import { repr } from "../text/repr.ts";
import { PyBytes } from "../values/bytes.ts";
import { PyDict } from "../values/dict.ts";
import { Draw, settle } from "../values/draw.ts";
import {
  asFloat,
  asInteger,
  bitLength,
  checkBits,
  hasMinusSign,
  intOf,
  normalizeInt,
  numberOf,
  PyFloat,
  wholeToInt,
} from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { TimedText } from "../values/stand-ins.ts";
import { dataOf, toBytes } from "./bytes.ts";
import { asString } from "./strings.ts";

/** What a monotone function of one number gives for a draw or a reading, neither of which it needs to know. */
export function lazily(host: Host, value: PyValue, monotone: PyValue, kind: "int" | "float"): PyValue | undefined {
  if (value instanceof Reading)
    return monotone === TYPES.float ? new Reading(kind, value.isRaw, value.signs) : value.rounded(kind);
  const isClass = monotone === TYPES.int || monotone === TYPES.float;
  if (isClass && value instanceof TimedText) return new Reading(kind);
  return value instanceof Draw ? value.derive(host, [monotone]) : undefined;
}

const RADIX_PREFIXES = new Map([
  ["0b", 2],
  ["0o", 8],
  ["0x", 16],
]);

/** Digits of every script count, and each block of them runs from zero to nine. */
function withPlainDigits(source: PyValue): string {
  const text = (textOf(source) as string).replace(source instanceof PyBytes ? /[\x80-\xff]/g : /\ufeff/g, "?");
  const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(code));
  return text.replace(/[^\P{Nd}0-9]/gu, (digit) => {
    let before = 0;
    while (isDigit((digit.codePointAt(0) as number) - before - 1)) before++;
    return String(before % 10);
  });
}

function parseInteger(host: Host, source: PyValue, base: number): Int {
  const text = withPlainDigits(source);
  if (base !== 0 && (base < 2 || base > 36)) raise("ValueError", "int() base must be >= 2 and <= 36, or 0");
  const [, sign, unsigned] = /^([-+]?)(.*)$/s.exec(text.trim().toLowerCase()) as RegExpExecArray;
  const marked = RADIX_PREFIXES.get(unsigned.slice(0, 2));
  const hasPrefix = marked !== undefined && (base === 0 || base === marked);
  const radix = hasPrefix ? marked : base || 10;
  const written = hasPrefix ? unsigned.slice(2).replace(/^_/, "") : unsigned;
  const digits = Array.from(written.replaceAll("_", ""), (digit) => Number.parseInt(digit, radix));
  if (
    /^$|^_|__|_$/.test(written) ||
    digits.some(Number.isNaN) ||
    (base === 0 && !hasPrefix && /^0[0_]*[1-9]/.test(written))
  ) {
    raise("ValueError", `invalid literal for int() with base ${base}: ${repr(host, source)}`);
  }
  checkBits(host, digits.length * Math.log2(radix));
  const magnitude = digits.reduce((total, digit) => total * BigInt(radix) + BigInt(digit), 0n);
  return normalizeInt(sign === "-" ? -magnitude : magnitude);
}

function textOf(value: PyValue): string | undefined {
  return typeof value === "string" ? value : value instanceof PyBytes ? value.data : undefined;
}

function toIntegral(host: Host, result: PyValue): PyValue {
  const int = intOf(special(host, result, "__int__") ?? null);
  return int ?? raise("TypeError", `__int__ returned non-int (type ${typeName(result)})`);
}

export function toInt(host: Host, given: PyValue): PyValue {
  const own =
    special(host, given, "__int__") ?? (unwrap(given) === given ? special(host, given, "__trunc__") : undefined);
  if (own !== undefined) return intOf(unwrap(settle(host, own))) ?? toIntegral(host, own);
  const value = unwrap(settle(host, given));
  if (value instanceof PyFloat) return wholeToInt(Math.trunc(value.value));
  if (textOf(value) !== undefined) return parseInteger(host, value, 10);
  return (
    intOf(value) ??
    raise(
      "TypeError",
      `int() argument must be a string, a bytes-like object or a real number, not '${typeName(value)}'`,
    )
  );
}

function parseFloatText(host: Host, source: PyValue): number {
  const plain = withPlainDigits(source)
    .trim()
    .toLowerCase()
    .replace(/(?<=\d)_(?=\d)/g, "");
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(plain)) return Number(plain);
  if (/^[-+]?inf(inity)?$/.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  return /^[-+]?nan$/.test(plain)
    ? Number.NaN
    : raise("ValueError", `could not convert string to float: ${repr(host, source)}`);
}

/** No float has digits further from the point than this. */
const FURTHEST_PLACE = 1100;

export function round(host: Host, given: PyValue, ndigits: PyValue = null): PyValue {
  const own =
    given instanceof PyInstance ? given.special(host, "__round__", ndigits === null ? [] : [ndigits]) : undefined;
  if (own !== undefined) return own;
  const places = ndigits === null ? null : asInteger(host, ndigits);
  const rounder = new Partial(builtin("round") as PyValue, [], new PyDict(["ndigits"], [places]));
  const lazy = lazily(host, given, rounder, places === null ? "int" : "float");
  if (lazy) return lazy;
  const value = unwrap(settle(host, given));
  const number = numberOf(value) ?? raise("TypeError", `type ${typeName(value)} doesn't define __round__ method`);
  if (value instanceof PyFloat) {
    if (!Number.isFinite(number)) return places === null ? wholeToInt(value.value) : value;
    const kept = Math.max(-FURTHEST_PLACE, Math.min(places ?? 0, FURTHEST_PLACE));
    const digits = `${hasMinusSign(value.value) ? "-" : ""}${scaledMagnitude(number, kept)}`;
    if (places === null) return normalizeInt(BigInt(digits));
    const rounded = Number(`${digits}e${-kept}`);
    return Number.isFinite(rounded)
      ? new PyFloat(rounded)
      : raise("OverflowError", "rounded value too large to represent");
  }
  if (places === null || places >= 0) return number;
  const unit = binary(host, "**", 10, -places);
  return binary(host, "*", normalizeInt(scaledMagnitude(number, places) * (number < 0 ? -1n : 1n)), unit);
}

function isBigEndian(byteorder: PyValue): boolean {
  const order = asString(byteorder);
  return order === "big" || (order !== "little" && raise("ValueError", "byteorder must be either 'little' or 'big'"));
}

function intToBytes(host: Host, self: Int, length: PyValue, byteorder: PyValue, signed: PyValue = false): PyValue {
  const [size, value, isBig] = [asInteger(host, length), BigInt(self), isBigEndian(byteorder)];
  if (size < 0) raise("ValueError", "length argument must be non-negative");
  checkBits(host, size * 8);
  if ((truth(host, signed) ? BigInt.asIntN : BigInt.asUintN)(size * 8, value) !== value)
    raise("OverflowError", "int too big to convert");
  const codes = Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 255n));
  return new PyBytes(String.fromCharCode(...(isBig ? codes.reverse() : codes)));
}

function intFromBytes(host: Host, cls: PyClass, bytes: PyValue, byteorder: PyValue, signed: PyValue = false): PyValue {
  const codes = Array.from(dataOf(toBytes(host, bytes)), (byte) => BigInt(byte.charCodeAt(0)));
  checkBits(host, codes.length * 8);
  const value = (isBigEndian(byteorder) ? codes : codes.reverse()).reduce((total, code) => total * 256n + code, 0n);
  return cls.call(host, [normalizeInt(truth(host, signed) ? BigInt.asIntN(codes.length * 8, value) : value)]);
}

export function numberClasses(): Library {
  return {
    int: () => ({
      "~new(x?, base?)": (host, x = 0, base) => {
        if (base === undefined) return lazily(host, x, TYPES.int, "int") ?? toInt(host, x);
        const text = unwrap(settle(host, x));
        if (textOf(text) === undefined) raise("TypeError", "int() can't convert non-string with explicit base");
        return parseInteger(host, text, asInteger(host, base));
      },
      "bit_length(self)": (host, self: Int) => bitLength(toInt(host, self) as Int),
      "conjugate(self)": toInt,
      "as_integer_ratio(self)": (host, self: Int) => [toInt(host, self), 1],
      "to_bytes(self, length, byteorder, *, signed?)": intToBytes,
      "from_bytes(cls, bytes, byteorder, *, signed?)": intFromBytes,
    }),
    bool: () => ({ "~new(x?)": (host, x = false) => truth(host, x) }),
    float: () => ({
      "~new(x?)": (host, x = 0) => {
        const isText = textOf(unwrap(x)) !== undefined && !(x instanceof PyInstance && x.defines(host, "__float__"));
        return (
          lazily(host, x, TYPES.float, "float") ??
          new PyFloat(isText ? parseFloatText(host, unwrap(x)) : asFloat(host, x))
        );
      },
      "conjugate(self)": (_host, self: PyValue) => self,
      "as_integer_ratio(self)": (host, self: PyValue) => {
        const value = asFloat(host, self);
        wholeToInt(Math.trunc(value));
        return fractionOf(value).map(normalizeInt);
      },
      "is_integer(self)": (host, self: PyValue) => Number.isInteger(asFloat(host, self)),
    }),
  };
}
