import type { Constraints } from "@allways/kernel/model";
import type { RunGraph } from "../../explore/graph-recorder.ts";
import type { Pause } from "../../limits.ts";
import { CUT } from "../../storage/numbered-set.ts";
import { BuchiProduct, type Monitor } from "./buchi-product.ts";
import { findFairScc } from "./fair-scc.ts";
import type { Cycles, Lasso } from "./scc.ts";

/** Longer loops are not searched for detours, which takes cubic time. */
const LONGEST_TRIMMED = 200;

/** A fair run that the monitor accepts, with a short stem and a short loop. */
export async function findLasso(
  graph: RunGraph,
  cycles: Cycles,
  monitor: Monitor,
  constraints: Constraints,
  pause: Pause,
): Promise<Lasso | undefined> {
  const product = await BuchiProduct.of(graph, cycles, monitor, pause);
  const component = await findFairScc(product, constraints, pause);
  if (component === undefined) return undefined;
  const entry = component.reduce((one, other) => Math.min(one, other));
  const tour = new Tour(product, constraints, component, entry);
  const loop = (await tour.close(pause)).map((edge) => product.origins[edge]);
  return rollBack(product.stemTo(entry), loop);
}

/** The same run, with the loop begun as early as it can be. */
function rollBack(stem: number[], loop: number[]): Lasso {
  let shift = 0;
  while (shift < stem.length && stem[stem.length - 1 - shift] === loop[loop.length - 1 - (shift % loop.length)])
    shift++;
  const turn = loop.length - (shift % loop.length);
  return { stem: stem.slice(0, stem.length - shift), loop: loop.slice(turn).concat(loop.slice(0, turn)) };
}

/** What a path would still need if it were a loop. */
interface Obligations {
  readonly unmet: number;
  readonly constraints: ReadonlySet<number>;
}

/** Builds a loop through a fair component by going each time to the nearest thing that it still needs. */
class Tour {
  /** For each node of the component, the last search that saw it. It is 0 outside. */
  private readonly seen: Int32Array;
  private readonly cameBy: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly queue: Int32Array;
  private searches = 1;

  constructor(
    private readonly product: BuchiProduct,
    private readonly constraints: Constraints,
    component: Int32Array,
    private readonly entry: number,
  ) {
    this.seen = new Int32Array(product.size);
    this.cameBy = new Int32Array(product.size);
    this.cameFrom = new Int32Array(product.size);
    this.queue = new Int32Array(component.length);
    for (const node of component) this.seen[node] = this.searches;
  }

  async close(pause: Pause): Promise<number[]> {
    const { targets } = this.product;
    let path: number[] = [];
    for (;;) {
      const here = path.length > 0 ? targets[path[path.length - 1]] : this.entry;
      const obligations = this.obligationsOf(path);
      if (!isDischarged(obligations)) path = path.concat(this.nearest(here, (edge) => this.helps(edge, obligations)));
      else if (here === this.entry && path.length > 0) return this.trim(path);
      else path = path.concat(this.nearest(here, (edge) => targets[edge] === this.entry));
      await pause();
    }
  }

  private obligationsOf(path: readonly number[]): Obligations {
    const { monitor, monitorStates, targets, origins, graph } = this.product;
    const { labels, strong } = this.constraints;
    let unmet = monitor.unmet(monitorStates.items[this.entry]);
    const owed = this.enabledAt(this.entry);
    const served = new Set<number>();
    for (const edge of path) {
      const label = labels[graph.labels[origins[edge]]];
      const enabled = this.enabledAt(targets[edge]);
      unmet &= monitor.unmet(monitorStates.items[targets[edge]]);
      for (const constraint of owed) if (!strong[constraint] && !enabled.has(constraint)) owed.delete(constraint);
      for (const constraint of enabled) if (strong[constraint]) owed.add(constraint);
      for (const constraint of label.incurs) owed.add(constraint);
      for (const constraint of label.serves) served.add(constraint);
    }
    for (const constraint of served) owed.delete(constraint);
    return { unmet, constraints: owed };
  }

  private helps(edge: number, obligations: Obligations): boolean {
    const { monitor, monitorStates, targets, origins, graph } = this.product;
    if (obligations.unmet & ~monitor.unmet(monitorStates.items[targets[edge]])) return true;
    if (
      this.constraints.labels[graph.labels[origins[edge]]].serves.some((constraint) =>
        obligations.constraints.has(constraint),
      )
    )
      return true;
    const enabled = this.enabledAt(targets[edge]);
    for (const constraint of obligations.constraints)
      if (!this.constraints.strong[constraint] && !enabled.has(constraint)) return true;
    return false;
  }

  private enabledAt(node: number): Set<number> {
    const { graph, states } = this.product;
    const state = states.items[node];
    const enabled = new Set<number>();
    for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
      for (const constraint of this.constraints.labels[graph.labels[edge]].enables) enabled.add(constraint);
    }
    return enabled;
  }

  /** A shortest path within the component that ends with a wanted edge. */
  private nearest(from: number, isWanted: (edge: number) => boolean): number[] {
    const { firstEdge, targets } = this.product;
    const { seen, cameBy, cameFrom, queue } = this;
    const search = ++this.searches;
    seen[from] = search;
    queue[0] = from;
    for (let head = 0, tail = 1; head < tail; head++) {
      const node = queue[head];
      for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
        const target = targets[edge];
        if (target === CUT || seen[target] === 0) continue;
        if (isWanted(edge)) {
          const path = [edge];
          for (let at = node; at !== from; at = cameFrom[at]) path.push(cameBy[at]);
          return path.reverse();
        }
        if (seen[target] === search) continue;
        seen[target] = search;
        cameBy[target] = edge;
        cameFrom[target] = node;
        queue[tail++] = target;
      }
    }
    throw new Error("a fair component has no fair loop");
  }

  /** Drops each detour that the loop can do without. */
  private trim(whole: number[]): number[] {
    if (whole.length > LONGEST_TRIMMED) return whole;
    const { targets } = this.product;
    let loop = whole;
    for (let from = 0; from < loop.length; from++) {
      const node = from > 0 ? targets[loop[from - 1]] : this.entry;
      for (let to = loop.length; to > from; to--) {
        if (targets[loop[to - 1]] !== node) continue;
        const shorter = loop.toSpliced(from, to - from);
        if (shorter.length === 0 || !isDischarged(this.obligationsOf(shorter))) continue;
        loop = shorter;
        break;
      }
    }
    return loop;
  }
}

function isDischarged({ unmet, constraints }: Obligations): boolean {
  return unmet === 0 && constraints.size === 0;
}
