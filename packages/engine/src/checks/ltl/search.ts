import type { Warning } from "@allways/kernel";
import { Ending, type Slot, Successors } from "@allways/kernel/model";
import { concretise } from "../../explore/paths.ts";
import { gapOf } from "../../limits.ts";
import type { Stack } from "../../reductions/stack.ts";
import type { Gap } from "../../result.ts";
import { explainRun, isUnsafe } from "../safety/violation.ts";
import type { Counterexample } from "../trace.ts";
import { Analysis } from "./analysis.ts";
import { LabelledGraph } from "./labelled-graph.ts";
import { type EndlessRun, LassoValidation } from "./lasso-validation.ts";
import type { LtlProblem } from "./problem.ts";
import { LassoReport } from "./violation.ts";

/** The graph is searched for lassos at this size and at each multiple, so that an endless one can fail too. */
const FIRST_LOOK = 2500;
const LOOK_FACTOR = 8;
/** A graph this small is still searched when time has run out. */
const QUICK_LOOK = 200_000;

/** Explores a state graph, and looks at it now and then for a fair run that breaks a claim. */
export class LivenessSearch {
  readonly graph: LabelledGraph;
  readonly gaps: Gap[] = [];
  readonly warnings: Warning[] = [];
  exhaustive: boolean = false;
  /** A reduced graph says nothing of runs that loop or are cut off, so the search gives up on meeting one. */
  gaveUp: boolean = false;
  private found: { readonly lasso: EndlessRun; readonly starved?: readonly Slot[] } | undefined;

  constructor(
    private readonly problem: LtlProblem,
    stack?: Stack,
  ) {
    this.graph = new LabelledGraph(problem, stack);
  }

  get hasFailed(): boolean {
    return this.found !== undefined || this.graph.search.explorer.hasStopped;
  }

  /** It stops, with no verdict, once it has expanded `budget` states. */
  async run(budget: number = Number.POSITIVE_INFINITY): Promise<void> {
    const { search, recorder } = this.graph;
    try {
      for (let size = FIRST_LOOK; !search.isOver && recorder.size < budget; size *= LOOK_FACTOR) {
        await search.run(() => recorder.size >= Math.min(size, budget));
        this.gaps.push(...(search.isOver ? search.gaps : []));
        if (search.explorer.hasStopped) return;
        const analysis = this.analysis();
        if (analysis === undefined) return;
        await this.look(analysis);
        if (this.found !== undefined || this.gaveUp) return;
        if (search.isOver && this.gaps.length === 0) await this.finish(analysis);
      }
    } catch (error) {
      this.gaps.push(gapOf(error));
    }
  }

  counterexample(): Counterexample | undefined {
    const { problem, found } = this;
    const { search, recorder, stack } = this.graph;
    const { model, landmarks } = search.explorer;
    problem.limits.isLifted = true;
    if (found !== undefined) {
      if (stack === undefined) return validated(problem, found.lasso, found.starved);
      const hasEnded = (): boolean => problem.model.expand(new Successors()) === Ending.done;
      const run = concretise(problem.model, model, recorder.pathAlong(found.lasso.run), hasEnded);
      return validated(problem, { run, loop: run.length }, undefined);
    }
    if (landmarks.stopped.length === 0) return undefined;
    const run = concretise(problem.model, model, search.pathTo(landmarks.stopped[0]), (state) =>
      isUnsafe(problem, state),
    );
    return explainRun(problem, run, stack === undefined)[0];
  }

  /** A lasso among the states found before a limit is still a real one, so they are analysed if there is time. */
  private analysis(): Analysis | undefined {
    const { graph } = this;
    const limit = graph.search.gap?.kind;
    if (limit === undefined || limit === "states") return new Analysis(graph, graph.search.pause);
    if (limit !== "seconds" || graph.recorder.size > QUICK_LOOK) return undefined;
    this.problem.limits.isLifted = true;
    return new Analysis(graph, async () => {});
  }

  private async look(analysis: Analysis): Promise<void> {
    this.gaveUp = this.graph.stack !== undefined && (this.graph.hasCuts || analysis.hasLoop());
    if (this.gaveUp) return;
    const lasso = await analysis.counterexample();
    this.found = lasso === undefined ? await analysis.starvation() : { lasso };
  }

  private async finish(analysis: Analysis): Promise<void> {
    const { hasCuts, recorder } = this.graph;
    const { limits, bounds } = this.problem.view.findings;
    const hint = "raise or drop the bound, or make the program itself stop";
    if (recorder.hasCuts && (bounds.size > 0 || limits.size === 0)) {
      this.gaps.push({
        kind: "bound",
        message: "a bound cut some runs off, and liveness depends on how they go on",
        hint,
      });
    } else if (hasCuts && !recorder.hasCuts) {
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

/** Words a lasso, once a second run of it has shown that it is fair and fails. */
function validated(problem: LtlProblem, lasso: EndlessRun, starved: readonly Slot[] | undefined): Counterexample {
  const validation = new LassoValidation(problem, lasso);
  if (!validation.closes || !validation.isFair(problem.fairness))
    throw new Error("a lasso was no fair loop when it was run again");
  if (starved !== undefined) return new LassoReport(problem, validation).starved(starved);
  const refutation = validation.findRefutation();
  if (refutation === undefined) throw new Error("a lasso broke no formula when it was run again");
  return new LassoReport(problem, validation).broken(refutation);
}
