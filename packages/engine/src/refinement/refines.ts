import type { Warning } from "@allways/kernel";
import { follow } from "../follow.ts";
import type { CheckResult, Gap, ReplayResult, Report, Violation } from "../result.ts";
import { conclude } from "../safety/check.ts";
import { mismatchAt } from "../safety/replay.ts";
import { listed } from "../safety/violation.ts";
import { type Picks, tell } from "../search/retrace.ts";
import { depthGap } from "../search/search.ts";
import { gapOf, Watchdog } from "../search/watchdog.ts";
import { withSecondLook } from "../second-look.ts";
import { report, summarise } from "../summary.ts";
import type { Task } from "../task.ts";
import { alongPath, type Behaviour } from "./behaviour.ts";
import { type Divergence, Inclusion } from "./inclusion.ts";
import { Observed, type Visible } from "./observed.ts";

const MOST_EVENTS_SHOWN = 20;

/** Checks that every sequence of visible events of `impl` is one of `spec`. */
export function refines(implTask: Task, specTask: Task, visible: Visible): Promise<Report<CheckResult>> {
  return withSecondLook(implTask, (impl) => withSecondLook(specTask, (spec) => compare(impl, spec, visible)));
}

async function compare(implTask: Task, specTask: Task, visible: Visible): Promise<Report<CheckResult>> {
  const watchdog = new Watchdog(implTask);
  const impl = await Observed.open(implTask, visible, watchdog);
  const spec = await Observed.open(specTask, visible, watchdog);
  const comparison = new Comparison(impl, spec, watchdog, implTask.search.maxDepth);
  const { inclusion, gaps, violation } = await comparison.run(impl);

  // The summary has the implementation's own warnings, and the two programs may share modules.
  const own = new Set(impl.space.store.program.warnings.map((warning) => JSON.stringify(warning)));
  const warnings: Warning[] = spec.space.store.program.warnings.filter((warning) => !own.has(JSON.stringify(warning)));
  const exhaustive = gaps.length === 0 && violation === undefined;
  if (exhaustive && impl.words.length === 1) {
    const hint = "prints are visible unless --visible-label or --visible-tag names other events";
    warnings.push({ message: `${fileOf(impl)} shows no visible event in any run, so it refines anything`, hint });
  }
  for (const program of [impl, spec]) {
    if (program.failure === undefined) continue;
    const { message, at } = program.failure;
    warnings.push({ message: `a run of ${fileOf(program)} fails, and is compared only that far: ${message}`, ...at });
  }
  const { depth } = inclusion;
  const wasStopped = gaps.some(({ kind }) => kind !== "bound" && kind !== "approximation");
  const reductions = (["por", "symmetry", "workers"] as const).map((name) => ({
    name,
    ran: false,
    detail: "off for refinement",
  }));
  const figures = {
    states: comparison.states,
    transitions: inclusion.transitions + spec.transitionCount,
    depth,
    gaps,
    warnings,
    reductions,
    growth: wasStopped && violation === undefined ? (spec.states > impl.states ? spec : impl).growth() : [],
    seconds: watchdog.seconds,
  };
  const exact: Task = { ...implTask, search: { store: "exact" } };
  return conclude(impl.space, summarise(exact, impl.space, figures, exhaustive), [comparison.property], violation);
}

/** Runs a saved run of `impl` again, and asks whether `spec` can now follow what it shows. */
export async function replayRefinement(
  implTask: Task,
  specTask: Task,
  visible: Visible,
  { trace }: Violation,
): Promise<Report<ReplayResult>> {
  const watchdog = new Watchdog(implTask);
  const impl = await Observed.open(implTask, visible, watchdog, { loss: "explicit" });
  const spec = await Observed.open(specTask, visible, watchdog);
  let furthest = 0;
  let best: ReplayResult | undefined;
  for (const { followed, picks } of follow(impl.space, trace)) {
    furthest = Math.max(furthest, followed);
    if (followed < trace.length) continue;
    const { gaps, violation } = await new Comparison(impl, spec, watchdog).run(alongPath(impl, picks), picks);
    if (violation !== undefined) return report(impl.space, { verdict: "violated", followed, violation });
    if (gaps.length === 0) best ??= { verdict: "verified", followed };
    else best = { verdict: "incomplete", followed, mismatch: { step: followed, message: gaps[0].message } };
  }
  return report(impl.space, best ?? mismatchAt(trace, furthest));
}

