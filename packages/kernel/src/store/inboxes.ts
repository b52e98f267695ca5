import type { Name } from "../name.ts";
import type { Rules } from "../rules.ts";
import { type ComponentId, type Components, NOTE, RECORD } from "./components.ts";
import { Arena, TripleMap } from "./ints.ts";
import { isControl, isLossy, isUnordered, Link, type Messages } from "./messages.ts";
import type { Slot, Slots } from "./slots.ts";

/** What can happen in an inbox. Each entry of a plan is one of these, its message, the inbox after, and a position. */
export const LinkEvent = { receive: 0, loss: 1, duplicate: 2, reorder: 3, arrival: 4 } as const;
export const ENTRY = 4;

/** A plan is these words, then its receives, then its other entries. */
export const InboxPlan = { receives: 0, others: 1, replies: 2, lossy: 3, entries: 4 } as const;

/** What `append` returns when the link is full. */
export const FULL = -1;

/** All that is on its way to one process, link by link. The empty inbox is component 0. */
export class Inboxes {
  readonly plans: Arena = new Arena();

  private readonly appended = new TripleMap();
  private readonly literal: boolean;

  constructor(
    private readonly components: Components,
    private readonly messages: Messages,
    private readonly slots: Slots,
    private readonly rules: Rules,
  ) {
    this.literal = rules.model.literal === true;
  }

  append(inbox: ComponentId, message: ComponentId, receiver: Slot): number {
    return this.appended.get(inbox, message, receiver) || this.workOutAppend(inbox, message, receiver);
  }

  /** The offset in `plans` of all that can happen to this inbox. */
  plan(inbox: ComponentId): number {
    return this.components.records[inbox * RECORD + NOTE] || this.workOutPlan(inbox);
  }

  replies(inbox: ComponentId): number {
    if (inbox === 0) return 0;
    const plan = this.plan(inbox);
    return this.plans.words[plan + InboxPlan.replies];
  }

  hasLossy(inbox: ComponentId): boolean {
    const plan = this.plan(inbox);
    return this.plans.words[plan + InboxPlan.lossy] > 0;
  }

  list(inbox: ComponentId): number[] {
    return inbox === 0 ? [] : this.components.messagesIn(inbox);
  }

  /** The inbox without the messages whose link `drops` picks. */
  without(inbox: ComponentId, drops: (link: number) => boolean): number {
    const kept = this.list(inbox).filter((message) => !drops(this.messages.link(message)));
    return this.ofSorted(this.components.ownerOf(inbox), kept);
  }

  /** Messages of one ordered link keep the order that they have in `list`. */
  of(owner: Name, list: number[]): number {
    return this.ofSorted(
      owner,
      list.sort((a, b) => this.compare(a, b)),
    );
  }

  private ofSorted(owner: Name, list: readonly number[]): number {
    return list.length === 0 ? 0 : this.components.inbox(owner, list);
  }

  private compare(a: number, b: number): number {
    const { messages, slots } = this;
    if (this.literal && (messages.hasArrived(a) || messages.hasArrived(b))) {
      return +messages.hasArrived(b) - +messages.hasArrived(a);
    }
    const link = messages.link(a);
    const byLink = slots.nameOf(messages.sender(a)).id - slots.nameOf(messages.sender(b)).id || link - messages.link(b);
    if (byLink !== 0 || (this.literal && !this.isSet(link)) || !isUnordered(link)) return byLink;
    const { records } = this.components;
    return records[a * RECORD] - records[b * RECORD] || records[a * RECORD + 1] - records[b * RECORD + 1];
  }

  /** Whether a link holds each message once, and still holds it when it has been taken. */
  isSet(link: number): boolean {
    return link === Link.lossy && this.rules.model.repeats === true;
  }

