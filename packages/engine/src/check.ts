import { checkLiveness } from "./liveness/check.ts";
import { hasLiveness } from "./liveness/formula/compile.ts";
import { replayLiveness } from "./liveness/replay.ts";
import type { CheckResult, ReplayResult, Report, Violation } from "./result.ts";
import { checkSafety } from "./safety/check.ts";
import { replaySafety } from "./safety/replay.ts";
import type { Task } from "./task.ts";

/** Searches every run for a violation of the task's properties. */
export function check(task: Task): Promise<Report<CheckResult>> {
  return hasLiveness(task.properties) ? checkLiveness(task) : checkSafety(task);
}

/** Runs a saved counterexample again, against today's program. */
export function replay(task: Task, saved: Violation): Promise<Report<ReplayResult>> {
  return hasLiveness(task.properties) ? replayLiveness(task, saved) : replaySafety(task, saved);
}