class Comparison {
  states = 0;
  readonly property: string;
  private readonly prints: boolean;

  constructor(
    private readonly impl: Observed,
    private readonly spec: Observed,
    private readonly watchdog: Watchdog,
    private readonly maxDepth: number = Number.POSITIVE_INFINITY,
  ) {
    const { prints, labels, tags } = impl.space.store.rules.demand.visible;
    const named = [...labels.map((label) => `the label ${label}`), ...tags.map((tag) => `messages tagged ${tag}`)];
    this.prints = prints;
    this.property = `${fileOf(impl)} refines ${fileOf(spec)} in ${prints ? "what it prints" : listed(named)}`;
  }

  /** `runs` is the implementation, or just its run along `picks`. */
  async run(runs: Behaviour, picks?: Picks): Promise<{ inclusion: Inclusion; gaps: Gap[]; violation?: Violation }> {
    const { impl, spec, watchdog } = this;
    const count = (): number => inclusion.pairs + spec.states;
    const inclusion = new Inclusion(runs, spec, this.maxDepth, async () => {
      watchdog.checkStates(count());
      const { transitions, depth, queued } = inclusion;
      if (watchdog.isDue) await watchdog.pause({ states: count(), transitions, depth, queued });
    });
    const gaps: Gap[] = [];
    for (const { space } of [impl, spec]) watchdog.guard(space);
    try {
      watchdog.checkClock();
      await inclusion.search();
    } catch (error) {
      gaps.push(gapOf(error));
    }
    watchdog.release(impl.space);
    this.states = count();
    if (inclusion.tooDeep) gaps.push(depthGap({ maxDepth: this.maxDepth }));
    const divergence = inclusion.divergence();
    if (divergence !== undefined && !spec.isNarrowed) {
      const path = picks?.slice(0, divergence.path.length) ?? divergence.path;
      return {
        inclusion,
        gaps,
        violation: this.violationOf({ ...divergence, path }, gaps.length === 0 && !inclusion.doubted),
      };
    }
    const { limits, approximations, bounds } = spec.space.findings;
    const reasons =
      [...limits.keys(), ...approximations.keys(), ...bounds.keys()].join("; ") || "its timeouts were spent";
    if (divergence !== undefined || inclusion.doubted) {
      gaps.push({
        kind: "bound",
        message: `${fileOf(spec)} did not follow some run, but not all of its own were tried: ${reasons}`,
      });
    } else if (approximations.size > 0) {
      gaps.push({ kind: "approximation", message: `${fileOf(spec)} was not run exactly: ${reasons}` });
    }
    return { inclusion, gaps };
  }

  private violationOf({ path, signs, followed, choices }: Divergence, shortest: boolean): Violation {
    const [impl, spec] = [fileOf(this.impl), fileOf(this.spec)];
    const quote = (event: string): string =>
      this.prints ? JSON.stringify(event) : (this.impl.inWords(event) ?? this.spec.inWords(event) ?? event);
    const shared = signs.slice(0, followed).join("").split("\n");
    const begun = shared.pop() as string;
    const extra = quote(begun + signs.slice(followed).join("").split("\n")[0]);
    const sequence = [...shared.map(quote), extra];
    const shown = sequence.length > MOST_EVENTS_SHOWN ? ["…", ...sequence.slice(-MOST_EVENTS_SHOWN)] : sequence;
    const verb = this.prints ? "print" : "show";
    const after =
      shared.length === 0
        ? "first"
        : `after ${shared.length === 1 ? sequence[0] : `${shared.length} events that both ${verb}`}`;
    const instead =
      choices.length === 0
        ? `can ${verb} nothing more`
        : `can only ${verb} ${choices.length > 1 ? "one of " : ""}${listed(choices.map((rest) => quote(begun + rest)))}`;
    const { steps, processes, end, undelivered } = tell(this.impl.space, path).finish();
    return {
      kind: "refinement",
      message: `${impl} can ${verb} ${extra} ${after}, and ${spec} can't`,
      property: this.property,
      ...{ trace: steps, shortest, processes, end, undelivered },
      notes: [
        `the sequence that ${spec} can't follow: ${shown.join(", ")}`,
        `in place of the last, ${spec} ${instead}`,
      ],
      hints: [],
    };
  }
}

function fileOf({ space }: Observed): string {
  return space.store.program.sources[0].file;
}
