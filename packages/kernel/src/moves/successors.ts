import type { Fingerprint, State } from "../model.ts";
import { Flag } from "../step/outcome.ts";
import type { ComponentId } from "../store/components.ts";
import { enlarged } from "../store/ints.ts";
import { MOST_SLOTS, type Slot } from "../store/slots.ts";
import type { Vector } from "../store/vector.ts";

export const Move = {
  /** A process takes one of its offers alone. */
  offer: 0,
  rendezvous: 1,
  loss: 2,
  duplicate: 3,
  reorder: 4,
  arrival: 5,
  crash: 6,
  /** Under lazy loss, all that is still on lossy links is lost. */
  loseAll: 7,
  /** Under `Rules.keepsGoing`, the run leaves a failure behind. */
  recover: 8,
  restart: 9,
  /** See `Status.fault`. */
  ownFault: 10,
} as const;

/** Whether the move is a fault that runs a step of its process. */
export function isProcessFault(move: number): boolean {
  return move === Move.crash || move === Move.restart || move === Move.ownFault;
}

/** The words of one transition. */
export const Field = {
  /** The fingerprint of the state that it leads to. */
  low: 0,
  high: 1,
  /** See `Flag`. */
  flags: 2,
  move: 3,
  /** The slot of the process that moves: the sender in a rendezvous, and the receiver of a message. */
  process: 4,
  /** The index of the offer taken, or the position of a message on its link. */
  offer: 5,
  /** The message or the passed value. */
  taken: 6,
  /** The offset of the process's outcome in the memo's arena, or 0. */
  outcome: 7,
  partner: 8,
  partnerOffer: 9,
  partnerOutcome: 10,
  /** In `data`: the state that it starts from, and its pairs of a slot and a new component. */
  from: 11,
  changes: 12,
  changesEnd: 13,
} as const;
export const STRIDE = 14;

const scratch = new Int32Array(MOST_SLOTS);

/** A batch of transitions, from one state or many. A successor is kept as its changes, as most are never built. */
export class Successors {
  count: number = 0;
  words: Int32Array = new Int32Array(64 * STRIDE);
  /** States (a length, then the components) and changes. */
  data: Int32Array = new Int32Array(1024);
  used: number = 0;

  private from = 0;

  clear(): void {
    this.count = 0;
    this.used = 0;
  }

  get(index: number, field: number): number {
    return this.words[index * STRIDE + field];
  }

  /** Notes the state that the next transitions start from, and returns its offset in `data`. */
  begin(ids: Int32Array, width: number): number {
    const start = this.reserve(width + 1);
    const { data } = this;
    data[start] = width;
    for (let slot = 0; slot < width; slot++) data[start + 1 + slot] = ids[slot];
    this.from = start;
    return start;
  }

  /** Records the changes that `vector` has logged, and returns the offset of the new transition's words. */
  add(vector: Vector, flags: number, move: number, process: Slot, offer: number, taken: ComponentId): number {
    const { log, logged, ids } = vector;
    const start = this.reserve(logged);
    const { data } = this;
    for (let at = 0; at < logged; at += 2) {
      data[start + at] = log[at];
      data[start + at + 1] = ids[log[at]];
    }
    return this.seal(start, vector.low, vector.high, flags, move, process, offer, taken);
  }

  /** Adds a transition whose changes are all of `data` from `changes` on. */
  seal(
    changes: number,
    low: number,
    high: number,
    flags: number,
    move: number,
    process: Slot,
    offer: number,
    taken: ComponentId,
  ): number {
    const at = this.count++ * STRIDE;
    if (at + STRIDE > this.words.length) this.words = enlarged(this.words, at + STRIDE);
    const { words } = this;
    words[at + Field.low] = low;
    words[at + Field.high] = high;
    words[at + Field.flags] = flags;
    words[at + Field.move] = move;
    words[at + Field.process] = process;
    words[at + Field.offer] = offer;
    words[at + Field.taken] = taken;
    words[at + Field.outcome] = 0;
    words[at + Field.partner] = 0;
    words[at + Field.from] = this.from;
    words[at + Field.changes] = changes;
    words[at + Field.changesEnd] = this.used;
    return at;
  }

  /** What a transition leaves in a slot. */
  after(index: number, slot: Slot): number {
    const { words, data } = this;
    const end = words[index * STRIDE + Field.changesEnd];
    for (let at = words[index * STRIDE + Field.changes]; at < end; at += 2) if (data[at] === slot) return data[at + 1];
    return this.before(index, slot);
  }

  before(index: number, slot: Slot): number {
    const from = this.words[index * STRIDE + Field.from];
    return slot < this.data[from] ? this.data[from + 1 + slot] : 0;
  }

  copy(from: number, to: number): void {
    const { words } = this;
    if (from !== to)
      for (let field = 0; field < STRIDE; field++) words[to * STRIDE + field] = words[from * STRIDE + field];
  }

  /** Builds the state that a transition leads to, and returns its length without the zeros at its end. */
  build(index: number, into: Int32Array): number {
    const { words, data } = this;
    const from = words[index * STRIDE + Field.from];
    let length = data[from];
    for (let slot = 0; slot < length; slot++) into[slot] = data[from + 1 + slot];
    const end = words[index * STRIDE + Field.changesEnd];
    for (let at = words[index * STRIDE + Field.changes]; at < end; at += 2) {
      const slot = data[at];
      while (length <= slot) into[length++] = 0;
      into[slot] = data[at + 1];
    }
    while (length > 0 && into[length - 1] === 0) length--;
    return length;
  }

  /** A copy of the state that a transition leads to. */
  target(index: number): State {
    return scratch.slice(0, this.build(index, scratch));
  }

  /** Whether a bound or a limit cuts a transition off, so that it leads to no state. */
  isCut(index: number): boolean {
    return (this.words[index * STRIDE + Field.flags] & Flag.cut) !== 0;
  }

  /** Adds a transition that is known only by its target. */
  addState(state: State, { low, high }: Fingerprint, flags: number = 0): void {
    this.begin(state, state.length);
    this.seal(this.used, low, high, flags, Move.offer, 0, 0, 0);
  }

  /** Makes a transition also put `id` in a slot. `low` and `high` are what that XORs into the fingerprint. */
  amend(index: number, slot: Slot, id: ComponentId, low: number, high: number): void {
    const { words } = this;
    const at = index * STRIDE;
    const [first, end] = [words[at + Field.changes], words[at + Field.changesEnd]];
    let to = this.reserve(end - first + 2);
    const { data } = this;
    words[at + Field.changes] = to;
    for (let from = first; from < end; from += 2) {
      if (data[from] === slot) continue;
      data[to++] = data[from];
      data[to++] = data[from + 1];
    }
    data[to++] = slot;
    data[to++] = id;
    words[at + Field.changesEnd] = to;
    words[at + Field.low] ^= low;
    words[at + Field.high] ^= high;
  }

  /** Makes a transition lead to another state, which stands for the one that it led to. */
  redirect(index: number, ids: Int32Array, width: number, low: number, high: number): void {
    const { from, words } = this;
    const at = index * STRIDE;
    words[at + Field.from] = this.begin(ids, width);
    words[at + Field.changesEnd] = words[at + Field.changes];
    words[at + Field.low] = low;
    words[at + Field.high] = high;
    this.from = from;
  }

  reserve(count: number): number {
    const start = this.used;
    this.used += count;
    if (this.used > this.data.length) this.data = enlarged(this.data, this.used);
    return start;
  }
}
