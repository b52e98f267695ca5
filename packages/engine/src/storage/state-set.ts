import type { Successors } from "@allways/kernel/model";

/** What a set knew of a state. It is open from when it is added until it is closed, which a search does on expanding it. */
export const Seen = { no: 0, open: 1, closed: 2, cut: 3 } as const;
export type Seen = (typeof Seen)[keyof typeof Seen];

/** The states that a search has found. It takes them in batches, so that their cache misses overlap. */
export interface StateSet {
  /** Adds the target of each transition, and writes how it was `Seen` at the same index. There must be room. */
  addAll(batch: Successors, seen: Uint8Array): void;
  /** Closes `count` states, given the two words of each one's fingerprint. */
  closeAll(fingerprints: Int32Array, count: number): void;
  /** Whether the state with this fingerprint has been added and not closed. */
  isOpen(low: number, high: number): boolean;
  /** How many states it can hold before it must grow. */
  readonly room: number;
  /** How many more bytes `grow` would take. */
  readonly growth: number;
  grow(): void;
}

/** The transitions of a batch that lead to new states. The arrays run in parallel. */
export class NewStates {
  count: number = 0;
  indexes: Int32Array = new Int32Array(0);
  parents: Int32Array = new Int32Array(0);
  depths: Int32Array = new Int32Array(0);
  /** Filled by the parent table. */
  refs: Int32Array = new Int32Array(0);

  /** Empties it, with room for `most`. */
  reset(most: number): void {
    this.count = 0;
    if (most <= this.indexes.length) return;
    [this.indexes, this.parents, this.depths, this.refs] = [0, 1, 2, 3].map(() => new Int32Array(2 * most));
  }

  add(index: number, parent: StateRef, depth: number): void {
    this.indexes[this.count] = index;
    this.parents[this.count] = parent;
    this.depths[this.count++] = depth;
  }
}

/** A state's place in a parent table. On one thread, states are numbered from 0 in the order found. */
export type StateRef = number & { readonly unit?: "state" };
