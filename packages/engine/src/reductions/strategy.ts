import type { Granularity } from "@allways/kernel/dependencies";

/** Which reductions an attempt uses. It is plain data, so that threads can agree on it. */
export interface Strategy {
  readonly por: boolean;
  readonly symmetry: boolean;
  /** The ids of the names that symmetry must not move. */
  readonly pinned: readonly number[];
  readonly deadMessages: boolean;
  /** Of the communication graph. */
  readonly granularity: Granularity;
  /** For liveness: the reduced graph must have a loop if the full one has, and the search gives up on meeting one. */
  readonly keepsLoops: boolean;
}
