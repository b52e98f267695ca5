import type { Name } from "@allways/kernel";
import { type Duties, isFault } from "@allways/kernel/search";
import type { Exploration } from "./exploration.ts";
import { Cycles, eachComponent, type Lasso, type Pause, type RunGraph, STUTTER } from "./graph.ts";
import { findLasso } from "./lasso.ts";
import { ANY_RUN, FormulaMonitor } from "./monitor.ts";
import type { Monitor } from "./product.ts";
import type { EndlessRun } from "./rehearsal.ts";

/** A run into states that it can't leave, in none of which these processes can move. */
export interface Stranding {
  readonly run: EndlessRun;
  readonly stranded: readonly number[];
}

/** Asks about the endless runs of the part of the state graph that has been explored. */
export class Analysis {
  private readonly graph: RunGraph;
  private readonly cycles: Cycles;
  private readonly duties: Duties;

  constructor(
    private readonly exploration: Exploration,
    private readonly pause: Pause,
  ) {
    this.graph = exploration.graph();
    this.cycles = new Cycles(this.graph);
    this.duties = exploration.labels.table(exploration.setting.fairness);
  }

  /** A fair run that breaks the first claim that any does. */
  counterexample(): Promise<EndlessRun | undefined> {
    return this.breakingRun(this.duties);
  }

  /** Whether a claim fails on a loop that would be fair if the timeouts that their budget holds back were not there. */
  async dependsOnHeldTimeouts(): Promise<boolean> {
    const { labels, setting } = this.exploration;
    return labels.held.size > 0 && (await this.breakingRun(labels.table(setting.fairness, labels.held))) !== undefined;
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
    return this.exploration.hasEnds || (await this.find(this.graph, ANY_RUN, this.duties)) !== undefined;
  }

  /** The nearest place where processes that `--deadlock` counts can never move again, while others go on. */
  async stranding(): Promise<Stranding | undefined> {
    const { exploration, graph, cycles } = this;
    const { store, expander } = exploration.setting.space;
    if (store.rules.model.deadlock === "ignore") return undefined;
    let nearest: { entry: number; stranded: number[] } | undefined;
    for (const component of eachComponent(cycles.components)) {
      const active = this.activeInTrap(component);
      const entry = component.reduce((one, other) => Math.min(one, other));
      if (active === undefined || entry > (nearest?.entry ?? entry)) continue;
      exploration.walk(exploration.picksTo(entry));
      const stranded = store.slots.processes.filter(
        (process) =>
          !active.has(store.slots.nameOf(process)) &&
          expander.isOwedProgress(store.locals.profile(store.vector.ids[process])),
      );
      if (stranded.length > 0) nearest = { entry, stranded };
      await this.pause();
    }
    if (nearest === undefined) return undefined;
    const trap = cycles.componentOf[nearest.entry];
    const trapped: Monitor = { next: (_, component) => (component === trap ? [1] : [0]), unmet: (state) => 1 - state };
    const run = await this.find({ ...graph, scenes: cycles.componentOf }, trapped, this.duties);
    return run && { run, stranded: nearest.stranded };
  }

  /** The processes that can move or be stopped in a component, if it has no end and only a fault leads out of it. */
  private activeInTrap(component: Int32Array): Set<Name> | undefined {
    const { firstEdge, targets, labels } = this.graph;
    const { componentOf } = this.cycles;
    const { moves } = this.exploration.labels;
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

  private async breakingRun(duties: Duties): Promise<EndlessRun | undefined> {
    const { scenes, setting } = this.exploration;
    for (const [claim, { formula }] of setting.claims.entries()) {
      let shortest: EndlessRun | undefined;
      for (const binding of scenes.bindings(claim)) {
        const run = await this.find(this.graph, new FormulaMonitor(formula, scenes.reading(claim, binding)), duties);
        if (run !== undefined && run.picks.length < (shortest?.picks.length ?? Number.POSITIVE_INFINITY))
          shortest = run;
      }
      if (shortest !== undefined) return shortest;
    }
    return undefined;
  }

  private async find(graph: RunGraph, monitor: Monitor, duties: Duties): Promise<EndlessRun | undefined> {
    if (this.cycles.components.ends.length === 0) return undefined;
    const lasso = await findLasso(graph, this.cycles, monitor, duties, this.pause);
    return lasso && this.runOf(lasso);
  }

  private runOf({ stem, loop }: Lasso): EndlessRun {
    const { firstEdge, targets, labels } = this.graph;
    const moves = (edge: number): boolean => labels[edge] !== STUTTER;
    const edges = stem.concat(loop).filter(moves);
    const picks = edges.map((edge, at) => edge - firstEdge[at > 0 ? targets[edges[at - 1]] : 0]);
    return { picks, loop: stem.filter(moves).length };
  }
}
