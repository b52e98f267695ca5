/** Chunks hold this many states. Their pages cost nothing until they are touched. */
const CHUNK_BITS = 16;
const IN_CHUNK = (1 << CHUNK_BITS) - 1;

/** The parent of the initial state. */
export const NO_PARENT = -1;

/**
 * How each state was first reached: its parent, and the low word of its own fingerprint, which is enough to pick
 * it out among the parent's successors. Each thread has a trail, and a ref says in whose and where.
 */
export class Trail {
  readonly chunks: Int32Array[] = [];
  count: number = 0;

  constructor(
    private readonly thread: number,
    private readonly threads: number,
  ) {}

  add(parent: number, low: number): number {
    const index = this.count++;
    if ((index & IN_CHUNK) === 0) {
      if ((index + IN_CHUNK + 1) * this.threads >= 2 ** 32) throw new RangeError("there are too many states to number");
      this.chunks.push(new Int32Array(2 << CHUNK_BITS));
    }
    const chunk = this.chunks[index >>> CHUNK_BITS];
    chunk[2 * (index & IN_CHUNK)] = parent;
    chunk[2 * (index & IN_CHUNK) + 1] = low;
    return (index * this.threads + this.thread) | 0;
  }

  /** Follows `ref` back for as long as it is in this trail, adding to `lows`. Returns the ref at which it left. */
  trace(ref: number, lows: number[]): number {
    let at = ref;
    while (at !== NO_PARENT && this.threadOf(at) === this.thread) {
      const index = Math.floor((at >>> 0) / this.threads);
      const chunk = this.chunks[index >>> CHUNK_BITS];
      at = chunk[2 * (index & IN_CHUNK)];
      if (at !== NO_PARENT) lows.push(chunk[2 * (index & IN_CHUNK) + 1]);
    }
    return at;
  }

  threadOf(ref: number): number {
    return (ref >>> 0) % this.threads;
  }
}
