import xxhash, { type XXHashAPI } from "xxhash-wasm";
import type { Dependencies } from "./dependencies.ts";
import { ActionTable } from "./fairness/actions.ts";
import type { Fairness } from "./fairness/constraints.ts";
import { Features } from "./features.ts";
import type { Program, World } from "./language.ts";
import type { Namer } from "./machine.ts";
import type { Fingerprint, Model, State } from "./model.ts";
import { outputOf } from "./moves/effects.ts";
import { Fault } from "./moves/fault-budgets.ts";
import type { Successors } from "./moves/successors.ts";
import type { Name } from "./name.ts";
import type { Rules } from "./rules.ts";
import { StateSpace } from "./state-space.ts";
import type { Findings } from "./step/findings.ts";
import { Effect } from "./step/outcome.ts";
import { type ComponentId, Sort } from "./store/components.ts";
import { type Failure, OfferKind, type Profile } from "./store/locals.ts";
import { FAILURE_SLOT, type Slot } from "./store/slots.ts";
import { Store } from "./store/store.ts";
import { anonymous } from "./trace/display-names.ts";
import { TraceBuilder } from "./trace/trace-builder.ts";

/** One process of the loaded state. */
export interface ProcessStatus extends Pick<Profile, "kind" | "finished" | "idle" | "serving" | "main" | "places"> {
  readonly slot: Slot;
  readonly name: Name;
  /** Whether `--deadlock` counts it as a deadlock if this process waits for ever. */
  readonly isOwedProgress: boolean;
  readonly offersTimeout: boolean;
}

/**
 * Hears one quantity of a state. `key` tells it from the others, and `hint` is an option that would bound it. A total
 * sums up other quantities, and also what has no name, such as the data in a closure.
 */
export type Gauge = (key: string, what: string, value: string | number, hint?: string, isTotal?: boolean) => void;

let hasher: Promise<XXHashAPI> | undefined;

export async function openModel(
  program: Program,
  rules: Rules,
): Promise<{ model: Model; view: ProgramView; dependencies: Dependencies }> {
  hasher ??= xxhash();
  const space = new StateSpace(new Store(program, rules, await hasher));
  return { model: space, view: new ProgramView(space), dependencies: space };
}

/** What a model's loaded state and its transitions mean in the program's own terms. It gives no access to the tables. */
export class ProgramView {
  readonly program: Program;
  readonly rules: Rules;
  readonly findings: Findings;
  /** The transitions from the start of the program to the model's initial state. */
  prefix: readonly number[] = [];

  constructor(private readonly space: StateSpace) {
    this.program = space.store.program;
    this.rules = space.store.rules;
    this.findings = space.findings;
  }

  /** Whether processes have been seen to wait on channels, cells or each other, as threads do. */
  get waitsOnNames(): boolean {
    return this.space.store.locals.waitsOnNames;
  }

  get sendsMessages(): boolean {
    return this.space.expander.communication.hasSends;
  }

  /** `tick` is called before each step is computed. It may throw, to end a search. */
  onEachStep(tick: () => void): void {
    this.space.memo.tick = tick;
  }

  /** From now on a step with many sequences of choices is run with a few that `draw` picks. Each call draws anew. */
  sampleChoices(draw: (count: number) => number): void {
    this.space.memo.resample(draw);
  }

  startAt(prefix: readonly number[], state: State): void {
    this.prefix = prefix;
    this.space.initial = state;
  }

  /** Ordered by name. */
  processes(): ProcessStatus[] {
    const { store, expander } = this.space;
    const present = store.slots.processes.filter((slot) => store.vector.ids[slot] !== 0);
    return present.map((slot) => {
      const profile = store.locals.profile(store.vector.ids[slot]);
      const { kind, finished, idle, serving, main, places } = profile;
      const name = store.slots.nameOf(slot);
      const isOwedProgress = expander.isOwedProgress(profile);
      const offersTimeout = profile.offers.some((offer) => offer.kind === OfferKind.timeout);
      return { slot, name, kind, finished, idle, serving, main, places, isOwedProgress, offersTimeout };
    });
  }

