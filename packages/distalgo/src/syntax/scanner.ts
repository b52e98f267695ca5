import { LIMITS, type LineMap, quote, refuse, refuseNesting } from "@allways/syntax";
import type { Dialect } from "./ast.ts";
import { NO_PARTS, type Phrase, TOKEN_TYPES } from "./tokens.ts";

export interface Indent {
  /** With a tab stop every eight columns. */
  readonly width: number;
  /** With a tab as one column. Python refuses a layout on which the two measures disagree. */
  readonly characters: number;
}

export interface LogicalLine {
  readonly indent: Indent;
  readonly tokens: readonly Phrase[];
}

const GAP = /(?:[ \t\f]+|#[^\n]*|\\\n)*/y;
const WORD = /[A-Za-z_\x80-\uffff][\w\x80-\uffff]*/y;
const STRING_START = /(?:[rR][bBfF]?|[bBfF][rR]?|[uU])?('''|"""|'|")/y;
const NUMBER =
  /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+|(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d(?:_?\d)*)?[jJ]?/y;
const SYMBOL = /\.\.\.|->|:=|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=])=?|!=|[~,:;.]/y;
const PAPER_SYMBOL = /[-+*/]?:=/y;
const OPENERS = "([{";
const CLOSERS = ")]}";
const GROUP_TYPES = ["(…)", "[…]", "{…}"];
const TAB_STOP = 8;

/** The width of what precedes `offset` on its line. */
export function indentAt(text: string, offset: number): Indent {
  let width = 0;
  let characters = 0;
  for (let at = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1; at < offset; at++) {
    if (text[at] === "\f") [width, characters] = [0, 0];
    else {
      width += text[at] === "\t" ? TAB_STOP - (width % TAB_STOP) : 1;
      characters++;
    }
  }
  return { width, characters };
}

/** Splits text into tokens, with each pair of brackets and all between them as one. */
export class Scanner {
  private readonly text: string;

  constructor(
    private readonly lines: LineMap,
    private readonly dialect: Dialect,
    private at = 0,
    end = lines.source.text.length,
  ) {
    this.text = lines.source.text.slice(0, end);
  }

  logicalLines(): LogicalLine[] {
    const found: LogicalLine[] = [];
    while (this.skipBlanks()) {
      const indent = indentAt(this.text, this.at);
      const tokens: Phrase[] = [];
      if (this.dialect === "dap" && this.text.startsWith("--", this.at)) tokens.push(this.take("--", this.at + 2));
      for (this.skipGap(); this.at < this.text.length && this.text[this.at] !== "\n"; this.skipGap()) {
        tokens.push(this.token(0));
      }
      found.push({ indent, tokens });
    }
    return found;
  }

  /** All the tokens, with line ends as mere space. */
  expression(): Phrase[] {
    const tokens: Phrase[] = [];
    while (this.skipBlanks()) tokens.push(this.token(0));
    return tokens;
  }

  private endOf(pattern: RegExp): number | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? pattern.lastIndex : undefined;
  }

  private skipGap(): void {
    this.at = this.endOf(GAP) ?? this.at;
  }

  /** Returns whether any token is left. */
  private skipBlanks(): boolean {
    for (this.skipGap(); this.text[this.at] === "\n"; this.skipGap()) this.at++;
    return this.at < this.text.length;
  }

  private take(type: string, end: number, text: string = this.text.slice(this.at, end)): Phrase {
    const start = this.at;
    this.at = end;
    return { type, start, end, text, parts: NO_PARTS };
  }

  private token(depth: number): Phrase {
    const character = this.text[this.at];
    if (OPENERS.includes(character)) return this.group(depth + 1);
    STRING_START.lastIndex = this.at;
    const opening = STRING_START.exec(this.text);
    if (opening) return this.string(STRING_START.lastIndex, opening[1]);
    const wordEnd = this.endOf(WORD);
    if (wordEnd) return this.word(wordEnd);
    const numberEnd = this.endOf(NUMBER);
    if (numberEnd) return this.take("LITERAL", numberEnd);
    const symbolEnd = (this.dialect === "dap" && this.endOf(PAPER_SYMBOL)) || this.endOf(SYMBOL);
    if (!symbolEnd) return this.refuseCharacter(this.at);
    const symbol = this.text.slice(this.at, symbolEnd);
    return this.take(TOKEN_TYPES.get(symbol) ?? symbol, symbolEnd, symbol);
  }

  private refuseCharacter(at: number): never {
    const character = String.fromCodePoint(this.text.codePointAt(at) ?? 0);
    const span = this.lines.span(at);
    if (CLOSERS.includes(character)) refuse("syntax", `this '${character}' closes no bracket`, span);
    if (character === "\\") refuse("syntax", "a backslash outside a string must be the last thing on its line", span);
    return refuse("syntax", `the character ${quote(character)} can't be used outside a string or comment`, span);
  }

  private word(end: number): Phrase {
    const text = this.text.slice(this.at, end);
    if (!/[^\w]/.test(text)) return this.take(TOKEN_TYPES.get(text) ?? "NAME", end, text);
    const stray = text.search(/^[^\p{XID_Start}_]|\P{XID_Continue}/u);
    return stray < 0 ? this.take("NAME", end, text.normalize("NFKC")) : this.refuseCharacter(this.at + stray);
  }

  private string(from: number, quotes: string): Phrase {
    const { text } = this;
    for (let at = from; at < text.length && (quotes.length > 1 || text[at] !== "\n"); at++) {
      if (text[at] === "\\") at++;
      else if (text.startsWith(quotes, at)) return this.take("STRING", at + quotes.length);
    }
    return refuse("syntax", "this string is never closed", this.lines.span(this.at, from));
  }

  private group(depth: number): Phrase {
    const start = this.at++;
    if (depth > LIMITS.nesting) refuseNesting("brackets", this.lines.span(start));
    const opener = this.text[start];
    const kind = OPENERS.indexOf(opener);
    const parts: Phrase[] = [];
    while (this.skipBlanks()) {
      const character = this.text[this.at];
      if (character === CLOSERS[kind]) return { type: GROUP_TYPES[kind], start, end: ++this.at, text: "", parts };
      if (CLOSERS.includes(character)) {
        const message = `this '${character}' does not match the '${opener}' on line ${this.lines.span(start).line}`;
        refuse("syntax", message, this.lines.span(this.at));
      }
      parts.push(this.token(depth));
    }
    return refuse("syntax", `this '${opener}' is never closed`, this.lines.span(start));
  }
}
