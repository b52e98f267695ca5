import { drive, type Open } from "../driver.ts";
import type { CheckResult, ReplayResult, Report, Violation } from "../result.ts";
import type { Properties, Task } from "../task.ts";
import { SideHunt } from "./hunt/side-hunt.ts";
import { checkLiveness } from "./ltl/check.ts";
import { hasLiveness } from "./ltl/formula/compile.ts";
import { replayLiveness } from "./ltl/replay.ts";
import { checkSafety } from "./safety/check.ts";
import { replaySafety } from "./safety/replay.ts";
import { afterPrefix } from "./saved-trace.ts";

/** Searches every run for a violation of the task's properties. */
export function check(task: Task): Promise<Report<CheckResult>> {
  return drive(task, (open) => checkWith(afterPrefix(open), task));
}

export async function checkWith(open: Open, task: Task): Promise<Report<CheckResult>> {
  const { keepGoing, hunt } = task.search;
  if (hasLiveness(task.properties)) return keepGoing ? checkEach(open, task) : checkLiveness(open, task);
  const subject = await open(task);
  return checkSafety(subject, keepGoing || hunt === false ? undefined : new SideHunt(open, subject));
}

/** A search for lassos ends at the first failure, so to find them all each liveness property gets its own. */
async function checkEach(open: Open, task: Task): Promise<Report<CheckResult>> {
  const whole = await checkLiveness(open, task);
  if (whole.result.violation === undefined) return whole;
  const { eventually = [], leadsTo = [], ltl = [], terminates, ...safety } = task.properties;
  const violations = [...((await checkSafety(await open({ ...task, properties: safety }))).result.violations ?? [])];
  const claims: Properties[] = [
    ...eventually.map((text) => ({ eventually: [text] })),
    ...leadsTo.map((text) => ({ leadsTo: [text] })),
    ...ltl.map((text) => ({ ltl: [text] })),
    ...(terminates ? [{ terminates }] : []),
  ];
  for (const claim of claims) {
    const { violation } = (await checkLiveness(open, { ...task, properties: { ...claim, bound: safety.bound } }))
      .result;
    if (violation?.kind === "liveness") violations.push(violation);
  }
  if (violations.length === 0) violations.push(whole.result.violation);
  return { ...whole, result: { ...whole.result, violation: violations[0], violations } };
}

/** Runs a saved counterexample again, against today's program. */
export function replay(given: Task, saved: Violation): Promise<Report<ReplayResult>> {
  const task = { ...given, invalidated: saved.invalidated };
  return drive(task, (open) => (hasLiveness(task.properties) ? replayLiveness : replaySafety)(open, task, saved));
}
