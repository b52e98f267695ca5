import { enlarged, Field, Flag, MOST_SLOTS, Move, type Space, type Successors } from "@allways/kernel/search";

/** How many stops one process may have in one state. */
export const MOST_STOPS = 64;
/** A process whose silent steps fan out too often is no longer followed: each overflow costs this much patience. */
const OVERFLOW_COST = 32;
const MOST_PATIENCE = 1024;

/** The words of a stop: a local state, an inbox, and 1 if the process need not move on from there. */
export const Stop = { local: 0, inbox: 1, rests: 2 } as const;
export const STOP = 3;

/** Follows each process through its silent steps. A stop is where it can get by them; its first is where it is. */
export class Stops {
  words: Int32Array = new Int32Array(MOST_STOPS * STOP);
  /** By slot: where the process's stops begin and end in `words`, and the flags of all its steps from them. */
  readonly first: Int32Array = new Int32Array(MOST_SLOTS);
  readonly end: Int32Array = new Int32Array(MOST_SLOTS);
  readonly flags: Int32Array = new Int32Array(MOST_SLOTS);
  /** Whether any silent step has ever been left out as a transition. */
  hasFused: boolean = false;

  private readonly impatience = new Int32Array(MOST_SLOTS);
  private used = 0;

  /** A step with one of the `loud` flags is never silent. */
  constructor(
    private readonly space: Space,
    private readonly loud: number,
  ) {}

  clear(): void {
    this.used = 0;
  }

  isSilent(out: Successors, index: number): boolean {
    return (
      (out.get(index, Field.flags) & (Flag.silent | this.loud)) === Flag.silent &&
      out.get(index, Field.move) === Move.offer
    );
  }

  /** Of a silent step: to ignore a message that may be lost is to lose it, which can wait. */
  isAsGoodAsLost(out: Successors, index: number): boolean {
    const process = out.get(index, Field.process);
    const now = this.space.store.vector.ids[process];
    return (out.get(index, Field.flags) & Flag.optional) !== 0 && out.after(index, process, now) === now;
  }

  /** Finds the stops of a process, and appends the transitions from them that are not silent. */
  follow(process: number, out: Successors): void {
    const { impatience } = this;
    const { count } = out;
    this.first[process] = this.used;
    if (this.used + MOST_STOPS * STOP > this.words.length)
      this.words = enlarged(this.words, this.used + MOST_STOPS * STOP);
    if (impatience[process] < MOST_PATIENCE) {
      if (this.visit(process, out, true)) {
        if (impatience[process] > 0) impatience[process]--;
        return;
      }
      impatience[process] += OVERFLOW_COST;
      out.count = count;
    }
    // Any step may be counted as loud.
    this.visit(process, out, false);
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
    let fits = true;
    for (let stop = first; stop < this.used && fits; stop += STOP) {
      if (stop > first) this.moveTo(process, stop);
      const { count } = out;
      expander.begin(out);
      expander.expandWithFaults(process);
      flags |= expander.flags;
      words[stop + Stop.rests] = +!expander.forced;
      if (fusing && (expander.flags & Flag.silent) !== 0) fits = this.takeSilent(process, out, count);
    }
    if (this.used > first + STOP) this.moveTo(process, first);
    this.end[process] = this.used;
    this.flags[process] = flags;
    return fits;
  }

  /** Turns the silent transitions from `start` on into stops. Returns false if there is no room. */
  private takeSilent(process: number, out: Successors, start: number): boolean {
    const { store } = this.space;
    const { words } = this;
    const first = this.first[process];
    const now = store.vector.ids[process];
    for (let index = out.count - 1; index >= start; index--) {
      if (!this.isSilent(out, index)) continue;
      const lost = this.isAsGoodAsLost(out, index);
      const local = out.after(index, process, now);
      const inbox = out.after(index, store.slots.inboxOf[process], store.inboxOf(process));
      out.remove(index);
      this.hasFused = true;
      if (lost) continue;
      let stop = first;
      while (stop < this.used && (words[stop + Stop.local] !== local || words[stop + Stop.inbox] !== inbox))
        stop += STOP;
      if (stop < this.used) continue;
      if (stop === first + MOST_STOPS * STOP) return false;
      words[stop + Stop.local] = local;
      words[stop + Stop.inbox] = inbox;
      this.used += STOP;
    }
    return true;
  }

  private moveTo(process: number, stop: number): void {
    this.space.suppose(process, this.words[stop + Stop.local], this.words[stop + Stop.inbox]);
  }
}
