import { Arena, Field, type Successors } from "@allways/kernel/model";
import type { NewStates, StateRef } from "./state-set.ts";

/** Chunks hold this many states. Their pages cost nothing until they are touched. */
const CHUNK_BITS = 16;
const IN_CHUNK = (1 << CHUNK_BITS) - 1;
/** The lowest bits of a state's word say how far its parent is past that of the state before, or that it is listed. */
const LISTED = 15;
/** A state whose index has none of these bits has its parent listed, so that no lookup goes back far. */
const IN_BLOCK = 63;

/** The bits of a fingerprint's low word that a table keeps. */
export const KEPT_BITS = ~LISTED;
/** The parent of the initial state. */
export const NO_PARENT = -1;

/** How each state was first reached. Each thread has a table, and a ref says in whose and where. */
export interface ParentTable {
  /** Gives each of the states its ref. */
  addAll(batch: Successors, states: NewStates): void;
  /** Follows `ref` back for as long as it is in this table, adding to `lows`. Returns the ref at which it left. */
  trace(ref: StateRef, lows: number[]): StateRef;
}

/** Little over four bytes a state: its parent, and enough of its fingerprint to pick it out among the parent's successors. */
export class CompactParents implements ParentTable {
  private readonly chunks: Int32Array[] = [];
  private readonly listed = new Arena();
  /** For each block, the offset in `listed` of its first parent, counted from 1. */
  private readonly blocks = new Arena();
  private count = 0;
  private lastParent = 0;

  constructor(
    private readonly thread: number = 0,
    private readonly threads: number = 1,
  ) {}

  addAll(batch: Successors, { count, indexes, parents, refs }: NewStates): void {
    for (let at = 0; at < count; at++) refs[at] = this.add(parents[at], batch.get(indexes[at], Field.low));
  }

  add(parent: StateRef, low: number): number {
    const { threads } = this;
    const index = this.count++;
    if ((index & IN_CHUNK) === 0) {
      if ((index + IN_CHUNK + 1) * threads >= 2 ** 32) throw new RangeError("there are too many states to number");
      this.chunks.push(new Int32Array(1 << CHUNK_BITS));
    }
    const distance = (parent - this.lastParent) | 0;
    let step = (distance / threads) | 0;
    if (step < 0 || step >= LISTED || step * threads !== distance || (index & IN_BLOCK) === 0) {
      step = LISTED;
      const offset = this.listed.add([parent]);
      if ((index & IN_BLOCK) === 0) this.blocks.add([offset]);
    }
    this.lastParent = parent;
    this.chunks[index >>> CHUNK_BITS][index & IN_CHUNK] = (low & KEPT_BITS) | step;
    return (index * threads + this.thread) | 0;
  }

  trace(ref: StateRef, lows: number[]): number {
    let at = ref;
    while (at !== NO_PARENT && (at >>> 0) % this.threads === this.thread) {
      const index = Math.floor((at >>> 0) / this.threads);
      at = this.parentOf(index);
      if (at !== NO_PARENT) lows.push(this.wordOf(index) & KEPT_BITS);
    }
    return at;
  }

  private wordOf(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][index & IN_CHUNK];
  }

  private parentOf(index: number): number {
    const first = index - (index & IN_BLOCK);
    let offset = this.blocks.words[1 + first / (IN_BLOCK + 1)];
    let parent = 0;
    for (let at = first; at <= index; at++) {
      const step = this.wordOf(at) & LISTED;
      parent = step === LISTED ? this.listed.words[offset++] : (parent + step * this.threads) | 0;
    }
    return parent;
  }
}
