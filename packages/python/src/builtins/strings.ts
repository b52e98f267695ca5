import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { TYPES, typeName, typeOf } from "../model/types.ts";
import { canonicalOrder } from "../operations/canonical.ts";
import { truth } from "../operations/comparison.ts";
import { elements, toArray } from "../operations/iteration.ts";
import { joined, str } from "../text/repr.ts";
import { fillTemplate } from "../text/template.ts";
import type { PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { asInteger } from "../values/numbers.ts";
import { characters, PySlice, reserve } from "../values/sequences.ts";
import { PySet } from "../values/set.ts";
import { timedText } from "../values/stand-ins.ts";
import { Unknown } from "../values/unknown.ts";
import { decode, encode } from "./bytes.ts";
import { itemMethods } from "./lists.ts";
import { expandTabs, makeTranslation, translate } from "./translation.ts";

export function asString(value: PyValue): string {
  const text = unwrap(value);
  return typeof text === "string" ? text : raise("TypeError", `must be str, not ${typeName(value)}`);
}

/** The part of `text` that a method's `start` and `end` pick, and where it begins. `undefined` if they cross. */
function region(host: Host, text: string, start: PyValue, end: PyValue): { part: string; offset: number } | undefined {
  host.work(text.length >> 4);
  if (start === null && end === null) return { part: text, offset: 0 };
  const letters = characters(text);
  const slice = new PySlice(start, end, null);
  const range = slice.over(host, letters.length);
  if (range.start > range.stop || (start !== null && asInteger(host, start) > letters.length)) return undefined;
  return { part: slice.pick(host, letters).join(""), offset: range.start };
}

function finder(method: "indexOf" | "lastIndexOf", mustFind: boolean): Implementation {
  return (host, self: string, sub: PyValue, start = null, end = null) => {
    const { part, offset } = region(host, self, start, end) ?? { part: undefined, offset: 0 };
    const index = (part ?? "")[method](asString(sub));
    if (part !== undefined && index >= 0) return offset + characters(part.slice(0, index)).length;
    return mustFind ? raise("ValueError", "substring not found") : -1;
  };
}

function affixTest(method: "startsWith" | "endsWith"): Implementation {
  return (host, self: string, affix: PyValue, start = null, end = null) => {
    const part = region(host, self, start, end)?.part;
    return (isTuple(affix) ? affix : [affix]).some(
      (option) => (part ?? "")[method](asString(option)) && part !== undefined,
    );
  };
}

function isSpace(letter: string): boolean {
  return /[^\S\ufeff]|\x85/.test(letter) || (letter >= "\x1c" && letter <= "\x1f");
}

function stripper(left: boolean, right: boolean): Implementation {
  return (host, self: string, unwanted = null) => {
    if (unwanted !== null) asString(unwanted);
    const letters = Array.from(self);
    host.work(letters.length);
    const isKept = (letter: string): boolean =>
      !(unwanted === null ? isSpace(letter) : asString(unwanted).includes(letter));
    const first = letters.findIndex(isKept);
    return first < 0
      ? ""
      : letters.slice(left ? first : 0, right ? letters.findLastIndex(isKept) + 1 : undefined).join("");
  };
}

function split(host: Host, text: string, separator: PyValue, limit: number): string[] {
  host.work(text.length);
  if (separator === "") raise("ValueError", "empty separator");
  if (separator !== null) {
    const parts = text.split(asString(separator));
    return limit < 0 || parts.length <= limit
      ? parts
      : [...parts.slice(0, limit), parts.slice(limit).join(asString(separator))];
  }
  const words: string[] = [];
  for (let start = 0; start < text.length; start++) {
    if (isSpace(text[start])) continue;
    let end = words.length === limit ? text.length : start;
    while (end < text.length && !isSpace(text[end])) end++;
    words.push(text.slice(start, end));
    start = end;
  }
  return words;
}

const backwards = (text: string): string => Array.from(text).reverse().join("");

function partitioner(method: "indexOf" | "lastIndexOf"): Implementation {
  return (_host, self: string, given: PyValue) => {
    const separator = asString(given) || raise("ValueError", "empty separator");
    const index = self[method](separator);
    if (index < 0) return method === "indexOf" ? [self, "", ""] : ["", "", self];
    return [self.slice(0, index), separator, self.slice(index + separator.length)];
  };
}

/** `leftShare` says how much of the padding goes before the text. */
function justifier(leftShare: (gap: number, width: number) => number): Implementation {
  return (host, self: string, given: PyValue, fill = " ") => {
    const width = asInteger(host, given);
    reserve(host, Math.max(width, 0));
    if (characters(asString(fill)).length !== 1)
      raise("TypeError", "The fill character must be exactly one character long");
    const gap = Math.max(0, width - characters(self).length);
    const left = leftShare(gap, width);
    return asString(fill).repeat(left) + self + asString(fill).repeat(gap - left);
  };
}

/** A method that reads the whole string and has no arguments. */
function whole(action: (text: string) => PyValue): Implementation {
  return (host, self: string) => {
    host.work(self.length >> 2);
    return action(self);
  };
}

function capitalize(text: string): string {
  const [first = ""] = text;
  return first.toUpperCase() + text.slice(first.length).toLowerCase();
}

const title = (text: string): string => text.replace(/\p{Cased}+/gu, capitalize);

function replace(host: Host, self: string, old: PyValue, replacement: PyValue, count: PyValue = -1): string {
  const [from, to, limit] = [asString(old), asString(replacement), asInteger(host, count)];
  const parts = from === "" ? ["", ...self, ""] : self.split(from);
  reserve(host, self.length + (parts.length - 1) * Math.max(0, to.length - from.length));
  if (limit < 0 || limit >= parts.length - 1) return parts.join(to);
  return parts.slice(0, limit + 1).join(to) + from + parts.slice(limit + 1).join(from);
}

function join(host: Host, self: string, iterable: PyValue): PyValue {
  const isBlind = iterable instanceof PySet && host.textUse === "hidden";
  const items = isBlind ? canonicalOrder(undefined, elements(host, iterable)) : toArray(host, iterable);
  const unknown = items.find((item) => item instanceof Unknown);
  if (unknown) return unknown.derived;
  const bad = items.findIndex((item) => !typeOf(item).inherits(TYPES.str));
  if (bad >= 0) raise("TypeError", `sequence item ${bad}: expected str instance, ${typeName(items[bad])} found`);
  return timedText(() => joined(host, items, (item) => str(host, unwrap(item)), self));
}

export function stringClass(): Members {
  return {
    ...itemMethods(),
    "~new(object?, encoding?, errors!)": (host, object = "", encoding) =>
      encoding === undefined ? timedText(() => str(host, object)) : decode(host, object, encoding),
    "~format(self, *args, **keywords)": (host, self: string, args: Tuple, keywords: PyDict) =>
      timedText(() => fillTemplate(host, self, args, keywords)),
    "format_map(self, mapping)": (host, self: string, mapping: PyValue) => fillTemplate(host, self, undefined, mapping),
    "encode(self, encoding?, errors!)": (host, self: string, encoding) => encode(host, self, encoding),
    "join(self, iterable)": join,
    "replace(self, old, new, count?)": replace,
    "split(self, sep?, maxsplit?)": (host, self: string, sep = null, limit = -1) =>
      new PyList(split(host, self, sep, asInteger(host, limit))),
    "rsplit(self, sep?, maxsplit?)": (host, self: string, sep = null, limit = -1) => {
      const parts = split(
        host,
        backwards(self),
        sep === null ? null : backwards(asString(sep)),
        asInteger(host, limit),
      );
      return new PyList(parts.map(backwards).reverse());
    },
    "splitlines(self, keepends?)": (host, self: string, keepends = false) => {
      host.work(self.length);
      const lines = self.split(/(?<=[\n\v\f\x85\u2028\u2029]|\r(?!\n))/).filter((line) => line !== "");
      return new PyList(
        truth(host, keepends) ? lines : lines.map((line) => line.replace(/(\r\n|[\n\r\v\f\x85\u2028\u2029])$/, "")),
      );
    },
    "partition(self, sep)": partitioner("indexOf"),
    "rpartition(self, sep)": partitioner("lastIndexOf"),
    "find(self, sub, start?, end?)": finder("indexOf", false),
    "rfind(self, sub, start?, end?)": finder("lastIndexOf", false),
    "index(self, sub, start?, end?)": finder("indexOf", true),
    "rindex(self, sub, start?, end?)": finder("lastIndexOf", true),
    "count(self, sub, start?, end?)": (host, self: string, sub: PyValue, start = null, end = null) => {
      const part = region(host, self, start, end)?.part;
      if (part === undefined) return 0;
      return sub === "" ? characters(part).length + 1 : part.split(asString(sub)).length - 1;
    },
    "startswith(self, prefix, start?, end?)": affixTest("startsWith"),
    "endswith(self, suffix, start?, end?)": affixTest("endsWith"),
    "removeprefix(self, prefix)": (_host, self: string, prefix: PyValue) =>
      self.startsWith(asString(prefix)) ? self.slice(asString(prefix).length) : self,
    "removesuffix(self, suffix)": (_host, self: string, suffix: PyValue) =>
      self.endsWith(asString(suffix)) ? self.slice(0, self.length - asString(suffix).length) : self,
    "strip(self, chars?)": stripper(true, true),
    "lstrip(self, chars?)": stripper(true, false),
    "rstrip(self, chars?)": stripper(false, true),
    "ljust(self, width, fillchar?)": justifier(() => 0),
    "rjust(self, width, fillchar?)": justifier((gap) => gap),
    "center(self, width, fillchar?)": justifier((gap, width) => (gap >> 1) + (gap & width & 1)),
    "zfill(self, width)": (host, self: string, width: PyValue) => {
      const padded = justifier((gap) => gap)(host, self, width, "0") as string;
      const gap = padded.length - self.length;
      return /^[-+]/.test(self) ? self[0] + "0".repeat(gap) + self.slice(1) : padded;
    },
    "expandtabs(self, tabsize?)": expandTabs,
    "maketrans(x, y?, z?)": makeTranslation,
    "translate(self, table)": translate,
    "isprintable(self)": whole((text) => !/[\p{C}\p{Z}]/u.test(text.replaceAll(" ", ""))),
    "lower(self)": whole((text) => text.toLowerCase()),
    "upper(self)": whole((text) => text.toUpperCase()),
    "casefold(self)": whole((text) => text.toUpperCase().toLowerCase().replaceAll("ς", "σ")),
    "capitalize(self)": whole(capitalize),
    "title(self)": whole(title),
    "swapcase(self)": whole((text) =>
      text.replace(/./gsu, (letter) => (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase())),
    ),
    "isalpha(self)": whole((text) => /^\p{L}+$/u.test(text)),
    "isalnum(self)": whole((text) => /^[\p{L}\p{N}]+$/u.test(text)),
    "isascii(self)": whole((text) => /^\p{ASCII}*$/u.test(text)),
    "isdecimal(self)": whole((text) => /^\p{Nd}+$/u.test(text)),
    "isdigit(self)": whole((text) => /^[\p{Nd}\xb2\xb3\xb9]+$/u.test(text)),
    "isnumeric(self)": whole((text) => /^\p{N}+$/u.test(text)),
    "isidentifier(self)": whole((text) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(text)),
    "isspace(self)": whole((text) => text !== "" && Array.from(text).every(isSpace)),
    "islower(self)": whole((text) => /\p{Lowercase}/u.test(text) && !/\p{Uppercase}/u.test(text)),
    "isupper(self)": whole((text) => /\p{Uppercase}/u.test(text) && !/\p{Lowercase}/u.test(text)),
    "istitle(self)": whole((text) => /\p{Cased}/u.test(text) && title(text) === text),
  };
}
