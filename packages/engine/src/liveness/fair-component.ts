import type { Duties } from "@allways/kernel/search";
import { ComponentFinder, CUT, eachComponent, type Pause } from "./graph.ts";
import type { Product } from "./product.ts";

const WORK_PER_PAUSE = 1 << 16;

/**
 * Finds the nodes of a strongly connected part of the product in which a run can stay for ever, be fair and be
 * accepted; of several, the nearest. A component that leaves a strong duty unserved loses the nodes and edges that
 * call for it and is split again, as in Emerson and Lei, "Modalities for model checking: branching time logic strikes
 * back" (1987). The edges that it rules out are cut from the product.
 */
export async function findFairComponent(
  product: Product,
  duties: Duties,
  pause: Pause,
): Promise<Int32Array | undefined> {
  if (product.looping.length === 0) return undefined;
  const finder = new ComponentFinder(product);
  const judge = new Judge(product, duties);
  const unsplit = [product.looping.view()];
  let nearest: Int32Array | undefined;
  let nearestEntry = product.size;
  let work = 0;
  for (let nodes = unsplit.pop(); nodes !== undefined; nodes = unsplit.pop()) {
    for (const component of eachComponent(finder.split(nodes))) {
      work += component.length;
      if (work >= WORK_PER_PAUSE) {
        work = 0;
        await pause();
      }
      const entry = component.reduce((one, other) => Math.min(one, other));
      if (entry >= nearestEntry) continue;
      const ruling = judge.rule(component);
      if (ruling === "fair") [nearest, nearestEntry] = [component, entry];
      else if (ruling !== "hopeless") unsplit.push(ruling);
    }
  }
  return nearest;
}

/** Marks are stamped with the number of the ruling, so that nothing need be cleared between components. */
class Judge {
  private stamp = 0;
  private readonly inside: Int32Array;
  private readonly served: Int32Array;
  private readonly labelSeen: Int32Array;
  /** For each duty, how many of the component's nodes call for it, and the last that did. */
  private readonly calls: Int32Array;
  private readonly lastCaller: Int32Array;

  constructor(
    private readonly product: Product,
    private readonly duties: Duties,
  ) {
    this.inside = new Int32Array(product.size);
    this.labelSeen = new Int32Array(duties.labels.length);
    this.served = new Int32Array(duties.strong.length);
    this.calls = new Int32Array(duties.strong.length);
    this.lastCaller = new Int32Array(duties.strong.length).fill(-1);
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
    const starves = owed.some((duty) => this.calls[duty] === component.length);
    const avoidable = owed.some((duty) => this.duties.strong[duty]);
    for (const duty of owed) {
      this.calls[duty] = 0;
      this.lastCaller[duty] = -1;
    }
    if (starves) return "hopeless";
    if (!avoidable && !incurred.some((duty) => this.isUnserved(duty))) return "fair";
    return component.filter((node) => this.prune(node));
  }

  private isUnserved(duty: number): boolean {
    return this.served[duty] !== this.stamp;
  }

  /** Returns the duties that the component's edges incur. */
  private markServed(component: Int32Array): number[] {
    const { firstEdge, targets, origins, graph } = this.product;
    const incurred: number[] = [];
    for (const node of component) {
      for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
        const label = graph.labels[origins[edge]];
        if (targets[edge] === CUT || this.inside[targets[edge]] !== this.stamp) continue;
        if (this.labelSeen[label] === this.stamp) continue;
        this.labelSeen[label] = this.stamp;
        for (const duty of this.duties.labels[label].serves) this.served[duty] = this.stamp;
        incurred.push(...this.duties.labels[label].incurs);
      }
    }
    return incurred;
  }

  /** Returns the duties that some node calls for and no edge serves. */
  private countCalls(component: Int32Array): number[] {
    const { graph, states } = this.product;
    const owed: number[] = [];
    for (const node of component) {
      const state = states.items[node];
      for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
        for (const duty of this.duties.labels[graph.labels[edge]].enables) {
          if (!this.isUnserved(duty) || this.lastCaller[duty] === node) continue;
          this.lastCaller[duty] = node;
          if (this.calls[duty]++ === 0) owed.push(duty);
        }
      }
    }
    return owed;
  }

  /** Cuts the node's edges that incur an unserved duty, and says whether the node itself may stay. */
  private prune(node: number): boolean {
    const { firstEdge, targets, origins, graph, states } = this.product;
    const { labels, strong } = this.duties;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      for (const duty of labels[graph.labels[origins[edge]]].incurs) if (this.isUnserved(duty)) targets[edge] = CUT;
    }
    const state = states.items[node];
    for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
      for (const duty of labels[graph.labels[edge]].enables) if (strong[duty] && this.isUnserved(duty)) return false;
    }
    return true;
  }
}
