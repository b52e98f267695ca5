import type { Successors } from "@allways/kernel/search";

/** What a store knew of a state. It is open from when it is added until `close`. */
export const Seen = { no: 0, open: 1, closed: 2 } as const;
export type Seen = (typeof Seen)[keyof typeof Seen];

/** The states that a search has found. */
export interface Visited {
  /** Reads the buckets of a batch ahead of `add`, so that their cache misses overlap. */
  touch(successors: Successors): void;
  /** Likewise ahead of `close`. */
  touchOne(high: number): void;
  /** Adds the state that a transition leads to. There must be room. */
  add(successors: Successors, index: number): Seen;
  /** Marks a state as expanded, which only partial-order reduction needs to know. */
  close(low: number, high: number): void;
  /** How many states it can hold before it must grow. */
  readonly room: number;
  /** How many more bytes `grow` would take. */
  readonly growth: number;
  grow(): void;
}
