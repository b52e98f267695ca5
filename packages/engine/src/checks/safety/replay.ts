import type { Open, Subject } from "../../driver.ts";
import type { ReplayResult, Report, Violation } from "../../result.ts";
import type { Task } from "../../task.ts";
import { type Match, replayWith } from "../saved-trace.ts";
import { checkSafety } from "./check.ts";
import { blockedIn, explainRun } from "./violation.ts";
import { brokenIn } from "./visitor.ts";

/** Runs a saved counterexample against today's program, checking the safety properties in each state. */
export async function replaySafety(open: Open, task: Task, saved: Violation): Promise<Report<ReplayResult>> {
  if (saved.kind === "sometimes") {
    // No run shows that something never holds, so search again.
    const { result, ...rest } = await checkSafety(await open(task));
    return { result: { verdict: result.verdict, followed: 0, violation: result.violation }, ...rest };
  }
  const subject = await open(task, { loss: "explicit" });
  return replayWith(subject, saved, (match) => {
    const { followed } = match;
    const isLast = followed === saved.trace.length;
    const isBlocked = (): boolean =>
      saved.kind === "deadlock" && isLast && match.extra === 0 && blockedIn(subject, match.builder.state).length > 0;
    return unsafeMatch(subject, match, isBlocked) ?? (isLast ? { verdict: "verified", followed } : undefined);
  });
}

export function unsafeMatch(
  subject: Subject,
  match: Match,
  isBlocked: () => boolean = () => false,
): ReplayResult | undefined {
  if (brokenIn(subject, match.builder.state).length === 0 && !isBlocked()) return undefined;
  return {
    verdict: "violated",
    followed: match.followed,
    violation: explainRun(subject, match.run, false)[0].violation,
  };
}