  /** The processes that make `Proposition.nobodyIsCutOff` false. */
  cutOff(): readonly Slot[] {
    return this.space.stuck.find();
  }

  /** Whether a timeout could fire, whatever else can move, but for its spent budget. */
  holdsTimeoutBack(): boolean {
    const isSpent = this.rules.model.timeouts !== "idle" && !this.space.expander.faults.allows(Fault.timeout);
    return isSpent && this.processes().some(({ offersTimeout }) => offersTimeout);
  }

  /** How the run has failed, if it has. */
  failure(): (Failure & { readonly process: Name }) | undefined {
    const { vector, locals, components } = this.space.store;
    const id = vector.ids[FAILURE_SLOT];
    return id === 0 ? undefined : { ...(locals.failureIn(id) as Failure), process: components.ownerOf(id) };
  }

  /** The lines printed so far, under `Rules.keepsOutput`. */
  output(): string[] {
    return outputOf(this.space.store);
  }

  /** The text of each visible print or announcement of a transition, in order. */
  eventsOf(successors: Successors, index: number): string[] {
    const events: string[] = [];
    this.space.eachEffect(successors, index, (kind, _, component) => {
      if (kind === Effect.event) events.push(this.space.store.components.contentOf(component) as string);
    });
    return events;
  }

  world(namer?: Namer): World {
    return this.space.evaluator.world(namer);
  }

  /** Equal for states with equal worlds. */
  worldHash(): Fingerprint {
    return this.space.evaluator.viewHash();
  }

  features(): Features {
    return new Features(this.space.store);
  }

  actions(fairness: Fairness): ActionTable {
    return new ActionTable(this.space, fairness);
  }

  /** `shared` is `DisplayNames.sharedLabels()` of an earlier trace of the same run. */
  startTrace(shared?: ReadonlySet<string>): TraceBuilder {
    return TraceBuilder.start(this.space, shared);
  }

  /** Reads the variables of about `count` of the local states that have been stored, evenly spread. */
  sampleLocals(count: number, gauge: Gauge): void {
    const { store } = this.space;
    const { components, locals, program } = store;
    const namer = anonymous(store);
    const stored: ComponentId[] = [];
    for (let id = 1; id < components.count; id++) if (components.sortOf(id) === Sort.local) stored.push(id);
    for (let at = 0; at < stored.length; at += Math.ceil(stored.length / count)) {
      const id = stored[at];
      const { kind } = locals.profile(id);
      const { variables } = program.machine.inspect(components.contentOf(id), components.ownerOf(id), namer);
      for (const { name, text } of variables) gauge(name, `${kind}.${name}`, text);
    }
  }

  /** Reads each variable, inbox, cell and population. */
  measure(gauge: Gauge): void {
    const { store } = this.space;
    const { slots, vector, components, inboxes, program } = store;
    const namer = anonymous(store);
    const population = new Map<string, number>();
    for (const { slot, name, kind } of this.processes()) {
      if (components.sortOf(vector.ids[slot]) !== Sort.local) continue;
      population.set(kind, (population.get(kind) ?? 0) + 1);
      for (const variable of program.machine.inspect(components.contentOf(vector.ids[slot]), name, namer).variables) {
        gauge(`${slot} ${variable.name}`, `${kind}.${variable.name}`, variable.text, variable.boundHint);
      }
      gauge(`${slot}*`, `the data that ${kind} holds`, components.bytesOf(vector.ids[slot]).length, undefined, true);
      const waiting = inboxes.list(store.inboxOf(slot)).length;
      gauge(`${slot}`, `the messages on their way to ${kind}`, waiting, "--max-queue N");
    }
    for (const [kind, count] of population) gauge(`#${kind}`, `the number of ${kind} processes`, count);
    for (let cell = 0; cell < slots.width; cell++) {
      if (slots.isCell[cell] === 0 || vector.ids[cell] === 0) continue;
      const content = program.machine.show(components.contentOf(vector.ids[cell]), namer);
      gauge(
        `${cell}`,
        "the content of a shared cell or mailbox",
        content,
        "--max-queue N for a mailbox, or --bound EXPR",
      );
    }
  }
}
