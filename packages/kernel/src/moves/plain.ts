import { EFFECT, OUTCOME_HEAD } from "../step/outcome.ts";
import type { Traffic } from "../step/traffic.ts";
import { RECORD } from "../store/components.ts";
import type { Arena } from "../store/ints.ts";
import type { Store } from "../store/store.ts";
import { Field, Move, type Successors } from "./successors.ts";

/** Most transitions only move one process and send. They are written straight out, and the state is left alone. */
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
    const { vector, slots, locals, inboxes, components } = this.store;
    const { ids } = vector;
    const { inboxOf } = slots;
    const { words } = this.outcomes;
    const sends = words[outcome + 2];
    const changes = out.reserve(4 + 2 * sends);
    const { data } = out;
    let { records } = components;
    let { low, high } = vector;
    let used = changes;
    for (let change = inbox < 0 ? 0 : -1; change <= sends; change++) {
      let slot = process;
      let before = ids[slot];
      let after = words[outcome + 1];
      if (change < 0) {
        slot = inboxOf[process];
        before = ids[slot];
        after = inbox;
      } else if (change > 0) {
        const send = outcome + OUTCOME_HEAD + EFFECT * (change - 1);
        const receiver = words[send + 1];
        if (this.traffic.byKinds) this.traffic.noteSend(process, receiver, words[send + 2]);
        if (locals.profile(ids[receiver]).finished) continue;
        slot = inboxOf[receiver];
        if (data[used - 2] === slot) {
          used -= 2;
          before = data[used + 1];
        } else before = ids[slot];
        after = inboxes.append(before, words[send + 2], receiver);
        records = components.records;
      }
      low ^= records[before * RECORD] ^ records[after * RECORD];
      high ^= records[before * RECORD + 1] ^ records[after * RECORD + 1];
      data[used++] = slot;
      data[used++] = after;
    }
    out.used = used;
    const at = out.seal(changes, low, high, flags, Move.offer, process, offer, taken);
    out.words[at + Field.outcome] = outcome;
  }

  /** Adds a rendezvous with no effects, from the local states that it leads to. Returns the offset of its words. */
  addPair(
    out: Successors,
    sender: number,
    local: number,
    partner: number,
    partnerLocal: number,
    flags: number,
    offer: number,
    value: number,
  ): number {
    const { vector, components } = this.store;
    const { records } = components;
    const a = vector.ids[sender] * RECORD;
    const b = vector.ids[partner] * RECORD;
    const low = records[a] ^ records[b] ^ records[local * RECORD] ^ records[partnerLocal * RECORD];
    const high = records[a + 1] ^ records[b + 1] ^ records[local * RECORD + 1] ^ records[partnerLocal * RECORD + 1];
    const changes = out.reserve(4);
    const { data } = out;
    data[changes] = sender;
    data[changes + 1] = local;
    data[changes + 2] = partner;
    data[changes + 3] = partnerLocal;
    return out.seal(changes, vector.low ^ low, vector.high ^ high, flags, Move.rendezvous, sender, offer, value);
  }
}
