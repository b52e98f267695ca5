import type { ComponentId, Dependencies, SilentSteps } from "@allways/kernel/dependencies";
import { enlarged, Field, Flag, MOST_SLOTS, Move, type Slot, type Successors } from "@allways/kernel/model";
import { MOST_FUSED } from "../../explore/paths.ts";
import { CacheEntry, TransactionCache } from "./transaction-cache.ts";

/** Under symmetry, most of the inner states of a wide fan would differ only in names. */
export const MOST_UNDER_SYMMETRY = 8;

/** The words of an inner state: a local state, an inbox, and 1 if the process need not move on from there. */
export const Inner = { local: 0, inbox: 1, rests: 2 } as const;
export const INNER = 3;

/** To ignore a message that may be lost is to lose it, which can wait. */
function isAsGoodAsLost(flags: number, before: number, after: number): boolean {
  return (flags & Flag.optional) !== 0 && after === before;
}

/** Follows each process through its silent steps. Its inner states are those that it can reach so, from where it is. */
export class InnerStates implements SilentSteps {
  words: Int32Array = new Int32Array(MOST_FUSED * INNER);
  /** By slot: where the process's inner states begin and end in `words`, and the flags of all its steps from them. */
  readonly first: Int32Array = new Int32Array(MOST_SLOTS);
  readonly end: Int32Array = new Int32Array(MOST_SLOTS);
  readonly flags: Int32Array = new Int32Array(MOST_SLOTS);
  /** Whether any silent step has ever been left out as a transition. */
  hasFused: boolean = false;

  private readonly cache: TransactionCache;
  private used = 0;
  /** The first inner state of the process in hand, and the one that it is at. */
  private base = 0;
  private current = 0;
  private overflowed = false;

  /** A step with one of the `visible` flags is never silent. */
  constructor(
    private readonly tables: Dependencies,
    private readonly visible: number,
    private readonly most: number,
  ) {
    this.cache = new TransactionCache(tables);
  }

  /** Starts on the loaded state. */
  begin(out: Successors): void {
    this.tables.expander.begin(out);
    this.used = 0;
  }

  /** Whether a transition of the loaded state is one that a transaction may pass through. */
  isInner(out: Successors, index: number): boolean {
    const flags = out.get(index, Field.flags);
    const process = out.get(index, Field.process);
    const now = this.tables.store.vector.ids[process];
    const silent = (flags & (Flag.silent | this.visible)) === Flag.silent && out.get(index, Field.move) === Move.offer;
    return silent && !isAsGoodAsLost(flags, now, out.after(index, process));
  }

  absorb(local: ComponentId, inboxLeft: ComponentId, flags: number): boolean {
    if ((flags & this.visible) !== 0) return false;
    const { words, current, used } = this;
    this.hasFused = true;
    if (isAsGoodAsLost(flags, words[current + Inner.local], local)) return true;
    const inbox = inboxLeft < 0 ? words[current + Inner.inbox] : inboxLeft;
    for (let state = this.base; state < used; state += INNER) {
      if (words[state + Inner.local] === local && words[state + Inner.inbox] === inbox) return true;
    }
    if (used === this.base + this.most * INNER) this.overflowed = true;
    else {
      words[used + Inner.local] = local;
      words[used + Inner.inbox] = inbox;
      this.used += INNER;
    }
    return true;
  }

  /** Finds the inner states of a process, and appends the transitions from them that are not silent. */
  follow(process: Slot, out: Successors): void {
    const { count } = out;
    this.first[process] = this.used;
    if (this.used + MOST_FUSED * INNER > this.words.length)
      this.words = enlarged(this.words, this.used + MOST_FUSED * INNER);
    const entry = this.cache.find(process);
    if (entry !== 0) {
      this.recall(entry, process, out);
      return;
    }
    if (!this.visit(process, out, true)) {
      out.count = count;
      // Any step may be counted as visible.
      this.visit(process, out, false);
    }
    this.cache.learn(process, this.flags[process], this.words, this.first[process], this.used, out, count);
  }

  private recall(entry: number, process: Slot, out: Successors): void {
    const { words } = this.cache.arena;
    for (let at = entry + CacheEntry.inner; at < words[entry + CacheEntry.transactions]; at++)
      this.words[this.used++] = words[at];
    this.end[process] = this.used;
    this.flags[process] = words[entry + CacheEntry.flags];
    this.cache.append(entry, process, out);
  }

  /** Returns false if there are too many inner states. */
  private visit(process: Slot, out: Successors, fusing: boolean): boolean {
    const { expander, store } = this.tables;
    const { words } = this;
    const first = this.first[process];
    words[first + Inner.local] = store.vector.ids[process];
    words[first + Inner.inbox] = store.inboxOf(process);
    this.used = first + INNER;
    let flags = 0;
    this.base = first;
    this.overflowed = false;
    for (let state = first; state < this.used && !this.overflowed; state += INNER) {
      if (state > first) this.moveTo(process, state);
      this.current = state;
      expander.begin(out, fusing ? this : undefined);
      expander.expandWithFaults(process);
      flags |= expander.flags;
      words[state + Inner.rests] = expander.forced ? 0 : 1;
    }
    if (this.used > first + INNER) {
      this.moveTo(process, first);
      expander.begin(out);
    }
    this.end[process] = this.used;
    this.flags[process] = flags;
    return !this.overflowed;
  }

  private moveTo(process: Slot, state: number): void {
    this.tables.moveTo(process, this.words[state + Inner.local], this.words[state + Inner.inbox]);
  }
}
