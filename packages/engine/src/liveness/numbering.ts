import { Field, MOST_SLOTS, type Space, STRIDE, type State, Successors } from "@allways/kernel/search";
import { BUCKET, doubled } from "../search/buckets.ts";
import { IntList } from "./int-list.ts";

/** Numbers states from 0, in the order in which they are met. */
export class Numbering {
  count = 0;
  /** Keeps the reads of `touch` from being optimised away. */
  touched = 0;
  /** The third word of each is the state's number plus one. */
  private buckets = new Int32Array(BUCKET << 10);
  private mask = (1 << 10) - 1;
  private readonly components = new IntList();
  private readonly ends = new IntList();
  private readonly scratch = new Int32Array(MOST_SLOTS);

  /** With `exact` it keeps each state whole, and fingerprints only say where to look. `reserve` may refuse memory. */
  constructor(
    space: Space,
    first: State,
    private readonly exact: boolean,
    private readonly reserve: (bytes: number) => void,
  ) {
    const { vector, slots } = space.store;
    const standstill = new Successors();
    space.load(first);
    standstill.begin(vector.ids, slots.width);
    standstill.add(vector, 0, 0, 0, 0, 0);
    this.ends.push(0);
    this.numberOf(standstill, 0);
  }

  /** Reads the buckets of a batch ahead of `numberOf`, so that their cache misses overlap. */
  touch({ words, count }: Successors): void {
    const { buckets, mask } = this;
    let sum = 0;
    for (let index = 0; index < count; index++) sum |= buckets[BUCKET * (words[index * STRIDE + Field.high] & mask)];
    this.touched = sum;
  }

  /** The number of the state that a transition leads to. */
  numberOf(successors: Successors, index: number): number {
    if (4 * this.count > 3 * this.mask) this.grow();
    const { buckets, mask } = this;
    const low = successors.words[index * STRIDE + Field.low];
    const high = successors.words[index * STRIDE + Field.high];
    const state = this.exact ? this.scratch.subarray(0, successors.build(index, this.scratch)) : undefined;
    for (let bucket = high & mask; ; bucket = (bucket + 1) & mask) {
      const at = BUCKET * bucket;
      const number = buckets[at + 2] - 1;
      if (number < 0) {
        buckets[at] = low;
        buckets[at + 1] = high;
        buckets[at + 2] = ++this.count;
        if (state !== undefined) this.keep(state);
        return this.count - 1;
      }
      if (buckets[at] !== low || buckets[at + 1] !== high) continue;
      if (state === undefined || sameState(state, this.stateOf(number))) return number;
    }
  }

  /** Only an exact numbering knows this. */
  stateOf(number: number): State {
    return this.components.items.subarray(this.ends.items[number], this.ends.items[number + 1]);
  }

  private keep(state: State): void {
    for (let slot = 0; slot < state.length; slot++) this.components.push(state[slot]);
    this.ends.push(this.components.length);
  }

  private grow(): void {
    this.reserve(2 * this.buckets.byteLength);
    this.buckets = doubled(this.buckets);
    this.mask = 2 * this.mask + 1;
  }
}

export function sameState(one: State, other: State): boolean {
  for (let slot = Math.max(one.length, other.length) - 1; slot >= 0; slot--) {
    if ((slot < one.length ? one[slot] : 0) !== (slot < other.length ? other[slot] : 0)) return false;
  }
  return true;
}
