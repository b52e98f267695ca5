import { type ComponentId, type Dependencies, isLossy, RECORD, type Store } from "@allways/kernel/dependencies";
import {
  Arena,
  Ending,
  Field,
  type Fingerprint,
  MOST_SLOTS,
  type Model,
  type Successors,
  TripleMap,
} from "@allways/kernel/model";
import { Expansion, ReducedModel } from "../../explore/reduced-model.ts";

/** How many of the latest states with the same local states a new one is compared with. */
const MOST_COMPARED = 24;
const MOST_WORDS = 1 << 25;
/** The words of an entry, before its state. */
const Entry = { next: 0, low: 1, high: 2, length: 3, state: 4 } as const;

/**
 * Leaves out a state if another has the same local states and, on lossy links, more messages (Abdulla and Jonsson,
 * "Verifying programs with unreliable channels", 1996). The larger simulates the smaller, since it can lose the rest, and
 * no property can see a link. So a transition to the smaller is redirected to the larger, and a smaller one that is queued
 * already is not expanded.
 *
 * A run can end only once its lossy links are empty, so such a state is never left out. Nor is one to which a stubborn set
 * has left the transitions that it postponed. The cycle proviso can't look ahead past this reduction.
 */
export class Subsumption extends ReducedModel {
  /** How many transitions and states it has left out. */
  hits: number = 0;
  isOff: boolean = false;

  private readonly entries = new Arena();
  /** By the fingerprint of a state without its inboxes, the latest entry. */
  private readonly latest = new TripleMap();
  private readonly mustExpand = new TripleMap();
  /** By a pair of inboxes, 1 if the first is the second but for losses, and 2 if not. */
  private readonly inclusions = new TripleMap();
  private readonly ids = new Int32Array(MOST_SLOTS);
  private isSkipped = false;
  private keyLow = 0;
  private keyHigh = 0;

  /** Where timeouts wait for all else, what is on a link decides whether they fire. */
  static suit({ store: { rules }, expander }: Dependencies): boolean {
    return rules.loss === "lazy" && rules.model.timeouts !== "idle" && expander.communication.hasLossySends;
  }

  constructor(
    inner: Model,
    private readonly store: Store,
  ) {
    super(inner);
  }

  override get hasPostponed(): boolean {
    return !this.isSkipped && super.hasPostponed;
  }

  override expand(out: Successors, expansion: Expansion = Expansion.usual): Ending {
    if (this.isOff) return super.expand(out, expansion);
    const { vector, slots } = this.store;
    const isExempt = expansion === Expansion.full || this.mustExpand.get(vector.low, vector.high, 0) !== 0;
    this.isSkipped =
      !isExempt &&
      this.setKey(vector.ids, slots.width) &&
      this.findLarger(vector.ids, slots.width, vector, false) !== 0;
    if (this.isSkipped) {
      this.hits++;
      return Ending.none;
    }
    const first = out.count;
    const ending = super.expand(out, expansion);
    for (let index = first; index < out.count; index++) {
      if (!out.isCut(index)) this.subsume(out, index);
      if (super.hasPostponed) this.mustExpand.set(out.get(index, Field.low), out.get(index, Field.high), 0, 1);
    }
    return ending;
  }

  private subsume(out: Successors, index: number): void {
    const { ids, entries } = this;
    const length = out.build(index, ids);
    if (!this.setKey(ids, length)) return;
    const [low, high] = [out.get(index, Field.low), out.get(index, Field.high)];
    const larger = this.findLarger(ids, length, { low, high }, true);
    if (larger !== 0) {
      const { words } = entries;
      if (words[larger + Entry.low] === low && words[larger + Entry.high] === high) return;
      this.hits++;
      out.redirect(
        index,
        words.subarray(larger + Entry.state),
        words[larger + Entry.length],
        words[larger + Entry.low],
        words[larger + Entry.high],
      );
      return;
    }
    if (entries.length > MOST_WORDS) {
      entries.clear();
      this.latest.clear();
    }
    const entry = entries.add([this.latest.get(this.keyLow, this.keyHigh, 0), low, high, length]);
    const state = entries.reserve(length);
    for (let slot = 0; slot < length; slot++) entries.words[state + slot] = ids[slot];
    this.latest.set(this.keyLow, this.keyHigh, 0, entry);
  }

  /** Returns false if the state has nothing on a lossy link. */
  private setKey(ids: Int32Array, length: number): boolean {
    const { slots, components, inboxes } = this.store;
    let hasLossy = false;
    this.keyLow = this.keyHigh = 0;
    for (let slot = 0; slot < length; slot++) {
      const id = ids[slot];
      if (id === 0) continue;
      if (slots.isInbox(slot)) hasLossy ||= inboxes.hasLossy(id);
      else {
        this.keyLow ^= components.records[id * RECORD];
        this.keyHigh ^= components.records[id * RECORD + 1];
      }
    }
    return hasLossy;
  }

  /** The entry of a state that holds all that this one does, or 0. */
  private findLarger(ids: Int32Array, length: number, { low, high }: Fingerprint, mayBeEqual: boolean): number {
    const { words } = this.entries;
    let entry = this.latest.get(this.keyLow, this.keyHigh, 0);
    for (let left = MOST_COMPARED; entry !== 0 && left > 0; left--, entry = words[entry + Entry.next]) {
      const isEqual = words[entry + Entry.low] === low && words[entry + Entry.high] === high;
      if (isEqual ? mayBeEqual : this.isWithin(ids, length, entry)) return entry;
    }
    return 0;
  }

  private isWithin(ids: Int32Array, length: number, entry: number): boolean {
    const { words } = this.entries;
    const theirs = words[entry + Entry.length];
    for (let slot = Math.max(length, theirs) - 1; slot >= 0; slot--) {
      const smaller = slot < length ? ids[slot] : 0;
      const larger = slot < theirs ? words[entry + Entry.state + slot] : 0;
      if (smaller !== larger && !(larger !== 0 && this.store.slots.isInbox(slot) && this.isLeftOf(smaller, larger)))
        return false;
    }
    return true;
  }

  /** Whether losses can turn one inbox into the other. Both list their messages in the same order. */
  private isLeftOf(smaller: ComponentId, larger: ComponentId): boolean {
    const { inclusions } = this;
    let known = inclusions.get(smaller, larger, 0);
    if (known === 0) {
      const { inboxes, messages } = this.store;
      const wanted = inboxes.list(smaller);
      let next = 0;
      const fits = inboxes
        .list(larger)
        .every((message) => (message === wanted[next] ? ++next : isLossy(messages.link(message))));
      known = fits && next === wanted.length ? 1 : 2;
      if (inclusions.size > MOST_WORDS >> 4) inclusions.clear();
      inclusions.set(smaller, larger, 0, known);
    }
    return known === 1;
  }
}
