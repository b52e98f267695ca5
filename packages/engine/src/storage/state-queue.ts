import { MOST_SLOTS, type Successors } from "@allways/kernel/model";
import type { NewStates, StateRef } from "./state-set.ts";

const FIRST_CHUNK = 1 << 10;
const LARGEST_CHUNK = 1 << 18;
/** Marks a half-word that is followed by the upper bits of its number. */
const WIDE = 0x8000;

/** A state's fields are these, then its slots. */
const Head = { upperRef: 0, depth: 1 } as const;
const HEAD = 2;
const MASK_BITS = 16;

const scratch = new Int32Array(MOST_SLOTS);

/** States that wait to be expanded. */
export interface StateQueue {
  readonly size: number;
  /** Of the state that was last taken. */
  readonly ref: StateRef;
  readonly depth: number;
  addAll(batch: Successors, states: NewStates): void;
  add(ids: Int32Array, length: number, ref: StateRef, depth: number): void;
  /** Writes the next state to `into` from `start`, and returns its length. */
  take(into: Int32Array, start: number): number;
}

/**
 * A queue in memory, or for depth-first search a stack. Neighbours in a queue are much alike, so each state is a mask
 * of the fields in which it differs from the one before, and those fields.
 */
export class DeltaQueue implements StateQueue {
  size: number = 0;
  ref: StateRef = 0;
  depth: number = 0;

  private readonly chunks: Uint16Array[] = [new Uint16Array(FIRST_CHUNK)];
  /** Where each chunk but the last ends. */
  private readonly ends: number[] = [];
  private readonly starts: number[] = [];
  private end = 0;
  private next = 0;
  /** The fields of the states last added and last taken. In a stack they stay zero. */
  private readonly added = new Int32Array(HEAD + MOST_SLOTS);
  private readonly taken = new Int32Array(HEAD + MOST_SLOTS);

  /** Queues that share `spares` hand their emptied chunks on, which saves the system clearing new ones. */
  constructor(
    private readonly isStack: boolean,
    private readonly spares: Uint16Array[] = [],
  ) {}

  addAll(batch: Successors, { count, indexes, refs, depths }: NewStates): void {
    for (let at = 0; at < count; at++) this.add(scratch, batch.build(indexes[at], scratch), refs[at], depths[at]);
  }

  add(ids: Int32Array, length: number, ref: StateRef, depth: number): void {
    const { added, isStack } = this;
    const chunk = this.chunkWithRoom(3 * length + 8);
    let at = this.end;
    if (isStack) this.starts.push(at);
    chunk[at++] = length;
    chunk[at++] = ref;
    for (let field = 0; field < HEAD + length; ) {
      const maskAt = at++;
      let mask = 0;
      for (let bit = 0; bit < MASK_BITS && field < HEAD + length; bit++, field++) {
        const number = field >= HEAD ? ids[field - HEAD] : field === Head.depth ? depth : ref >>> 16;
        if (number === added[field]) continue;
        if (!isStack) added[field] = number;
        mask |= 1 << bit;
        if (number < WIDE) chunk[at++] = number;
        else {
          chunk[at++] = number | WIDE;
          chunk[at++] = number >>> 15;
        }
      }
      chunk[maskAt] = mask;
    }
    this.end = at;
    this.size++;
  }

  take(into: Int32Array, start: number): number {
    const { taken, isStack } = this;
    this.size--;
    const chunk = isStack ? this.seekLast() : this.seekFirst();
    let at = this.next;
    const length = chunk[at++];
    const lowerRef = chunk[at++];
    for (let first = 0; first < HEAD + length; first += MASK_BITS) {
      for (let mask = chunk[at++]; mask !== 0; mask &= mask - 1) {
        let number = chunk[at++];
        if (number >= WIDE) number = (number - WIDE) | (chunk[at++] << 15);
        taken[first + 31 - Math.clz32(mask & -mask)] = number;
      }
    }
    for (let slot = 0; slot < length; slot++) into[start + slot] = taken[HEAD + slot];
    this.ref = lowerRef | (taken[Head.upperRef] << 16);
    this.depth = taken[Head.depth];
    if (isStack) for (let field = 0; field < HEAD + length; field++) taken[field] = 0;
    this.next = at;
    return length;
  }

  private chunkWithRoom(room: number): Uint16Array {
    const last = this.chunks[this.chunks.length - 1];
    if (this.end + room <= last.length) return last;
    const size = Math.max(Math.min(4 * last.length, LARGEST_CHUNK), room);
    const chunk = (size === LARGEST_CHUNK && this.spares.pop()) || new Uint16Array(size);
    this.ends.push(this.end);
    this.chunks.push(chunk);
    this.end = 0;
    return chunk;
  }

  private release(chunk: Uint16Array | undefined): void {
    if (chunk?.length === LARGEST_CHUNK) this.spares.push(chunk);
  }

  private seekFirst(): Uint16Array {
    while (this.ends.length > 0 && this.next === this.ends[0]) {
      this.release(this.chunks.shift());
      this.ends.shift();
      this.next = 0;
    }
    return this.chunks[0];
  }

  private seekLast(): Uint16Array {
    while (this.end === 0) {
      this.release(this.chunks.pop());
      this.end = this.ends.pop() as number;
    }
    this.end = this.next = this.starts.pop() as number;
    return this.chunks[this.chunks.length - 1];
  }
}
