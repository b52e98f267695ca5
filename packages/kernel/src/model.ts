// What searches and checks see of a program. Front ends import the package's root instead.

import type { Successors } from "./moves/successors.ts";
import type { Ending } from "./vocabulary.ts";

export type { ActionTable } from "./fairness/actions.ts";
export {
  type Action,
  type Constraint,
  type Constraints,
  type Fairness,
  FairnessTable,
  isFault,
} from "./fairness/constraints.ts";
export { Act, type Features } from "./features.ts";
export { Field, Move, STRIDE, Successors } from "./moves/successors.ts";
export { openModel, type ProcessStatus, type ProgramView } from "./program-view.ts";
export { lossFor, type Rules } from "./rules.ts";
export { type Budget, type Findings, mergeFindings, type Remark, withPlace } from "./step/findings.ts";
export { Flag } from "./step/outcome.ts";
export { Arena, enlarged, scramble, TripleMap } from "./store/ints.ts";
export { MOST_SLOTS, type Slot } from "./store/slots.ts";
export type { TraceBuilder } from "./trace/trace-builder.ts";
export { Ending, Proposition } from "./vocabulary.ts";

/** A vector of integers. Zeros at its end may be left out. */
export type State = Int32Array;

/** A 64-bit hash of a state, the same in every thread. */
export interface Fingerprint {
  readonly low: number;
  readonly high: number;
}

/**
 * A premise of a search that is checked as it goes: that a shortcut of the front end applies, that names are
 * interchangeable, that processes send only to those that they have been seen to send to, or that a message which is
 * ignored now will always be.
 */
export type Assumption = "front end" | "symmetry" | "communication graph" | "dead messages";

/** A transition system, whatever its language. One state at a time is loaded, and then asked about or expanded. */
export interface Model {
  readonly initial: State;
  /** Of the loaded state. */
  readonly fingerprint: Fingerprint;
  /** How many steps have been computed and not just looked up. Each can be slow, so searches pause by this count. */
  readonly effort: number;
  load(words: Int32Array, start?: number, length?: number): void;
  /** Appends the transitions of the loaded state, in the same order on every call: a run is a list of their indexes. */
  expand(out: Successors): Ending;
  /** Whether a `Proposition` is true in the loaded state, or `undefined` if it has no meaning there. */
  holds(proposition: number): boolean | undefined;
  /** An assumption that has proved false. Whatever was concluded from this model is then void. */
  invalidated(): Assumption | undefined;
}
