import { Successors } from "@allways/kernel/search";
import { Random } from "./random.ts";
import type { CheckResult, Gap, Report, Violation } from "./result.ts";
import { conclude, safetyProperties } from "./safety/check.ts";
import { SafetyJudge } from "./safety/judge.ts";
import { openSpace, planSafety, propertyText } from "./safety/plan.ts";
import { violationOf } from "./safety/violation.ts";
import { Ruling } from "./search/judge.ts";
import { tell } from "./search/retrace.ts";
import { gapOf, Watchdog } from "./search/watchdog.ts";
import { withSecondLook } from "./second-look.ts";
import { summarise } from "./summary.ts";
import type { Task } from "./task.ts";

const DEFAULT_RUNS = 1000;
const DEFAULT_STEPS = 1000;
const RUNS_PER_SAMPLE = 16;

export interface Sampling {
  readonly seed?: number;
  readonly runs?: number;
}

/** Takes seeded random runs. It can find a violation, but never verifies. */
export function simulate(task: Task, sampling: Sampling = {}): Promise<Report<CheckResult>> {
  return withSecondLook(task, (each) => takeRuns(each, sampling));
}

async function takeRuns(task: Task, { seed = 1, runs = DEFAULT_RUNS }: Sampling): Promise<Report<CheckResult>> {
  const watchdog = new Watchdog(task);
  const plan = planSafety(task);
  const space = await openSpace(task, plan, { loss: "explicit" });
  const judge = new SafetyJudge(space, plan);
  const random = new Random(seed);
  const successors = new Successors();
  const steps = task.search.maxDepth ?? DEFAULT_STEPS;
  const figures = { states: 0, transitions: 0, depth: 0 };
  const gaps: Gap[] = [];
  let picks: number[] = [];
  let finished = 0;
  watchdog.guard(space);
  space.memo.draw = (count) => random.below(count);
  try {
    for (; finished < runs && judge.breach === undefined && space.findings.limits.size === 0; finished++) {
      picks = [];
      if (finished % RUNS_PER_SAMPLE === 0) space.memo.resample();
      space.load(space.initial);
      for (;;) {
        watchdog.checkStates(++figures.states);
        successors.clear();
        if (judge.beforeExpanding() !== Ruling.goOn || judge.afterExpanding(space.expand(successors)) === Ruling.stop)
          break;
        const pick = random.transition(successors);
        if (pick < 0 || picks.length === steps) break;
        figures.depth = Math.max(figures.depth, picks.push(pick));
        figures.transitions++;
        space.load(space.target(successors, pick));
        if (watchdog.isDue) await watchdog.pause({ ...figures, queued: 0 });
      }
    }
  } catch (error) {
    gaps.push(gapOf(error));
  }
  watchdog.release(space);
  let violation: Violation | undefined;
  if (judge.breach !== undefined) violation = violationOf(tell(space, picks), plan, judge.breach, false);
  const message = `only ${finished} random runs of at most ${steps} steps were taken (seed ${seed})`;
  gaps.push({ kind: "sampled", message, hint: "allways check tries every run" });
  const unmet = violation === undefined ? plan.sometimes.filter((index) => judge.tally.met[index] === 0) : [];
  const warnings = unmet.map((index) => ({ message: `${propertyText(plan, index)} held in none of these runs` }));
  const summary = summarise(task, space, { ...figures, gaps, warnings, seconds: watchdog.seconds }, false);
  return conclude(space, { ...summary, missChance: undefined }, safetyProperties(task, plan), violation);
}