  /** The ways to make room for the sends of one step by losing what is on the same lossy links. The first loses nothing. */
  waysToFit(inbox: ComponentId, sends: readonly ComponentId[]): ComponentId[] {
    const { messages } = this;
    const { maxQueue = Number.POSITIVE_INFINITY } = this.rules.model;
    const lists = [this.list(inbox)];
    const ways = new Set([inbox]);
    for (const list of lists) {
      for (const [at, old] of list.entries()) {
        const onLink = (among: readonly ComponentId[]): number =>
          among.filter((other) => messages.shareLink(other, old)).length;
        const link = messages.link(old);
        if (!isLossy(link) || this.isSet(link) || onLink(sends) === 0 || onLink(list) + onLink(sends) <= maxQueue)
          continue;
        const rest = list.toSpliced(at, 1);
        const { size } = ways;
        if (ways.add(this.ofSorted(this.components.ownerOf(inbox), rest)).size > size) lists.push(rest);
      }
    }
    return [...ways];
  }

  private isFull(list: readonly number[], message: ComponentId): boolean {
    const { maxQueue } = this.rules.model;
    const link = this.messages.link(message);
    if (maxQueue === undefined || isControl(link) || this.isSet(link)) return false;
    return list.filter((other) => this.messages.shareLink(other, message)).length >= maxQueue;
  }

  private workOutAppend(inbox: ComponentId, message: ComponentId, receiver: Slot): number {
    const list = this.list(inbox);
    let result = FULL;
    if (this.isSet(this.messages.link(message)) && list.includes(message)) result = inbox;
    else if (!this.isFull(list, message)) {
      let at = list.length;
      for (; at > 0 && this.compare(list[at - 1], message) > 0; at--) list[at] = list[at - 1];
      list[at] = message;
      result = this.ofSorted(this.slots.nameOf(receiver), list);
    }
    this.appended.set(inbox, message, receiver, result);
    return result;
  }

  private workOutPlan(inbox: ComponentId): number {
    const { messages, rules, literal } = this;
    const owner = this.components.ownerOf(inbox);
    const list = this.list(inbox);
    const receives: number[] = [];
    const others: number[] = [];
    let replies = 0;
    let lossy = 0;
    let linkStart = 0;
    for (let at = 0; at < list.length; at++) {
      const message = list[at];
      const link = messages.link(message);
      const rest = (): number[] => list.toSpliced(at, 1);
      if (link === Link.reply) {
        replies++;
        continue;
      }
      if (messages.hasArrived(message)) {
        if (at === 0) receives.push(LinkEvent.receive, message, this.ofSorted(owner, rest()), 0);
        linkStart = at + 1;
        continue;
      }
      if (!messages.shareLink(list[linkStart], message)) linkStart = at;
      const position = at - linkStart;
      if (isLossy(link)) lossy++;
      // Whatever happens to one of two equal neighbours could as well happen to the other.
      if (position > 0 && list[at - 1] === message) continue;
      if (this.isSet(link)) receives.push(LinkEvent.receive, message, inbox, position);
      else if (literal && link !== Link.command) {
        if (position === 0) {
          const arrived = this.of(owner, [...rest(), messages.withArrival(message, true)]);
          others.push(LinkEvent.arrival, message, arrived, position);
        } else if (isUnordered(link)) {
          others.push(LinkEvent.reorder, message, this.ofSorted(owner, rest().toSpliced(at - 1, 0, message)), position);
        }
      } else if (position === 0 || isUnordered(link)) {
        receives.push(LinkEvent.receive, message, this.ofSorted(owner, rest()), position);
      } else if (link === Link.lossyFifo && rules.loss === "lazy") {
        const after = this.ofSorted(owner, list.toSpliced(linkStart, position + 1));
        receives.push(LinkEvent.receive, message, after, position);
      }
      if (isLossy(link) && rules.loss === "explicit") {
        others.push(LinkEvent.loss, message, this.ofSorted(owner, rest()), position);
      }
      if (rules.model.duplicates && !isControl(link) && !this.isSet(link) && !this.isFull(list, message)) {
        others.push(LinkEvent.duplicate, message, this.ofSorted(owner, list.toSpliced(at, 0, message)), position);
      }
    }
    const plan = this.plans.add([receives.length / ENTRY, others.length / ENTRY, replies, lossy]);
    this.plans.add(receives);
    this.plans.add(others);
    this.components.records[inbox * RECORD + NOTE] = plan;
    return plan;
  }
}
