import { Ending, type Space } from "@allways/kernel/search";
import type { Outcome, OutcomesResult, Report } from "./result.ts";
import { SafetyJudge } from "./safety/judge.ts";
import { openSpace, planSafety } from "./safety/plan.ts";
import { Campaign } from "./search/campaign.ts";
import { type Judge, Ruling } from "./search/judge.ts";
import { Watchdog } from "./search/watchdog.ts";
import { withSecondLook } from "./second-look.ts";
import { report, summarise } from "./summary.ts";
import type { Task } from "./task.ts";

/** How the run has ended in the loaded state, if it has. */
export function endOf(ending: Ending): Outcome["end"] | undefined {
  if (ending === Ending.done) return "done";
  if (ending === Ending.deadlock) return "deadlock";
  return ending === Ending.failed ? "error" : undefined;
}

class Collector implements Judge {
  readonly outcomes: Map<string, Outcome> = new Map();

  constructor(
    private readonly space: Space,
    private readonly bounds: SafetyJudge,
  ) {}

  isOutOfBounds(): boolean {
    return this.bounds.isOutOfBounds();
  }

  beforeExpanding(): Ruling {
    return this.bounds.beforeExpanding() === Ruling.cut ? Ruling.cut : Ruling.goOn;
  }

  afterExpanding(ending: Ending): Ruling {
    const end = endOf(ending);
    if (end === undefined) return Ruling.goOn;
    const output = this.space.output();
    const key = JSON.stringify([end, output]);
    const message = this.space.failure()?.message;
    if (!this.outcomes.has(key)) this.outcomes.set(key, { end, output, ...(message !== undefined && { message }) });
    return Ruling.goOn;
  }
}

/** Lists every way in which the program can end, with what it printed. */
export function outcomes(task: Task): Promise<Report<OutcomesResult>> {
  return withSecondLook({ ...task, properties: { bound: task.properties.bound } }, collectOutcomes);
}

async function collectOutcomes(task: Task): Promise<Report<OutcomesResult>> {
  const watchdog = new Watchdog(task);
  const plan = planSafety(task, [], { prints: true, labels: [], tags: [] });
  const space = await openSpace(task, plan, { keepsOutput: true, endsMatter: true });
  const newJudge = (): Collector => new Collector(space, new SafetyJudge(space, plan));
  const campaign = new Campaign(task, space, watchdog, newJudge, plan.watching);
  const pass = await campaign.run();
  const figures = {
    ...pass,
    growth: campaign.growth(pass),
    reductions: campaign.reductions(),
    seconds: watchdog.seconds,
  };
  const summary = summarise(task, space, figures, true);
  const found = [...campaign.judge.outcomes].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, outcome]) => outcome);
  return report(space, { complete: summary.gaps.length === 0, outcomes: found, ...summary });
}
