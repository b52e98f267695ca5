import type { CheckResult, Verdict, ViolationKind } from "@allways/engine";
import { listed } from "@allways/report";
import { didYouMean } from "@allways/syntax";
import { usageError } from "../options/validate.ts";
import { splitWords } from "./shell-words.ts";

export interface Expectation {
  readonly verdict: Verdict;
  readonly kind?: ViolationKind;
  /** A part of the violation's message, or of a reason why the search is incomplete. */
  readonly message?: string;
}

const VERDICTS: readonly Verdict[] = ["verified", "violated", "incomplete"];
const KINDS: readonly ViolationKind[] = [
  "invariant",
  "deadlock",
  "assertion",
  "exception",
  "sometimes",
  "liveness",
  "refinement",
];

function oneOf<Word extends string>(words: readonly Word[], given: string, what: string): Word {
  const found = words.find((word) => word === given);
  return found ?? usageError(`'${given}' is not ${what}`, didYouMean(given, words) ?? `write ${listed(words, "or")}`);
}

export function violationKind(word: string): ViolationKind {
  return oneOf(KINDS, word, "a kind of violation");
}

/** Reads `VERDICT [KIND] ["PART OF THE MESSAGE"]`. */
export function parseExpectation(text: string): Expectation {
  const quote = text.search(/["']/);
  const [verdictWord = "", kindWord, ...extra] = splitWords(quote < 0 ? text : text.slice(0, quote));
  const [message, ...more] = quote < 0 ? [] : splitWords(text.slice(quote));
  const verdict = oneOf(VERDICTS, verdictWord, "a verdict");
  if (verdict === "verified" && (kindWord ?? message) !== undefined) usageError("nothing may follow 'verified'");
  if (verdict === "incomplete" && kindWord !== undefined) usageError("only 'violated' has a kind");
  const kind = kindWord === undefined ? undefined : violationKind(kindWord);
  if (extra.length + more.length > 0) usageError("put the expected part of the message in one pair of quotes");
  return { verdict, kind, message };
}

/** Of several violations, any one may be the one that is expected. */
export function meets(
  result: Pick<CheckResult, "verdict" | "violation" | "violations" | "gaps">,
  expected: Expectation,
): boolean {
  const { verdict, violation, violations = violation && [violation], gaps } = result;
  const { kind, message: part } = expected;
  if (verdict !== expected.verdict) return false;
  if (kind === undefined && part === undefined) return true;
  const reasons = violations?.length ? violations : gaps;
  return reasons.some((reason) => (kind ?? reason.kind) === reason.kind && reason.message.includes(part ?? ""));
}
