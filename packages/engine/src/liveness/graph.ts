/** The edges of node n are those from `firstEdge[n]` up to `firstEdge[n + 1]`. */
export interface Digraph {
  readonly size: number;
  readonly firstEdge: Int32Array;
  /** An edge whose target is not a node is not followed. */
  readonly targets: Int32Array;
}

/** The target of a transition that a bound or a limit cuts off. It still counts as enabled. */
export const CUT = -1;
/** The label of the edge from a state where a run may end to itself. */
export const STUTTER = 0;

/** The states that have been expanded. State 0 is the initial one. */
export interface RunGraph extends Digraph {
  /** For each edge, what it means to fairness. */
  readonly labels: Int32Array;
  /** For each state, a number that it shares with only those that no formula can tell from it. */
  readonly scenes: Int32Array;
}

/** Edges of a `RunGraph`: a stem from the initial state, then a loop that repeats for ever. */
export interface Lasso {
  readonly stem: readonly number[];
  readonly loop: readonly number[];
}

/** Awaited now and then in long work. It throws to stop that work. */
export type Pause = () => Promise<void>;

/** The nodes of each strongly connected component that holds a cycle, one component after another. */
export interface Components {
  readonly nodes: Int32Array;
  readonly ends: readonly number[];
}

const OUTSIDE = 0x7fffffff;

/** Tarjan's algorithm, "Depth-first search and linear graph algorithms" (1972), with stacks of its own. */
export class ComponentFinder {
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
  split(within: Int32Array): Components {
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

export function* eachComponent({ nodes, ends }: Components): Generator<Int32Array> {
  for (let index = 0; index < ends.length; index++) yield nodes.subarray(index > 0 ? ends[index - 1] : 0, ends[index]);
}

/** Where a graph's cycles are. */
export class Cycles {
  readonly components: Components;
  /** For each node, its component from 1, or 0 if it is on no cycle. */
  readonly componentOf: Int32Array;

  constructor(graph: Digraph) {
    const all = new Int32Array(graph.size);
    for (let node = 0; node < all.length; node++) all[node] = node;
    this.components = new ComponentFinder(graph).split(all);
    this.componentOf = all.fill(0);
    const { nodes, ends } = this.components;
    for (let component = 0, at = 0; component < ends.length; component++) {
      while (at < ends[component]) this.componentOf[nodes[at++]] = component + 1;
    }
  }
}
