import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type Int, PyObject, type PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { hasMinusSign, intOf, PyFloat, toFloat } from "../values/numbers.ts";
import { characters, reserve } from "../values/sequences.ts";
import { fixed, floatRepr, positional, scientific, significantDigits, withPoint } from "./decimal.ts";
import { str } from "./repr.ts";

/** A format specification. A part that is absent is an empty string. */
export interface Spec {
  readonly fill: string;
  readonly align: string;
  readonly sign: string;
  readonly isAlternate: boolean;
  readonly width: number;
  readonly grouping: string;
  readonly precision: number | undefined;
  readonly kind: string;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?(.)?$/su;
const MOST_PLACES = 2000;

export function format(host: Host, value: PyValue, text: string): string {
  if (value instanceof PyObject && value.format) return value.format(host, text);
  if (text === "") return str(host, value);
  const int = intOf(value);
  if (int === undefined && typeof value !== "string" && !(value instanceof PyFloat)) {
    raise("TypeError", `unsupported format string passed to ${typeName(value)}.__format__`);
  }
  const parts =
    SPEC.exec(text) ??
    raise("ValueError", `Invalid format specifier '${text}' for object of type '${typeName(value)}'`);
  const [, fill, align, sign = "", alternate, zero, width = "0", grouping = "", precision, kind = ""] = parts;
  const spec: Spec = {
    fill: fill ?? (zero ? "0" : " "),
    align: align ?? (typeof value === "string" ? "<" : zero ? "=" : ">"),
    sign,
    isAlternate: alternate !== undefined,
    width: Number(width),
    grouping,
    precision: precision === undefined ? undefined : Number(precision),
    kind,
  };
  if (Math.max(spec.width, spec.precision ?? 0) >= 2 ** 63)
    raise("ValueError", "Too many decimal digits in format string");
  if (grouping !== "" && !(grouping === "," ? /^[deEfFgG%]?$/ : /^[bdoxXeEfFgG%]?$/).test(kind)) {
    raise("ValueError", `Cannot specify '${grouping}' with '${kind}'.`);
  }
  if (typeof value === "string") {
    if (sign !== "" || spec.isAlternate || grouping !== "" || align === "=")
      raise("ValueError", "Invalid string format specifier");
    if (kind === "" || kind === "s") return formatString(host, value, spec);
  } else if (int !== undefined && /^[bcdnoxX]?$/.test(kind)) {
    if (precision !== undefined) raise("ValueError", "Precision not allowed in integer format specifier");
    if (kind === "c" && (sign !== "" || spec.isAlternate))
      raise("ValueError", "Sign or '#' not allowed with integer format specifier 'c'");
    return formatInt(host, int, spec);
  } else if (/^[eEfFgGn%]?$/.test(kind))
    return formatFloat(host, int === undefined ? (value as PyFloat).value : toFloat(int), spec);
  return raise("ValueError", `Unknown format code '${kind}' for object of type '${typeName(value)}'`);
}

function pad(host: Host, prefix: string, body: string, { fill, align, width }: Spec): string {
  reserve(host, width);
  const gap = Math.max(0, width - prefix.length - characters(body).length);
  if (align === "=") return prefix + fill.repeat(gap) + body;
  const left = align === "<" ? 0 : align === ">" ? gap : gap >> 1;
  return fill.repeat(left) + prefix + body + fill.repeat(gap - left);
}

export function formatString(host: Host, text: string, spec: Spec): string {
  return pad(host, "", spec.precision === undefined ? text : Array.from(text).slice(0, spec.precision).join(""), spec);
}

function padNumber(host: Host, isNegative: boolean, radix: string, whole: string, rest: string, spec: Spec): string {
  const prefix = (isNegative ? "-" : spec.sign.replace("-", "")) + radix;
  if (spec.grouping === "" || whole === "") return pad(host, prefix, whole + rest, spec);
  reserve(host, spec.width);
  const size = /[boxX]/.test(spec.kind) ? 4 : 3;
  // Zeros that fill the width are grouped too.
  const room = spec.fill === "0" && spec.align === "=" ? spec.width - prefix.length - rest.length : 0;
  const digits = whole.padStart(room - Math.floor((room - 1) / (size + 1)), "0");
  const groups: string[] = [];
  for (let end = digits.length; end > 0; end -= size) groups.push(digits.slice(Math.max(0, end - size), end));
  return pad(host, prefix, groups.reverse().join(spec.grouping) + rest, spec);
}

export function characterOf(code: Int): string {
  return code >= 0 && code < 0x110000
    ? String.fromCodePoint(Number(code))
    : raise("ValueError", "chr() arg not in range(0x110000)");
}

/** `precision` is the least number of digits, as with `%`. */
export function formatInt(host: Host, value: Int, spec: Spec): string {
  const { kind, precision = 0 } = spec;
  if (kind === "c") {
    if (value < 0 || value >= 0x110000) raise("OverflowError", "%c arg not in range(0x110000)");
    return pad(host, "", characterOf(value), spec);
  }
  reserve(host, precision);
  const base = kind === "b" ? 2 : kind === "o" ? 8 : kind === "x" || kind === "X" ? 16 : 10;
  const digits = (value < 0 ? -value : value).toString(base).padStart(precision, "0");
  const radix = spec.isAlternate && base !== 10 ? `0${kind}` : "";
  return padNumber(host, value < 0, radix, kind === "X" ? digits.toUpperCase() : digits, "", spec);
}

function floatText(magnitude: number, { kind, precision, isAlternate }: Spec): string {
  if (!Number.isFinite(magnitude) || (kind === "" && precision === undefined)) return floatRepr(magnitude);
  const places = precision ?? 6;
  if (/[fF%]/.test(kind)) return fixed(magnitude, places);
  if (/[eE]/.test(kind)) return scientific(significantDigits(magnitude, places + 1));
  const count = Math.max(places, 1);
  const { digits, exponent } = significantDigits(magnitude, count);
  const kept = { digits: isAlternate ? digits : digits.replace(/(?<=.)0+$/, ""), exponent };
  if (exponent < -4 || exponent >= (kind === "" ? count - 1 : count)) return scientific(kept);
  return kind === "" ? withPoint(positional(kept)) : positional(kept);
}

export function formatFloat(host: Host, value: number, spec: Spec): string {
  const { kind, precision = 0 } = spec;
  if (precision > MOST_PLACES) host.limit(`A number would be formatted to more than ${MOST_PLACES} places.`);
  host.work(precision + 10);
  let text = floatText(Math.abs(kind === "%" ? value * 100 : value), spec);
  if (spec.isAlternate && !text.includes(".")) text = text.replace(/^\d+/, "$&.");
  if (/[EFG]/.test(kind)) text = text.toUpperCase();
  const whole = text.replace(/\D.*/, "");
  return padNumber(host, hasMinusSign(value), "", whole, text.slice(whole.length) + (kind === "%" ? "%" : ""), spec);
}
