import type { Value } from "@allways/kernel";
import { NONE, optionOf, raise } from "../machine/constructors.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { escaped } from "../machine/show.ts";
import { Char, listOf } from "../machine/values.ts";
import { unescapedPrefix } from "../syntax/scanner.ts";
import {
  bool,
  char,
  checkIndex,
  checkSize,
  comparisons,
  curried,
  int,
  LONGEST_SEQUENCE,
  list,
  type Members,
  on,
  on2,
  on3,
  option,
  string,
  tags,
  text,
} from "./members.ts";

const LAST_CHAR = 255;

export function joined(pieces: readonly string[], separator: string, context: Context): string {
  const size = pieces.reduce((sum, piece) => sum + piece.length + separator.length, 0);
  // Characters are copied many at a time.
  context.spend(checkSize(size, context) / 16);
  return pieces.join(separator);
}

function substring(whole: string, start: number, size: number): string {
  return start < 0 || size < 0 || start + size > whole.length ? raise("Subscript") : whole.slice(start, start + size);
}

function letter(value: Value): string {
  return String.fromCharCode(char(value));
}

export function strings(): Members {
  return {
    ...comparisons(string),
    maxSize: { constant: LONGEST_SEQUENCE },
    size: on(string, (value) => value.length),
    sub: on2(string, int, (value, index) => new Char(value.charCodeAt(checkIndex(index, value.length)))),
    substring: on3(string, int, int, substring),
    extract: on3(string, int, option, (value, start, size) =>
      substring(value, start, size === undefined ? value.length - start : int(size)),
    ),
    "^": on2(text, text, (a, b, context) => joined([a, b], "", context)),
    concat: on(list, (pieces, context) => joined(pieces.map(text), "", context)),
    concatWith: curried(
      2,
      on2(text, list, (separator, pieces, context) => joined(pieces.map(text), separator, context)),
    ),
    str: letter,
    implode: on(list, (chars) => chars.map(letter).join("")),
    explode: on(string, (value, context) => {
      // Each character becomes two objects, which stay.
      context.spend(8 * value.length);
      return listOf(value.split("").map((one) => new Char(one.charCodeAt(0))));
    }),
    isPrefix: curried(
      2,
      on2(string, string, (part, whole) => whole.startsWith(part)),
    ),
    isSuffix: curried(
      2,
      on2(string, string, (part, whole) => whole.endsWith(part)),
    ),
    isSubstring: curried(
      2,
      on2(string, string, (part, whole) => whole.includes(part)),
    ),
    toString: on(text, escaped),
    fromString: on(string, (value) => optionOf(value && (unescapedPrefix(value) || undefined))),
  };
}

function charAt(code: number): Char {
  return code >= 0 && code <= LAST_CHAR ? new Char(code) : raise("Chr");
}

export function chars(): Members {
  const is = (pattern: RegExp): Primitive => on(letter, (value) => pattern.test(value));
  const shifted =
    (pattern: RegExp, by: number): Primitive =>
    (value) =>
      pattern.test(letter(value)) ? new Char(char(value) + by) : value;
  return {
    ...comparisons(char),
    minChar: { constant: new Char(0) },
    maxChar: { constant: new Char(LAST_CHAR) },
    maxOrd: { constant: LAST_CHAR },
    ord: char,
    chr: on(int, charAt),
    succ: on(char, (code) => charAt(code + 1)),
    pred: on(char, (code) => charAt(code - 1)),
    contains: curried(
      2,
      on2(string, letter, (whole, one) => whole.includes(one)),
    ),
    notContains: curried(
      2,
      on2(string, letter, (whole, one) => !whole.includes(one)),
    ),
    isAscii: on(char, (code) => code < 128),
    isCntrl: on(char, (code) => code < 32 || code === 127),
    isAlpha: is(/[a-z]/i),
    isAlphaNum: is(/[a-z\d]/i),
    isDigit: is(/\d/),
    isHexDigit: is(/[a-f\d]/i),
    isLower: is(/[a-z]/),
    isUpper: is(/[A-Z]/),
    isSpace: is(/[\t-\r ]/),
    isPrint: is(/[ -~]/),
    isGraph: is(/[!-~]/),
    isPunct: is(/[!-/:-@[-`{-~]/),
    toLower: shifted(/[A-Z]/, 32),
    toUpper: shifted(/[a-z]/, -32),
    toString: on(letter, escaped),
    fromString: on(string, (value) => {
      const [first] = unescapedPrefix(value);
      return optionOf(first && new Char(first.charCodeAt(0)));
    }),
  };
}

export function booleans(): Members {
  return {
    true: { tag: true },
    false: { tag: false },
    not: on(bool, (value) => !value),
    toString: on(bool, String),
    fromString: on(string, (value) => {
      const [, word] = /^\s*(true|false)/i.exec(value) ?? [];
      return word ? optionOf(word.toLowerCase() === "true") : NONE;
    }),
  };
}

export function conversions(): Members {
  const pad = (method: "padStart" | "padEnd"): Primitive => {
    return on3(letter, int, text, (fill, size, value, context) =>
      value[method](checkSize(Math.max(0, size), context), fill),
    );
  };
  return {
    ...tags("BIN OCT DEC HEX SCI FIX GEN EXACT"),
    padLeft: curried(3, pad("padStart")),
    padRight: curried(3, pad("padEnd")),
  };
}
