import type { Duties } from "@allways/kernel/search";
import { findFairComponent } from "./fair-component.ts";
import { CUT, type Cycles, type Lasso, type Pause, type RunGraph } from "./graph.ts";
import { type Monitor, Product } from "./product.ts";

/** Longer loops are not searched for detours, which takes cubic time. */
const LONGEST_TRIMMED = 200;

/** A fair run that the monitor accepts, with a short stem and a short loop. */
export async function findLasso(
  graph: RunGraph,
  cycles: Cycles,
  monitor: Monitor,
  duties: Duties,
  pause: Pause,
): Promise<Lasso | undefined> {
  const product = await Product.of(graph, cycles, monitor, pause);
  const component = await findFairComponent(product, duties, pause);
  if (component === undefined) return undefined;
  const entry = component.reduce((one, other) => Math.min(one, other));
  const tour = new Tour(product, duties, component, entry);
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
interface Needs {
  readonly unmet: number;
  readonly duties: ReadonlySet<number>;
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
    private readonly product: Product,
    private readonly duties: Duties,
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
      const needs = this.needsOf(path);
      if (!isContent(needs)) path = path.concat(this.nearest(here, (edge) => this.helps(edge, needs)));
      else if (here === this.entry && path.length > 0) return this.trim(path);
      else path = path.concat(this.nearest(here, (edge) => targets[edge] === this.entry));
      await pause();
    }
  }

  private needsOf(path: readonly number[]): Needs {
    const { monitor, monitorStates, targets, origins, graph } = this.product;
    const { labels, strong } = this.duties;
    let unmet = monitor.unmet(monitorStates.items[this.entry]);
    const owed = this.enabledAt(this.entry);
    const served = new Set<number>();
    for (const edge of path) {
      const label = labels[graph.labels[origins[edge]]];
      const enabled = this.enabledAt(targets[edge]);
      unmet &= monitor.unmet(monitorStates.items[targets[edge]]);
      for (const duty of owed) if (!strong[duty] && !enabled.has(duty)) owed.delete(duty);
      for (const duty of enabled) if (strong[duty]) owed.add(duty);
      for (const duty of label.incurs) owed.add(duty);
      for (const duty of label.serves) served.add(duty);
    }
    for (const duty of served) owed.delete(duty);
    return { unmet, duties: owed };
  }

  private helps(edge: number, needs: Needs): boolean {
    const { monitor, monitorStates, targets, origins, graph } = this.product;
    if (needs.unmet & ~monitor.unmet(monitorStates.items[targets[edge]])) return true;
    if (this.duties.labels[graph.labels[origins[edge]]].serves.some((duty) => needs.duties.has(duty))) return true;
    const enabled = this.enabledAt(targets[edge]);
    for (const duty of needs.duties) if (!this.duties.strong[duty] && !enabled.has(duty)) return true;
    return false;
  }

  private enabledAt(node: number): Set<number> {
    const { graph, states } = this.product;
    const state = states.items[node];
    const enabled = new Set<number>();
    for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
      for (const duty of this.duties.labels[graph.labels[edge]].enables) enabled.add(duty);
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
        if (shorter.length === 0 || !isContent(this.needsOf(shorter))) continue;
        loop = shorter;
        break;
      }
    }
    return loop;
  }
}

function isContent({ unmet, duties }: Needs): boolean {
  return unmet === 0 && duties.size === 0;
}
