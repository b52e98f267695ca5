import { type ActionTable, Ending, type State } from "@allways/kernel/model";
import { GraphRecorder, UNLABELLED } from "../../explore/graph-recorder.ts";
import { unfold } from "../../explore/paths.ts";
import { ReducedModel } from "../../explore/reduced-model.ts";
import { inMemory, Search } from "../../explore/search.ts";
import type { Stack } from "../../reductions/stack.ts";
import { NumberedSet } from "../../storage/numbered-set.ts";
import type { StateRef } from "../../storage/state-set.ts";
import { SafetyVisitor } from "../safety/visitor.ts";
import type { LtlProblem } from "./problem.ts";
import { StateLabelling } from "./state-labelling.ts";

/** The state graph of a liveness problem, as far as it has been explored. Each state is checked for safety on the way. */
export class LabelledGraph {
  readonly safety: SafetyVisitor;
  readonly actions: ActionTable;
  readonly stateLabels: StateLabelling;
  readonly recorder: GraphRecorder;
  readonly search: Search;
  /** Whether some state has a timeout that its budget holds back. */
  holdsTimeoutBack: boolean = false;

  /** Under `stack` the edges mean nothing to fairness. */
  constructor(
    readonly problem: LtlProblem,
    readonly stack?: Stack,
    readonly start: State = problem.model.initial,
  ) {
    const { task, model, view, claims, fairness, limits } = problem;
    const options = { ...task.search, search: "bfs" } as const;
    const set = new NumberedSet(options.store === "exact");
    this.safety = new SafetyVisitor(problem);
    this.actions = view.actions(fairness);
    this.stateLabels = new StateLabelling(view, claims);
    this.recorder = new GraphRecorder(this.safety, set, {
      stateLabel: (ending) => this.stateLabels.current(ending === Ending.done),
      edgeLabels: (successors, first) => {
        const holdsBack = view.holdsTimeoutBack();
        this.holdsTimeoutBack ||= holdsBack;
        if (stack !== undefined) return new Array(successors.count - first).fill(UNLABELLED);
        const labels = this.actions.of(successors, first);
        return holdsBack ? [...labels, ...this.actions.timeouts()] : labels;
      },
    });
    this.search = new Search(
      stack?.model ?? new ReducedModel(model),
      this.recorder,
      options,
      limits,
      inMemory(options, set),
      start,
    );
  }

  /** Whether a bound or a limit has cut some run off. */
  get hasCuts(): boolean {
    return this.recorder.hasCuts || this.holdsTimeoutBack;
  }

  /** Loads a state of an unreduced graph. */
  load(state: StateRef): void {
    const { model } = this.problem;
    let last = this.start;
    for (const step of unfold(model, this.search.explorer.model, this.search.pathTo(state), last))
      last = step.successors.target(step.index);
    model.load(last);
  }
}
