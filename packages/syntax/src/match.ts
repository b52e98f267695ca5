import type { Grammar, SucceededMatchResult } from "ohm-js";
import { refuse } from "./diagnostic.ts";
import { expectation, failureMessage, quote, type Summaries } from "./failure.ts";
import { guardStack } from "./nesting.ts";
import type { LineMap } from "./source.ts";

export interface MatchOptions {
  /** Default: the grammar's first rule. */
  readonly rule?: string;
  /** The piece of the source to match. Offsets in the result count from `start`. */
  readonly start?: number;
  readonly end?: number;
  /** What to match in place of the source's text, with the same offsets: a copy with comments blanked, say. */
  readonly text?: string;
  readonly summaries?: Summaries;
}

/** Matches a piece of source, character by character, or refuses it at the place where it went wrong. */
export function matchText(grammar: Grammar, lines: LineMap, options: MatchOptions = {}): SucceededMatchResult {
  const { text = lines.source.text, start = 0, end = text.length, rule, summaries = [] } = options;
  const input = text.slice(start, end);
  return guardStack(
    () => lines.span(start + Math.max(0, input.search(/\S/))),
    () => {
      const match = grammar.match(input, rule);
      if (!match.failed()) return match as SucceededMatchResult;
      const at = start + match.getRightmostFailurePosition();
      const expected = expectation(match, summaries);
      const [, gap, word] = /^(\s*)([\p{L}\p{N}_]+|\S)?/u.exec(lines.source.text.slice(at)) ?? [];
      if (word === undefined) {
        const last = lines.source.text.trimEnd().length;
        return refuse("syntax", failureMessage(expected, "the end of the text"), lines.span(last));
      }
      const from = at + gap.length;
      return refuse("syntax", failureMessage(expected, quote(word)), lines.span(from, from + word.length));
    },
  );
}
