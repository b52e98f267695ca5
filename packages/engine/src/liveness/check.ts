import type { Warning } from "@allways/kernel";
import type { Fairness, State } from "@allways/kernel/search";
import { growthAlong, isSampled } from "../growth.ts";
import type { CheckResult, Gap, Growth, Reduction, Report, Violation } from "../result.ts";
import { conclude, emptyPasses, safetyProperties } from "../safety/check.ts";
import { neverHolds, violationOf } from "../safety/violation.ts";
import { tell } from "../search/retrace.ts";
import { gapOf, Watchdog } from "../search/watchdog.ts";
import { summarise } from "../summary.ts";
import type { Task } from "../task.ts";
import { Analysis } from "./analysis.ts";
import { emptyClaims } from "./empty-passes.ts";
import { Exploration } from "./exploration.ts";
import { type EndlessRun, Rehearsal } from "./rehearsal.ts";
import { openSetting, type Setting } from "./setting.ts";
import { LassoStory } from "./violation.ts";

/** The graph is searched for lassos at this size and at each multiple, so that an endless one can fail too. */
const FIRST_LOOK = 20_000;
const LOOK_FACTOR = 8;
/** A graph this small is still searched when time has run out. */
const QUICK_LOOK = 200_000;
const LONGEST_SAMPLED_RUN = 200_000;

const ASSUMED: Record<Fairness, string> = {
  none: "fairness: none",
  weak: "fairness: weak (what can move all the time does; links deliver; loss is fair)",
  strong: "fairness: strong (what can move again and again does; links deliver; loss is fair to each message)",
};

export function unreduced(why: string): Reduction[] {
  return (["por", "symmetry", "workers"] as const).map((name) => ({ name, ran: false, detail: why }));
}

/** Checks the liveness properties over fair runs, and the safety properties on the way. */
export async function checkLiveness(task: Task): Promise<Report<CheckResult>> {
  const watchdog = new Watchdog(task);
  const setting = await openSetting(task);
  const { space, plan, claims, fairness } = setting;
  const search = new LivenessSearch(new Exploration(setting, task.search, watchdog), watchdog);
  watchdog.guard(space);
  await search.run();
  watchdog.release(space);

  const { exploration, gaps, warnings, exhaustive } = search;
  const { judge, states, transitions, depth } = exploration;
  let violation = search.violation();
  const covered = exhaustive && space.findings.limits.size + space.findings.approximations.size === 0;
  if (violation === undefined && covered) {
    const unmet = plan.sometimes.find((index) => judge.tally.met[index] === 0);
    if (unmet !== undefined) violation = neverHolds(plan, unmet);
    const empty = emptyPasses(judge);
    gaps.push(...empty.gaps);
    warnings.push(...empty.warnings, ...emptyClaims(claims, exploration.scenes));
  }
  const figures = {
    ...{ states, transitions, depth, gaps, warnings },
    assumptions: [ASSUMED[fairness]],
    growth: violation === undefined && !exhaustive ? growthIn(exploration) : [],
    reductions: unreduced("off for liveness"),
    seconds: watchdog.seconds,
  };
  const properties = [...claims.map(({ title }) => title), ...safetyProperties(task, plan)];
  return conclude(space, summarise(task, space, figures, exhaustive), properties, violation);
}

class LivenessSearch {
  readonly gaps: Gap[] = [];
  readonly warnings: Warning[] = [];
  exhaustive = false;
  private found: { readonly run: EndlessRun; readonly stranded?: readonly number[] } | undefined;

  constructor(
    readonly exploration: Exploration,
    private readonly watchdog: Watchdog,
  ) {}

  async run(): Promise<void> {
    const { exploration } = this;
    try {
      for (let size = FIRST_LOOK; this.found === undefined && !exploration.isOver; size *= LOOK_FACTOR) {
        await exploration.run(size);
        if (exploration.unsafe !== undefined) return;
        const analysis = await this.look(new Analysis(exploration, exploration.pause));
        if (this.found === undefined && exploration.isOver) await this.finish(analysis);
      }
    } catch (error) {
      this.gaps.push(gapOf(error));
      await this.lookLast(this.gaps[0]);
    }
  }

  violation(): Violation | undefined {
    const { exploration, found } = this;
    const { setting, unsafe, judge } = exploration;
    if (found !== undefined) return confirmed(setting, found.run, found.stranded);
    if (unsafe === undefined) return undefined;
    const teller = tell(setting.space, exploration.picksTo(unsafe));
    setting.space.load(teller.state);
    const breach = judge.examine();
    if (breach === undefined) throw new Error("a counterexample did not fail when it was run again");
    return violationOf(teller, setting.plan, breach, true);
  }

  private async look(analysis: Analysis): Promise<Analysis> {
    const run = await analysis.counterexample();
    this.found = run === undefined ? await analysis.stranding() : { run };
    return analysis;
  }

  /** A lasso among the states found before a limit is still a real one. */
  private async lookLast({ kind }: Gap): Promise<void> {
    const { exploration } = this;
    const hasTime = kind === "states" || kind === "depth";
    if (!hasTime && (kind !== "seconds" || exploration.size > QUICK_LOOK)) return;
    if (!hasTime) this.watchdog.release(exploration.setting.space);
    try {
      await this.look(new Analysis(exploration, hasTime ? exploration.pause : async () => {}));
    } catch (error) {
      this.gaps.push(gapOf(error));
    }
  }

  private async finish(analysis: Analysis): Promise<void> {
    const { hasCuts, setting } = this.exploration;
    const { limits, bounds } = setting.space.findings;
    const hint = "raise or drop the bound, or make the program itself stop";
    if (hasCuts && (bounds.size > 0 || limits.size === 0)) {
      this.gaps.push({
        kind: "bound",
        message: "a bound cut some runs off, and liveness depends on how they go on",
        hint,
      });
    } else if (!hasCuts && (await analysis.dependsOnHeldTimeouts())) {
      this.gaps.push({ kind: "bound", message: "liveness depends on timeouts that --max-timeouts holds back", hint });
    }
    if (!(await analysis.hasFairRun())) {
      this.warnings.push({
        message: `no run ${hasCuts ? "within the bounds " : ""}is fair, so no liveness property was tested`,
      });
    }
    this.exhaustive = true;
  }
}

/** Tells a lasso, once a second run of it has shown that it is fair and fails. */
function confirmed(setting: Setting, run: EndlessRun, stranded: readonly number[] | undefined): Violation {
  const rehearsal = new Rehearsal(setting, run);
  if (!rehearsal.closes || !rehearsal.isFair(setting.fairness)) {
    throw new Error("a lasso was no fair loop when it was run again");
  }
  if (stranded !== undefined) return new LassoStory(setting, rehearsal).stranded(stranded);
  const broken = rehearsal.findBreak();
  if (broken === undefined) throw new Error("a lasso broke no formula when it was run again");
  return new LassoStory(setting, rehearsal).broken(broken);
}

function growthIn(exploration: Exploration): Growth[] {
  const { space } = exploration.setting;
  const picks = exploration.picksTo(Math.max(0, exploration.size - 1)).slice(0, LONGEST_SAMPLED_RUN);
  const samples: State[] = [];
  exploration.walk(picks, (index) => {
    if (isSampled(index, picks.length)) samples.push(space.store.vector.copy());
  });
  return growthAlong(space, samples);
}
