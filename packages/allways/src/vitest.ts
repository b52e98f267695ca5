// Importing this adds the matchers to vitest's `expect`.
import { checkText, outcomesText, replayText } from "@allways/report";
import { expect } from "vitest";
import { meets, violationKind } from "./declared/expectation.ts";
import type { CheckResult, OutcomesResult, ReplayResult, ViolationKind, WithSources } from "./index.ts";
import { isRecord } from "./options/validate.ts";
import { asReport } from "./report.ts";

/** `output` alone stands for a run that ends `done`. */
export type ExpectedOutcome =
  readonly string[] | { readonly end: "done" | "deadlock" | "error"; readonly output: readonly string[] };

export interface AllwaysMatchers<Result> {
  /** Every run was covered and all properties hold. `incomplete` fails, with or without `.not`. */
  toBeVerified(): Result;
  /** A property fails: optionally of this kind, and with this text in its message. */
  toBeViolated(kind?: ViolationKind, message?: string): Result;
  /** The search is complete, and found just these outcomes, in any order. */
  toHaveOutcomes(outcomes: readonly ExpectedOutcome[]): Result;
}

declare module "vitest" {
  // Its type parameters differ between versions of vitest. All have defaults, so they can be left out.
  interface Matchers extends AllwaysMatchers<void> {}
}

interface Match {
  readonly pass: boolean;
  message(): string;
}

type Checked = WithSources<CheckResult> | WithSources<ReplayResult>;

function requireResult<Result>(received: unknown, field: keyof Result & string, from: string): Result {
  if (received instanceof Promise) throw new TypeError(`expected a result but got a promise: await ${from}`);
  if (!isRecord(received) || !(field in received)) throw new TypeError(`expected the result of ${from}`);
  return { sources: [], coverage: [], ...received } as Result;
}

/** An incomplete search proves nothing either way, so `.not` must not turn it into a pass. */
function match(isNot: boolean, holds: boolean | undefined, claim: string, evidence: () => string): Match {
  return { pass: holds ?? isNot, message: () => `expected ${isNot ? "not " : ""}${claim}, but:\n\n${evidence()}` };
}

function matchVerdict(isNot: boolean, received: unknown, claim: string, test: (result: Checked) => boolean): Match {
  const result = requireResult<Checked>(received, "verdict", "check(), hunt(), simulate(), refines() or replay()");
  const evidence = (): string =>
    "followed" in result ? replayText(asReport<ReplayResult>(result)) : checkText(asReport<CheckResult>(result));
  const sampled = "gaps" in result && result.gaps.every(({ kind }) => kind === "sampled");
  const undecided = result.verdict === "incomplete" && !(sampled && claim.startsWith("violated"));
  return match(isNot, undecided ? undefined : test(result), `to be ${claim}`, evidence);
}

function outcomeKey(outcome: ExpectedOutcome): string {
  const { end, output } = "end" in outcome ? outcome : { end: "done", output: outcome };
  return `${end} ${JSON.stringify(output)}`;
}

expect.extend({
  toBeVerified(received: unknown): Match {
    return matchVerdict(this.isNot, received, "verified", ({ verdict }) => verdict === "verified");
  },

  toBeViolated(received: unknown, kind?: ViolationKind, message?: string): Match {
    const expectation = { verdict: "violated", kind: kind && violationKind(kind), message } as const;
    const claim = ["violated", kind && `(${kind})`, message && `with "${message}"`].filter(Boolean).join(" ");
    return matchVerdict(this.isNot, received, claim, (result) => meets({ gaps: [], ...result }, expectation));
  },

  toHaveOutcomes(received: unknown, expected: readonly ExpectedOutcome[]): Match {
    const result = requireResult<WithSources<OutcomesResult>>(received, "outcomes", "outcomes()");
    const [wanted, found] = [expected, result.outcomes].map((outcomes) => new Set(outcomes.map(outcomeKey)));
    const differences = [
      ...[...wanted].filter((key) => !found.has(key)).map((key) => `missing: ${key}\n`),
      ...[...found].filter((key) => !wanted.has(key)).map((key) => `unexpected: ${key}\n`),
    ];
    const evidence = (): string => `${differences.join("")}\n${outcomesText(asReport<OutcomesResult>(result))}`;
    return match(this.isNot, result.complete ? differences.length === 0 : undefined, "just these outcomes", evidence);
  },
});
