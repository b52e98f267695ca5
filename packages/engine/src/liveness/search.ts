import type { Warning } from "@allways/kernel";
import { Ending, Successors } from "@allways/kernel/search";
import type { Gap, Violation } from "../result.ts";
import { violationOf } from "../safety/violation.ts";
import { tell } from "../search/retrace.ts";
import { gapOf, type Watchdog } from "../search/watchdog.ts";
import { Analysis } from "./analysis.ts";
import type { Exploration } from "./exploration.ts";
import { type EndlessRun, Rehearsal } from "./rehearsal.ts";
import type { Setting } from "./setting.ts";
import { LassoStory } from "./violation.ts";

/** The graph is searched for lassos at this size and at each multiple, so that an endless one can fail too. */
const FIRST_LOOK = 2500;
const LOOK_FACTOR = 8;
/** A graph this small is still searched when time has run out. */
const QUICK_LOOK = 200_000;

/** Explores a state graph, and looks at it now and then for a fair run that breaks a claim. */
export class LivenessSearch {
  readonly gaps: Gap[] = [];
  readonly warnings: Warning[] = [];
  exhaustive = false;
  /** A reduced graph says nothing of runs that loop or are cut off, so the search gives up on meeting one. */
  gaveUp = false;
  private found: { readonly run: EndlessRun; readonly stranded?: readonly number[] } | undefined;

  constructor(
    readonly exploration: Exploration,
    private readonly watchdog: Watchdog,
  ) {}

  get hasFailed(): boolean {
    return this.found !== undefined || this.exploration.unsafe !== undefined;
  }

  /** It stops, with no verdict, once it has expanded `budget` states. */
  async run(budget: number = Number.POSITIVE_INFINITY): Promise<void> {
    const { exploration } = this;
    try {
      for (let size = FIRST_LOOK; !exploration.isOver && exploration.size < budget; size *= LOOK_FACTOR) {
        await exploration.run(Math.min(size, budget));
        if (exploration.unsafe !== undefined || exploration.reducer?.isStale) return;
        const analysis = new Analysis(exploration, exploration.pause);
        await this.look(analysis);
        if (this.found !== undefined || this.gaveUp) return;
        if (exploration.isOver) await this.finish(analysis);
      }
    } catch (error) {
      this.gaps.push(gapOf(error));
      await this.lookLast(this.gaps[0]);
    }
  }

  violation(): Violation | undefined {
    const { exploration, found } = this;
    const { setting, unsafe, judge } = exploration;
    const { space } = setting;
    const isReal = exploration.reducer === undefined;
    if (found !== undefined) {
      if (isReal) return confirmed(setting, found.run, found.stranded);
      const picks = exploration.realRun(found.run.picks, () => space.expand(new Successors()) === Ending.done);
      return confirmed(setting, { picks, loop: picks.length }, undefined);
    }
    if (unsafe === undefined) return undefined;
    const teller = tell(
      space,
      exploration.realRun(exploration.picksTo(unsafe), () => judge.examine() !== undefined),
    );
    space.load(teller.state);
    const breach = judge.examine();
    if (breach === undefined) throw new Error("a counterexample did not fail when it was run again");
    return violationOf(teller, setting.plan, breach, isReal);
  }

  private async look(analysis: Analysis): Promise<void> {
    const { reducer, hasCuts } = this.exploration;
    this.gaveUp = reducer !== undefined && (hasCuts || analysis.hasLoop());
    if (this.gaveUp) return;
    const run = await analysis.counterexample();
    this.found = run === undefined ? await analysis.stranding() : { run };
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
