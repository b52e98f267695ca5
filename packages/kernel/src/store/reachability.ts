import { type Name, type NameKind, POOL_SIZE } from "../name.ts";
import { MENTIONS, RECORD } from "./components.ts";
import { enlarged } from "./ints.ts";
import { MOST_SLOTS, type Slot } from "./slots.ts";
import type { Store } from "./store.ts";

/** Which processes can reach which names in the loaded state, by themselves or through cells. */
export class Reachability {
  /** Linked lists: a holder's slot, then the next entry or 0. */
  entries: Int32Array = new Int32Array(256);

  private heads: Int32Array = new Int32Array(0);
  private readonly touched: number[] = [];
  private readonly pending: number[] = [];
  private used = 0;
  private version = -1;
  /** By slot, the list of names that it held when the lists were made. Most steps change none of them. */
  private readonly mentioned = new Int32Array(MOST_SLOTS);

  constructor(private readonly store: Store) {}

  /** The first entry of the list of those who can reach a name, or 0. Ask only while no transition is applied. */
  holders(number: number): number {
    if (this.version !== this.store.vector.version) this.update();
    return number < this.heads.length ? this.heads[number] : 0;
  }

  isPrivate(cell: Slot, process: Slot): boolean {
    const first = this.holders(cell);
    return first === 0 || (this.entries[first] === process && this.entries[first + 1] === 0);
  }

  /** The first name of the pool above `after` that the loaded state does not mention. */
  firstFree(creator: Name, kind: NameKind, after: number): Name | undefined {
    const { slots, vector } = this.store;
    for (let index = after + 1; index <= POOL_SIZE; index++) {
      const name = creator.child(kind, index);
      const number = slots.numberOf(name);
      if (this.holders(number) === 0 && (number >= MOST_SLOTS || vector.ids[number] === 0)) return name;
    }
    return undefined;
  }

  private update(): void {
    const { slots, vector, components } = this.store;
    const { mentioned } = this;
    const { ids } = vector;
    const { records } = components;
    let changed = 0;
    for (let slot = 0, { width } = slots; slot < width; slot++) {
      const list = records[ids[slot] * RECORD + MENTIONS];
      changed |= list ^ mentioned[slot];
      mentioned[slot] = list;
    }
    this.version = vector.version;
    if (changed !== 0) this.workOut();
  }

  private workOut(): void {
    const { slots, vector } = this.store;
    if (this.heads.length < slots.numberLimit) this.heads = enlarged(this.heads, slots.numberLimit + 256);
    const { touched } = this;
    while (touched.length > 0) this.heads[touched.pop() as number] = 0;
    this.used = 2;
    for (const process of slots.processes) if (vector.ids[process] !== 0) this.spreadFrom(process);
    for (const cell of slots.watched) if (vector.ids[cell] !== 0) this.spreadFrom(cell);
  }

  private spreadFrom(holder: Slot): void {
    const { slots, vector, components } = this.store;
    const { heads, pending } = this;
    pending.push(vector.ids[holder]);
    if (slots.inboxOf[holder] !== 0) pending.push(vector.ids[slots.inboxOf[holder]]);
    while (pending.length > 0) {
      const mentions = components.mentions(pending.pop() as number);
      for (let index = 0; index < mentions.length; index++) {
        const number = mentions[index];
        const head = heads[number];
        if (head === 0) this.touched.push(number);
        else if (this.entries[head] === holder) continue;
        if (this.used + 2 > this.entries.length) this.entries = enlarged(this.entries, this.used + 2);
        heads[number] = this.used;
        this.entries[this.used++] = holder;
        this.entries[this.used++] = head;
        if (number < MOST_SLOTS && slots.isCell[number] === 1) pending.push(vector.ids[number]);
      }
    }
  }
}
