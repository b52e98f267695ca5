import { type ComponentId, type Components, MENTIONS, RECORD } from "./components.ts";
import { MOST_SLOTS, type Slot, type Slots } from "./slots.ts";

/** The state that is being expanded. A transition changes it in place, is recorded, and is undone. */
export class Vector {
  /** A component id for each slot. */
  readonly ids: Int32Array = new Int32Array(MOST_SLOTS);
  /** The fingerprint: the XOR of the components' hashes. */
  low: number = 0;
  high: number = 0;
  /** Pairs of a slot and what it held before. */
  readonly log: Int32Array = new Int32Array(4 * MOST_SLOTS);
  logged: number = 0;
  /** Changes with each load, so that what was worked out about one state is not used for the next. */
  version: number = 0;

  constructor(
    private readonly components: Components,
    private readonly slots: Slots,
  ) {}

  load(words: Int32Array, start: number = 0, length: number = words.length): void {
    const { ids } = this;
    const { records } = this.components;
    let low = 0;
    let high = 0;
    for (let slot = 0; slot < length; slot++) {
      const id = words[start + slot];
      ids[slot] = id;
      low ^= records[id * RECORD];
      high ^= records[id * RECORD + 1];
    }
    for (let slot = length, { width } = this.slots; slot < width; slot++) ids[slot] = 0;
    this.low = low;
    this.high = high;
    this.logged = 0;
    this.version = (this.version + 1) | 0;
  }

  copy(): Int32Array {
    return this.ids.slice(0, this.slots.width);
  }

  set(slot: Slot, id: ComponentId): void {
    this.log[this.logged++] = slot;
    this.log[this.logged++] = this.ids[slot];
    this.replace(slot, id);
  }

  /** Goes back to when `logged` was `mark`. */
  undo(mark: number): void {
    for (let at = this.logged; at > mark; at -= 2) this.replace(this.log[at - 2], this.log[at - 1]);
    this.logged = mark;
  }

  /** Whether some slot mentions other names than it did before the logged changes. */
  changesMentions(): boolean {
    const { log, ids } = this;
    const { records } = this.components;
    for (let at = 0; at < this.logged; at += 2) {
      if (records[ids[log[at]] * RECORD + MENTIONS] !== records[log[at + 1] * RECORD + MENTIONS]) return true;
    }
    return false;
  }

  /** Changes the state itself, with nothing to undo. */
  put(slot: Slot, id: ComponentId): void {
    this.replace(slot, id);
    this.version = (this.version + 1) | 0;
  }

  private replace(slot: Slot, id: ComponentId): void {
    const { records } = this.components;
    const old = this.ids[slot];
    this.low ^= records[old * RECORD] ^ records[id * RECORD];
    this.high ^= records[old * RECORD + 1] ^ records[id * RECORD + 1];
    this.ids[slot] = id;
  }
}
