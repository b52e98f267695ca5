import type { Ending, State, Successors } from "@allways/kernel/model";
import type { StateSet } from "../storage/state-set.ts";
import type { ReducedModel } from "./reduced-model.ts";

export const Visit = {
  goOn: 0,
  /** Do not expand this state. */
  cut: 1,
  /** End the search here. */
  stop: 2,
  /** Go on, but remember the way to this state. */
  mark: 3,
} as const;
export type Visit = (typeof Visit)[keyof typeof Visit];

/** A state whose successors have all been expanded before it, and its transitions. */
export interface Sink {
  readonly state: State;
  readonly successors: Successors;
  readonly start: number;
  readonly end: number;
}

/** What a search is looking for. `enter` and `leave` look at the loaded state. */
export interface Visitor {
  /** Before the state is expanded. It does not mark. */
  enter(): Visit;
  /** After that. Its transitions are those from `first` on; unless `isFull`, a reduction has postponed others. */
  leave(ending: Ending, successors: Successors, first: number, isFull: boolean): Visit;
  /**
   * Every set of states that no run leaves has a sink:
   * that which is expanded last. Returns whether to mark it.
   */
  examineSink?(sink: Sink, model: ReducedModel, set: StateSet): boolean;
  /** Once the targets of a batch of transitions are stored. */
  stored?(batch: Successors): void;
}

/** A visitor that can work in several threads. Its summary is plain data. */
export interface MergingVisitor<Summary = unknown> extends Visitor {
  readonly summary: Summary;
  merge(other: Summary): void;
}
