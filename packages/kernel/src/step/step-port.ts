import { Halt, type Input, type LinkKind, type Narrator, type Port, type Position } from "../machine.ts";
import { Name, type NameKind, POOL_SIZE } from "../name.ts";
import { type ComponentId, Sort } from "../store/components.ts";
import { LINKS } from "../store/messages.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { Value } from "../value.ts";
import { breakSymmetry, type Findings, remark } from "./findings.ts";
import { Effect } from "./outcome.ts";
import { FRESH_KINDS, Question } from "./state-queries.ts";

/** A step that only touches its own cells still ends now and then, so that its cycles show as repeated states. */
const MOST_ADMISSIONS = 500;

export type Draw = (count: number) => number;

/** What all the runs of one step share. */
export interface StepContext {
  readonly store: Store;
  readonly findings: Findings;
  /** The slot of the process that moves. */
  readonly process: Slot;
  /** The slot of the cell that the offer waited on, or 0. */
  readonly offeredCell: Slot;
  /** Picks one of `count` options. Without it, the first is taken. */
  readonly draw: Draw | undefined;
  tick(): void;
  ask(question: number, subject: number): number;
}

/** Hears what a step does, for a trace. */
export interface StepListener extends Narrator {
  chose(text: string, at?: Position): void;
  sent(to: number, message: ComponentId, at?: Position): void;
  made(name: Name): void;
  spawned(name: Name, local: Value, at?: Position): void;
  printed(text: string, at?: Position): void;
}

/** One run of one step, under one sequence of choices. It gathers the effects and changes no state. */
export class StepPort implements Port {
  readonly self: Name;
  readonly reached: Uint8Array;
  hasChosen: boolean = false;
  hasResetTimer = false;
  readonly effects: number[] = [];
  /** How many options each choice of this run had. */
  readonly counts: number[] = [];
  readonly choices: number[] = [];
  /** Where it last made a choice. */
  choseAt: Position | undefined;

  private readonly meets: boolean;
  /** Whether another process could already tell that this step has begun. */
  private acted: boolean;
  /** Whether this step may have let another process reach one of its cells. */
  private published = false;
  private admissions = 0;
  private written: Map<number, number> | undefined;
  private made: Name[] | undefined;

  constructor(
    private readonly context: StepContext,
    private readonly began: Input["kind"],
    /** The choices to make; past its end, the context draws them. */
    private readonly script: readonly number[],
    readonly narrator: StepListener | undefined,
  ) {
    this.self = context.store.slots.nameOf(context.process);
    this.reached = context.findings.reached;
    this.meets = began === "send" || began === "receive";
    this.acted = this.meets || began === "cell";
  }

  choose(count: number, at?: Position, explain?: (choice: number) => string): number {
    if (count < 2) return 0;
    this.hasChosen = true;
    const choice = this.script[this.counts.push(count) - 1] ?? this.context.draw?.(count) ?? 0;
    this.choices.push(choice);
    this.choseAt = at ?? this.choseAt;
    if (explain !== undefined) this.narrator?.chose(explain(choice), at);
    return choice;
  }

  send(to: Name, link: LinkKind, value: Value, at?: Position): void {
    const { slots, messages } = this.context.store;
    const message = messages.of(this.self, LINKS.indexOf(link), value);
    const receiver = slots.numberOf(to);
    slots.openInbox(receiver);
    this.effects.push(Effect.send, receiver, message);
    this.acted = this.published = true;
    this.narrator?.sent(receiver, message, at);
  }

  fresh(kind: NameKind): Name {
    if (this.meets) throw new Error("a step that began with a rendezvous called `fresh` without asking `admits`");
    this.made ??= [];
    const after = this.made.findLast((name) => name.kind === kind)?.index ?? 0;
    const number = this.context.ask(Question.fresh + FRESH_KINDS.indexOf(kind), after);
    if (number === 0) throw new Halt("limit", `one process has made over ${POOL_SIZE} live ${PLURALS[kind]}`);
    const name = this.context.store.slots.nameOf(number);
    this.made.push(name);
    this.narrator?.made(name);
    return name;
  }

  spawn(name: Name, local: Value, at?: Position): void {
    const { slots, locals } = this.context.store;
    this.effects.push(Effect.spawn, slots.numberOf(name), locals.of(name, local));
    this.acted = this.published = true;
    this.narrator?.spawned(name, local, at);
  }

  read(cell: Name): Value {
    const { slots, components } = this.context.store;
    const slot = slots.numberOf(cell);
    const own = this.written?.get(slot);
    if (own !== undefined || this.made?.includes(cell)) return components.contentOf(own ?? 0);
    this.effects.push(Effect.read, slot, 0);
    return components.contentOf(this.context.ask(Question.content, slot));
  }

  write(cell: Name, value: Value): void {
    const { slots, components } = this.context.store;
    const slot = slots.numberOf(cell);
    const content = value === undefined ? 0 : components.of(Sort.cell, cell, value);
    this.written ??= new Map();
    this.written.set(slot, content);
    this.effects.push(Effect.write, slot, content);
    if (components.mentions(content).length > 1 && !this.isPrivate(cell)) this.published = true;
  }

  stopAll(): void {
    this.effects.push(Effect.stopAll, 0, 0);
  }

  print(text: string, at?: Position): void {
    if (this.context.store.rules.demand.visible.prints) this.event(text);
    this.narrator?.printed(text, at);
  }

  resetsTimer(): void {
    this.hasResetTimer = true;
  }

  announce(event: string): void {
    this.event(`${event}\n`);
  }

  admits(action: Name | "visible" | "fresh"): boolean {
    if (++this.admissions > MOST_ADMISSIONS) return false;
    const { rules, slots } = this.context.store;
    if (action === "fresh") {
      // Names that the taken offer freed are free only in the next state, and a new process may be visible.
      if (this.meets || this.began === "cell" || this.began === "join") return false;
      const watching = rules.demand.expressions.length + rules.demand.places.length > 0;
      return !(this.acted && (watching || rules.model.literal));
    }
    if (action !== "visible") {
      if (this.admissions === 1 && slots.numberOf(action) === this.context.offeredCell) return true;
      if (!rules.model.literal && this.isPrivate(action)) return true;
    }
    if (this.acted) return false;
    this.acted = true;
    return true;
  }

  breaksSymmetry(reason: string, at?: Position, names?: readonly Name[]): void {
    breakSymmetry(this.context.findings, this.context.store, { message: reason, at }, names);
  }

  approximates(what: string, asked: boolean, at?: Position): void {
    const { findings } = this.context;
    if (asked) findings.binding.add("maxDraws");
    remark(asked ? findings.bounds : findings.approximations, what, at);
  }

  overapproximates(message: string, at?: Position, assumption?: string): void {
    const { overapproximations } = this.context.findings;
    if (!overapproximations.has(message)) overapproximations.set(message, { message, at, assumption });
  }

  checkLimits(): void {
    this.context.tick();
  }

  warn(message: string, at?: Position): void {
    remark(this.context.findings.warnings, message, at);
  }

  private event(text: string): void {
    this.effects.push(Effect.event, 0, this.context.store.components.of(Sort.event, Name.root, text));
    this.acted = true;
  }

  private isPrivate(cell: Name): boolean {
    if (this.meets || this.published || cell.kind === "watched") return false;
    if (this.made?.includes(cell)) return true;
    return this.context.ask(Question.privacy, this.context.store.slots.numberOf(cell)) === 1;
  }
}

const PLURALS: Record<NameKind, string> = {
  process: "processes",
  channel: "channels",
  cell: "cells",
  watched: "cells",
};
