import type { ComponentId } from "../store/components.ts";
import { isLossy } from "../store/messages.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

/** Processes are told apart by their names, or only by their kinds. */
export const Granularity = { name: 0, kind: 1 } as const;
export type Granularity = (typeof Granularity)[keyof typeof Granularity];

/** Roles that share a row are taken for one, which can only add edges. */
const ROLES = 256;
/** Beside the links, the first columns of a row say that its role spawns, is spawned, and stands for many names. */
const MARK = 128;
const Column = { spawns: 0, spawned: 1, shared: 2 } as const;

/** Who has been seen to send to whom, on which links, and who has been seen to spawn. It is alike in all threads. */
export class CommunicationGraph {
  /** For each granularity, sender and receiver, a bit for each link. */
  readonly seen: Uint8Array = new Uint8Array(2 * ROLES * ROLES);
  /** For each granularity, how often something new was seen. */
  readonly edges: number[] = [0, 0];
  hasSends: boolean = false;
  hasLossySends: boolean = false;
  /** A name's kind can differ from state to state, so edges between kinds must be noted at every send. */
  byKinds: boolean = false;

  constructor(private readonly store: Store) {}

  role(granularity: Granularity, process: Slot): number {
    const { slots, locals, vector } = this.store;
    return (
      (granularity === Granularity.name ? slots.nameOf(process).index : locals.profile(vector.ids[process]).kindHash) %
      ROLES
    );
  }

  links(granularity: Granularity, from: number, to: number): number {
    return this.seen[(granularity * ROLES + from) * ROLES + to] & ~MARK;
  }

  spawns(granularity: Granularity, role: number): boolean {
    return this.isMarked(granularity, role, Column.spawns);
  }

  /** The links on which a process that is yet to be made may send to a role, once `born` processes have been. */
  fromNewcomers(granularity: Granularity, to: number, born: number): number {
    const numbered = granularity === Granularity.name && this.store.program.machine.naming === "creation";
    let links = 0;
    for (let from = 0; from < ROLES; from++) {
      const isTaken = numbered && from < born && !this.isMarked(granularity, from, Column.shared);
      if (!isTaken && this.isMarked(granularity, from, Column.spawned)) links |= this.links(granularity, from, to);
    }
    return links;
  }

  noteSend(sender: Slot, receiver: Slot, message: ComponentId): void {
    const link = this.store.messages.link(message);
    this.hasLossySends ||= isLossy(link);
    this.note(Granularity.name, this.role(Granularity.name, sender), this.role(Granularity.name, receiver), 1 << link);
    this.note(Granularity.kind, this.role(Granularity.kind, sender), this.role(Granularity.kind, receiver), 1 << link);
  }

  /** The child must be in its slot. */
  noteSpawn(parent: Slot, child: Slot): void {
    for (const granularity of [Granularity.name, Granularity.kind]) {
      this.note(granularity, this.role(granularity, parent), Column.spawns, MARK);
      this.note(granularity, this.role(granularity, child), Column.spawned, MARK);
    }
    if (this.store.slots.nameOf(child).index >= ROLES)
      this.note(Granularity.name, this.role(Granularity.name, child), Column.shared, MARK);
  }

  /** Adds what another thread has seen. */
  merge(seen: Uint8Array): void {
    for (let at = 0; at < seen.length; at++) {
      this.seen[at] |= seen[at];
      this.hasSends ||= (seen[at] & ~MARK) !== 0;
    }
  }

  private isMarked(granularity: Granularity, role: number, column: number): boolean {
    return (this.seen[(granularity * ROLES + role) * ROLES + column] & MARK) !== 0;
  }

  private note(granularity: Granularity, from: number, to: number, bit: number): void {
    const at = (granularity * ROLES + from) * ROLES + to;
    if ((this.seen[at] & bit) !== 0) return;
    this.seen[at] |= bit;
    this.edges[granularity]++;
    this.hasSends ||= bit !== MARK;
  }
}
