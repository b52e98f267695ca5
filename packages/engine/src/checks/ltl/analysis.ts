import type { Name } from "@allways/kernel";
import { type Constraints, isFault, type Slot } from "@allways/kernel/model";
import { type RunGraph, STUTTER } from "../../explore/graph-recorder.ts";
import type { Pause } from "../../limits.ts";
import type { Monitor } from "./buchi-product.ts";
import type { LabelledGraph } from "./labelled-graph.ts";
import { findLasso } from "./lasso.ts";
import type { EndlessRun } from "./lasso-validation.ts";
import { ANY_RUN, FormulaMonitor } from "./monitor.ts";
import { Cycles, eachScc, type Lasso } from "./scc.ts";

/** A run into states that it can't leave, in none of which these processes can move. */
export interface Starvation {
  readonly lasso: EndlessRun;
  readonly starved: readonly Slot[];
}

/** Asks about the endless runs of the part of the state graph that has been explored. */
export class Analysis {
  private readonly graph: RunGraph;
  private readonly cycles: Cycles;
  private readonly constraints: Constraints;

  constructor(
    private readonly explored: LabelledGraph,
    private readonly pause: Pause,
  ) {
    this.graph = explored.recorder.graph();
    this.cycles = new Cycles(this.graph);
    this.constraints = explored.actions.constraints(explored.problem.fairness);
  }

  /** Whether some run goes on for ever, as against one that stays where it ended. */
  hasLoop(): boolean {
    const { firstEdge, targets, labels } = this.graph;
    const { components, componentOf } = this.cycles;
    for (const state of components.nodes) {
      for (let edge = firstEdge[state]; edge < firstEdge[state + 1]; edge++) {
        if (labels[edge] !== STUTTER && componentOf[targets[edge]] === componentOf[state]) return true;
      }
    }
    return false;
  }

  async hasFairRun(): Promise<boolean> {
    return this.explored.recorder.hasEnds || (await this.find(this.graph, ANY_RUN, this.constraints)) !== undefined;
  }

  /** The nearest place where processes that `--deadlock` counts can never move again, while others go on. */
  async starvation(): Promise<Starvation | undefined> {
    const { explored, graph, cycles } = this;
    const { view } = explored.problem;
    if (view.rules.model.deadlock === "ignore") return undefined;
    let nearest: { entry: number; starved: number[] } | undefined;
    for (const component of eachScc(cycles.components)) {
      const active = this.activeInTrap(component);
      const entry = component.reduce((one, other) => Math.min(one, other));
      if (active === undefined || entry > (nearest?.entry ?? entry)) continue;
      explored.load(entry);
      const starved = view
        .processes()
        .flatMap(({ slot, name, isOwedProgress }) => (isOwedProgress && !active.has(name) ? [slot] : []));
      if (starved.length > 0) nearest = { entry, starved };
      await this.pause();
    }
    if (nearest === undefined) return undefined;
    const trap = cycles.componentOf[nearest.entry];
    const trapped: Monitor = { next: (_, component) => (component === trap ? [1] : [0]), unmet: (state) => 1 - state };
    const lasso = await this.find({ ...graph, stateLabels: cycles.componentOf }, trapped, this.constraints);
    return lasso && { lasso, starved: nearest.starved };
  }

  /** The processes that can move or be stopped in a component, if it has no end and only a fault leads out of it. */
  private activeInTrap(component: Int32Array): Set<Name> | undefined {
    const { firstEdge, targets, labels } = this.graph;
    const { componentOf } = this.cycles;
    const { moves } = this.explored.actions;
    const enabled = new Set<number>();
    for (const state of component) {
      for (let edge = firstEdge[state]; edge < firstEdge[state + 1]; edge++) {
        const move = moves[labels[edge]];
        if (move === undefined) return undefined;
        if (isFault(move.kind)) continue;
        if (componentOf[targets[edge]] !== componentOf[state]) return undefined;
        enabled.add(labels[edge]);
      }
    }
    return new Set([...enabled].flatMap((label) => [...(moves[label]?.movers ?? []), ...(moves[label]?.frees ?? [])]));
  }

  /** A fair run that breaks the first claim that any does. */
  async counterexample(): Promise<EndlessRun | undefined> {
    const { constraints } = this;
    const { stateLabels, problem } = this.explored;
    for (const [claim, { formula }] of problem.claims.entries()) {
      let shortest: EndlessRun | undefined;
      for (const binding of stateLabels.bindings(claim)) {
        const found = await this.find(
          this.graph,
          new FormulaMonitor(formula, stateLabels.reading(claim, binding)),
          constraints,
        );
        if (found !== undefined && found.run.length < (shortest?.run.length ?? Number.POSITIVE_INFINITY))
          shortest = found;
      }
      if (shortest !== undefined) return shortest;
    }
    return undefined;
  }

  private async find(graph: RunGraph, monitor: Monitor, constraints: Constraints): Promise<EndlessRun | undefined> {
    if (this.cycles.components.ends.length === 0) return undefined;
    const lasso = await findLasso(graph, this.cycles, monitor, constraints, this.pause);
    return lasso && this.runOf(lasso);
  }

  private runOf({ stem, loop }: Lasso): EndlessRun {
    const { firstEdge, targets, labels } = this.graph;
    const moves = (edge: number): boolean => labels[edge] !== STUTTER;
    const edges = stem.concat(loop).filter(moves);
    const run = edges.map((edge, at) => edge - firstEdge[at > 0 ? targets[edges[at - 1]] : 0]);
    return { run, loop: stem.filter(moves).length };
  }
}
