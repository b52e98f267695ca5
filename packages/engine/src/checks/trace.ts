import type { Trace } from "@allways/kernel";
import type { Remark, TraceBuilder } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import { follow, type Run } from "../explore/paths.ts";
import type { Violation } from "../result.ts";

const MOST_NAMED = 6;

/** What a violation says beside its run. */
export type Finding = Pick<Violation, "kind" | "message" | "property" | "file" | "line"> &
  Partial<Pick<Violation, "notes" | "hints" | "loop" | "starving">>;

/** A violation, and the reasons why its run may be spurious. */
export interface Counterexample {
  readonly violation: Violation;
  readonly doubts: readonly Remark[];
}

/** Runs each step again with no memo, and puts it in the program's words. It leaves the last state loaded. */
export function buildTrace({ model, view, limits }: Subject, run: Run): TraceBuilder {
  limits.isLifted = true;
  const build = (shared?: ReadonlySet<string>): TraceBuilder => {
    const builder = view.startTrace(shared);
    for (const { successors, index } of follow(model, [...view.prefix, ...run], builder.state))
      if (index !== undefined) builder.follow(successors, index);
    return builder;
  };
  const draft = build();
  draft.finish();
  // Only at the end is it known which labels need numbers.
  const shared = draft.stateView.names.sharedLabels();
  return shared.size === 0 ? draft : build(shared);
}

export function counterexample(
  { view }: Subject,
  finding: Finding,
  trace: Trace,
  shortest: boolean,
  doubts: readonly Remark[] = [],
): Counterexample {
  const { notes = [], hints = [], ...rest } = finding;
  const { steps, processes, end, undelivered } = trace;
  const { invalidated } = view.rules.demand;
  const violation = { ...rest, trace: steps, shortest, processes, end, undelivered, notes, hints };
  return { violation: invalidated.length > 0 && steps.length > 0 ? { ...violation, invalidated } : violation, doubts };
}

/** "a", "a and b", "a, b and c", with a long list cut short. */
export function listed(words: readonly string[]): string {
  const named =
    words.length > MOST_NAMED ? [...words.slice(0, MOST_NAMED - 1), `${words.length - MOST_NAMED + 1} others`] : words;
  return named.length < 2 ? named.join("") : `${named.slice(0, -1).join(", ")} and ${named.at(-1)}`;
}
