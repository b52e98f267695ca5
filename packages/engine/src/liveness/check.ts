import type { Fairness, State } from "@allways/kernel/search";
import { growthAlong, isSampled } from "../growth.ts";
import type { CheckResult, Growth, Report } from "../result.ts";
import { conclude, emptyPasses, safetyProperties } from "../safety/check.ts";
import { neverHolds } from "../safety/violation.ts";
import { Watchdog } from "../search/watchdog.ts";
import { summarise } from "../summary.ts";
import type { Task } from "../task.ts";
import { emptyClaims, untestedClaims } from "./empty-passes.ts";
import type { Exploration } from "./exploration.ts";
import { searchWithReductions } from "./reductions.ts";
import { openSetting } from "./setting.ts";

const LONGEST_SAMPLED_RUN = 200_000;

/** What each fairness assumes of processes, and of links. */
const ASSUMED: Record<Exclude<Fairness, "none">, readonly [string, string]> = {
  weak: ["what can move all the time does", "links deliver; loss is fair"],
  strong: ["what can move again and again does", "links deliver; loss is fair to each message"],
};

function assumptionOf(fairness: Fairness, hasLinks: boolean): string {
  if (fairness === "none") return "fairness: none";
  const [processes, links] = ASSUMED[fairness];
  return `fairness: ${fairness} (${hasLinks ? `${processes}; ${links}` : processes})`;
}

/** Checks the liveness properties over fair runs, and the safety properties on the way. */
export async function checkLiveness(task: Task): Promise<Report<CheckResult>> {
  const watchdog = new Watchdog(task);
  const setting = await openSetting(task);
  const { space, plan, claims, fairness } = setting;
  watchdog.guard(space);
  const { search, reductions } = await searchWithReductions(task, setting, watchdog);
  watchdog.release(space);

  const { exploration, gaps, warnings, exhaustive } = search;
  const { judge, states, transitions, depth } = exploration;
  let violation = search.violation();
  const covered = exhaustive && space.findings.limits.size + space.findings.approximations.size === 0;
  if (violation === undefined && covered) {
    const unmet = plan.sometimes.find((index) => judge.tally.met[index] === 0);
    if (unmet !== undefined) violation = neverHolds(plan, unmet);
    const empty = emptyPasses(judge);
    gaps.push(...empty.gaps, ...untestedClaims(claims, exploration.scenes));
    warnings.push(...empty.warnings, ...emptyClaims(claims, exploration.scenes));
  }
  const figures = {
    ...{ states, transitions, depth, gaps, warnings, reductions },
    assumptions: [assumptionOf(fairness, space.expander.traffic.hasSends)],
    growth: violation === undefined && !exhaustive ? growthIn(exploration) : [],
    seconds: watchdog.seconds,
  };
  const properties = [...claims.map(({ title }) => title), ...safetyProperties(task, plan)];
  return conclude(space, summarise(task, space, figures, exhaustive), properties, violation);
}

function growthIn(exploration: Exploration): Growth[] {
  const { space } = exploration.setting;
  const picks = exploration.realRun(
    exploration.picksTo(Math.max(0, exploration.size - 1)).slice(0, LONGEST_SAMPLED_RUN),
  );
  const samples: State[] = [];
  exploration.walk(picks, (index) => {
    if (isSampled(index, picks.length)) samples.push(space.store.vector.copy());
  });
  return growthAlong(space, samples);
}
