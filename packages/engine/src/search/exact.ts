import { enlarged, Field, MOST_SLOTS, type Successors } from "@allways/kernel/search";
import { Seen, type Visited } from "./visited.ts";

/** A bucket is the fingerprint's two words, and the offset of the state, which is negated once it is closed. */
const BUCKET = 3;

/** Keeps every state whole. Fingerprints only say where to look. */
export class ExactStates implements Visited {
  touched: number = 0;

  private buckets = new Int32Array(BUCKET << 12);
  private mask = (1 << 12) - 1;
  /** Each state is its length, then its components. */
  private states: Int32Array = new Int32Array(1 << 12);
  private used = 1;
  private readonly scratch = new Int32Array(MOST_SLOTS);

  get room(): number {
    return this.mask >> 1;
  }

  get growth(): number {
    return 2 * this.buckets.byteLength + this.states.byteLength;
  }

  touch(successors: Successors): void {
    for (let index = 0; index < successors.count; index++) this.touchOne(successors.get(index, Field.high));
  }

  touchOne(high: number): void {
    this.touched |= this.buckets[BUCKET * (high & this.mask)];
  }

  add(successors: Successors, index: number): Seen {
    const { buckets, mask } = this;
    const low = successors.get(index, Field.low);
    const high = successors.get(index, Field.high);
    const length = successors.build(index, this.scratch);
    for (let bucket = high & mask; ; bucket = (bucket + 1) & mask) {
      const at = BUCKET * bucket;
      const offset = buckets[at + 2];
      if (offset === 0) {
        buckets[at] = low;
        buckets[at + 1] = high;
        buckets[at + 2] = this.keep(length);
        return Seen.no;
      }
      if (buckets[at] === low && buckets[at + 1] === high && this.equals(Math.abs(offset), length)) {
        return offset > 0 ? Seen.open : Seen.closed;
      }
    }
  }

  /** Closing another state with the same fingerprint too can only weaken the reduction. */
  close(low: number, high: number): void {
    const { buckets, mask } = this;
    for (let bucket = high & mask; buckets[BUCKET * bucket + 2] !== 0; bucket = (bucket + 1) & mask) {
      const at = BUCKET * bucket;
      if (buckets[at] === low && buckets[at + 1] === high) buckets[at + 2] = -Math.abs(buckets[at + 2]);
    }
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

  private equals(offset: number, length: number): boolean {
    const { states, scratch } = this;
    if (states[offset] !== length) return false;
    for (let slot = 0; slot < length; slot++) if (states[offset + 1 + slot] !== scratch[slot]) return false;
    return true;
  }

  private keep(length: number): number {
    const offset = this.used;
    this.used += length + 1;
    if (this.used >= 2 ** 31) throw new RangeError("the exact store is full");
    if (this.used > this.states.length) this.states = enlarged(this.states, this.used);
    this.states[offset] = length;
    for (let slot = 0; slot < length; slot++) this.states[offset + 1 + slot] = this.scratch[slot];
    return offset;
  }
}
