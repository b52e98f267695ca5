import { PropertyError, type Written } from "./error.ts";

/** A word, a symbol, a quoted string, or a pair of brackets with all that is between them. */
export interface Token {
  readonly kind: "word" | "symbol" | "string" | "group";
  /** For a group, its opening bracket. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly inside: readonly Token[];
}

const DEEPEST_NESTING = 100;
const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);
/** A prime ends a name in SML, but after one of Python's string prefixes it opens a string. */
const WORD = /[rbfu]{1,2}(?='[^']*')|[\p{L}\p{N}_][\p{L}\p{N}_']*/uy;
const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/sy;
/** `|->` and `!=` are here so that no connective is found inside them. */
const SYMBOL = /<->|\|->|~>|->|<>|\[\]|&&|\|\||!=|\S/uy;

/** Splits a formula by what all our languages agree on: words, quotes and brackets. */
export function tokenize(written: Written, from: number): Token[] {
  const { text } = written;
  const open: { readonly start: number; readonly outside: Token[] }[] = [];
  let tokens: Token[] = [];
  let at = from;
  const take = (kind: Token["kind"], pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    if (found === undefined) return false;
    tokens.push({ kind, text: found, start: at, end: at + found.length, inside: [] });
    at += found.length;
    return true;
  };

  while (at < text.length) {
    const char = text[at];
    if (/\s/.test(char)) at++;
    else if (char === '"' || char === "'") {
      if (!take("string", STRING)) throw new PropertyError("this quote is never closed", written, at);
    } else if (CLOSERS.has(char) && !text.startsWith("[]", at)) {
      if (open.length === DEEPEST_NESTING) {
        throw new PropertyError(`brackets are nested more than ${DEEPEST_NESTING} deep`, written, at);
      }
      open.push({ start: at++, outside: tokens });
      tokens = [];
    } else if (")]}".includes(char)) {
      const group = open.pop();
      if (group === undefined || CLOSERS.get(text[group.start]) !== char) {
        throw new PropertyError(`this '${char}' has no opening bracket to match`, written, at);
      }
      group.outside.push({ kind: "group", text: text[group.start], start: group.start, end: ++at, inside: tokens });
      tokens = group.outside;
    } else if (!take("word", WORD)) take("symbol", SYMBOL);
  }

  const unclosed = open.pop();
  if (unclosed) throw new PropertyError(`this '${text[unclosed.start]}' is never closed`, written, unclosed.start);
  return tokens;
}
