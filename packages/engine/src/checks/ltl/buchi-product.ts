import type { Digraph, RunGraph } from "../../explore/graph-recorder.ts";
import type { Pause } from "../../limits.ts";
import { IntList } from "../../storage/int-list.ts";
import { CUT } from "../../storage/numbered-set.ts";
import type { Cycles } from "./scc.ts";

/** A Büchi automaton that reads state labels. Its states are small numbers, and it starts in 0, before the first label. */
export interface Monitor {
  next(state: number, stateLabel: number): readonly number[];
  /** A run is accepted unless one of these bits is set in every state of its loop. */
  unmet(state: number): number;
}

const NODES_PER_PAUSE = 1 << 16;
const PAGE_BITS = 12;

/**
 * The runs of a graph as a monitor follows them. Nodes are numbered breadth first, so a lower one has a stem that is
 * no longer. Only the edges that could be on a cycle are kept.
 */
export class BuchiProduct implements Digraph {
  size = 0;
  firstEdge!: Int32Array;
  targets!: Int32Array;
  /** For each edge, the graph's edge that it follows. */
  origins!: Int32Array;
  readonly states = new IntList();
  readonly monitorStates = new IntList();
  /** The nodes that have edges. */
  readonly looping = new IntList();
  private readonly parents = new IntList();
  /** By monitor state, then in pages by state: the node's number plus one. */
  private index: Int32Array[][] = [];

  private constructor(
    readonly graph: RunGraph,
    readonly monitor: Monitor,
  ) {}

  static async of(graph: RunGraph, cycles: Cycles, monitor: Monitor, pause: Pause): Promise<BuchiProduct> {
    const product = new BuchiProduct(graph, monitor);
    const [firstEdge, targets, origins] = [new IntList(), new IntList(), new IntList()];
    if (graph.size > 0) for (const first of monitor.next(0, graph.stateLabels[0])) product.nodeOf(0, first, -1);
    firstEdge.push(0);
    while (product.size < product.states.length) {
      product.expandSome(cycles.componentOf, firstEdge, targets, origins);
      await pause();
    }
    product.firstEdge = firstEdge.view();
    product.targets = targets.view();
    product.origins = origins.view();
    product.index = [];
    return product;
  }

  /** The graph's edges on a shortest way to a node. */
  stemTo(node: number): number[] {
    const { firstEdge, targets } = this.graph;
    const stem: number[] = [];
    for (let at = node; this.parents.items[at] >= 0; at = this.parents.items[at]) {
      stem.push(targets.indexOf(this.states.items[at], firstEdge[this.states.items[this.parents.items[at]]]));
    }
    return stem.reverse();
  }

  private expandSome(componentOf: Int32Array, firstEdge: IntList, targets: IntList, origins: IntList): void {
    const { graph, monitor } = this;
    for (let left = NODES_PER_PAUSE; left > 0 && this.size < this.states.length; left--) {
      const node = this.size++;
      const state = this.states.items[node];
      const monitorState = this.monitorStates.items[node];
      const component = componentOf[state];
      for (let edge = graph.firstEdge[state]; edge < graph.firstEdge[state + 1]; edge++) {
        const target = graph.targets[edge];
        if (target === CUT || target >= graph.size) continue;
        const followers = monitor.next(monitorState, graph.stateLabels[target]);
        for (let index = 0; index < followers.length; index++) {
          const successor = this.nodeOf(target, followers[index], node);
          if (component === 0 || componentOf[target] !== component) continue;
          targets.push(successor);
          origins.push(edge);
        }
      }
      if (targets.length > firstEdge.items[node]) this.looping.push(node);
      firstEdge.push(targets.length);
    }
  }

  private nodeOf(state: number, monitorState: number, parent: number): number {
    while (this.index.length <= monitorState) this.index.push([]);
    const pages = this.index[monitorState];
    pages[state >> PAGE_BITS] ??= new Int32Array(Math.min(1 << PAGE_BITS, this.graph.size));
    const page = pages[state >> PAGE_BITS];
    const slot = state & ((1 << PAGE_BITS) - 1);
    if (page[slot] === 0) {
      this.states.push(state);
      this.monitorStates.push(monitorState);
      this.parents.push(parent);
      page[slot] = this.states.length;
    }
    return page[slot] - 1;
  }
}
