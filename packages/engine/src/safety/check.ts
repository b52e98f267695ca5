import type { Warning } from "@allways/kernel";
import type { Space } from "@allways/kernel/search";
import type { CheckResult, Gap, Report, Summary, Violation } from "../result.ts";
import { Campaign } from "../search/campaign.ts";
import { retrace, tell } from "../search/retrace.ts";
import type { Path } from "../search/search.ts";
import { Watchdog } from "../search/watchdog.ts";
import { report, summarise } from "../summary.ts";
import type { Task } from "../task.ts";
import { Crew } from "../threads/crew.ts";
import { type Breach, SafetyJudge } from "./judge.ts";
import { openSpace, planSafety, propertyText, type SafetyPlan } from "./plan.ts";
import { neverHolds, violationOf } from "./violation.ts";

/** How many transitions a search for a shorter counterexample may always use. */
const SHORTENING_BUDGET = 1_000_000;

export async function checkSafety(task: Task): Promise<Report<CheckResult>> {
  const watchdog = new Watchdog(task);
  const plan = planSafety(task);
  const space = await openSpace(task, plan);
  const campaign = new Campaign(task, space, watchdog, () => new SafetyJudge(space, plan), plan.watching);
  const crew = new Crew(task, space);
  const pass = await campaign.run(crew).finally(() => crew.dismiss());
  const { judge, reducer } = campaign;
  const { findings } = space;
  const exhaustive = pass.stoppedAt === undefined && pass.gaps.length === 0;
  const covered = exhaustive && findings.limits.size + findings.approximations.size === 0;
  const direct = !reducer.hasReduced && task.search.search !== "dfs";
  const explain = (path: Path, shortest: boolean, find: () => Breach | undefined): Violation => {
    watchdog.release(space);
    const teller = tell(
      space,
      retrace(space, path, reducer, () => find() !== undefined),
    );
    space.load(teller.state);
    const breach = find();
    if (breach === undefined) throw new Error("a counterexample did not fail when it was run again");
    return violationOf(teller, plan, breach, shortest);
  };

  let violation: Violation | undefined;
  const wanted = pass.stoppedAt === undefined ? "marked" : "stoppedAt";
  const found = pass[wanted];
  if (found !== undefined) {
    const budget = Math.max(SHORTENING_BUDGET, 2 * pass.transitions);
    const shortest = direct ? found : await campaign.shorten(budget, new SafetyJudge(space, plan), wanted);
    const stuck = (): Breach | undefined => (space.stuck.isForEver() ? { kind: "stuck", index: 0 } : undefined);
    violation = explain(shortest ?? found, shortest !== undefined, wanted === "marked" ? stuck : () => judge.examine());
  }
  const unmet = plan.sometimes.find((index) => judge.tally.met[index] === 0);
  if (violation === undefined && covered && unmet !== undefined) violation = neverHolds(plan, unmet);

  const { states, transitions, depth } = pass;
  const empty = covered ? emptyPasses(judge) : { gaps: [], warnings: [] };
  const figures = {
    ...{ states, transitions, depth },
    gaps: [...pass.gaps, ...empty.gaps],
    warnings: [...empty.warnings, ...(covered && violation === undefined ? alwaysCut(judge) : [])],
    growth: violation === undefined ? campaign.growth(pass) : [],
    reductions: [...campaign.reductions(), crew.reduction(pass)],
    seconds: watchdog.seconds,
  };
  return conclude(space, summarise(task, space, figures, exhaustive), safetyProperties(task, plan), violation);
}

/** The verdict that a summary and a violation, if there is one, amount to. */
export function conclude(
  space: Space,
  summary: Summary,
  properties: readonly string[],
  violation: Violation | undefined,
): Report<CheckResult> {
  if (violation !== undefined)
    return report(space, { verdict: "violated", ...summary, gaps: [], properties, violation });
  return report(space, { verdict: summary.gaps.length > 0 ? "incomplete" : "verified", ...summary, properties });
}

export function safetyProperties({ model }: Task, plan: SafetyPlan): string[] {
  return [
    ...plan.demand.places.map((place) => `--mutex ${place}`),
    ...[...plan.invariants, ...plan.sometimes, ...plan.atEnd].map((index) => propertyText(plan, index)),
    ...(model.deadlock === "ignore" ? [] : [model.deadlock === "main" ? "main is never blocked" : "no deadlock"]),
    "no failed assertion or uncaught exception",
  ];
}

function alwaysCut({ tally }: SafetyJudge): Warning[] {
  if (tally.ended || !tally.cut) return [];
  return [
    {
      message: "no run reaches its end: each is cut off by a bound, or goes on for ever",
      hint: "if the program should end, raise the bound",
    },
  ];
}

/** Properties that a complete search passed without ever putting them to the test. */
export function emptyPasses({ plan, tally }: SafetyJudge): { gaps: Gap[]; warnings: Warning[] } {
  const gaps = plan.invariants
    .filter((index) => tally.met[index] === 0)
    .map((index): Gap => ({ kind: "bound", message: `${propertyText(plan, index)} could be evaluated in no state` }));
  const untested = tally.ended ? [] : plan.atEnd;
  return {
    gaps,
    warnings: untested.map((index) => ({ message: `no run ends, so ${propertyText(plan, index)} was never tested` })),
  };
}
