import {
  Arena,
  Effect,
  FAULTS_SLOT,
  Flag,
  Link,
  OfferKind,
  type Space,
  Successors,
  TripleMap,
} from "@allways/kernel/search";

const MOST_POINTS = 12;
const MOST_SOLOS = 1 << 18;
const NEVER = 2 ** 30;

/** The words of a solo. They are followed by pairs of a receiver's slot and a link. */
export const Solo = {
  /** The fewest replies that would let it do more. */
  shortfall: 0,
  /** The most replies that it sends. */
  replies: 1,
  sends: 2,
  first: 3,
} as const;
/** Stands for a solo that is too long to follow, or that does more than send. */
export const UNKNOWN = -1;

/** A local state, an inbox, and how many replies were sent on the way there. */
type Point = readonly [local: number, inbox: number, replies: number];

/** All that a process can send if nothing more reaches it. */
export class Solos {
  readonly arena: Arena = new Arena();

  private readonly known = new TripleMap();
  private readonly scratch = new Successors();

  constructor(private readonly space: Space) {}

  /** An offset in `arena` that is good until the next call, or `UNKNOWN`. */
  of(process: number): number {
    const { store } = this.space;
    const local = store.vector.ids[process];
    const inbox = store.inboxOf(process);
    const faults = store.vector.ids[FAULTS_SLOT];
    let solo = this.known.get(local, inbox, faults);
    if (solo !== 0) return solo;
    if (this.known.size > MOST_SOLOS) {
      this.known.clear();
      this.arena.clear();
    }
    solo = this.follow(process, [local, inbox, 0]);
    this.space.suppose(process, local, inbox);
    this.known.set(local, inbox, faults, solo);
    return solo;
  }

  private follow(process: number, start: Point): number {
    const { space, scratch } = this;
    const { locals, inboxes, messages, slots } = space.store;
    const points = [start];
    const record = [NEVER, 0, 0];
    for (const [local, inbox, replies] of points) {
      space.suppose(process, local, inbox);
      record[Solo.replies] = Math.max(record[Solo.replies], replies);
      for (const { kind, on } of locals.profile(local).offers) {
        if (kind > OfferKind.timeout) return UNKNOWN;
        if (kind === OfferKind.replies)
          record[Solo.shortfall] = Math.min(record[Solo.shortfall], on - inboxes.replies(inbox));
      }
      scratch.clear();
      space.expander.begin(scratch);
      space.expander.expandWithFaults(process);
      if ((space.expander.flags & (Flag.global | Flag.fault | Flag.touchesCell)) !== 0) return UNKNOWN;
      for (let index = 0; index < scratch.count; index++) {
        let sent = replies;
        space.eachEffect(scratch, index, (kind, receiver, message) => {
          if (kind !== Effect.send) return;
          if (messages.link(message) === Link.reply) sent++;
          record.push(receiver, messages.link(message));
          record[Solo.sends]++;
        });
        const next: Point = [
          scratch.after(index, process),
          slots.inboxOf[process] === 0 ? 0 : scratch.after(index, slots.inboxOf[process]),
          sent,
        ];
        if (!points.some((point) => point.every((word, at) => word === next[at]))) points.push(next);
        if (points.length > MOST_POINTS) return UNKNOWN;
      }
    }
    return this.arena.add(record);
  }
}
