import type { Value } from "@allways/kernel";
import { optionOf, raise } from "../machine/constructors.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { escaped } from "../machine/show.ts";
import { Char, followsMlton, listOf } from "../machine/values.ts";
import { SIMPLE_ESCAPES, unescapedAt } from "../syntax/scanner.ts";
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
  type Parser,
  parsing,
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

type Unescaper = typeof unescapedAt;

const C_ESCAPE = /^\\(?:([0-7]{1,3})|x([\da-fA-F]+)|([abtnvfr"\\'?]))/;

const unescapedAsInC: Unescaper = (value, start) => {
  if (value[start] !== "\\") return unescapedAt(value, start);
  const [whole, octal, hex, letter] = C_ESCAPE.exec(value.slice(start)) ?? [];
  if (!whole) return undefined;
  if (letter) return [SIMPLE_ESCAPES.get(letter) ?? letter, whole.length];
  const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16);
  return code > LAST_CHAR ? undefined : [String.fromCharCode(code), whole.length];
};

function escapedAsInC(value: string): string {
  return value.replace(/[^ -~]|["'?\\]/g, (one) => {
    const letter = [...SIMPLE_ESCAPES].find(([, meaning]) => meaning === one)?.[0];
    return `\\${letter ?? (/['?]/.test(one) ? one : one.charCodeAt(0).toString(8).padStart(3, "0"))}`;
  });
}

/** Reads as much as it can, and fails only if there is some text and it can read none. */
function stringParser(next: Unescaper): Parser {
  return (value) => {
    let [read, length] = ["", 0];
    for (let piece = next(value, 0); piece; piece = next(value, length))
      [read, length] = [read + piece[0], length + piece[1]];
    return length === 0 && value !== "" ? undefined : [read, length];
  };
}

function charParser(next: Unescaper): Parser {
  return (value) => {
    let length = 0;
    for (let piece = next(value, 0); piece; piece = next(value, length)) {
      length += piece[1];
      if (piece[0] !== "") return [new Char(piece[0].charCodeAt(0)), length];
    }
    return undefined;
  };
}

const unescapedUpToQuote: Unescaper = (value, start) => (value[start] === '"' ? undefined : unescapedAt(value, start));

export function strings(intBits: number): Members {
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
    toCString: on(string, escapedAsInC),
    ...parsing(stringParser(followsMlton(intBits) ? unescapedUpToQuote : unescapedAt)),
    fromCString: on(string, (value, context) => {
      return optionOf(stringParser(unescapedAsInC)(value, context)?.[0] ?? (followsMlton(intBits) ? "" : undefined));
    }),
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
    toCString: on(letter, escapedAsInC),
    ...parsing(charParser(unescapedUpToQuote)),
    fromCString: parsing(charParser(unescapedAsInC)).fromString,
  };
}

export function booleans(): Members {
  return {
    true: { tag: true },
    false: { tag: false },
    not: on(bool, (value) => !value),
    toString: on(bool, String),
    ...parsing((value) => {
      const [whole, word] = /^\s*(true|false)/i.exec(value) ?? [];
      return whole ? [word.toLowerCase() === "true", whole.length] : undefined;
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
