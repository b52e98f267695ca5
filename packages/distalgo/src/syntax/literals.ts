import { LIMITS, refuse } from "@allways/syntax";
import type { Expression, FormattedValue, FStringPart } from "./ast.ts";
import type { Reader } from "./reader.ts";
import type { Phrase } from "./tokens.ts";

const CONSTANTS = new Map([
  ["True", true],
  ["False", false],
  ["None", null],
]);

export function literal(reader: Reader, token: Phrase): Expression {
  const at = reader.at(token);
  const constant = CONSTANTS.get(token.text);
  if (constant !== undefined) return { kind: "Constant", value: constant, ...at };
  const digits = token.text.replaceAll("_", "").toLowerCase();
  if (digits.endsWith("j")) return { kind: "Imaginary", value: Number(digits.slice(0, -1)), ...at };
  if (!digits.startsWith("0x") && /[.e]/.test(digits)) return { kind: "Float", value: Number(digits), ...at };
  if (/^0+[1-9]/.test(digits)) reader.fail("an integer can't start with 0", token, "octal is written as in 0o17");
  const value = BigInt(digits);
  if (value >> BigInt(LIMITS.integerBits) > 0n) {
    refuse("limit", `this integer has more than ${LIMITS.integerBits} bits`, at.span);
  }
  return { kind: "Int", value, ...at };
}

const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([\s\S]))/g;
const ESCAPED_LETTERS = "abfnrtv\\'\"";
const ESCAPED_CHARACTERS = "\x07\b\f\n\r\t\v\\'\"";
const LAST_CODE_POINT = 0x10ffff;
/** Python allows a field in a format, but none in that field's format. */
const DEEPEST_FIELD = 2;

/** The text between the quotes of one string token. */
class StringBody {
  readonly isBytes: boolean;
  readonly isFormatted: boolean;
  private readonly isRaw: boolean;
  private readonly text: string;
  private readonly end: number;
  private at: number;

