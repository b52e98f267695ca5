import type { Constraints } from "@allways/kernel/model";
import type { Pause } from "../../limits.ts";
import { CUT } from "../../storage/numbered-set.ts";
import type { BuchiProduct } from "./buchi-product.ts";
import { eachScc, SccFinder } from "./scc.ts";

const WORK_PER_PAUSE = 1 << 16;

/**
 * Finds the nodes of a strongly connected part of the product in which a run can stay for ever, be fair and be
 * accepted; of several, the nearest. A component that leaves a strong constraint unserved loses the nodes and edges that
 * call for it and is split again, as in Emerson and Lei, "Modalities for model checking: branching time logic strikes
 * back" (1987). The edges that it rules out are cut from the product.
 */
export async function findFairScc(
  product: BuchiProduct,
  constraints: Constraints,
  pause: Pause,
): Promise<Int32Array | undefined> {
  if (product.looping.length === 0) return undefined;
  const finder = new SccFinder(product);
  const test = new SccTest(product, constraints);
  const unsplit = [product.looping.view()];
  let nearest: Int32Array | undefined;
  let nearestEntry = product.size;
  let work = 0;
  for (let nodes = unsplit.pop(); nodes !== undefined; nodes = unsplit.pop()) {
    for (const component of eachScc(finder.split(nodes))) {
      work += component.length;
      if (work >= WORK_PER_PAUSE) {
        work = 0;
        await pause();
      }
      const entry = component.reduce((one, other) => Math.min(one, other));
      if (entry >= nearestEntry) continue;
      const outcome = test.rule(component);
      if (outcome === "fair") [nearest, nearestEntry] = [component, entry];
      else if (outcome !== "hopeless") unsplit.push(outcome);
    }
  }
  return nearest;
}

/** Marks are stamped with the number of the test, so that nothing need be cleared between components. */
class SccTest {
  private stamp = 0;
  private readonly inside: Int32Array;
  private readonly served: Int32Array;
  private readonly labelSeen: Int32Array;
  /** For each constraint, how many of the component's nodes call for it, and the last that did. */
  private readonly calls: Int32Array;
  private readonly lastCaller: Int32Array;

  constructor(
    private readonly product: BuchiProduct,
    private readonly constraints: Constraints,
  ) {
    this.inside = new Int32Array(product.size);
    this.labelSeen = new Int32Array(constraints.labels.length);
    this.served = new Int32Array(constraints.strong.length);
    this.calls = new Int32Array(constraints.strong.length);
    this.lastCaller = new Int32Array(constraints.strong.length).fill(-1);
  }

  /** Returns the nodes that are left, if a fair loop could only be in a part of the component. */
  rule(component: Int32Array): "fair" | "hopeless" | Int32Array {
    const { monitor, monitorStates } = this.product;
    this.stamp++;
    let unmet = -1;
    for (const node of component) {
      this.inside[node] = this.stamp;
      unmet &= monitor.unmet(monitorStates.items[node]);
    }
    if (unmet !== 0) return "hopeless";

    const incurred = this.markServed(component);
    const owed = this.countCalls(component);
    const starves = owed.some((constraint) => this.calls[constraint] === component.length);
    const avoidable = owed.some((constraint) => this.constraints.strong[constraint]);
    for (const constraint of owed) {
      this.calls[constraint] = 0;
      this.lastCaller[constraint] = -1;
    }
    if (starves) return "hopeless";
    if (!avoidable && !incurred.some((constraint) => this.isUnserved(constraint))) return "fair";
    return component.filter((node) => this.prune(node));
  }

  private isUnserved(constraint: number): boolean {
    return this.served[constraint] !== this.stamp;
  }

  /** Returns the constraints that the component's edges incur. */
  private markServed(component: Int32Array): number[] {
    const { firstEdge, targets, origins, graph } = this.product;
    const incurred: number[] = [];
    for (const node of component) {
      for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
        const label = graph.labels[origins[edge]];
        if (targets[edge] === CUT || this.inside[targets[edge]] !== this.stamp) continue;
        if (this.labelSeen[label] === this.stamp) continue;
        this.labelSeen[label] = this.stamp;
        for (const constraint of this.constraints.labels[label].serves) this.served[constraint] = this.stamp;
        incurred.push(...this.constraints.labels[label].incurs);
      }
    }
    return incurred;
  }

  /** Returns the constraints that some node calls for and no edge serves. */
  private countCalls(component: Int32Array): number[] {
    const { graph, states } = this.product;
    const owed: number[] = [];
    for (const node of component) {
      const state = states.items[node];
      for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
        for (const constraint of this.constraints.labels[graph.labels[edge]].enables) {
          if (!this.isUnserved(constraint) || this.lastCaller[constraint] === node) continue;
          this.lastCaller[constraint] = node;
          if (this.calls[constraint]++ === 0) owed.push(constraint);
        }
      }
    }
    return owed;
  }

  /** Cuts the node's edges that incur an unserved constraint, and says whether the node itself may stay. */
  private prune(node: number): boolean {
    const { firstEdge, targets, origins, graph, states } = this.product;
    const { labels, strong } = this.constraints;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      for (const constraint of labels[graph.labels[origins[edge]]].incurs)
        if (this.isUnserved(constraint)) targets[edge] = CUT;
    }
    const state = states.items[node];
    for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
      for (const constraint of labels[graph.labels[edge]].enables)
        if (strong[constraint] && this.isUnserved(constraint)) return false;
    }
    return true;
  }
}
