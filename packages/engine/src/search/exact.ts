import { enlarged, Field, MOST_SLOTS, type Successors } from "@allways/kernel/search";
import { BUCKET, doubled } from "./buckets.ts";
import { Seen, type Visited } from "./visited.ts";

/** Keeps every state whole. Fingerprints only say where to look. */
export class ExactStates implements Visited {
  touched: number = 0;

  /** The third word of each is the offset of the state, which is negated once it is closed. */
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
    this.buckets = doubled(this.buckets);
    this.mask = 2 * this.mask + 1;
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
