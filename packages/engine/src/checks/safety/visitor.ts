import { Ending, type ProgramView, Proposition, type State, Successors } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import { type MergingVisitor, Visit, type Visitor } from "../../explore/visitor.ts";
import { BoundsVisitor } from "../bounds.ts";
import { indexesOf } from "../properties.ts";
import { BlockedThreads } from "./blocked.ts";

/** Of the states whose transitions were reduced, one in this many is tested for processes that are cut off. */
const CUT_OFF_SAMPLING = 32;

/** A safety property that a state breaks. `index` is that of an expression or a place. */
export interface Broken {
  readonly kind: "failure" | "invariant" | "mutex" | "at-end" | "deadlock";
  readonly index: number;
  /** Equal for failures that `--keep-going` reports as one. */
  readonly key: string;
}

/** What has been seen in all the states so far. */
export interface SafetySummary {
  /** By expression: it has been true in some state. */
  readonly met: Uint8Array;
  hasEnd: boolean;
  /** Some state has a process that can never move again while others can. */
  hasBlocked: boolean;
  /** A state was too costly to test for that. */
  isUndecided: boolean;
}

/**
 * Checks each state against the safety properties. A process that is blocked while others run is only marked, since a
 * later state in which all are blocked shows the cause more plainly.
 */
export class SafetyVisitor extends BoundsVisitor implements MergingVisitor<SafetySummary> {
  readonly summary: SafetySummary;
  readonly broken: Broken[] = [];
  examineSink: Visitor["examineSink"];

  private readonly view: ProgramView;
  private readonly invariants: readonly number[];
  private readonly sometimes: readonly number[];
  private readonly atEnd: readonly number[];
  private readonly places: number;
  private reducedStates = 0;
  /** How many of `broken` have been marked. */
  private marked = 0;

  constructor(
    subject: Subject,
    private readonly keepsGoing: boolean = subject.view.rules.keepsGoing,
  ) {
    super(subject);
    const { demand, model } = subject.view.rules;
    this.view = subject.view;
    this.invariants = indexesOf(demand, "invariant");
    this.sometimes = indexesOf(demand, "sometimes");
    this.atEnd = indexesOf(demand, "atEnd");
    this.places = demand.places.length;
    this.summary = {
      met: new Uint8Array(demand.expressions.length),
      hasEnd: false,
      hasBlocked: false,
      isUndecided: false,
    };
    if (this.view.program.machine.naming !== "reuse" || model.deadlock === "ignore") return;
    const blocked = new BlockedThreads(subject);
    this.examineSink = (sink, reduced, set) => {
      const { summary } = this;
      if (summary.hasBlocked || summary.isUndecided) return false;
      const answer = blocked.areIn(sink, reduced, set);
      summary.isUndecided = answer === undefined;
      summary.hasBlocked = answer === true;
      return summary.hasBlocked;
    };
  }

  override enter(): Visit {
    if (super.enter() === Visit.cut) return Visit.cut;
    const { model, invariants, sometimes } = this;
    const { met } = this.summary;
    for (let at = 0; at < invariants.length; at++) {
      const holds = model.holds(invariants[at]);
      if (holds === false && this.stopsAt("invariant", invariants[at])) return Visit.stop;
      if (holds !== undefined) met[invariants[at]] = 1;
    }
    for (let place = 0; place < this.places; place++) {
      if (model.holds(Proposition.exclusive(place)) === false && this.stopsAt("mutex", place)) return Visit.stop;
    }
    for (let at = 0; at < sometimes.length; at++) {
      if (met[sometimes[at]] === 0 && model.holds(sometimes[at])) met[sometimes[at]] = 1;
    }
    return Visit.goOn;
  }

  override leave(ending: Ending, _successors: Successors, _first: number, isFull: boolean): Visit {
    const { model, summary } = this;
    if (ending === Ending.failed) {
      const { kind, at, message } = this.view.failure() ?? {};
      if (this.stopsAt("failure", 0, `${kind} ${at ? `${at.file}:${at.line}` : message}`)) return Visit.stop;
    } else if (ending === Ending.deadlock) {
      if (this.stopsAt("deadlock", 0)) return Visit.stop;
    } else if (ending === Ending.done) {
      summary.hasEnd = true;
      if (this.atEnd.some((index) => !model.holds(index) && this.stopsAt("at-end", index))) return Visit.stop;
    } else if (!summary.hasBlocked && (isFull || ++this.reducedStates % CUT_OFF_SAMPLING === 0)) {
      // Unlike `examineSink`, this also works where the states are endless.
      summary.hasBlocked = model.holds(Proposition.nobodyIsCutOff) === false;
      if (summary.hasBlocked) return Visit.mark;
    }
    if (this.marked === this.broken.length) return Visit.goOn;
    this.marked = this.broken.length;
    return Visit.mark;
  }

  merge(other: SafetySummary): void {
    for (const [index, met] of other.met.entries()) this.summary.met[index] |= met;
    this.summary.hasEnd ||= other.hasEnd;
    this.summary.hasBlocked ||= other.hasBlocked;
    this.summary.isUndecided ||= other.isUndecided;
  }

  /** The invariants that have had a meaning in no state, or the goals that have been true in none. */
  unmet(role: "invariant" | "sometimes"): number[] {
    return (role === "invariant" ? this.invariants : this.sometimes).filter((index) => this.summary.met[index] === 0);
  }

  private stopsAt(kind: Broken["kind"], index: number, key: string = `${kind} ${index}`): boolean {
    if (!this.broken.some((other) => other.key === key)) this.broken.push({ kind, index, key });
    return !this.keepsGoing;
  }
}

/** All that a state breaks, leaving aside processes that are blocked while others run. It leaves the state loaded. */
export function brokenIn(subject: Subject, state: State): readonly Broken[] {
  const visitor = new SafetyVisitor(subject, true);
  const successors = new Successors();
  visitor.summary.hasBlocked = true;
  subject.model.load(state);
  if (visitor.enter() === Visit.goOn) visitor.leave(subject.model.expand(successors), successors, 0, true);
  return visitor.broken;
}
