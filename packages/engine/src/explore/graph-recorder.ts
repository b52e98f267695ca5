import { Ending, Field, type Successors } from "@allways/kernel/model";
import { IntList } from "../storage/int-list.ts";
import { CUT, type NumberedSet } from "../storage/numbered-set.ts";
import type { Path } from "./paths.ts";
import { Visit, type Visitor } from "./visitor.ts";

/** The edges of node n are those from `firstEdge[n]` up to `firstEdge[n + 1]`. */
export interface Digraph {
  readonly size: number;
  readonly firstEdge: Int32Array;
  /** An edge whose target is not a node, such as `CUT`, counts as enabled but is not followed. */
  readonly targets: Int32Array;
}

/** The label of the edge from a state where a run may end to itself. */
export const STUTTER = 0;
/** The label of an edge that nothing asks about. */
export const UNLABELLED = 1;

/** The states that have been expanded. State 0 is the initial one. */
export interface RunGraph extends Digraph {
  /** For each edge, what it means to fairness. */
  readonly labels: Int32Array;
  /** For each state, a number that it shares with only those that no formula can tell from it. */
  readonly stateLabels: Int32Array;
}

/** Says what the loaded state and its transitions mean. */
export interface Labeller {
  stateLabel(ending: Ending): number;
  /** A label for each transition from `first` on, and then for any that are enabled but can't be taken. */
  edgeLabels(successors: Successors, first: number): readonly number[];
}

/**
 * A visitor that records the graph of a breadth-first search on one thread, which expands states in the order of their
 * numbers. A state's first edges are its transitions, in the order listed.
 */
export class GraphRecorder implements Visitor {
  /** Whether some run was cut off, and whether some run ends. */
  hasCuts: boolean = false;
  hasEnds: boolean = false;
  /** How many states have all their edges. */
  size: number = 0;

  private readonly firstEdge = new IntList();
  private readonly targets = new IntList();
  private readonly labels = new IntList();
  private readonly stateLabels = new IntList();
  /** For each transition of the batch, its edge. */
  private readonly pending = new IntList();
  /** For each state but the first, the low word of its fingerprint. */
  private readonly lows = new IntList();

  /** `inner` sees each state first, and may stop the search or cut a run off. */
  constructor(
    private readonly inner: Visitor,
    private readonly set: NumberedSet,
    private readonly labeller: Labeller,
  ) {
    this.firstEdge.push(0);
  }

  enter(): Visit {
    const visit = this.inner.enter();
    if (visit === Visit.cut) this.close(Ending.heldBack);
    return visit;
  }

  leave(ending: Ending, successors: Successors, first: number, isFull: boolean): Visit {
    if (this.inner.leave(ending, successors, first, isFull) === Visit.stop) return Visit.stop;
    const labels = this.labeller.edgeLabels(successors, first);
    for (let at = 0; at < labels.length; at++) {
      if (first + at < successors.count) this.pending.push(this.targets.length);
      this.addEdge(CUT, labels[at]);
    }
    if (ending === Ending.done) this.addEdge(this.stateLabels.length, STUTTER);
    this.close(ending);
    return Visit.goOn;
  }

  stored(batch: Successors): void {
    for (let index = 0; index < batch.count; index++) {
      const target = this.set.numbers[index];
      this.targets.items[this.pending.items[index]] = target;
      this.hasCuts ||= target === CUT;
      if (target > this.lows.length) this.lows.push(batch.get(index, Field.low));
    }
    this.pending.length = 0;
    this.size = this.stateLabels.length;
  }

  graph(): RunGraph {
    const { size, firstEdge, targets, labels, stateLabels } = this;
    return {
      size,
      firstEdge: firstEdge.view(),
      targets: targets.view(),
      labels: labels.view(),
      stateLabels: stateLabels.view(),
    };
  }

  /** The path that takes the edge at each of these indexes in turn. */
  pathAlong(indexes: readonly number[]): Path {
    let state = 0;
    return indexes.map((index) => {
      state = this.targets.items[this.firstEdge.items[state] + index];
      return this.lows.items[state - 1];
    });
  }

  private addEdge(target: number, label: number): void {
    this.targets.push(target);
    this.labels.push(label);
  }

  private close(ending: Ending): void {
    this.hasEnds ||= ending === Ending.done;
    this.hasCuts ||= ending === Ending.heldBack;
    this.stateLabels.push(this.labeller.stateLabel(ending));
    this.firstEdge.push(this.targets.length);
  }
}
