import { Field, MOST_SLOTS, type State, type Successors } from "@allways/kernel/model";
import { IntList } from "./int-list.ts";
import { Seen, type StateSet } from "./state-set.ts";

/** A bucket is a fingerprint's two words, and the state's number plus one, which is negated once it is closed. */
const BUCKET = 3;
const FIRST_BUCKETS = 1 << 10;

/** The number in `NumberedSet.numbers` of a transition that is cut off. */
export const CUT = -1;

/** Numbers states from 0, in the order in which they are added. */
export class NumberedSet implements StateSet {
  count: number = 0;
  /** For each transition of the last batch, the number of its target. */
  numbers: Int32Array = new Int32Array(0);
  /** Keeps the reads that prefetch buckets from being optimised away. */
  prefetched: number = 0;

  private buckets = new Int32Array(BUCKET * FIRST_BUCKETS);
  private mask = FIRST_BUCKETS - 1;
  private readonly components = new IntList();
  private readonly ends = new IntList();
  private readonly scratch = new Int32Array(MOST_SLOTS);

  /** With `exact` it keeps each state whole, and fingerprints only say where to look. */
  constructor(private readonly exact: boolean) {
    this.ends.push(0);
  }

  get room(): number {
    return 3 * (this.mask >> 2);
  }

  get growth(): number {
    return 2 * this.buckets.byteLength + this.components.items.byteLength;
  }

  addAll(batch: Successors, seen: Uint8Array): void {
    const { buckets, mask } = this;
    if (this.numbers.length < batch.count) this.numbers = new Int32Array(2 * batch.count);
    for (let index = 0; index < batch.count; index++)
      this.prefetched |= buckets[BUCKET * (batch.get(index, Field.high) & mask)];
    for (let index = 0; index < batch.count; index++) {
      const known = this.count;
      const entry = batch.isCut(index) ? 0 : this.add(batch, index);
      this.numbers[index] = Math.abs(entry) - 1;
      seen[index] = entry === 0 ? Seen.cut : entry > known ? Seen.no : entry > 0 ? Seen.open : Seen.closed;
    }
  }

  /** To close another state with the same fingerprint too only makes a search more cautious. */
  closeAll(fingerprints: Int32Array, count: number): void {
    const { buckets, mask } = this;
    for (let index = 0; index < count; index++) {
      const low = fingerprints[2 * index];
      const high = fingerprints[2 * index + 1];
      for (let bucket = high & mask; buckets[BUCKET * bucket + 2] !== 0; bucket = (bucket + 1) & mask) {
        const at = BUCKET * bucket;
        if (buckets[at] === low && buckets[at + 1] === high) buckets[at + 2] = -Math.abs(buckets[at + 2]);
      }
    }
  }

  isOpen(low: number, high: number): boolean {
    return this.buckets[this.find(low, high, -1) + 2] > 0;
  }

  grow(): void {
    const old = this.buckets;
    const buckets = new Int32Array(2 * old.length);
    const mask = 2 * this.mask + 1;
    for (let from = 0; from < old.length; from += BUCKET) {
      if (old[from + 2] === 0) continue;
      let bucket = old[from + 1] & mask;
      while (buckets[BUCKET * bucket + 2] !== 0) bucket = (bucket + 1) & mask;
      for (let word = 0; word < BUCKET; word++) buckets[BUCKET * bucket + word] = old[from + word];
    }
    this.buckets = buckets;
    this.mask = mask;
  }

  /** Only an exact set knows this. */
  stateOf(number: number): State {
    return this.components.items.subarray(this.ends.items[number], this.ends.items[number + 1]);
  }

  /** Returns the third word of the target's bucket. */
  private add(batch: Successors, index: number): number {
    const { buckets } = this;
    const length = this.exact ? batch.build(index, this.scratch) : -1;
    const at = this.find(batch.get(index, Field.low), batch.get(index, Field.high), length);
    if (buckets[at + 2] === 0) {
      buckets[at] = batch.get(index, Field.low);
      buckets[at + 1] = batch.get(index, Field.high);
      buckets[at + 2] = ++this.count;
      if (this.exact) this.keep(length);
    }
    return buckets[at + 2];
  }

  /** The bucket that holds a state, or the empty one that would. Unless `length` is negative, the state is in `scratch`. */
  private find(low: number, high: number, length: number): number {
    const { buckets, mask } = this;
    for (let bucket = high & mask; ; bucket = (bucket + 1) & mask) {
      const at = BUCKET * bucket;
      if (buckets[at + 2] === 0) return at;
      if (buckets[at] !== low || buckets[at + 1] !== high) continue;
      if (length < 0 || this.equals(Math.abs(buckets[at + 2]) - 1, length)) return at;
    }
  }

  private equals(number: number, length: number): boolean {
    const start = this.ends.items[number];
    if (this.ends.items[number + 1] - start !== length) return false;
    for (let slot = 0; slot < length; slot++)
      if (this.components.items[start + slot] !== this.scratch[slot]) return false;
    return true;
  }

  private keep(length: number): void {
    if (this.components.length + length >= 2 ** 31) throw new RangeError("the exact store is full");
    for (let slot = 0; slot < length; slot++) this.components.push(this.scratch[slot]);
    this.ends.push(this.components.length);
  }
}
