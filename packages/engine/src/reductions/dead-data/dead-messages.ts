import {
  type ComponentId,
  type Dependencies,
  EFFECT,
  Effect,
  FAILURE_SLOT,
  isControl,
  OUTCOME_HEAD,
  RECORD,
} from "@allways/kernel/dependencies";
import {
  type Assumption,
  type Ending,
  Field,
  Flag,
  type Model,
  Move,
  type Slot,
  type Successors,
  TripleMap,
} from "@allways/kernel/model";
import { type Expansion, ReducedModel } from "../../explore/reduced-model.ts";
import { type Obligations, takesMessages } from "./obligations.ts";

/** Once an obligation has failed, the attempt goes on until it has this many times the states, to learn of more. */
const GRACE_FACTOR = 2;
const LEAST_GRACE = 2000;
const MOST_CLEANED = 1 << 22;

/**
 * Drops a message that its receiver ignores now and will always ignore, such as one of an old term.
 *
 * Taking such a message changes nothing else, at any time, so it commutes with every transition and no property can see
 * it: it is confluent, and may be taken at once (Groote and van de Pol, "State space reduction using partial
 * τ-confluence", 2000). That it stays ignored is an assumption, which `Obligations` checks against every local state that
 * the search reaches.
 *
 * Two more kinds of transition are settled by simulation, since a state with more messages on lossy links can do all that
 * one with fewer can. Ignoring a message that may be lost is left out. On links that are sets, a step that only sends
 * again is taken alone.
 */
export class DeadMessages extends ReducedModel {
  /** How many transitions have had a message dropped, and how many states have been expanded. */
  drops: number = 0;
  expansions: number = 0;
  /** Set while nothing has been dropped, to stop looking. */
  isOff: boolean = false;

  /** From a local state and an inbox to one more than the inbox without its dead messages. */
  private readonly cleaned = new TripleMap();
  private failures = 0;
  private lastExpansion = Number.POSITIVE_INFINITY;

  /** A receipt that changes a clock is never ignored. With both budgets, a dead message can fill a link, and so save a loss. */
  static suit({ store: { program, rules } }: Dependencies): boolean {
    const { maxQueue, maxLosses } = rules.model;
    return (
      program.machine.naming === "creation" &&
      program.machine.clocks === undefined &&
      (maxQueue === undefined || maxLosses === undefined)
    );
  }

  constructor(
    inner: Model,
    private readonly tables: Dependencies,
    private readonly obligations: Obligations,
  ) {
    super(inner);
  }

  override invalidated(isLast: boolean = false): Assumption | undefined {
    if (!this.isOff) this.catchUp();
    const hasFailed = this.failures > 0 && (isLast || this.expansions > this.lastExpansion);
    return super.invalidated(isLast) ?? (hasFailed ? "dead messages" : undefined);
  }

  override expand(out: Successors, expansion?: Expansion): Ending {
    const first = out.count;
    const ending = super.expand(out, expansion);
    if (this.isOff) return ending;
    this.expansions++;
    this.catchUp();
    const { low, high } = this.fingerprint;
    let kept = first;
    for (let index = first; index < out.count; index++) {
      const isIgnored =
        this.onlySends(out, index) &&
        (out.get(index, Field.flags) & Flag.optional) !== 0 &&
        this.sendCount(out, index) === 0;
      if (isIgnored) continue;
      this.clean(out, index);
      if (this.tables.store.rules.model.repeats && this.onlySends(out, index) && this.onlyAdds(out, index)) {
        if (out.get(index, Field.low) === low && out.get(index, Field.high) === high) continue;
        out.copy(index, first);
        kept = first + 1;
        break;
      }
      out.copy(index, kept++);
    }
    out.count = kept;
    return ending;
  }

  override represent(successors: Successors, index: number): void {
    if (!this.isOff) this.clean(successors, index);
  }

  /** A message that is dropped from a set stays in the real run, so there only the local states can be compared. */
  override signatureOf(successors: Successors, index: number): number {
    const { slots, rules } = this.tables.store;
    if (rules.model.repeats) for (const process of slots.processes) this.setInbox(successors, index, process, 0);
    return successors.get(index, Field.low);
  }

  override eagerStep(successors: Successors): number | undefined {
    const { store } = this.tables;
    for (let index = 0; index < successors.count && !this.isOff; index++) {
      const process = successors.get(index, Field.process);
      const inbox = store.inboxOf(process);
      const after = inbox === 0 ? 0 : successors.after(index, store.slots.inboxOf[process]);
      if (after === inbox || successors.get(index, Field.move) !== Move.offer || !this.onlySends(successors, index))
        continue;
      if (after === this.withoutFirstDead(store.vector.ids[process], inbox)) return index;
    }
    return undefined;
  }

