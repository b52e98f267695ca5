import type { Store } from "@allways/kernel/dependencies";
import { enlarged, MOST_SLOTS } from "@allways/kernel/model";
import type { StateQueue } from "../storage/state-queue.ts";

/** States on their way to another thread, under the giver's ids, with the components that it has not sent before. */
export interface StateBatch {
  readonly depth: number;
  /** For each state: its ref, a count, and that many components. */
  readonly states: Int32Array;
  /** For each new component: its id and its length in `bytes`. */
  readonly components: Int32Array;
  readonly bytes: Uint8Array;
}

/** Translates states between this thread's tables and those of the others. */
export class StateBatches {
  /** For each other thread, by our id: 1 if it has been sent. */
  private readonly sent: Int32Array[] = [];
  /** For each other thread, by its id: our id, and our slot. */
  private readonly received: Int32Array[] = [];
  private readonly ids = new Int32Array(MOST_SLOTS);

  constructor(private readonly store: Store) {}

  pack(from: StateQueue, count: number, to: number): StateBatch {
    const { ids, store } = this;
    let sent = this.sent[to] ?? new Int32Array(0);
    if (sent.length < store.components.count) sent = enlarged(sent, store.components.count);
    this.sent[to] = sent;
    let states: Int32Array = new Int32Array(8 * count);
    let used = 0;
    const components: number[] = [];
    const pieces: Uint8Array[] = [];
    for (let left = Math.min(count, from.size); left > 0; left--) {
      const length = from.take(ids, 0);
      if (used + length + 2 > states.length) states = enlarged(states, used + length + 2);
      const start = used;
      used += 2;
      for (let slot = 0; slot < length; slot++) {
        const id = ids[slot];
        if (id === 0) continue;
        states[used++] = id;
        if (sent[id] === 1) continue;
        sent[id] = 1;
        const bytes = store.components.bytesOf(id);
        pieces.push(bytes);
        components.push(id, bytes.length);
      }
      states[start] = from.ref;
      states[start + 1] = used - start - 2;
    }
    const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
    for (let at = 0, start = 0; at < pieces.length; start += pieces[at++].length) bytes.set(pieces[at], start);
    return { depth: from.depth, states: states.slice(0, used), components: Int32Array.from(components), bytes };
  }

  unpack({ depth, states, components, bytes }: StateBatch, from: number, into: StateQueue): void {
    const { ids, store } = this;
    let known = this.received[from] ?? new Int32Array(0);
    for (let at = 0, start = 0; at < components.length; start += components[at + 1], at += 2) {
      const theirs = components[at];
      if (2 * theirs + 2 > known.length) known = enlarged(known, 2 * theirs + 2);
      known[2 * theirs] = store.components.adopt(bytes, start, components[at + 1]);
      known[2 * theirs + 1] = store.slotOf(known[2 * theirs]);
    }
    this.received[from] = known;
    for (let start = 0; start < states.length; start += 2 + states[start + 1]) {
      let length = 0;
      for (let at = start + 2; at < start + 2 + states[start + 1]; at++) {
        const slot = known[2 * states[at] + 1];
        while (length <= slot) ids[length++] = 0;
        ids[slot] = known[2 * states[at]];
      }
      into.add(ids, length, states[start], depth);
    }
  }
}
