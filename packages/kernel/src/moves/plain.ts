import { EFFECT, Effect, OUTCOME_HEAD } from "../step/outcome.ts";
import type { Traffic } from "../step/traffic.ts";
import { MENTIONS, RECORD } from "../store/components.ts";
import type { Arena } from "../store/ints.ts";
import type { Store } from "../store/store.ts";
import { Field, Move, type Successors } from "./successors.ts";

/** Most transitions only move one process, and send or use cells. They are written straight out, and the state is left alone. */
export class PlainMoves {
  constructor(
    private readonly store: Store,
    private readonly outcomes: Arena,
    private readonly traffic: Traffic,
  ) {}

  /** Adds an outcome that has `Flag.plain`. `inbox` is what the process leaves there, or negative if it takes nothing. */
  add(
    out: Successors,
    process: number,
    offer: number,
    taken: number,
    outcome: number,
    inbox: number,
    flags: number,
  ): void {
    const { vector, slots, components } = this.store;
    const { ids } = vector;
    const { records } = components;
    const { words } = this.outcomes;
    const local = words[outcome + 1];
    const changes = out.reserve(inbox < 0 ? 2 : 4);
    const { data } = out;
    data[changes] = process;
    data[changes + 1] = local;
    const old = ids[process] * RECORD;
    let low = vector.low ^ records[old] ^ records[local * RECORD];
    let high = vector.high ^ records[old + 1] ^ records[local * RECORD + 1];
    if (inbox >= 0) {
      const slot = slots.inboxOf[process];
      data[changes + 2] = slot;
      data[changes + 3] = inbox;
      const before = ids[slot] * RECORD;
      low ^= records[before] ^ records[inbox * RECORD];
      high ^= records[before + 1] ^ records[inbox * RECORD + 1];
    }
    const at = out.seal(changes, low, high, flags, Move.offer, process, offer, taken);
    out.words[at + Field.outcome] = outcome;
    if (words[outcome + 2] > 0) this.addSends(out, at, process, outcome);
  }

  /** Extends the last transition, whose words are at `at`. */
  private addSends(out: Successors, at: number, process: number, outcome: number): void {
    const { vector, slots, locals, inboxes, components } = this.store;
    const { ids } = vector;
    const { words } = this.outcomes;
    let used = out.reserve(2 * words[outcome + 2]);
    const { data } = out;
    let low = 0;
    let high = 0;
    for (let send = outcome + OUTCOME_HEAD, end = send + EFFECT * words[outcome + 2]; send < end; send += EFFECT) {
      const receiver = words[send + 1];
      if (this.traffic.byKinds) this.traffic.noteSend(process, receiver, words[send + 2]);
      if (locals.profile(ids[receiver]).finished) continue;
      const slot = slots.inboxOf[receiver];
      let before = ids[slot];
      if (data[used - 2] === slot) {
        used -= 2;
        before = data[used + 1];
      }
      const after = inboxes.append(before, words[send + 2], receiver);
      const { records } = components;
      low ^= records[before * RECORD] ^ records[after * RECORD];
      high ^= records[before * RECORD + 1] ^ records[after * RECORD + 1];
      data[used++] = slot;
      data[used++] = after;
    }
    out.used = used;
    out.words[at + Field.changesEnd] = used;
    out.words[at + Field.low] ^= low;
    out.words[at + Field.high] ^= high;
  }

  /** Whether an outcome with `Flag.onlyCells` leaves the same names in every cell, and so makes no garbage. */
  keepsNames(outcome: number): boolean {
    const { words } = this.outcomes;
    const last = outcome + OUTCOME_HEAD + EFFECT * (words[outcome + 2] - 1);
    if (words[last] !== Effect.write) return true;
    const { records } = this.store.components;
    const before = this.store.vector.ids[words[last + 1]];
    return records[before * RECORD + MENTIONS] === records[words[last + 2] * RECORD + MENTIONS];
  }

  /** Adds an outcome that `keepsNames`. */
  addAccess(out: Successors, process: number, offer: number, outcome: number, flags: number): void {
    const { words } = this.outcomes;
    const local = words[outcome + 1];
    const last = outcome + OUTCOME_HEAD + EFFECT * (words[outcome + 2] - 1);
    const at =
      words[last] === Effect.write
        ? this.addTwo(out, process, local, words[last + 1], words[last + 2], flags, Move.offer, offer, 0)
        : this.addOne(out, process, local, flags, offer);
    out.words[at + Field.outcome] = outcome;
  }

  private addOne(out: Successors, process: number, local: number, flags: number, offer: number): number {
    const { vector, components } = this.store;
    const { records } = components;
    const old = vector.ids[process] * RECORD;
    const low = vector.low ^ records[old] ^ records[local * RECORD];
    const high = vector.high ^ records[old + 1] ^ records[local * RECORD + 1];
    const changes = out.reserve(2);
    out.data[changes] = process;
    out.data[changes + 1] = local;
    return out.seal(changes, low, high, flags, Move.offer, process, offer, 0);
  }

  /** Adds a move that changes two slots: the process's and a partner's or a cell's. Returns the offset of its words. */
  addTwo(
    out: Successors,
    process: number,
    local: number,
    other: number,
    content: number,
    flags: number,
    move: number,
    offer: number,
    value: number,
  ): number {
    const { vector, components } = this.store;
    const { records } = components;
    const a = vector.ids[process] * RECORD;
    const b = vector.ids[other] * RECORD;
    const low = records[a] ^ records[b] ^ records[local * RECORD] ^ records[content * RECORD];
    const high = records[a + 1] ^ records[b + 1] ^ records[local * RECORD + 1] ^ records[content * RECORD + 1];
    const changes = out.reserve(4);
    const { data } = out;
    data[changes] = process;
    data[changes + 1] = local;
    data[changes + 2] = other;
    data[changes + 3] = content;
    return out.seal(changes, vector.low ^ low, vector.high ^ high, flags, move, process, offer, value);
  }
}
