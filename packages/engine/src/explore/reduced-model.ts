import {
  type Assumption,
  type Ending,
  Field,
  type Fingerprint,
  type Model,
  type State,
  type Successors,
} from "@allways/kernel/model";

/** How hard a reduction tries to leave transitions out. What `least` leaves out depends on the state alone. */
export const Expansion = { usual: 0, full: 1, least: 2 } as const;
export type Expansion = (typeof Expansion)[keyof typeof Expansion];

/**
 * A model with fewer states and the same verdicts as the one that it wraps, whose loaded state it shares. This class
 * reduces nothing: each reduction extends it and overrides what it changes.
 */
export class ReducedModel implements Model {
  readonly initial: State;
  readonly fingerprint: Fingerprint;
  private readonly base: Model;
  private readonly inner: ReducedModel | undefined;

  constructor(inner: Model) {
    this.inner = inner instanceof ReducedModel ? inner : undefined;
    this.base = this.inner?.base ?? inner;
    this.initial = inner.initial;
    this.fingerprint = inner.fingerprint;
  }

  get effort(): number {
    return this.base.effort;
  }

  /** Whether the last expansion put transitions off, which the cycle proviso must then watch. */
  get hasPostponed(): boolean {
    return this.inner?.hasPostponed ?? false;
  }

  /** The cycle proviso, if one is needed. Given a state and its transitions, it says whether to expand it in full. */
  get proviso(): ((state: Fingerprint, successors: Successors, start: number, end: number) => boolean) | undefined {
    return this.inner?.proviso;
  }

  load(words: Int32Array, start?: number, length?: number): void {
    this.base.load(words, start, length);
  }

  expand(out: Successors, expansion: Expansion = Expansion.usual): Ending {
    return this.inner === undefined ? this.base.expand(out) : this.inner.expand(out, expansion);
  }

  holds(proposition: number): boolean | undefined {
    return this.base.holds(proposition);
  }

  /** A reduction may keep a failure to itself for a while, to learn of more, unless this `isLast` call before a verdict. */
  invalidated(isLast?: boolean): Assumption | undefined {
    return this.inner === undefined ? this.base.invalidated() : this.inner.invalidated(isLast);
  }

  // The rest lets a path of this model be turned into a run of the program. Each takes unreduced transitions.

  /** Redirects it to the state that stands for its target. */
  represent(successors: Successors, index: number): void {
    this.inner?.represent(successors, index);
  }

  /** A hash of its target that is equal for all states with one representative. It may redirect the transition. */
  signatureOf(successors: Successors, index: number): number {
    return this.inner?.signatureOf(successors, index) ?? successors.get(index, Field.low);
  }

  /** Of the loaded state's transitions, the next that this model takes at once on arriving there. */
  eagerStep(successors: Successors): number | undefined {
    return this.inner?.eagerStep(successors);
  }

  /** Whether a transition of this model may take it, and then go on with the same process. */
  isFused(successors: Successors, index: number): boolean {
    return this.inner?.isFused(successors, index) ?? false;
  }
}
