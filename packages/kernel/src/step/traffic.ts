import type { Store } from "../store/store.ts";

/** Processes are told apart by their names, or only by their kinds. */
export const Grain = { name: 0, kind: 1 } as const;
export type Grain = (typeof Grain)[keyof typeof Grain];

/** Roles that share a row are taken for one, which can only overstate the traffic. */
const ROLES = 256;
/** Beside the links, the first columns of a row say that its role spawns, is spawned, and stands for many names. */
const MARK = 128;
const Column = { spawns: 0, spawned: 1, shared: 2 } as const;

/** Who has been seen to send to whom, on which links, and who has been seen to spawn. It is alike in all threads. */
export class Traffic {
  /** For each grain, sender and receiver, a bit for each link. */
  readonly seen: Uint8Array = new Uint8Array(2 * ROLES * ROLES);
  /** For each grain, how often something new was seen. */
  readonly news: number[] = [0, 0];
  hasSends: boolean = false;
  /** A name's kind can differ from state to state, so traffic by kinds must be noted at every send. */
  byKinds: boolean = false;

  constructor(private readonly store: Store) {}

  role(grain: Grain, process: number): number {
    const { slots, locals, vector } = this.store;
    return (grain === Grain.name ? slots.nameOf(process).index : locals.profile(vector.ids[process]).kindHash) % ROLES;
  }

  links(grain: Grain, from: number, to: number): number {
    return this.seen[(grain * ROLES + from) * ROLES + to] & ~MARK;
  }

  spawns(grain: Grain, role: number): boolean {
    return this.isMarked(grain, role, Column.spawns);
  }

  /** The links on which a process that is yet to be made may send to a role, once `born` processes have been. */
  fromNewcomers(grain: Grain, to: number, born: number): number {
    const numbered = grain === Grain.name && this.store.program.machine.naming === "creation";
    let links = 0;
    for (let from = 0; from < ROLES; from++) {
      const isTaken = numbered && from < born && !this.isMarked(grain, from, Column.shared);
      if (!isTaken && this.isMarked(grain, from, Column.spawned)) links |= this.links(grain, from, to);
    }
    return links;
  }

  noteSend(sender: number, receiver: number, message: number): void {
    const link = this.store.messages.link(message);
    this.note(Grain.name, this.role(Grain.name, sender), this.role(Grain.name, receiver), 1 << link);
    this.note(Grain.kind, this.role(Grain.kind, sender), this.role(Grain.kind, receiver), 1 << link);
  }

  /** The child must be in its slot. */
  noteSpawn(parent: number, child: number): void {
    for (const grain of [Grain.name, Grain.kind]) {
      this.note(grain, this.role(grain, parent), Column.spawns, MARK);
      this.note(grain, this.role(grain, child), Column.spawned, MARK);
    }
    if (this.store.slots.nameOf(child).index >= ROLES)
      this.note(Grain.name, this.role(Grain.name, child), Column.shared, MARK);
  }

  /** Adds what another thread has seen. */
  pool(seen: Uint8Array): void {
    for (let at = 0; at < seen.length; at++) {
      this.seen[at] |= seen[at];
      this.hasSends ||= (seen[at] & ~MARK) !== 0;
    }
  }

  private isMarked(grain: Grain, role: number, column: number): boolean {
    return (this.seen[(grain * ROLES + role) * ROLES + column] & MARK) !== 0;
  }

  private note(grain: Grain, from: number, to: number, bit: number): void {
    const at = (grain * ROLES + from) * ROLES + to;
    if ((this.seen[at] & bit) !== 0) return;
    this.seen[at] |= bit;
    this.news[grain]++;
    this.hasSends ||= bit !== MARK;
  }
}
