import type { State } from "@allways/kernel/search";
import { follow } from "../follow.ts";
import type { ReplayResult, Report, Violation } from "../result.ts";
import { SafetyJudge } from "../safety/judge.ts";
import { mismatchAt } from "../safety/replay.ts";
import { violationOf } from "../safety/violation.ts";
import { tell } from "../search/retrace.ts";
import { gapOf, Watchdog } from "../search/watchdog.ts";
import { report } from "../summary.ts";
import type { Task } from "../task.ts";
import { Analysis } from "./analysis.ts";
import { Exploration } from "./exploration.ts";
import { Rehearsal } from "./rehearsal.ts";
import { openSetting, type Setting } from "./setting.ts";
import { LassoStory, UNLISTED } from "./violation.ts";

/** Runs a counterexample of a check with liveness properties again. They decide where its steps end. */
export async function replayLiveness(task: Task, saved: Violation): Promise<Report<ReplayResult>> {
  const setting = await openSetting(task);
  const { space, plan } = setting;
  if (saved.trace.at(-1)?.text.endsWith(UNLISTED)) {
    const mismatch = { step: saved.trace.length, message: "the loop was too long to be saved whole" };
    return report(space, { verdict: "incomplete", followed: 0, mismatch });
  }
  const judge = new SafetyJudge(space, plan);
  let furthest = 0;
  let loop = 0;
  let best: ReplayResult | undefined;
  for (const { followed, picks, teller } of follow(space, saved.trace)) {
    const breach = judge.examine();
    if (breach !== undefined) {
      const violation = violationOf(tell(space, picks), plan, breach, false);
      return report(space, { verdict: "violated", followed, violation });
    }
    furthest = Math.max(furthest, followed);
    if (followed <= (saved.loop ?? 0)) loop = picks.length;
    if (followed < saved.trace.length) continue;
    const result: ReplayResult =
      saved.loop === undefined
        ? { verdict: "verified", followed }
        : await judgeLasso(task, setting, new Rehearsal(setting, { picks, loop }), teller.state, saved);
    if (result.verdict === "violated") return report(space, result);
    if (best?.verdict !== "verified") best = result;
  }
  return report(space, best ?? mismatchAt(saved.trace, furthest));
}

async function judgeLasso(
  task: Task,
  setting: Setting,
  rehearsal: Rehearsal,
  head: State,
  saved: Violation,
): Promise<ReplayResult> {
  const followed = saved.trace.length;
  const misfit = (message: string): ReplayResult => ({
    verdict: "incomplete",
    followed,
    mismatch: { step: Math.max(1, followed), message },
  });
  if (!rehearsal.closes) {
    return misfit(
      saved.loop === followed
        ? "today's program does not end here"
        : "today's program is not back at the start of the loop",
    );
  }
  if (!rehearsal.isFair(setting.fairness)) return misfit("the loop is not fair in today's program");
  const broken = rehearsal.findBreak();
  if (broken !== undefined)
    return { verdict: "violated", followed, violation: new LassoStory(setting, rehearsal).broken(broken) };
  if (saved.kind !== "deadlock") return { verdict: "verified", followed };

  // That a process can never move again is a fact about all that can follow the loop.
  const watchdog = new Watchdog(task);
  const exploration = new Exploration(setting, task.search, watchdog, undefined, head);
  try {
    watchdog.guard(setting.space);
    await exploration.run(Number.POSITIVE_INFINITY);
    const stranding = await new Analysis(exploration, exploration.pause).stranding();
    watchdog.release(setting.space);
    if (stranding === undefined && exploration.unsafe === undefined) return { verdict: "verified", followed };
    if (stranding?.run.loop !== 0) return misfit("today's program can leave the loop, and fails later");
    return {
      verdict: "violated",
      followed,
      violation: new LassoStory(setting, rehearsal).stranded(stranding.stranded),
    };
  } catch (error) {
    watchdog.release(setting.space);
    return misfit(gapOf(error).message);
  }
}
