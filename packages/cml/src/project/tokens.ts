import { LineMap, lookalikeHint, quote, refuse, type SourceText, type Span } from "@allways/syntax";

export interface Word {
  readonly text: string;
  /** It stood in quotes, so it is no keyword. */
  readonly isQuoted: boolean;
  readonly at: Span;
}

const SPACE = /\s*/y;
const STRING = /"((?:[^"\\\n]|\\.)*)"/y;
const COMMENT_MARK = /\(\*|\*\)/g;
const DEEPEST = 200;

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** Reads the words of a `.cm` or `.mlb` file. Both have ML's strings and nested comments. */
export class WordReader {
  private readonly lines: LineMap;
  private offset = 0;
  private depth = 0;

  /** `pattern` is sticky, and matches one word or symbol. */
  constructor(
    private readonly source: SourceText,
    private readonly pattern: RegExp,
  ) {
    this.lines = new LineMap(source);
  }

  get at(): Span {
    return this.peek()?.at ?? this.lines.span(this.offset);
  }

  peek(pattern: RegExp = this.pattern): Word | undefined {
    const { text } = this.source;
    this.skipComments();
    const start = this.offset;
    if (start === text.length) return undefined;
    const quoted = matchAt(STRING, text, start);
    const found = quoted ?? matchAt(pattern, text, start);
    if (!found?.[0]) {
      const message = text[start] === '"' ? "this string is not closed" : `${quote(text[start])} can't stand here`;
      refuse("syntax", message, this.lines.span(start, start + 1), lookalikeHint(text[start]));
    }
    const at = { ...this.lines.span(start, start + found[0].length), length: found[0].length };
    return { text: quoted ? quoted[1].replace(/\\(.)/g, "$1") : found[0], isQuoted: quoted !== null, at };
  }

  next(expected: string, pattern: RegExp = this.pattern): Word {
    const word = this.peek(pattern) ?? this.fail(expected);
    this.offset += word.at.length ?? 0;
    return word;
  }

  sees(...keywords: readonly string[]): boolean {
    const word = this.peek();
    return word !== undefined && !word.isQuoted && keywords.includes(word.text);
  }

  /** Passes over the next word if it is one of these. */
  takes(...keywords: readonly string[]): boolean {
    return this.sees(...keywords) && this.next("") !== undefined;
  }

  expect(...spellings: readonly string[]): void {
    if (!this.takes(...spellings)) this.fail(quote(spellings[0]));
  }

  fail(expected: string): never {
    const word = this.peek();
    refuse("syntax", `expected ${expected}, but found ${word ? quote(word.text) : "the end of the file"}`, this.at);
  }

  /** Takes what is left of the line that the last word was on. */
  restOfLine(): string {
    const { text } = this.source;
    const rest = matchAt(/.*/y, text, this.offset)?.[0].replace(/\(\*.*/, "") ?? "";
    this.offset += rest.length;
    return rest;
  }

  nested<T>(read: () => T): T {
    if (++this.depth > DEEPEST) refuse("limit", `this is nested more than ${DEEPEST} deep`, this.at);
    const result = read();
    this.depth--;
    return result;
  }

  private skipComments(): void {
    const { text } = this.source;
    for (;;) {
      this.offset += matchAt(SPACE, text, this.offset)?.[0].length ?? 0;
      const start = this.offset;
      if (!text.startsWith("(*", start)) return;
      for (let open = 0; open > 0 || this.offset === start; this.offset = COMMENT_MARK.lastIndex) {
        const mark = matchAt(COMMENT_MARK, text, this.offset);
        if (!mark) refuse("syntax", "this comment is not closed", this.lines.span(start, start + 2));
        open += mark[0] === "(*" ? 1 : -1;
      }
    }
  }
}
