import { EFFECT, Effect, OUTCOME_HEAD } from "../step/outcome.ts";
import type { ComponentId } from "../store/components.ts";
import { type Arena, TripleMap } from "../store/ints.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

const MOST_KNOWN = 1 << 18;
const NOTHING: readonly (readonly number[])[] = [[]];

/**
 * Under lazy loss a bounded link is kept as full as it can be, since a state with more messages on lossy links can do
 * all that one with fewer can. A send that finds the link full is then dropped, or takes the place of any old message.
 */
export class FullLinkLosses {
  private readonly known = new TripleMap();
  private ways: (readonly ComponentId[])[] = [[]];

  constructor(
    private readonly store: Store,
    private readonly outcomes: Arena,
  ) {}

  /** Each way to lose old messages just before a step, as pairs of an inbox's slot and what is left in it. */
  before(process: Slot, outcome: number, ownInbox: number): readonly (readonly number[])[] {
    const { slots } = this.store;
    const { words } = this.outcomes;
    let all = NOTHING;
    for (let at = outcome + OUTCOME_HEAD, end = at + EFFECT * words[outcome + 2]; at < end; at += EFFECT) {
      if (words[at] !== Effect.send) continue;
      const receiver = words[at + 1];
      const inbox = receiver === process && ownInbox >= 0 ? ownInbox : this.store.inboxOf(receiver);
      const ways = inbox === 0 ? [] : this.waysFor(outcome, receiver, inbox);
      const slot = slots.inboxOf[receiver];
      if (ways.length < 2 || all[0].some((word, index) => index % 2 === 0 && word === slot)) continue;
      all = all.flatMap((changes) => ways.map((left) => [...changes, slot, left]));
    }
    return all;
  }

  private waysFor(outcome: number, receiver: Slot, inbox: ComponentId): readonly ComponentId[] {
    const index = this.known.get(outcome, inbox, 0);
    if (index !== 0) return this.ways[index];
    if (this.known.size > MOST_KNOWN) {
      this.known.clear();
      this.ways = [[]];
    }
    const { words } = this.outcomes;
    const sends: ComponentId[] = [];
    for (let at = outcome + OUTCOME_HEAD, end = at + EFFECT * words[outcome + 2]; at < end; at += EFFECT) {
      if (words[at] === Effect.send && words[at + 1] === receiver) sends.push(words[at + 2]);
    }
    const ways = this.store.inboxes.waysToFit(inbox, sends);
    this.known.set(outcome, inbox, 0, this.ways.push(ways) - 1);
    return ways;
  }
}
