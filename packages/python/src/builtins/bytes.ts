import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import type { PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { toArray } from "../operations/iteration.ts";
import { joined } from "../text/repr.ts";
import { PyBytes } from "../values/bytes.ts";
import { asInteger, intOf } from "../values/numbers.ts";
import { reserve } from "../values/sequences.ts";
import { itemMethods } from "./lists.ts";
import type { Members } from "./registry.ts";
import { asString } from "./strings.ts";

export function dataOf(value: PyValue): string {
  return value instanceof PyBytes
    ? value.data
    : raise("TypeError", `a bytes-like object is required, not '${typeName(value)}'`);
}

/** The highest character that an encoding keeps as one byte, or `undefined` for UTF-8. */
function highestOf(host: Host, encoding: PyValue): string | undefined {
  const name = asString(encoding).toLowerCase().replace(/[-_]/g, "");
  if (name === "utf8") return undefined;
  if (name === "ascii") return "\x7f";
  return name === "latin1" || name === "iso88591" ? "\xff" : host.unsupported(`the encoding '${asString(encoding)}'`);
}

export function encode(host: Host, text: string, encoding: PyValue = "utf-8"): PyBytes {
  const highest = highestOf(host, encoding);
  reserve(host, text.length);
  if (highest === undefined)
    return new PyBytes(Array.from(new TextEncoder().encode(text), (code) => String.fromCharCode(code)).join(""));
  if (Array.from(text).some((letter) => letter > highest))
    raise("UnicodeEncodeError", "the codec can't encode a character");
  return new PyBytes(text);
}

export function decode(host: Host, bytes: PyValue, encoding: PyValue = "utf-8"): string {
  const highest = highestOf(host, encoding);
  const data = dataOf(bytes);
  host.work(data.length);
  const text =
    highest === undefined
      ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(data, (byte) => byte.charCodeAt(0)))
      : data;
  const isValid =
    highest === undefined ? encode(host, text).data === data : Array.from(data).every((byte) => byte <= highest);
  return isValid ? text : raise("UnicodeDecodeError", "the codec can't decode a byte");
}

export function toHex(host: Host, bytes: PyValue): string {
  return joined(host, Array.from(dataOf(bytes)), (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"), "");
}

export function fromHex(host: Host, text: string): PyBytes {
  host.work(text.length);
  const decodePair = (pair: string): string =>
    /^[\da-f]{2}$/i.test(pair)
      ? String.fromCharCode(Number.parseInt(pair, 16))
      : raise("ValueError", "non-hexadecimal number found");
  return new PyBytes((text.match(/[^ ].?/gs) ?? []).map(decodePair).join(""));
}

function construct(host: Host, source: PyValue = [], encoding?: PyValue): PyValue {
  if (typeof source === "string")
    return encode(host, source, encoding ?? raise("TypeError", "string argument without an encoding"));
  if (intOf(source) !== undefined) return binary(host, "*", new PyBytes("\0"), source);
  const codes = toArray(host, source).map((code) => asInteger(host, code));
  if (codes.some((code) => code < 0 || code > 255)) raise("ValueError", "bytes must be in range(0, 256)");
  return new PyBytes(codes.map((code) => String.fromCharCode(code)).join(""));
}

export function bytesClass(): Members {
  const affixTest =
    (method: "startsWith" | "endsWith"): Implementation =>
    (_host, self: PyBytes, affix: PyValue) =>
      self.data[method](dataOf(affix));
  return {
    ...itemMethods(),
    "new(source?, encoding?, errors!)": construct,
    "decode(self, encoding?, errors!)": decode,
    "hex(self)": toHex,
    "fromhex(string)": (host, text: PyValue) => fromHex(host, asString(text)),
    "join(self, iterable)": (host, self: PyBytes, iterable: PyValue) =>
      new PyBytes(joined(host, toArray(host, iterable), dataOf, self.data)),
    "startswith(self, prefix, start!, end!)": affixTest("startsWith"),
    "endswith(self, suffix, start!, end!)": affixTest("endsWith"),
  };
}
