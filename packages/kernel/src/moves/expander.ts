import type { CommunicationGraph } from "../step/communication-graph.ts";
import { type Findings, remark } from "../step/findings.ts";
import type { Memo } from "../step/memo.ts";
import { EFFECT, Flag, OUTCOME_HEAD } from "../step/outcome.ts";
import { CRASH, OWN_FAULT, RESTART } from "../step/step.ts";
import type { ComponentId } from "../store/components.ts";
import { ENTRY, InboxPlan, LinkEvent } from "../store/inboxes.ts";
import { OfferKind, type PlainOffer, type Profile } from "../store/locals.ts";
import { isLossy, Link } from "../store/messages.ts";
import { FAILURE_SLOT, type Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import { Ending } from "../vocabulary.ts";
import { Effects } from "./effects.ts";
import { PlainMoves } from "./fast-path.ts";
import { Fault, FaultBudgets } from "./fault-budgets.ts";
import { FullLinkLosses } from "./full-link-losses.ts";
import { Receivers } from "./receivers.ts";
import { Field, Move, type Successors } from "./successors.ts";

/** What else changes when an offer is taken that leaves the inbox as it is. */
const ALONE = -1;
const TIMEOUT = -2;
const CRASHED = -3;
const QUIET = -4;
const OWN = -5;

const NO_LOSSES: readonly (readonly number[])[] = [[]];

/** By the complement of `CRASH`, `RESTART` and `OWN_FAULT`. */
const MOVE_OF_FAULT = [Move.crash, Move.restart, Move.ownFault];

const MOVE_OF_EVENT = [Move.offer, Move.loss, Move.duplicate, Move.reorder, Move.arrival];

/** Takes silent steps in place of the list of transitions. */
export interface SilentSteps {
  /** `inbox` is negative if the step leaves it as it is. Returns false to have the step listed after all. */
  absorb(local: ComponentId, inbox: ComponentId, flags: number): boolean;
}

/** Lists the transitions of the loaded state, in the same order on every call. */
export class Expander {
  readonly faults: FaultBudgets;
  readonly receivers: Receivers;
  readonly plain: PlainMoves;
  /** The flags of all transitions listed since `begin`, and whether one of them must happen in the end. */
  flags: number = 0;
  forced: boolean = false;

  private readonly effects: Effects;
  private readonly fullLinkLosses: FullLinkLosses | undefined;
  private readonly idleTimeouts: boolean;
  private readonly lazyLoss: boolean;
  private readonly linksMove: boolean;
  private out!: Successors;
  private silentSteps: SilentSteps | undefined;

  constructor(
    private readonly store: Store,
    private readonly memo: Memo,
    private readonly findings: Findings,
    readonly communication: CommunicationGraph,
  ) {
    const { model, loss } = store.rules;
    this.faults = new FaultBudgets(store, findings);
    this.receivers = new Receivers(store);
    this.effects = new Effects(store, memo.arena, findings, this.communication);
    this.plain = new PlainMoves(store, memo.arena, communication);
    this.idleTimeouts = model.timeouts === "idle";
    this.lazyLoss = loss === "lazy";
    this.fullLinkLosses =
      this.lazyLoss && model.maxQueue !== undefined ? new FullLinkLosses(store, memo.arena) : undefined;
    this.linksMove = loss === "explicit" || (model.duplicates ?? 0) > 0;
  }

  expand(out: Successors): Ending {
    const { vector, slots } = this.store;
    this.begin(out);
    if (vector.ids[FAILURE_SLOT] !== 0) return this.afterFailure();
    const processes = slots.processes;
    for (let at = 0; at < processes.length; at++) {
      const process = processes[at];
      if (vector.ids[process] === 0) continue;
      this.expandProcess(process);
      // A step that names a new process puts it in the list, perhaps before this one.
      while (processes[at] !== process) at++;
    }
    if (this.linksMove) this.eachLive((process) => this.expandLinks(process));
    if (this.faults.allowsProcessFault) this.eachLive((process, profile) => this.crash(process, profile));
    return this.forced ? Ending.none : this.whenNothingIsForced();
  }

  begin(out: Successors, silentSteps?: SilentSteps): void {
    this.silentSteps = silentSteps;
    this.out = out;
    this.flags = 0;
    this.forced = false;
    out.begin(this.store.vector.ids, this.store.slots.width);
  }

  /** What one process can do without a fault. A rendezvous is listed under its sender. */
  expandProcess(process: Slot): void {
    const { vector, locals } = this.store;
    const { offers } = locals.profile(vector.ids[process]);
    for (let index = 0; index < offers.length; index++) {
      const offer = offers[index];
      if (offer.kind === OfferKind.message) this.receive(process, index, offer.on === 1);
      else if (offer.kind === OfferKind.send) this.meet(process, index, offer);
      else if (offer.kind === OfferKind.step) this.take(process, index, 0, 0, ALONE);
      else if (this.isEnabled(process, offer)) this.takeRare(process, index, offer);
    }
  }

  /** All that can happen to one process and its inbox. */
  expandWithFaults(process: Slot): void {
    this.expandProcess(process);
    if (this.linksMove) this.expandLinks(process);
    this.expandCrashes(process);
  }

  /** The faults that can strike the process itself. */
  expandCrashes(process: Slot): void {
    if (this.faults.allowsProcessFault) this.crash(process, this.store.locals.profile(this.store.vector.ids[process]));
  }

  /** Whether an offer that needs no message and no partner can be taken, leaving aside those that wait for quiet. */
  isEnabled(process: Slot, offer: PlainOffer): boolean {
    const { vector, locals, inboxes } = this.store;
    switch (offer.kind) {
      case OfferKind.step:
        return true;
      case OfferKind.timeout:
        return !this.idleTimeouts && this.faults.admits(Fault.timeout);
      case OfferKind.cell:
        return vector.ids[offer.on] !== 0;
      case OfferKind.join: {
        const hasFinished = ({ on }: PlainOffer): boolean => locals.profile(vector.ids[on]).finished;
        return (
          hasFinished(offer) && (offer.value === 0 || locals.profile(vector.ids[process]).offers.every(hasFinished))
        );
      }
      case OfferKind.replies:
        return inboxes.replies(this.store.inboxOf(process)) >= offer.on;
      default:
        return false;
    }
  }

  /** Whether it counts as a deadlock, under `--deadlock`, for this process to wait for ever. */
  isOwedProgress(profile: Profile): boolean {
    const policy = this.store.rules.model.deadlock ?? "any";
    if (profile.finished || profile.idle || profile.waitsForQuiet || policy === "ignore") return false;
    return policy === "any" || (policy === "main" ? profile.main : !profile.serving);
  }

  private eachLive(visit: (process: Slot, profile: Profile) => void): void {
    const { vector, slots, locals } = this.store;
    for (const process of [...slots.processes]) {
      const profile = locals.profile(vector.ids[process]);
      if (!profile.finished) visit(process, profile);
    }
  }

  private eachOffer(kind: number, visit: (process: Slot, index: number, offer: PlainOffer) => void): void {
    this.eachLive((process, { offers }) => {
      for (const [index, offer] of offers.entries()) if (offer.kind === kind) visit(process, index, offer);
    });
  }

  /** Adds what can happen only once no process has to move. */
  whenNothingIsForced(): Ending {
    if ((this.flags & Flag.optional) !== 0) {
      if (this.store.rules.endsMatter) this.loseAll();
      return Ending.none;
    }
    let heldBack = false;
    this.eachOffer(OfferKind.timeout, (process, index, offer) => {
      if (this.faults.admits(Fault.timeout)) this.takeRare(process, index, offer);
      else heldBack = true;
    });
    if (this.forced) return Ending.none;
    if (heldBack) {
      const { maxTimeouts } = this.store.rules.model;
      remark(this.findings.bounds, `runs that need more timeouts were cut off (--max-timeouts ${maxTimeouts})`);
      return Ending.heldBack;
    }
    let deadlock = false;
    this.eachLive((_, profile) => {
      deadlock ||= this.isOwedProgress(profile);
    });
    if (deadlock) return Ending.deadlock;
    this.eachOffer(OfferKind.quiet, (process, index, { value: sparesOthers }) =>
      this.take(process, index, 0, Flag.global | Flag.drops, sparesOthers ? ALONE : QUIET),
    );
    return this.forced ? Ending.none : Ending.done;
  }

  private afterFailure(): Ending {
    if (this.store.rules.keepsGoing) {
      this.store.vector.set(FAILURE_SLOT, 0);
      this.emit(Flag.global, Move.recover, 0, 0, 0);
    }
    return Ending.failed;
  }

  private receive(process: Slot, offer: number, commandsOnly: boolean): void {
    const { inboxes, messages } = this.store;
    const inbox = this.store.inboxOf(process);
    if (inbox === 0) return;
    const plan = inboxes.plan(inbox);
    const { words } = inboxes.plans;
    const mayBeLost = this.lazyLoss && words[plan + InboxPlan.lossy] > 0;
    const end = plan + InboxPlan.entries + ENTRY * words[plan + InboxPlan.receives];
    for (let at = plan + InboxPlan.entries; at < end; at += ENTRY) {
      const message = words[at + 1];
      if (commandsOnly && messages.link(message) !== Link.command) continue;
      this.take(
        process,
        offer,
        message,
        mayBeLost && isLossy(messages.link(message)) ? Flag.optional : 0,
        words[at + 2],
      );
    }
  }

  private takeRare(process: Slot, index: number, offer: PlainOffer): void {
    if (offer.kind === OfferKind.timeout) {
      const counted = this.faults.isCounted(Fault.timeout);
      this.take(process, index, 0, counted ? Flag.global : 0, counted ? TIMEOUT : ALONE);
    } else if (offer.kind === OfferKind.replies && offer.on > 0) {
      const rest = this.store.inboxes.without(this.store.inboxOf(process), (link) => link === Link.reply);
      this.take(process, index, 0, 0, rest);
    } else this.take(process, index, 0, 0, ALONE);
  }

  private crash(process: Slot, profile: Profile): void {
    const flags = Flag.fault | Flag.global;
    if (profile.canCrash && this.faults.allows(Fault.crash)) this.take(process, CRASH, 0, Flag.fault, CRASHED);
    if (profile.canRestart && this.faults.allows(Fault.restart)) this.take(process, RESTART, 0, flags, CRASHED);
    if (profile.fault !== undefined) this.take(process, OWN_FAULT, 0, flags, OWN);
  }

  /** `also` is the inbox that the process leaves, or says what else changes. */
  private take(process: Slot, offer: number, taken: ComponentId, given: number, also: number): void {
    const leaf = this.memo.outcomes(process, offer, taken);
    const { words } = this.memo.arena;
    for (let left = words[leaf], outcome = leaf + 1; left > 0; left--) {
      const flags = given | words[outcome];
      if ((flags & Flag.plain) !== 0 && also >= ALONE) {
        const absorbed = (flags & Flag.silent) !== 0 && this.silentSteps?.absorb(words[outcome + 1], also, flags);
        if (!absorbed) this.plain.add(this.out, process, offer, taken, outcome, also, flags);
        this.count(flags);
      } else if (
        also === ALONE &&
        (flags & Flag.onlyCells) !== 0 &&
        this.plain.addAccess(this.out, process, offer, outcome, flags)
      ) {
        this.count(flags);
      } else this.conclude(process, offer, taken, given, also, outcome);
      outcome += OUTCOME_HEAD + EFFECT * words[outcome + 2];
    }
  }

  private conclude(
    process: Slot,
    offer: number,
    taken: ComponentId,
    given: number,
    also: number,
    outcome: number,
  ): void {
    const { vector, slots } = this.store;
    for (const losses of this.fullLinkLosses?.before(process, outcome, also) ?? NO_LOSSES) {
      if (also >= 0) vector.set(slots.inboxOf[process], also);
      else if (also === QUIET) this.effects.stopOthers();
      else if (also !== ALONE && also !== OWN)
        this.faults.spend(also === TIMEOUT ? Fault.timeout : offer === CRASH ? Fault.crash : Fault.restart);
      for (let at = 0; at < losses.length; at += 2) vector.set(losses[at], losses[at + 1]);
      const flags = given | this.effects.apply(process, outcome) | (losses.length > 0 ? Flag.global : 0);
      const at = this.emit(flags, offer < 0 ? MOVE_OF_FAULT[~offer] : Move.offer, process, offer, taken);
      this.out.words[at + Field.outcome] = outcome;
    }
  }

  private meet(sender: Slot, index: number, offer: PlainOffer): void {
    const { receivers, memo } = this;
    for (let entry = receivers.first(offer.on); entry !== 0; entry = receivers.next(entry)) {
      if (!receivers.meets(entry, sender, offer)) continue;
      const partner = receivers.process(entry);
      const partnerOffer = receivers.offer(entry);
      const leaf = memo.outcomes(sender, index, 0);
      const partnerLeaf = memo.outcomes(partner, partnerOffer, offer.value);
      const { words } = memo.arena;
      let outcome = leaf + 1;
      for (let left = words[leaf]; left > 0; left--) {
        let partnerOutcome = partnerLeaf + 1;
        for (let partnerLeft = words[partnerLeaf]; partnerLeft > 0; partnerLeft--) {
          const at = this.pair(sender, index, offer.value, outcome, partner, partnerOutcome);
          const written = this.out.words;
          written[at + Field.outcome] = outcome;
          written[at + Field.partner] = partner;
          written[at + Field.partnerOffer] = partnerOffer;
          written[at + Field.partnerOutcome] = partnerOutcome;
          partnerOutcome += OUTCOME_HEAD + EFFECT * words[partnerOutcome + 2];
        }
        outcome += OUTCOME_HEAD + EFFECT * words[outcome + 2];
      }
    }
  }

  private pair(
    sender: Slot,
    index: number,
    value: number,
    outcome: number,
    partner: Slot,
    partnerOutcome: number,
  ): number {
    const { words } = this.memo.arena;
    if (
      (words[outcome] & words[partnerOutcome] & Flag.plain) !== 0 &&
      words[outcome + 2] + words[partnerOutcome + 2] === 0
    ) {
      const flags = words[outcome] | words[partnerOutcome];
      this.count(flags);
      return this.plain.addTwo(
        this.out,
        sender,
        words[outcome + 1],
        partner,
        words[partnerOutcome + 1],
        flags,
        Move.rendezvous,
        index,
        value,
      );
    }
    const flags = this.effects.apply(sender, outcome) | this.effects.apply(partner, partnerOutcome);
    return this.emit(flags, Move.rendezvous, sender, index, value);
  }

  private expandLinks(process: Slot): void {
    const { vector, slots, inboxes } = this.store;
    const inbox = this.store.inboxOf(process);
    if (inbox === 0) return;
    const plan = inboxes.plan(inbox);
    const { words } = inboxes.plans;
    const start = plan + InboxPlan.entries + ENTRY * words[plan + InboxPlan.receives];
    for (let at = start; at < start + ENTRY * words[plan + InboxPlan.others]; at += ENTRY) {
      const event = words[at];
      if (event === LinkEvent.loss || event === LinkEvent.duplicate) {
        const fault = event === LinkEvent.loss ? Fault.loss : Fault.duplicate;
        if (fault === Fault.loss ? !this.faults.admits(fault) : !this.faults.allows(fault)) continue;
        this.faults.spend(fault);
      }
      vector.set(slots.inboxOf[process], words[at + 2]);
      const flags = event === LinkEvent.arrival ? 0 : Flag.fault;
      this.emit(flags, MOVE_OF_EVENT[event], process, words[at + 3], words[at + 1]);
    }
  }

  private loseAll(): void {
    const { vector, slots, inboxes } = this.store;
    this.eachLive((process) => {
      const inbox = this.store.inboxOf(process);
      if (inbox !== 0) vector.set(slots.inboxOf[process], inboxes.without(inbox, isLossy));
    });
    this.emit(Flag.fault, Move.loseAll, 0, 0, 0);
  }

  private emit(flags: number, move: number, process: Slot, offer: number, taken: ComponentId): number {
    const { vector } = this.store;
    if ((flags & Flag.drops) !== 0 && ((flags & (Flag.finishes | Flag.global)) !== 0 || vector.changesMentions())) {
      this.effects.collectGarbage();
    }
    const at = this.out.add(vector, flags, move, process, offer, taken);
    vector.undo(0);
    this.count(flags);
    return at;
  }

  private count(flags: number): void {
    this.flags |= flags;
    if ((flags & (Flag.fault | Flag.optional)) === 0) this.forced = true;
  }
}
