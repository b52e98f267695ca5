import { type LineMap, quote, refuse, type Token } from "@allways/syntax";
import type { Literal } from "./ast.ts";
import { toBytes } from "./utf8.ts";

export type Dialect = "sml" | "mini";

export interface Lexeme extends Token {
  readonly literal?: Literal;
}

const MINI_RESERVED = "andalso else end fn fun if in let op orelse then = => * _";
const SML_RESERVED = `abstype and as case datatype do eqtype exception functor funsig handle include infix infixr local nonfix
  of open raise rec sharing sig signature struct structure type val where while with withtype : :> | -> #`;
const RESERVED: Record<Dialect, ReadonlySet<string>> = {
  mini: new Set(MINI_RESERVED.split(" ")),
  sml: new Set(`${MINI_RESERVED} ${SML_RESERVED}`.split(/\s+/)),
};

const SPACE = /\s*/y;
const NUMBER = /0wx[\da-fA-F]+|0w\d+|~?0x[\da-fA-F]+|~?\d+(?:\.\d+)?(?:[eE]~?\d+)?/y;
const IDENTIFIER = /(?:[A-Za-z][\w']*\.)*(?:[A-Za-z][\w']*|[-!%&$#+/:<=>?@\\~`^|*]+)|_/y;
/** Beyond ASCII, only letters, their accents and digits make names. This is slow to compile, so it is a last resort. */
const WIDE_IDENTIFIER = /(?:\p{L}[\p{L}\p{M}\p{Nd}_']*\.)*(?:\p{L}[\p{L}\p{M}\p{Nd}_']*|[-!%&$#+/:<=>?@\\~`^|*]+)|_/uy;
const TYPE_VARIABLE = /'[\w']*/y;
const PUNCTUATION = /[()[\]{},;]|\.\.\./y;
const PLAIN_TEXT = /[^"\\\n]+/y;
const ESCAPE = /\\(?:[abtnvfr"\\]|\^[@-_]|\d{3}|u[\da-fA-F]{4}|\s+\\)/y;
const LONGEST_NUMBER = 10_000;

export const SIMPLE_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r", '"': '"', "\\": "\\" }),
);

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function numberLiteral(text: string): Literal {
  if (text.startsWith("0w")) return { type: "word", value: BigInt(`0${text.slice(2)}`) };
  if (!text.includes("x") && /[.eE]/.test(text)) return { type: "real", value: Number(text.replaceAll("~", "-")) };
  return { type: "int", value: text[0] === "~" ? -BigInt(text.slice(1)) : BigInt(text) };
}

function unescaped(sequence: string): string {
  if (/\s/.test(sequence[1])) return "";
  if (sequence[1] === "^") return String.fromCharCode(sequence.charCodeAt(2) - 64);
  if (sequence[1] === "u") return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  return SIMPLE_ESCAPES.get(sequence[1]) ?? String.fromCharCode(Number(sequence.slice(1)));
}

/** What the piece of a string constant at `start` stands for, which is nothing for a gap, and its length. */
export function unescapedAt(text: string, start: number): readonly [value: string, length: number] | undefined {
  if (text[start] !== "\\") return /[ -~]/.test(text.charAt(start)) ? [text[start], 1] : undefined;
  const sequence = matchAt(ESCAPE, text, start);
  return sequence && !(unescaped(sequence).charCodeAt(0) > 0xff) ? [unescaped(sequence), sequence.length] : undefined;
}

function scanString(lines: LineMap, start: number, type: "string" | "char"): Lexeme {
  const { text } = lines.source;
  let value = "";
  let at = start + (type === "char" ? 2 : 1);
  while (text[at] !== '"') {
    if (at >= text.length || text[at] === "\n") refuse("syntax", "this string is not closed", lines.span(start, at));
    if (text[at] !== "\\") {
      const plain = matchAt(PLAIN_TEXT, text, at) as string;
      value += toBytes(plain);
      at += plain.length;
      continue;
    }
    const sequence = matchAt(ESCAPE, text, at);
    if (!sequence) refuse("syntax", `${quote(text.slice(at, at + 2))} is not an escape`, lines.span(at, at + 2));
    value += unescaped(sequence);
    at += sequence.length;
  }
  if (type === "char" && value.length !== 1) {
    refuse("syntax", "a character constant holds exactly one character", lines.span(start, at + 1));
  }
  return { type: "CONSTANT", start, end: at + 1, literal: { type, value } };
}

function endOfComment(lines: LineMap, start: number): number {
  const marks = /\(\*|\*\)/g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(lines.source.text); mark; mark = marks.exec(lines.source.text)) {
    depth += mark[0] === "(*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return refuse("syntax", "this comment is not closed", lines.span(start, start + 2));
}

function identifierAt(text: string, start: number): string | undefined {
  const plain = matchAt(IDENTIFIER, text, start);
  const end = start + (plain?.length ?? 0);
  return text.charCodeAt(text[end] === "." ? end + 1 : end) > 0x7f ? matchAt(WIDE_IDENTIFIER, text, start) : plain;
}

function refuseCharacter(lines: LineMap, start: number): never {
  const [character] = lines.source.text.slice(start, start + 2);
  const hint = /[\u2018-\u201f]/.test(character) ? "write a straight quote" : undefined;
  return refuse("syntax", `did not expect the character ${quote(character)} here`, lines.span(start), hint);
}

function scanToken(lines: LineMap, start: number, dialect: Dialect): Lexeme {
  const { text } = lines.source;
  if (text[start] === '"') return scanString(lines, start, "string");
  if (text.startsWith('#"', start)) return scanString(lines, start, "char");
  const mark = matchAt(PUNCTUATION, text, start);
  if (mark) return { type: mark, start, end: start + mark.length };
  const number = matchAt(NUMBER, text, start);
  if (number) {
    if (number.length > LONGEST_NUMBER) refuse("limit", "this number is too long", lines.span(start));
    return { type: "CONSTANT", start, end: start + number.length, literal: numberLiteral(number) };
  }
  const word = identifierAt(text, start);
  if (word) return { type: RESERVED[dialect].has(word) ? word : "NAME", start, end: start + word.length };
  const variable = matchAt(TYPE_VARIABLE, text, start);
  if (variable) return { type: "TYPEVAR", start, end: start + variable.length };
  return refuseCharacter(lines, start);
}

export function scan(lines: LineMap, dialect: Dialect): Lexeme[] {
  const { text } = lines.source;
  const tokens: Lexeme[] = [];
  let at = text.startsWith("#!") ? text.search(/\n|$/) : 0;
  for (;;) {
    at += matchAt(SPACE, text, at)?.length ?? 0;
    if (at >= text.length) return tokens;
    if (text.startsWith("(*", at)) {
      at = endOfComment(lines, at);
    } else {
      const token = scanToken(lines, at, dialect);
      tokens.push(token);
      at = token.end;
    }
  }
}
