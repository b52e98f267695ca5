import { Ending, FAILURE_SLOT, Flag, remark, type Space, Successors } from "@allways/kernel/search";
import { type Judge, Ruling } from "../search/judge.ts";
import { propertyText, type SafetyPlan } from "./plan.ts";

/** Of the states whose transitions were reduced, one in this many is searched for stuck processes. */
const STUCK_SAMPLING = 32;

/** Which safety property a state breaks. `index` is that of an expression or a place. */
export interface Breach {
  readonly kind: "failure" | "invariant" | "mutex" | "at-end" | "deadlock" | "stuck";
  readonly index: number;
}

/** What a judge has seen in all the states so far. It is plain data, so that threads can pool theirs. */
export interface Tally {
  /** By expression: it has been true, or for an invariant has had a meaning, in some state. */
  readonly met: Uint8Array;
  ended: boolean;
  /** A bound has cut some run off. */
  cut: boolean;
  /** Some state has a process that can never move again while others can. */
  stuck: boolean;
}

/** Checks each state against the safety properties. */
export class SafetyJudge implements Judge {
  /** Set when it rules `stop`. */
  breach: Breach | undefined;
  readonly tally: Tally;

  private reducedStates = 0;

  constructor(
    private readonly space: Space,
    readonly plan: SafetyPlan,
  ) {
    this.tally = { met: new Uint8Array(plan.demand.expressions.length), ended: false, cut: false, stuck: false };
  }

  isOutOfBounds(): boolean {
    return this.brokenBound() >= 0;
  }

  beforeExpanding(): Ruling {
    const { observer, store, findings } = this.space;
    const { invariants, sometimes, demand } = this.plan;
    const { met } = this.tally;
    if (store.vector.ids[FAILURE_SLOT] !== 0) return this.find("failure", 0);
    const bound = this.brokenBound();
    if (bound >= 0) {
      if (met[bound] === 0) remark(findings.bounds, `runs were cut off by ${propertyText(this.plan, bound)}`);
      met[bound] = 1;
      this.tally.cut = true;
      return Ruling.cut;
    }
    for (let at = 0; at < invariants.length; at++) {
      const holds = observer.holds(invariants[at]);
      if (holds === false) return this.find("invariant", invariants[at]);
      if (holds) met[invariants[at]] = 1;
    }
    for (let place = 0; place < demand.places.length; place++) {
      if (observer.crowd(place) > 1) return this.find("mutex", place);
    }
    for (let at = 0; at < sometimes.length; at++) {
      if (met[sometimes[at]] === 0 && observer.holds(sometimes[at])) met[sometimes[at]] = 1;
    }
    return Ruling.goOn;
  }

  afterExpanding(ending: Ending, isWhole: boolean = true): Ruling {
    const { observer, store, stuck, expander } = this.space;
    if (ending === Ending.heldBack || (expander.flags & Flag.cut) !== 0) this.tally.cut = true;
    if (ending === Ending.deadlock) return this.find("deadlock", 0);
    if (ending === Ending.done) {
      this.tally.ended = true;
      const broken = this.plan.atEnd.find((index) => !observer.holds(index));
      if (broken !== undefined) return this.find("at-end", broken);
    } else if (store.locals.waitsOnNames && !this.tally.stuck && store.rules.model.deadlock !== "ignore") {
      // A process that is stuck stays so, and in a finite search every state leads to one that is expanded whole.
      if (!isWhole && ++this.reducedStates % STUCK_SAMPLING !== 0) return Ruling.goOn;
      this.tally.stuck = stuck.isForEver();
      if (this.tally.stuck) return Ruling.mark;
    }
    return Ruling.goOn;
  }

  /** What the loaded state breaks, leaving stuck processes aside. */
  examine(): Breach | undefined {
    this.breach = undefined;
    if (this.beforeExpanding() === Ruling.goOn) this.afterExpanding(this.space.expand(new Successors()));
    return this.breach;
  }

  pool(other: Tally): void {
    for (const [index, met] of other.met.entries()) this.tally.met[index] |= met;
    this.tally.ended ||= other.ended;
    this.tally.cut ||= other.cut;
    this.tally.stuck ||= other.stuck;
  }

  private brokenBound(): number {
    const { bounds } = this.plan;
    for (let at = 0; at < bounds.length; at++) if (this.space.observer.holds(bounds[at]) === false) return bounds[at];
    return -1;
  }

  private find(kind: Breach["kind"], index: number): Ruling {
    this.breach = { kind, index };
    return Ruling.stop;
  }
}
