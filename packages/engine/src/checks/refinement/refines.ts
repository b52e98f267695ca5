import type { Warning } from "@allways/kernel";
import { drive } from "../../driver.ts";
import type { Run } from "../../explore/paths.ts";
import { depthGap, restartIf } from "../../explore/search.ts";
import { gapOf } from "../../limits.ts";
import type { CheckResult, Gap, ReplayResult, Report, Violation } from "../../result.ts";
import type { Task } from "../../task.ts";
import { replayWith } from "../saved-trace.ts";
import { conclude, gapsOfDoubt, summarise } from "../summary.ts";
import { buildTrace, type Counterexample, counterexample, type Finding, listed } from "../trace.ts";
import { alongPath, type Behaviour } from "./behaviour.ts";
import { type Divergence, Inclusion } from "./inclusion.ts";
import { ProgramBehaviour, type Visible } from "./program-behaviour.ts";

const MOST_EVENTS_SHOWN = 20;

/** Checks that every sequence of visible events of `impl` is one of `spec`. */
export function refines(implTask: Task, specTask: Task, visible: Visible): Promise<Report<CheckResult>> {
  return drive(implTask, async (open) =>
    compare(await ProgramBehaviour.open(open, implTask, visible), await ProgramBehaviour.open(open, specTask, visible)),
  );
}

async function compare(impl: ProgramBehaviour, spec: ProgramBehaviour): Promise<Report<CheckResult>> {
  const comparison = new Comparison(impl, spec, impl.subject.task.search.maxDepth);
  const { inclusion, gaps, violation } = await comparison.run(impl);

  // The summary has the implementation's own warnings, and the two programs may share modules.
  const own = new Set(impl.subject.view.program.warnings.map((warning) => JSON.stringify(warning)));
  const warnings: Warning[] = spec.subject.view.program.warnings.filter((warning) => !own.has(JSON.stringify(warning)));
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
  };
  return conclude(
    impl.subject,
    summarise(impl.subject, figures, exhaustive),
    [comparison.property],
    violation ? [violation] : [],
  );
}

/** Runs a saved run of `impl` again, and asks whether `spec` can now follow what it shows. */
export function replayRefinement(
  implTask: Task,
  specTask: Task,
  visible: Visible,
  saved: Violation,
): Promise<Report<ReplayResult>> {
  return drive(implTask, async (open) => {
    const impl = await ProgramBehaviour.open(open, { ...implTask, invalidated: saved.invalidated }, visible, {
      loss: "explicit",
    });
    const spec = await ProgramBehaviour.open(open, specTask, visible);
    return replayWith(impl.subject, saved, async (match) => {
      const { followed } = match;
      if (followed < saved.trace.length) return undefined;
      const { gaps, violation } = await new Comparison(impl, spec).run(alongPath(impl, match.run), match.run);
      if (violation !== undefined) return { verdict: "violated", followed, violation: violation.violation };
      if (gaps.length === 0) return { verdict: "verified", followed };
      return { verdict: "incomplete", followed, mismatch: { step: followed, message: gaps[0].message } };
    });
  });
}

class Comparison {
  states = 0;
  readonly property: string;
  private readonly prints: boolean;

  constructor(
    private readonly impl: ProgramBehaviour,
    private readonly spec: ProgramBehaviour,
    private readonly maxDepth: number = Number.POSITIVE_INFINITY,
  ) {
    const { prints, labels, tags } = impl.subject.view.rules.demand.visible;
    const named = [...labels.map((label) => `the label ${label}`), ...tags.map((tag) => `messages tagged ${tag}`)];
    this.prints = prints;
    this.property = `${fileOf(impl)} refines ${fileOf(spec)} in ${prints ? "what it prints" : listed(named)}`;
  }

  /** `runs` is the implementation, or just this one `run` of it. */
  async run(runs: Behaviour, run?: Run): Promise<{ inclusion: Inclusion; gaps: Gap[]; violation?: Counterexample }> {
    const { impl, spec } = this;
    const { limits } = impl.subject;
    const count = (): number => inclusion.pairs + spec.states;
    const inclusion = new Inclusion(runs, spec, this.maxDepth, async () => {
      limits.checkStates(count());
      for (const { subject } of [impl, spec])
        restartIf(subject.model.invalidated(), { states: count(), hasStopped: false });
      const { transitions, depth, queued } = inclusion;
      if (limits.isDue) await limits.pause({ states: count(), transitions, depth, queued });
    });
    const gaps: Gap[] = [];
    try {
      limits.checkClock();
      await inclusion.search();
    } catch (error) {
      gaps.push(gapOf(error));
    }
    this.states = count();
    if (inclusion.tooDeep) gaps.push(depthGap({ maxDepth: this.maxDepth }));
    const divergence = inclusion.divergence();
    if (divergence !== undefined && !spec.isNarrowed) {
      const path = run?.slice(0, divergence.path.length) ?? divergence.path;
      return {
        inclusion,
        gaps,
        violation: this.violationOf({ ...divergence, path }, gaps.length === 0 && !inclusion.doubted),
      };
    }
    const { limits: stepLimits, approximations, bounds } = spec.subject.view.findings;
    const reasons =
      [...stepLimits.keys(), ...approximations.keys(), ...bounds.keys()].join("; ") || "its timeouts were spent";
    if (divergence !== undefined || inclusion.doubted) {
      gaps.push({
        kind: "bound",
        message: `${fileOf(spec)} did not follow some run, but not all of its own were tried: ${reasons}`,
      });
    } else if (approximations.size > 0) {
      gaps.push({ kind: "approximation", message: `${fileOf(spec)} was not run exactly: ${reasons}` });
    }
    return { inclusion, gaps: [...gaps, ...gapsOfDoubt(spec.subject, `some runs of ${fileOf(spec)}`)] };
  }

  private violationOf({ path, signs, followed, choices }: Divergence, shortest: boolean): Counterexample {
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
    const builder = buildTrace(this.impl.subject, path);
    const finding: Finding = {
      kind: "refinement",
      message: `${impl} can ${verb} ${extra} ${after}, and ${spec} can't`,
      property: this.property,
      notes: [
        `the sequence that ${spec} can't follow: ${shown.join(", ")}`,
        `in place of the last, ${spec} ${instead}`,
      ],
    };
    return counterexample(this.impl.subject, finding, builder.finish(), shortest, builder.doubts);
  }
}

function fileOf({ subject }: ProgramBehaviour): string {
  return subject.view.program.sources[0].file;
}
