import { Halt } from "../machine.ts";
import type { Name } from "../name.ts";

/** An index in a state vector. A process or cell is known by the slot that holds it. */
export type Slot = number & { readonly unit?: "slot" };

/** The slots that every state has. Each holds 0 until a fault happens, something is printed or the run fails. */
export const FAULTS_SLOT = 0;
export const OUTPUT_SLOT = 1;
export const FAILURE_SLOT = 2;

export const MOST_SLOTS = 1 << 14;

/**
 * Gives each name its places in the state vector. A name's own slot doubles as its number in tables; a channel's
 * stays empty, so channels are numbered apart, above all slots.
 */
export class Slots {
  /** How many slots are in use. It only grows, and a shorter vector reads as if padded with zeros. */
  width: number = FAILURE_SLOT + 1;
  /** The slots of processes, ordered by name, so that all threads list transitions alike. */
  readonly processes: Slot[] = [];
  readonly watched: Slot[] = [];
  /** By slot: 1 for a cell of either kind. */
  readonly isCell: Uint8Array = new Uint8Array(MOST_SLOTS);
  /** By a process's slot, the slot of its inbox; 0 until something is sent to it. */
  readonly inboxOf: Int32Array = new Int32Array(MOST_SLOTS);
  /** By the slot of a process or of its inbox, the former. */
  readonly processOf: Int32Array = new Int32Array(MOST_SLOTS);

  private readonly numbers = new Map<Name, number>();
  private readonly owners: Name[] = [];
  private readonly channels: Name[] = [];

  /** The slot of a process or cell, or the number of a channel. */
  numberOf(name: Name): number {
    return this.numbers.get(name) ?? this.add(name);
  }

  nameOf(number: number): Name {
    return number < MOST_SLOTS ? this.owners[number] : this.channels[number - MOST_SLOTS];
  }

  /** One more than the highest number that a name has. */
  get numberLimit(): number {
    return MOST_SLOTS + this.channels.length;
  }

  isInbox(slot: Slot): boolean {
    return this.processOf[slot] !== slot && this.processOf[slot] !== 0;
  }

  openInbox(process: Slot): Slot {
    if (this.inboxOf[process] === 0) this.inboxOf[process] = this.take(this.owners[process]);
    this.processOf[this.inboxOf[process]] = process;
    return this.inboxOf[process];
  }

  private add(name: Name): number {
    const number = name.kind === "channel" ? MOST_SLOTS + this.channels.push(name) - 1 : this.take(name);
    this.numbers.set(name, number);
    if (name.kind === "process") {
      this.insertByName(this.processes, number);
      this.processOf[number] = number;
    } else if (name.kind !== "channel") this.isCell[number] = 1;
    if (name.kind === "watched") this.insertByName(this.watched, number);
    return number;
  }

  private take(owner: Name): number {
    if (this.width === MOST_SLOTS) throw new Halt("limit", `there are over ${MOST_SLOTS} processes and cells`);
    this.owners[this.width] = owner;
    return this.width++;
  }

  private insertByName(slots: number[], slot: Slot): void {
    const before = slots.findLastIndex((other) => this.owners[other].id < this.owners[slot].id);
    slots.splice(before + 1, 0, slot);
  }
}