  constructor(
    private readonly reader: Reader,
    token: Phrase,
    private readonly build: (phrase: Phrase) => Expression,
  ) {
    const [opening, prefix, quotes] = /^(\w*)('''|"""|'|")/.exec(token.text) as RegExpExecArray;
    this.isBytes = /b/i.test(prefix);
    this.isFormatted = /f/i.test(prefix);
    this.isRaw = /r/i.test(prefix);
    this.text = reader.lines.source.text;
    this.at = token.start + opening.length;
    this.end = token.end - quotes.length;
    if (this.isBytes && /[\x80-\uffff]/.test(token.text)) reader.fail("bytes can hold only ASCII characters", token);
  }

  parts(): FStringPart[] {
    return this.isFormatted ? this.formatted(1) : [this.plain(this.end)];
  }

  private fail(message: string, start: number = this.at): never {
    return this.reader.fail(message, { start, end: start + 1 });
  }

  /** Takes the text up to `end`, with its escapes resolved. */
  private plain(end: number): string {
    const start = this.at;
    const written = this.text.slice(start, end);
    this.at = end;
    if (this.isRaw || !written.includes("\\")) return written;
    return written.replace(ESCAPE, (whole, octal, byte, short, long, letter, offset) => {
      if (this.isBytes && /^\\[uUN]/.test(whole)) return whole;
      if (letter !== undefined) return this.escapedLetter(letter, start + offset);
      const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(byte ?? short ?? long, 16);
      if (code > LAST_CODE_POINT) this.fail("there is no such character", start + offset);
      return String.fromCodePoint(this.isBytes ? code & 0xff : code);
    });
  }

  private escapedLetter(letter: string, at: number): string {
    if (letter === "\n") return "";
    if ("xuU".includes(letter)) this.fail(`too few hexadecimal digits after \\${letter}`, at);
    if (letter === "N") {
      const hint = "write the character itself, or its \\u code";
      refuse("unsupported", "\\N{…} escapes are not supported", this.reader.lines.span(at, at + 2), hint);
    }
    return ESCAPED_CHARACTERS[ESCAPED_LETTERS.indexOf(letter)] ?? `\\${letter}`;
  }

  /** Reads to the end of the string or, in a format, to the brace that ends its field. */
  private formatted(depth: number): FStringPart[] {
    const parts: FStringPart[] = [];
    for (;;) {
      let brace = this.at;
      while (brace < this.end && !"{}".includes(this.text[brace])) brace++;
      parts.push(this.plain(brace));
      const character = this.text[brace];
      if (brace === this.end || (depth > 1 && character === "}")) return joined(parts);
      if (depth === 1 && this.text[brace + 1] === character) {
        parts.push(character);
        this.at += 2;
      } else if (character === "}") this.fail("a '}' in an f-string is written '}}'");
      else parts.push(...this.field(depth));
    }
  }

  private field(depth: number): FStringPart[] {
    const opener = this.at++;
    if (depth > DEEPEST_FIELD) this.fail("the fields of this f-string are nested too deeply", opener);
    this.skipExpression();
    if (this.at >= this.end) this.fail("this '{' is never closed", opener);
    const written = this.text.slice(opener + 1, this.at);
    // `{x=}` shows its own text before the value.
    const sign = written.search(/(?<![=!<>])=\s*$/);
    const end = sign < 0 ? this.at : opener + 1 + sign;
    const value = this.build(this.reader.embedded(opener + 1, end, `'${this.text[end]}'`));
    const conversion = this.conversion();
    const format = this.accept(":") ? this.formatted(depth + 1) : undefined;
    if (!this.accept("}")) this.fail("this '{' is never closed", opener);
    if (sign < 0) return [{ value, conversion, format }];
    return [written, { value, conversion: conversion ?? (format ? undefined : "r"), format }];
  }

  private accept(character: string): boolean {
    const isThere = this.at < this.end && this.text[this.at] === character;
    if (isThere) this.at++;
    return isThere;
  }

  private conversion(): FormattedValue["conversion"] {
    if (!this.accept("!")) return undefined;
    return (["r", "s", "a"] as const).find((letter) => this.accept(letter)) ?? this.fail("expected 'r', 's' or 'a'");
  }

  private skipExpression(): void {
    const { text } = this;
    let brackets = 0;
    let quotes = "";
    for (; this.at < this.end; this.at++) {
      const character = text[this.at];
      if (character === "\\" || (character === "#" && !quotes)) {
        this.fail(`an expression in an f-string can't hold '${character}'`);
      }
      if (quotes) {
        if (!text.startsWith(quotes, this.at)) continue;
        this.at += quotes.length - 1;
        quotes = "";
      } else if ("'\"".includes(character)) {
        quotes = text.startsWith(character.repeat(3), this.at) ? character.repeat(3) : character;
        this.at += quotes.length - 1;
      } else if ("([{".includes(character)) brackets++;
      else if (brackets > 0) brackets -= Number(")]}".includes(character));
      else if (":}".includes(character) || (character === "!" && text[this.at + 1] !== "=")) return;
    }
  }
}

/** Makes neighbouring pieces of text one, and drops empty ones. */
function joined(parts: readonly FStringPart[]): FStringPart[] {
  const result: FStringPart[] = [];
  for (const part of parts) {
    const last = result.at(-1);
    if (typeof part === "string" && typeof last === "string") result[result.length - 1] = last + part;
    else if (part !== "") result.push(part);
  }
  return result;
}

/** Adjacent string tokens. `build` makes the expressions in an f-string. */
export function strings(reader: Reader, phrase: Phrase, build: (phrase: Phrase) => Expression): Expression {
  const bodies = phrase.parts.map((token) => new StringBody(reader, token, build));
  const { isBytes } = bodies[0];
  if (bodies.some((body) => body.isBytes !== isBytes)) reader.fail("bytes and strings can't be joined", phrase);
  const parts = joined(bodies.flatMap((body) => body.parts()));
  if (bodies.some((body) => body.isFormatted)) return { kind: "FString", parts, ...reader.at(phrase) };
  return { kind: isBytes ? "Bytes" : "Str", value: parts.join(""), ...reader.at(phrase) };
}
