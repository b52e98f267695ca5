import { checkLiveness } from "./liveness/check.ts";
import { hasLiveness } from "./liveness/formula/compile.ts";
import { replayLiveness } from "./liveness/replay.ts";
import type { CheckResult, ReplayResult, Report, Violation } from "./result.ts";
import { checkSafety } from "./safety/check.ts";
import { replaySafety } from "./safety/replay.ts";
import { withSecondLook } from "./second-look.ts";
import type { Task } from "./task.ts";

/** Searches every run for a violation of the task's properties. */
export function check(task: Task): Promise<Report<CheckResult>> {
  return withSecondLook(task, hasLiveness(task.properties) ? checkLiveness : checkSafety);
}

/** Runs a saved counterexample again, against today's program. */
export function replay(task: Task, saved: Violation): Promise<Report<ReplayResult>> {
  const again = hasLiveness(task.properties) ? replayLiveness : replaySafety;
  return withSecondLook(task, (each) => again(each, saved));
}
