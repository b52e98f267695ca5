import {
  type ComponentId,
  type Dependencies,
  ENTRY,
  type Granularity,
  InboxPlan,
  Link,
  OfferKind,
  type PlainOffer,
} from "@allways/kernel/dependencies";
import { MOST_SLOTS, type Slot, TripleMap } from "@allways/kernel/model";
import { INNER, Inner, type InnerStates } from "./inner-states.ts";
import type { Transactions } from "./transactions.ts";

const ALL_LINKS = (1 << Link.reply) - 1;

/**
 * For the loaded state: how many moves each process has, and which other processes could give it a new move or
 * take one away. Channels and cells can be used only by those who hold their names. Messages are assumed to
 * follow the communication graph seen so far; a search that sees more starts again.
 */
export class DependencyRelation {
  /** The processes that have not finished. */
  readonly live: number[] = [];
  /** By slot: about how many moves the process has. A rendezvous counts for its sender. */
  readonly moves: Int32Array = new Int32Array(MOST_SLOTS);
  totalMoves: number = 0;
  /** By slot: 1 for one of `live`. */
  readonly alive: Uint8Array = new Uint8Array(MOST_SLOTS);

  private readonly roles = new Int32Array(MOST_SLOTS);
  /** By sender: a bit for each link whose next message is already known, so that later ones change nothing. */
  private readonly filled = new Int32Array(MOST_SLOTS);
  private readonly newcomers = new TripleMap();
  private born = 0;
  private inner: InnerStates | undefined;

  constructor(
    private readonly tables: Dependencies,
    private readonly granularity: Granularity,
  ) {}

  /** With `transactions`, a move is a transaction, and a process depends on all that any of its inner states does. */
  survey(transactions: Transactions | undefined): void {
    this.inner = transactions?.inner;
    const { vector, slots, locals } = this.tables.store;
    const { live } = this;
    const { processes } = slots;
    const { communication } = this.tables.expander;
    let count = 0;
    this.totalMoves = 0;
    this.born = 0;
    for (let at = 0; at < processes.length; at++) {
      const process = processes[at];
      const { finished, offers } = locals.profile(vector.ids[process]);
      if (vector.ids[process] !== 0) this.born++;
      let moves = 0;
      if (transactions !== undefined) moves = finished ? 0 : transactions.movesOf(process);
      else for (let index = 0; index < offers.length; index++) moves += this.movesOf(process, offers[index]);
      this.moves[process] = moves;
      this.totalMoves += moves;
      this.alive[process] = finished ? 0 : 1;
      if (finished) continue;
      live[count++] = process;
      if (communication.hasSends) this.roles[process] = communication.role(this.granularity, process);
    }
    if (live.length !== count) live.length = count;
  }

  /** Writes the slots that this process depends on into `into` from `start`, with repeats. Returns the new end, or -1 if it is never safe. */
  collect(process: Slot, into: number[], start: number): number {
    const { store } = this.tables;
    if (this.inner === undefined)
      return this.collectAt(process, store.vector.ids[process], store.inboxOf(process), into, start);
    const { words, first, end: last } = this.inner;
    let end = start;
    for (let state = first[process]; state < last[process] && end >= 0; state += INNER) {
      end = this.collectAt(process, words[state + Inner.local], words[state + Inner.inbox], into, end);
    }
    return end;
  }

  private maySpawn(process: Slot): boolean {
    return this.tables.expander.communication.spawns(this.granularity, this.roles[process]);
  }

  private collectAt(process: Slot, local: ComponentId, inbox: ComponentId, into: number[], start: number): number {
    const { store, reach } = this.tables;
    const { offers } = store.locals.profile(local);
    let end = start;
    let links = 0;
    for (let index = 0; index < offers.length; index++) {
      const offer = offers[index];
      const { kind, on } = offer;
      if (kind === OfferKind.message) links |= on === 1 ? 1 << Link.command : ALL_LINKS;
      else if (kind === OfferKind.replies) links |= store.inboxes.replies(inbox) >= on ? 0 : 1 << Link.reply;
      else if (kind === OfferKind.join) into[end++] = on;
      else if (kind === OfferKind.send || kind === OfferKind.receive || kind === OfferKind.cell) {
        for (let entry = reach.holders(on); entry !== 0; entry = reach.entries[entry + 1])
          into[end++] = reach.entries[entry];
      }
    }
    return links === 0 ? end : this.collectSenders(process, inbox, links, into, end);
  }

  private collectSenders(process: Slot, inbox: ComponentId, links: number, into: number[], start: number): number {
    const { inboxes, messages, rules } = this.tables.store;
    const { communication } = this.tables.expander;
    const { live, roles, filled, granularity } = this;
    for (let at = 0; at < live.length; at++) filled[live[at]] = 0;
    if (inbox !== 0) {
      const plan = inboxes.plan(inbox);
      const { words } = inboxes.plans;
      // A loss is a move of the link, which competes with the receive.
      if (rules.loss === "explicit" && words[plan + InboxPlan.lossy] > 0) return -1;
      for (let left = words[plan + InboxPlan.receives], at = plan + InboxPlan.entries; left > 0; left--, at += ENTRY) {
        const link = messages.link(words[at + 1]);
        if (link === Link.fifo || link === Link.command) filled[messages.sender(words[at + 1])] |= 1 << link;
      }
    }
    let end = start;
    for (let at = 0; at < live.length; at++) {
      const other = live[at];
      const open = communication.links(granularity, roles[other], roles[process]) & links & ~filled[other];
      if (open !== 0 || (this.maySpawn(other) && (this.fromNewcomers(roles[process]) & links) !== 0))
        into[end++] = other;
    }
    return end;
  }

  /** A new edge of the communication graph restarts the search, so the answers need not follow it. */
  private fromNewcomers(role: number): number {
    const { newcomers, born } = this;
    if (newcomers.get(role, born, 0) === 0) {
      newcomers.set(role, born, 0, ~this.tables.expander.communication.fromNewcomers(this.granularity, role, born));
    }
    return ~newcomers.get(role, born, 0);
  }

  private movesOf(process: Slot, offer: PlainOffer): number {
    const { store, expander } = this.tables;
    if (offer.kind === OfferKind.message) {
      const inbox = store.inboxOf(process);
      if (inbox === 0) return 0;
      const plan = store.inboxes.plan(inbox);
      const { words } = store.inboxes.plans;
      if (offer.on !== 1) return words[plan + InboxPlan.receives];
      let commands = 0;
      for (let left = words[plan + InboxPlan.receives], at = plan + InboxPlan.entries; left > 0; left--, at += ENTRY) {
        if (store.messages.link(words[at + 1]) === Link.command) commands++;
      }
      return commands;
    }
    if (offer.kind !== OfferKind.send) return expander.isEnabled(process, offer) ? 1 : 0;
    const { receivers } = expander;
    let partners = 0;
    for (let entry = receivers.first(offer.on); entry !== 0; entry = receivers.next(entry)) {
      if (receivers.meets(entry, process, offer)) partners++;
    }
    return partners;
  }
}
