import type { Assumption, Fingerprint, Model, State } from "./model.ts";
import { Expander } from "./moves/expander.ts";
import { Stuck } from "./moves/stuck.ts";
import { Field, type Successors } from "./moves/successors.ts";
import { Name } from "./name.ts";
import { PropertyEvaluator } from "./property-evaluator.ts";
import { CommunicationGraph } from "./step/communication-graph.ts";
import { type Findings, noFindings } from "./step/findings.ts";
import { Memo } from "./step/memo.ts";
import { EFFECT, OUTCOME_HEAD } from "./step/outcome.ts";
import type { ComponentId } from "./store/components.ts";
import { Reachability } from "./store/reachability.ts";
import { FAILURE_SLOT, type Slot } from "./store/slots.ts";
import type { Store } from "./store/store.ts";
import { type Ending, Proposition } from "./vocabulary.ts";

/** The model of a program, with the tables behind it. */
export class StateSpace implements Model {
  readonly findings: Findings;
  readonly reach: Reachability;
  readonly memo: Memo;
  readonly expander: Expander;
  readonly evaluator: PropertyEvaluator;
  readonly stuck: Stuck;
  /** The state before the program has run anything. Searches start from `initial`, which is the same unless `startAt` moves it. */
  readonly origin: State;
  initial: State;
  readonly fingerprint: Fingerprint;

  constructor(readonly store: Store) {
    this.findings = noFindings(store.program.points.length);
    this.reach = new Reachability(store);
    const communication = new CommunicationGraph(store);
    this.memo = new Memo(store, this.reach, this.findings, communication);
    this.expander = new Expander(store, this.memo, this.findings, communication);
    this.evaluator = new PropertyEvaluator(store, this.findings);
    this.stuck = new Stuck(store, this.reach, this.expander);
    store.vector.set(store.slots.numberOf(Name.root), store.locals.of(Name.root, store.program.machine.initial()));
    this.initial = this.origin = store.vector.copy();
    this.fingerprint = store.vector;
  }

  get effort(): number {
    return this.memo.runs;
  }

  load(words: Int32Array, start: number = 0, length: number = words.length): void {
    this.store.vector.load(words, start, length);
  }

  /** Changes the loaded state as though one process had moved on by itself. */
  moveTo(process: Slot, local: ComponentId, inbox: ComponentId): void {
    const { vector, slots } = this.store;
    vector.put(process, local);
    if (slots.inboxOf[process] !== 0) vector.put(slots.inboxOf[process], inbox);
  }

  expand(out: Successors): Ending {
    return this.expander.expand(out);
  }

  holds(proposition: number): boolean | undefined {
    const { vector, locals, rules } = this.store;
    // A step that failed may have left its effects half done.
    if (vector.ids[FAILURE_SLOT] !== 0) return undefined;
    if (proposition >= 0) return this.evaluator.holds(proposition);
    if (proposition !== Proposition.nobodyIsCutOff) return this.evaluator.occupancy(-2 - proposition) <= 1;
    return !locals.waitsOnNames || rules.model.deadlock === "ignore" || !this.stuck.isForEver();
  }

  invalidated(): Assumption | undefined {
    const { invalidated } = this.findings;
    const { program, rules } = this.store;
    for (const name of program.invalidated?.() ?? [])
      if (!rules.demand.invalidated.includes(name)) invalidated.add(name);
    return invalidated.size > 0 ? "front end" : undefined;
  }

  /** Visits the effects of the one or two steps of a transition. */
  eachEffect(successors: Successors, index: number, visit: (kind: number, slot: Slot, id: ComponentId) => void): void {
    const { words } = this.memo.arena;
    const meets = successors.get(index, Field.partner) !== 0;
    for (const outcome of [
      successors.get(index, Field.outcome),
      meets ? successors.get(index, Field.partnerOutcome) : 0,
    ]) {
      if (outcome === 0) continue;
      const end = outcome + OUTCOME_HEAD + EFFECT * words[outcome + 2];
      for (let at = outcome + OUTCOME_HEAD; at < end; at += EFFECT) visit(words[at], words[at + 1], words[at + 2]);
    }
  }
}
