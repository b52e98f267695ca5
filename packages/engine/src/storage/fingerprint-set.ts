import { Field, Flag, STRIDE, type Successors } from "@allways/kernel/model";
import { Seen, type StateSet } from "./state-set.ts";

const FIRST_BUCKETS = 1 << 12;
/** Probing never wraps round; it runs on into these. */
const OVERFLOW = 1 << 12;
const MOST_BUCKETS = 2 ** 30 - OVERFLOW;
/** A small table is kept sparse for speed, and a large one full for its size. */
const LARGE = 1 << 23;
const CLOSED = 1;
const SCALE = 2 ** -32;
const MOST_SPINS = 1_000_000;

/**
 * A set of 63-bit fingerprints, by linear probing. A bucket is the high word, then the low word with the closed bit.
 * Buckets are in the order of the high word, so the table grows in place, in one sweep, into memory that was
 * reserved but not yet touched. Threads may add to it at once, but only one may grow it, while the others wait.
 */
export class FingerprintSet implements StateSet {
  /** Keeps the reads of `prefetch` from being optimised away. */
  prefetched: number = 0;

  private scale: number;
  /** Whether the search closes states, and so must not see one as open that another thread has closed. */
  private closes = false;

  constructor(
    public words: Int32Array = new Int32Array(2 * (FIRST_BUCKETS + OVERFLOW)),
    public buckets: number = FIRST_BUCKETS,
    private shared: boolean = false,
  ) {
    this.scale = buckets * SCALE;
  }

  get room(): number {
    return Math.floor(this.buckets * (this.buckets < LARGE ? 0.5 : 0.8));
  }

  get growth(): number {
    return 8 * (this.nextSize() - this.buckets);
  }

  addAll(batch: Successors, seen: Uint8Array): void {
    const { words, count } = batch;
    this.prefetch(words, Field.high, STRIDE, count);
    for (let index = 0; index < count; index++) {
      const at = index * STRIDE;
      const isCut = (words[at + Field.flags] & Flag.cut) !== 0;
      seen[index] = isCut ? Seen.cut : this.add(words[at + Field.low] & ~CLOSED || 2, words[at + Field.high] || 1);
    }
  }

  closeAll(fingerprints: Int32Array, count: number): void {
    this.closes = true;
    this.prefetch(fingerprints, 1, 2, count);
    for (let at = 0; at < 2 * count; at += 2) this.close(fingerprints[at] & ~CLOSED || 2, fingerprints[at + 1] || 1);
  }

  isOpen(low: number, givenHigh: number): boolean {
    const { words } = this;
    const high = givenHigh || 1;
    for (let at = 2 * (((high >>> 0) * this.scale) | 0); words[at] !== 0; at += 2) {
      if (words[at] === high && Atomics.load(words, at + 1) === (low & ~CLOSED || 2)) return true;
    }
    return false;
  }

  private prefetch(highs: Int32Array, first: number, stride: number, count: number): void {
    const { words, scale } = this;
    let sum = 0;
    for (let index = 0; index < count; index++) sum |= words[2 * (((highs[first + index * stride] >>> 0) * scale) | 0)];
    this.prefetched = sum;
  }

  private add(low: number, high: number): Seen {
    const { words } = this;
    for (let at = 2 * (((high >>> 0) * this.scale) | 0); ; at += 2) {
      let found = words[at];
      if (found === 0) {
        if (this.shared) found = Atomics.compareExchange(words, at, 0, high);
        else words[at] = high;
        if (found === 0) {
          words[at + 1] = low;
          return Seen.no;
        }
      }
      if (found !== high) continue;
      let rest = words[at + 1];
      if (this.shared && (rest === 0 || (this.closes && (rest & CLOSED) === 0))) rest = this.settled(at + 1);
      if ((rest & ~CLOSED) === low) return (rest & CLOSED) === 0 ? Seen.open : Seen.closed;
    }
  }

  private close(low: number, high: number): void {
    const { words } = this;
    for (let at = 2 * (((high >>> 0) * this.scale) | 0); words[at] !== 0; at += 2) {
      if (words[at] !== high || words[at + 1] !== low) continue;
      if (this.shared) Atomics.store(words, at + 1, low | CLOSED);
      else words[at + 1] = low | CLOSED;
      return;
    }
  }

  /** Follows the thread that grew the table. */
  resize(buckets: number): void {
    this.buckets = buckets;
    this.scale = buckets * SCALE;
  }

  /** Moves the table to shared memory with room to grow to `bytes`. */
  share(bytes: number): void {
    this.reserve(Math.min(Math.floor(bytes / 8), MOST_BUCKETS), this.buckets, SharedArrayBuffer);
    this.shared = true;
  }

  grow(): void {
    const buckets = this.nextSize();
    const fits = 2 * (buckets + OVERFLOW) <= this.words.length;
    if (buckets === this.buckets || (this.shared && !fits)) throw new RangeError("the table of states is full");
    if (!fits) this.reserve(Math.min(buckets < LARGE ? 4 * buckets : MOST_BUCKETS, MOST_BUCKETS), buckets, ArrayBuffer);
    const { words } = this;
    const end = 2 * (this.buckets + OVERFLOW);
    this.resize(buckets);
    // Reading a fresh page before writing it would cost two page faults.
    words.fill(0, end, 2 * (buckets + OVERFLOW));
    // Entries move up, into the part already swept. The few near the start that would not are put back last.
    const waiting: number[] = [];
    for (let at = end - 2; at >= 0; at -= 2) {
      const high = words[at];
      if (high === 0) continue;
      const low = words[at + 1];
      words[at] = words[at + 1] = 0;
      if (2 * (((high >>> 0) * this.scale) | 0) < at) waiting.push(high, low);
      else this.place(high, low);
    }
    for (let at = 0; at < waiting.length; at += 2) this.place(waiting[at], waiting[at + 1]);
  }

  private nextSize(): number {
    return Math.min(this.buckets * (this.buckets < LARGE / 2 ? 4 : this.buckets < 8 * LARGE ? 2 : 1.5), MOST_BUCKETS);
  }

  private place(high: number, low: number): void {
    const { words } = this;
    let at = 2 * (((high >>> 0) * this.scale) | 0);
    while (words[at] !== 0) at += 2;
    words[at] = high;
    words[at + 1] = low;
  }

  /** The system may refuse even untouched memory, so ask for less and less, down to `least`. */
  private reserve(wanted: number, least: number, Memory: new (bytes: number) => ArrayBufferLike): void {
    for (let buckets = Math.max(wanted, least); ; buckets = Math.max(buckets >> 1, least)) {
      try {
        const words = new Int32Array(new Memory(8 * (buckets + OVERFLOW)));
        words.set(this.words.subarray(0, 2 * (this.buckets + OVERFLOW)));
        this.words = words;
        return;
      } catch (error) {
        if (!(error instanceof RangeError) || buckets === least) throw error;
      }
    }
  }

  /** Another thread writes a bucket's second word just after its first. If it died between, give up waiting. */
  private settled(at: number): number {
    let word = Atomics.load(this.words, at);
    for (let spins = 0; word === 0 && spins < MOST_SPINS; spins++) word = Atomics.load(this.words, at);
    return word;
  }
}
