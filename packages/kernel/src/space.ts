import xxhash, { type XXHashAPI } from "xxhash-wasm";
import type { Program } from "./language.ts";
import { outputOf } from "./moves/effects.ts";
import { type Ending, Expander } from "./moves/expander.ts";
import { Stuck } from "./moves/stuck.ts";
import { Field, type Successors } from "./moves/successors.ts";
import { Name } from "./name.ts";
import { Observer } from "./observer.ts";
import type { Rules } from "./rules.ts";
import { type Findings, noFindings } from "./step/findings.ts";
import { Memo } from "./step/memo.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "./step/outcome.ts";
import { Traffic } from "./step/traffic.ts";
import type { Failure } from "./store/locals.ts";
import { Reach } from "./store/reach.ts";
import { FAILURE_SLOT, MOST_SLOTS } from "./store/slots.ts";
import { Store } from "./store/store.ts";

/** A component id for each slot. Zeros at its end may be left out. */
export type State = Int32Array;

let hasher: Promise<XXHashAPI> | undefined;

/** A program as a search sees it, whatever its language: load a state, then ask about it or expand it. */
export class Space {
  readonly findings: Findings;
  readonly reach: Reach;
  readonly memo: Memo;
  readonly expander: Expander;
  readonly observer: Observer;
  readonly stuck: Stuck;
  readonly initial: State;

  private readonly scratch = new Int32Array(MOST_SLOTS);

  static async open(program: Program, rules: Rules): Promise<Space> {
    hasher ??= xxhash();
    return new Space(new Store(program, rules, await hasher));
  }

  private constructor(readonly store: Store) {
    this.findings = noFindings(store.program.points.length);
    this.reach = new Reach(store);
    const traffic = new Traffic(store);
    this.memo = new Memo(store, this.reach, this.findings, traffic);
    this.expander = new Expander(store, this.memo, this.findings, traffic);
    this.observer = new Observer(store, this.findings);
    this.stuck = new Stuck(store, this.reach, this.expander);
    store.vector.set(store.slots.numberOf(Name.root), store.locals.of(Name.root, store.program.machine.initial()));
    this.initial = store.vector.copy();
  }

  load(words: Int32Array, start: number = 0, length: number = words.length): void {
    this.store.vector.load(words, start, length);
  }

  /** Changes the loaded state as though one process had moved on by itself. */
  suppose(process: number, local: number, inbox: number): void {
    const { vector, slots } = this.store;
    vector.put(process, local);
    if (slots.inboxOf[process] !== 0) vector.put(slots.inboxOf[process], inbox);
  }

  /** Appends every transition of the loaded state. */
  expand(out: Successors): Ending {
    return this.expander.expand(out);
  }

  /** A copy of the state that a transition leads to. */
  target(successors: Successors, index: number): State {
    return this.scratch.slice(0, successors.build(index, this.scratch));
  }

  /** The text of each visible print or announcement of a transition, in order. */
  eventsOf(successors: Successors, index: number): string[] {
    const events: string[] = [];
    this.eachEffect(successors, index, (kind, _, component) => {
      if (kind === Effect.event) events.push(this.store.components.contentOf(component) as string);
    });
    return events;
  }

  /** Visits the effects of the one or two steps of a transition. */
  eachEffect(successors: Successors, index: number, visit: (kind: number, slot: number, id: number) => void): void {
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

  /** How the run has failed in the loaded state, if it has. */
  failure(): (Failure & { readonly process: Name }) | undefined {
    const { vector, locals, components } = this.store;
    const id = vector.ids[FAILURE_SLOT];
    return id === 0 ? undefined : { ...(locals.failureIn(id) as Failure), process: components.ownerOf(id) };
  }

  output(): string[] {
    return outputOf(this.store);
  }
}
