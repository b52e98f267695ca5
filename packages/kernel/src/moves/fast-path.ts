import type { CommunicationGraph } from "../step/communication-graph.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "../step/outcome.ts";
import { type ComponentId, MENTIONS, RECORD } from "../store/components.ts";
import type { Arena } from "../store/ints.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import { Field, Move, type Successors } from "./successors.ts";

/** Most transitions only move one process, and send or use cells. They are written straight out, and the state is left alone. */
export class PlainMoves {
  constructor(
    private readonly store: Store,
    private readonly outcomes: Arena,
    private readonly communication: CommunicationGraph,
  ) {}

  /** Adds an outcome that has `Flag.plain`, or only reads cells. `inbox` is what the process leaves there, or negative if it takes nothing. */
  add(
    out: Successors,
    process: Slot,
    offer: number,
    taken: ComponentId,
    outcome: number,
    inbox: ComponentId,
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
    if (words[outcome + 2] > 0 && words[outcome + OUTCOME_HEAD] === Effect.send)
      this.addSends(out, at, process, outcome);
  }

  /** Extends the last transition, whose words are at `at`. */
  private addSends(out: Successors, at: number, process: Slot, outcome: number): void {
    const { vector, slots, locals, inboxes, components } = this.store;
    const { ids } = vector;
    const { words } = this.outcomes;
    let used = out.reserve(2 * words[outcome + 2]);
    const { data } = out;
    let low = 0;
    let high = 0;
    for (let send = outcome + OUTCOME_HEAD, end = send + EFFECT * words[outcome + 2]; send < end; send += EFFECT) {
      const receiver = words[send + 1];
      if (this.communication.byKinds) this.communication.noteSend(process, receiver, words[send + 2]);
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

  /** Adds an outcome that has `Flag.onlyCells`. Returns false if it changes which names a cell holds, and so may make garbage. */
  addAccess(out: Successors, process: Slot, offer: number, outcome: number, flags: number): boolean {
    const { words } = this.outcomes;
    const last = outcome + OUTCOME_HEAD + EFFECT * (words[outcome + 2] - 1);
    if (words[last] !== Effect.write) {
      this.add(out, process, offer, 0, outcome, -1, flags);
      return true;
    }
    const { vector, components } = this.store;
    const { records } = components;
    const cell = words[last + 1];
    const content = words[last + 2];
    if (records[vector.ids[cell] * RECORD + MENTIONS] !== records[content * RECORD + MENTIONS]) return false;
    const at = this.addTwo(out, process, words[outcome + 1], cell, content, flags, Move.offer, offer, 0);
    out.words[at + Field.outcome] = outcome;
    return true;
  }

  /** Adds a move that changes two slots: the process's and a partner's or a cell's. Returns the offset of its words. */
  addTwo(
    out: Successors,
    process: Slot,
    local: ComponentId,
    other: number,
    content: ComponentId,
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
