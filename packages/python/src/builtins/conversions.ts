import type { Host } from "../host.ts";
import { Partial } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import type { Int, PyValue } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { truth } from "../operations/comparison.ts";
import { toArray } from "../operations/iteration.ts";
import { scaledMagnitude } from "../text/decimal.ts";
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
import { builtin, type Library } from "./registry.ts";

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

function parseInteger(host: Host, text: string, base: number): Int {
  if (base !== 0 && (base < 2 || base > 36)) raise("ValueError", "int() base must be >= 2 and <= 36, or 0");
  const [, sign, unsigned] = /^([-+]?)(.*)$/s.exec(text.trim().toLowerCase()) as RegExpExecArray;
  const marked = RADIX_PREFIXES.get(unsigned.slice(0, 2));
  const hasPrefix = marked !== undefined && (base === 0 || base === marked);
  const radix = hasPrefix ? marked : base || 10;
  const written = hasPrefix ? unsigned.slice(2).replace(/^_/, "") : unsigned;
  const digits = Array.from(written.replaceAll("_", ""), (digit) => Number.parseInt(digit, radix));
  if (/^$|^_|__|_$/.test(written) || digits.some(Number.isNaN)) {
    raise("ValueError", `invalid literal for int() with base ${base}: ${repr(host, text)}`);
  }
  checkBits(host, digits.length * Math.log2(radix));
  const magnitude = digits.reduce((total, digit) => total * BigInt(radix) + BigInt(digit), 0n);
  return normalizeInt(sign === "-" ? -magnitude : magnitude);
}

function textOf(value: PyValue): string | undefined {
  return typeof value === "string" ? value : value instanceof PyBytes ? value.data : undefined;
}

export function toInt(host: Host, given: PyValue): PyValue {
  const own = given instanceof PyInstance ? given.special(host, "__int__") : undefined;
  const value = own ?? unwrap(settle(host, given));
  if (value instanceof PyFloat) return wholeToInt(Math.trunc(value.value));
  const text = textOf(value);
  if (text !== undefined) return parseInteger(host, text, 10);
  return (
    intOf(value) ??
    raise(
      "TypeError",
      `int() argument must be a string, a bytes-like object or a real number, not '${typeName(value)}'`,
    )
  );
}

function parseFloatText(host: Host, text: string): number {
  const plain = text
    .trim()
    .toLowerCase()
    .replace(/(?<=\d)_(?=\d)/g, "");
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(plain)) return Number(plain);
  if (/^[-+]?inf(inity)?$/.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  return /^[-+]?nan$/.test(plain)
    ? Number.NaN
    : raise("ValueError", `could not convert string to float: ${repr(host, text)}`);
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
    return places === null ? normalizeInt(BigInt(digits)) : new PyFloat(Number(`${digits}e${-kept}`));
  }
  if (places === null || places >= 0) return number;
  const unit = binary(host, "**", 10, -places);
  return binary(host, "*", normalizeInt(scaledMagnitude(number, places) * (number < 0 ? -1n : 1n)), unit);
}

export function numberClasses(): Library {
  return {
    int: () => ({
      "~new(x?, base?)": (host, x = 0, base) => {
        if (base === undefined) return lazily(host, x, TYPES.int, "int") ?? toInt(host, x);
        const text = textOf(x) ?? raise("TypeError", "int() can't convert non-string with explicit base");
        return parseInteger(host, text, asInteger(host, base));
      },
      "bit_length(self)": (host, self: Int) => bitLength(toInt(host, self) as Int),
      "to_bytes(self, length?, byteorder?, *, signed!)": (host, self: Int, length = 1, byteorder = "big") => {
        const size = asInteger(host, length);
        checkBits(host, size * 8);
        if (self < 0 || bitLength(self) > size * 8) raise("OverflowError", "int too big to convert");
        const codes = Array.from({ length: size }, (_, index) => Number((BigInt(self) >> BigInt(8 * index)) & 255n));
        return new PyBytes(String.fromCharCode(...(byteorder === "big" ? codes.reverse() : codes)));
      },
      "from_bytes(cls, bytes, byteorder?, *, signed!)": (host, _cls, bytes: PyValue, byteorder = "big") => {
        const codes = toArray(host, bytes).map((code) => BigInt(asInteger(host, code)));
        checkBits(host, codes.length * 8);
        return normalizeInt(
          (byteorder === "big" ? codes : codes.reverse()).reduce((total, code) => total * 256n + code, 0n),
        );
      },
    }),
    bool: () => ({ "~new(x?)": (host, x = false) => truth(host, x) }),
    float: () => ({
      "~new(x?)": (host, x = 0) => {
        const text = textOf(unwrap(x));
        return (
          lazily(host, x, TYPES.float, "float") ??
          new PyFloat(text === undefined ? asFloat(host, x) : parseFloatText(host, text))
        );
      },
      "is_integer(self)": (host, self: PyValue) => Number.isInteger(asFloat(host, self)),
    }),
  };
}
