import type { Digraph } from "../../explore/graph-recorder.ts";

/** Edges of a `RunGraph`: a stem from the initial state, then a loop that repeats for ever. */
export interface Lasso {
  readonly stem: readonly number[];
  readonly loop: readonly number[];
}

/** The nodes of each strongly connected component that holds a cycle, one component after another. */
export interface Sccs {
  readonly nodes: Int32Array;
  readonly ends: readonly number[];
}

const OUTSIDE = 0x7fffffff;

/** Tarjan's algorithm, "Depth-first search and linear graph algorithms" (1972), with stacks of its own. */
export class SccFinder {
  /** 0 before a node is visited, then its low link, and `OUTSIDE` once it is placed or if it is left out. */
  private readonly low: Int32Array;
  private readonly unplaced: Int32Array;
  /** Three numbers for each node on the path: the node, its next edge, its order of visit. */
  private readonly path: Int32Array;

  constructor(private readonly graph: Digraph) {
    this.low = new Int32Array(graph.size).fill(OUTSIDE);
    this.unplaced = new Int32Array(graph.size);
    this.path = new Int32Array(3 * graph.size);
  }

  /** Splits the part of the graph that lies within these nodes. */
  split(within: Int32Array): Sccs {
    const { low, unplaced, path } = this;
    const { size, firstEdge, targets } = this.graph;
    const nodes = new Int32Array(within.length);
    const ends: number[] = [];
    let placed = 0;
    let waiting = 0;
    let visits = 0;
    for (let index = 0; index < within.length; index++) low[within[index]] = 0;

    for (let index = 0; index < within.length; index++) {
      let node = within[index];
      if (low[node] !== 0) continue;
      let top = 0;
      let edge = firstEdge[node];
      let order = ++visits;
      low[node] = order;
      unplaced[waiting++] = node;
      for (;;) {
        if (edge < firstEdge[node + 1]) {
          const target = targets[edge++];
          if (target < 0 || target >= size) continue;
          if (low[target] === 0) {
            path[top++] = node;
            path[top++] = edge;
            path[top++] = order;
            node = target;
            edge = firstEdge[node];
            order = ++visits;
            low[node] = order;
            unplaced[waiting++] = node;
          } else if (low[target] < low[node]) low[node] = low[target];
          continue;
        }
        if (low[node] === order) {
          const isCycle = unplaced[waiting - 1] !== node || this.hasSelfLoop(node);
          while (low[node] !== OUTSIDE) {
            const member = unplaced[--waiting];
            low[member] = OUTSIDE;
            if (isCycle) nodes[placed++] = member;
          }
          if (isCycle) ends.push(placed);
        }
        if (top === 0) break;
        const reached = low[node];
        order = path[--top];
        edge = path[--top];
        node = path[--top];
        if (reached < low[node]) low[node] = reached;
      }
    }
    return { nodes: nodes.subarray(0, placed), ends };
  }

  private hasSelfLoop(node: number): boolean {
    const { firstEdge, targets } = this.graph;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) if (targets[edge] === node) return true;
    return false;
  }
}

export function* eachScc({ nodes, ends }: Sccs): Generator<Int32Array> {
  for (let index = 0; index < ends.length; index++) yield nodes.subarray(index > 0 ? ends[index - 1] : 0, ends[index]);
}

/** Where a graph's cycles are. */
export class Cycles {
  readonly components: Sccs;
  /** For each node, its component from 1, or 0 if it is on no cycle. */
  readonly componentOf: Int32Array;

  constructor(graph: Digraph) {
    const all = new Int32Array(graph.size);
    for (let node = 0; node < all.length; node++) all[node] = node;
    this.components = new SccFinder(graph).split(all);
    this.componentOf = all.fill(0);
    const { nodes, ends } = this.components;
    for (let component = 0, at = 0; component < ends.length; component++) {
      while (at < ends[component]) this.componentOf[nodes[at++]] = component + 1;
    }
  }
}
