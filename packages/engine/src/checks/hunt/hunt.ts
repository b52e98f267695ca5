import { drive } from "../../driver.ts";
import { gapOf, SLICE_MS } from "../../limits.ts";
import type { CheckResult, Gap, Report, Summary } from "../../result.ts";
import type { Task } from "../../task.ts";
import { safetyTitles } from "../properties.ts";
import { afterPrefix } from "../saved-trace.ts";
import { conclude, summarise } from "../summary.ts";
import { Hunters } from "./hunters.ts";

const DEFAULT_SECONDS = 60;
/** Most bugs show before other threads could start. */
const ALONE_SECONDS = 0.3;

/** Looks for a deep bug until it finds one or meets a limit. It never verifies. */
export function hunt(given: Task, { seed = 1 }: { readonly seed?: number } = {}): Promise<Report<CheckResult>> {
  const { maxStates, maxSeconds = maxStates === undefined ? DEFAULT_SECONDS : undefined } = given.search;
  const task = { ...given, search: { ...given.search, maxSeconds } };
  return drive(task, async (open) => {
    const hunters = await Hunters.open(afterPrefix(open), task, seed);
    const { subject } = hunters;
    const { limits, workers, view } = subject;
    const figures = (): Pick<Summary, "states" | "transitions" | "depth"> => ({
      states: hunters.steps,
      transitions: hunters.steps,
      depth: hunters.depth,
    });
    const gaps: Gap[] = [];
    try {
      limits.checkClock();
      while (hunters.found === undefined) {
        if (limits.seconds > ALONE_SECONDS) await workers.start();
        await hunters.run(SLICE_MS, workers);
        if (hunters.found !== undefined) break;
        limits.checkStates(hunters.steps);
        await limits.pause({ ...figures(), queued: 0 });
      }
    } catch (error) {
      gaps.push(gapOf(error));
    }
    gaps.push({
      kind: "sampled",
      message: `a hunt takes only some runs (seed ${seed})`,
      hint: "allways check tries every run",
    });
    const found = [hunters.counterexample() ?? []].flat();
    const summary = summarise(subject, { ...figures(), gaps, reductions: [workers.report(hunters)] }, false);
    return conclude(subject, { ...summary, missChance: undefined }, safetyTitles(view.rules), found);
  });
}
