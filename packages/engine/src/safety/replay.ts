import type { TraceStep } from "@allways/kernel";
import { follow } from "../follow.ts";
import type { ReplayResult, Report, Violation } from "../result.ts";
import { tell } from "../search/retrace.ts";
import { report } from "../summary.ts";
import type { Task } from "../task.ts";
import { checkSafety } from "./check.ts";
import { SafetyJudge } from "./judge.ts";
import { openSpace, planSafety } from "./plan.ts";
import { violationOf } from "./violation.ts";

/** The result when today's program can take only the first `followed` saved steps. */
export function mismatchAt(saved: readonly TraceStep[], followed: number): ReplayResult {
  const { process, text } = saved[followed];
  const message = `today's program has no step in which ${process} ${text}`;
  return { verdict: "incomplete", followed, mismatch: { step: followed + 1, message } };
}

/** Runs a saved counterexample against today's program, checking the safety properties in each state. */
export async function replaySafety(task: Task, { trace, kind }: Violation): Promise<Report<ReplayResult>> {
  if (kind === "sometimes") {
    // No run shows that something never holds, so search again.
    const { result, ...rest } = await checkSafety(task);
    return { result: { verdict: result.verdict, followed: 0, violation: result.violation }, ...rest };
  }
  const plan = planSafety(task);
  const space = await openSpace(task, plan, { loss: "explicit" });
  const judge = new SafetyJudge(space, plan);
  let furthest = 0;
  for (const { followed, picks } of follow(space, trace)) {
    let breach = judge.examine();
    const stuck = kind === "deadlock" && followed === trace.length && space.stuck.isForEver();
    if (stuck) breach ??= { kind: "stuck", index: 0 };
    if (breach !== undefined) {
      const violation = violationOf(tell(space, picks), plan, breach, false);
      return report(space, { verdict: "violated", followed, violation });
    }
    furthest = Math.max(furthest, followed);
  }
  return report(
    space,
    furthest < trace.length ? mismatchAt(trace, furthest) : { verdict: "verified", followed: furthest },
  );
}
