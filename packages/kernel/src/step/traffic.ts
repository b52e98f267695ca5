import type { Store } from "../store/store.ts";

/** Processes are told apart by their names, or only by their kinds. */
export const Grain = { name: 0, kind: 1 } as const;
export type Grain = (typeof Grain)[keyof typeof Grain];

/** Roles that share a row are taken for one, which can only overstate the traffic. */
const ROLES = 256;
const SPAWNS = 128;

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
    return this.seen[(grain * ROLES + from) * ROLES + to] & ~SPAWNS;
  }

  spawns(grain: Grain, role: number): boolean {
    return (this.seen[(grain * ROLES + role) * ROLES] & SPAWNS) !== 0;
  }

  noteSend(sender: number, receiver: number, message: number): void {
    const link = this.store.messages.link(message);
    this.note(Grain.name, this.role(Grain.name, sender), this.role(Grain.name, receiver), 1 << link);
    this.note(Grain.kind, this.role(Grain.kind, sender), this.role(Grain.kind, receiver), 1 << link);
  }

  noteSpawn(parent: number): void {
    this.note(Grain.name, this.role(Grain.name, parent), 0, SPAWNS);
    this.note(Grain.kind, this.role(Grain.kind, parent), 0, SPAWNS);
  }

  /** Adds what another thread has seen. */
  pool(seen: Uint8Array): void {
    for (let at = 0; at < seen.length; at++) {
      this.seen[at] |= seen[at];
      this.hasSends ||= (seen[at] & ~SPAWNS) !== 0;
    }
  }

  private note(grain: Grain, from: number, to: number, bit: number): void {
    const at = (grain * ROLES + from) * ROLES + to;
    if ((this.seen[at] & bit) !== 0) return;
    this.seen[at] |= bit;
    this.news[grain]++;
    this.hasSends ||= bit !== SPAWNS;
  }
}
