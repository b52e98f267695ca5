import { enlarged } from "../store/ints.ts";
import { OfferKind, type PlainOffer } from "../store/locals.ts";
import { MOST_SLOTS, type Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

/** An entry is a process, the index of its offer, whether that is a poll, and the next entry or 0. */
const ENTRY = 4;

/** Who offers to receive on each channel in the loaded state. */
export class Receivers {
  private heads: Int32Array = new Int32Array(16);
  private entries: Int32Array = new Int32Array(16 * ENTRY);
  private readonly channels: number[] = [];
  private version = -1;

  constructor(private readonly store: Store) {}

  /** Ask only while no transition is applied. */
  first(channel: number): number {
    if (this.version !== this.store.vector.version) this.workOut();
    return channel - MOST_SLOTS < this.heads.length ? this.heads[channel - MOST_SLOTS] : 0;
  }

  next(entry: number): number {
    return this.entries[entry + 3];
  }

  process(entry: number): number {
    return this.entries[entry];
  }

  offer(entry: number): number {
    return this.entries[entry + 1];
  }

  /** A process never meets itself, nor a poll another poll. */
  meets(entry: number, sender: Slot, send: PlainOffer): boolean {
    return this.entries[entry] !== sender && !(send.poll && this.entries[entry + 2] === 1);
  }

  private workOut(): void {
    const { vector, slots, locals } = this.store;
    const { channels } = this;
    this.version = vector.version;
    while (channels.length > 0) this.heads[channels.pop() as number] = 0;
    let used = ENTRY;
    for (let at = slots.processes.length - 1; at >= 0; at--) {
      const process = slots.processes[at];
      const { offers } = locals.profile(vector.ids[process]);
      for (let index = offers.length - 1; index >= 0; index--) {
        if (offers[index].kind !== OfferKind.receive) continue;
        const channel = offers[index].on - MOST_SLOTS;
        if (channel >= this.heads.length) this.heads = enlarged(this.heads, channel + 1);
        if (used === this.entries.length) this.entries = enlarged(this.entries, used + ENTRY);
        this.entries[used] = process;
        this.entries[used + 1] = index;
        this.entries[used + 2] = offers[index].poll ? 1 : 0;
        this.entries[used + 3] = this.heads[channel];
        this.heads[channel] = used;
        channels.push(channel);
        used += ENTRY;
      }
    }
  }
}