  private catchUp(): void {
    const { obligations } = this;
    obligations.catchUp();
    if (obligations.failures === this.failures) return;
    if (this.failures === 0) this.lastExpansion = GRACE_FACTOR * this.expansions + LEAST_GRACE;
    this.failures = obligations.failures;
    this.cleaned.clear();
  }

  /** Whether a transition leaves its process as it was in the loaded state, and does nothing but send. */
  private onlySends(out: Successors, index: number): boolean {
    const { vector } = this.tables.store;
    const process = out.get(index, Field.process);
    const outcome = out.get(index, Field.outcome);
    if (outcome === 0 || out.get(index, Field.move) !== Move.offer || (out.get(index, Field.flags) & Flag.global) !== 0)
      return false;
    const { words } = this.tables.memo.arena;
    if (words[outcome + 1] !== vector.ids[process] || out.before(index, process) !== vector.ids[process]) return false;
    for (let at = outcome + OUTCOME_HEAD, end = at + EFFECT * words[outcome + 2]; at < end; at += EFFECT)
      if (words[at] !== Effect.send) return false;
    return true;
  }

  private sendCount(out: Successors, index: number): number {
    return this.tables.memo.arena.words[out.get(index, Field.outcome) + 2];
  }

  /** Whether all that it takes and sends is on sets. */
  private onlyAdds(out: Successors, index: number): boolean {
    const { inboxes, messages, slots, vector } = this.tables.store;
    const inbox = slots.inboxOf[out.get(index, Field.process)];
    const taken = out.get(index, Field.taken);
    let adds =
      out.before(index, inbox) === vector.ids[inbox] &&
      (taken === 0 ? this.sendCount(out, index) > 0 : inboxes.isSet(messages.link(taken)));
    this.tables.eachEffect(out, index, (_, __, message) => {
      adds &&= inboxes.isSet(messages.link(message));
    });
    return adds;
  }

  private clean(out: Successors, index: number): void {
    if (out.isCut(index) || out.after(index, FAILURE_SLOT) !== 0) return;
    const { slots } = this.tables.store;
    let hasDropped = false;
    for (let at = out.get(index, Field.changes), end = out.get(index, Field.changesEnd); at < end; at += 2) {
      const process = slots.processOf[out.data[at]];
      const inbox = slots.inboxOf[process] === 0 ? 0 : out.after(index, slots.inboxOf[process]);
      if (inbox === 0) continue;
      const left = this.withoutDead(out.after(index, process), inbox);
      if (left !== inbox) this.setInbox(out, index, process, left);
      hasDropped ||= left !== inbox;
    }
    if (hasDropped) this.drops++;
  }

  private setInbox(out: Successors, index: number, process: Slot, inbox: ComponentId): void {
    const { slots, components } = this.tables.store;
    const slot = slots.inboxOf[process];
    if (slot === 0) return;
    const { records } = components;
    const [old, fresh] = [out.after(index, slot) * RECORD, inbox * RECORD];
    out.amend(index, slot, inbox, records[old] ^ records[fresh], records[old + 1] ^ records[fresh + 1]);
  }

  private withoutDead(local: ComponentId, inbox: ComponentId): ComponentId {
    const known = this.cleaned.get(local, inbox, 0);
    if (known !== 0) return known - 1;
    const next = this.withoutFirstDead(local, inbox);
    const left = next === inbox || next === 0 ? next : this.withoutDead(local, next);
    if (this.cleaned.size > MOST_CLEANED) this.cleaned.clear();
    this.cleaned.set(local, inbox, 0, left + 1);
    return left;
  }

  /** Only a message that could be taken now is dropped, so that dropping it is a step that a real run can take. */
  private withoutFirstDead(local: ComponentId, inbox: ComponentId): ComponentId {
    const { inboxes, messages, locals, components } = this.tables.store;
    if (!locals.profile(local).offers.some((offer) => takesMessages(offer))) return inbox;
    const list = inboxes.list(inbox);
    const dead = list.findIndex(
      (message, at) =>
        !isControl(messages.link(message)) &&
        !(at > 0 && messages.keepsOrder(list[at - 1], message)) &&
        this.obligations.isDead(local, message),
    );
    return dead < 0 ? inbox : inboxes.of(components.ownerOf(inbox), list.toSpliced(dead, 1));
  }
}
