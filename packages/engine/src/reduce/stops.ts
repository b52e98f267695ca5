import {
  type Absorber,
  enlarged,
  Field,
  Flag,
  MOST_SLOTS,
  Move,
  type Space,
  type Successors,
} from "@allways/kernel/search";
import { Entry, Recitals } from "./recitals.ts";

/** How many stops one process may have in one state. */
export const MOST_STOPS = 64;
/** Under symmetry, most of the stops of a wide fan would differ only in names. */
export const MOST_SYMMETRIC_STOPS = 8;

/** The words of a stop: a local state, an inbox, and 1 if the process need not move on from there. */
export const Stop = { local: 0, inbox: 1, rests: 2 } as const;
export const STOP = 3;

/** To ignore a message that may be lost is to lose it, which can wait. */
function isAsGoodAsLost(flags: number, before: number, after: number): boolean {
  return (flags & Flag.optional) !== 0 && after === before;
}

/** Follows each process through its silent steps. A stop is where it can get by them; its first is where it is. */
export class Stops implements Absorber {
  words: Int32Array = new Int32Array(MOST_STOPS * STOP);
  /** By slot: where the process's stops begin and end in `words`, and the flags of all its steps from them. */
  readonly first: Int32Array = new Int32Array(MOST_SLOTS);
  readonly end: Int32Array = new Int32Array(MOST_SLOTS);
  readonly flags: Int32Array = new Int32Array(MOST_SLOTS);
  /** Whether any silent step has ever been left out as a transition. */
  hasFused: boolean = false;

  private readonly recitals: Recitals;
  private used = 0;
  /** The first stop of the process in hand, and the one that it is at. */
  private base = 0;
  private current = 0;
  private overflowed = false;

  /** A step with one of the `loud` flags is never silent. */
  constructor(
    private readonly space: Space,
    private readonly loud: number,
    private readonly most: number,
  ) {
    this.recitals = new Recitals(space);
  }

  /** Starts on the loaded state. */
  begin(out: Successors): void {
    this.space.expander.begin(out);
    this.used = 0;
  }

  /** Whether a transition of the loaded state is one that a burst may pass through. */
  leadsToStop(out: Successors, index: number): boolean {
    const flags = out.get(index, Field.flags);
    const process = out.get(index, Field.process);
    const now = this.space.store.vector.ids[process];
    const silent = (flags & (Flag.silent | this.loud)) === Flag.silent && out.get(index, Field.move) === Move.offer;
    return silent && !isAsGoodAsLost(flags, now, out.after(index, process));
  }

  absorb(local: number, inboxLeft: number, flags: number): boolean {
    if ((flags & this.loud) !== 0) return false;
    const { words, current, used } = this;
    this.hasFused = true;
    if (isAsGoodAsLost(flags, words[current + Stop.local], local)) return true;
    const inbox = inboxLeft < 0 ? words[current + Stop.inbox] : inboxLeft;
    for (let stop = this.base; stop < used; stop += STOP) {
      if (words[stop + Stop.local] === local && words[stop + Stop.inbox] === inbox) return true;
    }
    if (used === this.base + this.most * STOP) this.overflowed = true;
    else {
      words[used + Stop.local] = local;
      words[used + Stop.inbox] = inbox;
      this.used += STOP;
    }
    return true;
  }

  /** Finds the stops of a process, and appends the transitions from them that are not silent. */
  follow(process: number, out: Successors): void {
    const { count } = out;
    this.first[process] = this.used;
    if (this.used + MOST_STOPS * STOP > this.words.length)
      this.words = enlarged(this.words, this.used + MOST_STOPS * STOP);
    const entry = this.recitals.find(process);
    if (entry !== 0) {
      this.recall(entry, process, out);
      return;
    }
    if (!this.visit(process, out, true)) {
      out.count = count;
      // Any step may be counted as loud.
      this.visit(process, out, false);
    }
    this.recitals.learn(process, this.flags[process], this.words, this.first[process], this.used, out, count);
  }

  private recall(entry: number, process: number, out: Successors): void {
    const { words } = this.recitals.arena;
    for (let at = entry + Entry.stops; at < words[entry + Entry.bursts]; at++) this.words[this.used++] = words[at];
    this.end[process] = this.used;
    this.flags[process] = words[entry + Entry.flags];
    this.recitals.recite(entry, process, out);
  }

  /** Returns false if there are too many stops. */
  private visit(process: number, out: Successors, fusing: boolean): boolean {
    const { expander, store } = this.space;
    const { words } = this;
    const first = this.first[process];
    words[first + Stop.local] = store.vector.ids[process];
    words[first + Stop.inbox] = store.inboxOf(process);
    this.used = first + STOP;
    let flags = 0;
    this.base = first;
    this.overflowed = false;
    for (let stop = first; stop < this.used && !this.overflowed; stop += STOP) {
      if (stop > first) this.moveTo(process, stop);
      this.current = stop;
      expander.begin(out, fusing ? this : undefined);
      expander.expandWithFaults(process);
      flags |= expander.flags;
      words[stop + Stop.rests] = expander.forced ? 0 : 1;
    }
    if (this.used > first + STOP) {
      this.moveTo(process, first);
      expander.begin(out);
    }
    this.end[process] = this.used;
    this.flags[process] = flags;
    return !this.overflowed;
  }

  private moveTo(process: number, stop: number): void {
    this.space.suppose(process, this.words[stop + Stop.local], this.words[stop + Stop.inbox]);
  }
}
