import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, special, unwrap } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { callMethod } from "../operations/calling.ts";
import { forEach, iterate, toArray } from "../operations/iteration.ts";
import { joined } from "../text/repr.ts";
import { byteOf, PyBytes } from "../values/bytes.ts";
import { PyList } from "../values/list.ts";
import { asInteger, intOf } from "../values/numbers.ts";
import { checkSize, reserve } from "../values/sequences.ts";
import { itemMethods } from "./lists.ts";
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
  if (/\p{Surrogate}/u.test(text)) raise("UnicodeEncodeError", "surrogates not allowed");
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
  return new PyBytes((text.match(/[^ \t-\r].?/gs) ?? []).map(decodePair).join(""));
}

/** The bytes of an object or of an iterable of ints. */
export function toBytes(host: Host, source: PyValue): PyValue {
  const own = special(host, source, "__bytes__");
  if (own !== undefined) return new PyBytes(dataOf(own));
  if (typeof unwrap(source) === "string") raise("TypeError", "string argument without an encoding");
  let data = "";
  forEach(host, iterate(host, source), (item) => {
    data += byteOf(host, item);
    checkSize(host, data.length);
  });
  return new PyBytes(data);
}

function construct(host: Host, source: PyValue = [], encoding?: PyValue): PyValue {
  if (encoding !== undefined) return encode(host, asString(source), encoding);
  const isCount =
    source instanceof PyInstance && source.defines(host, "__bytes__")
      ? false
      : intOf(unwrap(source)) !== undefined || (source instanceof PyInstance && source.defines(host, "__index__"));
  if (!isCount) return toBytes(host, source);
  const count = asInteger(host, source);
  return count < 0 ? raise("ValueError", "negative count") : binary(host, "*", new PyBytes("\0"), count);
}

const SEARCHES = ["find", "rfind", "index", "rindex", "count"];

/** A method of `str` that does not care what the characters mean, applied to one character for each byte. */
function likeText(name: string): Implementation {
  const toText = (value: PyValue): PyValue =>
    isTuple(value) ? value.map(toText) : typeof value === "string" || value instanceof PyBytes ? dataOf(value) : value;
  const fromText = (value: PyValue): PyValue => {
    if (value instanceof PyList) return new PyList(value.items.map(fromText));
    return isTuple(value) ? value.map(fromText) : typeof value === "string" ? new PyBytes(value) : value;
  };
  return (host, self: PyBytes, args: Tuple) => {
    const [first = null, ...rest] = args;
    if (
      first === null &&
      /strip|split/.test(name) &&
      Array.from(self.data).some((byte) => "\x1c\x1d\x1e\x1f\x85\xa0".includes(byte))
    )
      host.unsupported(`'${name}' without an argument, on bytes that text would count as spaces,`);
    const sought = SEARCHES.includes(name) && intOf(first) !== undefined ? byteOf(host, first) : toText(first);
    return fromText(callMethod(host, self.data, name, args.length === 0 ? [] : [sought, ...rest.map(toText)]));
  };
}

export function bytesClass(): Members {
  const shared =
    "startswith endswith replace split rsplit partition rpartition strip lstrip rstrip ljust rjust center zfill removeprefix removesuffix";
  return {
    ...itemMethods(),
    ...Object.fromEntries(
      [...SEARCHES, ...shared.split(" ")].map((name) => [`${name}(self, *args, sep!, maxsplit!)`, likeText(name)]),
    ),
    "new(source?, encoding?, errors!)": construct,
    "decode(self, encoding?, errors!)": decode,
    "hex(self)": toHex,
    "fromhex(string)": (host, text: PyValue) => fromHex(host, asString(text)),
    "join(self, iterable)": (host, self: PyBytes, iterable: PyValue) =>
      new PyBytes(joined(host, toArray(host, iterable), dataOf, self.data)),
    "lower(self)": (_host, self: PyBytes) => new PyBytes(self.data.replace(/[A-Z]+/g, (word) => word.toLowerCase())),
    "upper(self)": (_host, self: PyBytes) => new PyBytes(self.data.replace(/[a-z]+/g, (word) => word.toUpperCase())),
  };
}
