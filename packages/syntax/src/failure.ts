import type { FailedMatchResult } from "ohm-js";

/** Ohm's record of something that could have come next. A fluffy one would only have prolonged a complete phrase. */
interface Failure {
  readonly text: string;
  readonly type: "description" | "string" | "code";
  readonly fluffy: boolean;
}

/**
 * Short names for long lists of alternatives. With `[["fn", "an expression"]]`, a place where `fn` could have come
 * is said to expect an expression. The first that applies is used.
 */
export type Summaries = readonly (readonly [terminalOrDescription: string, phrase: string])[];

const MOST_ALTERNATIVES = 3;
const LONGEST_QUOTE = 30;
const CLOSERS = [")", "]", "}"];

export function quote(text: string): string {
  const [line] = text.split("\n", 1);
  const shown = line.length > LONGEST_QUOTE || line !== text ? `${line.slice(0, LONGEST_QUOTE)}…` : line;
  const printable = shown.replace(/[\p{C}\p{Zl}\p{Zp}]|[^\P{Zs} ]/gu, (character) => {
    return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  });
  return printable.includes("'") ? `"${printable}"` : `'${printable}'`;
}

const LOOKALIKES: readonly (readonly [pattern: RegExp, name: string, plain: string])[] = [
  [/[\u2018-\u201b\u2032]/, "a curly quote", "'"],
  [/[\u201c-\u201f\u2033]/, "a curly quote", '"'],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", "-"],
  [/[\u00a0\u2007\u202f]/, "a non-breaking space", "a plain space"],
];

/** A hint for text that holds a character which word processors put in place of a plain one. */
export function lookalikeHint(text: string): string | undefined {
  const [, name, plain] = LOOKALIKES.find(([pattern]) => pattern.test(text)) ?? [];
  return name && `this has ${name}, as pasted text often does: write ${plain} instead`;
}

/** What a failed match wanted next, in a few words, or nothing if too many things would do. */
export function expectation(
  match: FailedMatchResult,
  summaries: Summaries,
  terminalText: (text: string) => string,
  wording: (terminal: string) => string,
): string | undefined {
  const all = (match as unknown as { getRightmostFailures(): Failure[] }).getRightmostFailures();
  if (all.some(({ type, text }) => type === "description" && text === "end of input")) return undefined;
  const needed = all
    .filter(({ fluffy, type, text }) => !fluffy && type !== "code" && !/^(not |a space)/.test(text))
    .map(({ type, text }) => ({ isTerminal: type === "string", text: type === "string" ? terminalText(text) : text }));
  const summary = summaries.find(([marker]) => needed.some(({ text }) => text === marker));
  if (summary) return summary[1];
  const words = [...new Set(needed.map(({ isTerminal, text }) => (isTerminal ? wording(text) : text)))].reverse();
  if (words.length === 0 || words.length > MOST_ALTERNATIVES) {
    const closer = needed.find(({ text }) => CLOSERS.includes(text));
    return closer && quote(closer.text);
  }
  const last = words.pop();
  return words.length === 0 ? last : `${words.join(", ")} or ${last}`;
}

export function failureMessage(expected: string | undefined, found: string): string {
  return expected === undefined ? `did not expect ${found} here` : `expected ${expected}, but found ${found}`;
}
