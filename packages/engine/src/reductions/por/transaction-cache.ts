import { type Dependencies, FAULTS_SLOT, OfferKind } from "@allways/kernel/dependencies";
import { Arena, Field, Flag, Move, type Slot, type Successors, TripleMap } from "@allways/kernel/model";

/** Past this many words all is dropped. A search seldom comes back to what it met many levels ago. */
const MOST_WORDS = 1 << 22;
const TRANSACTION = 5;

/** An entry: the flags of all the steps, where its transactions begin and end, then its inner states, then its transactions. */
export const CacheEntry = { flags: 0, transactions: 1, end: 2, inner: 3 } as const;

/** Caches the transactions that start from each (local state, inbox) pair, since finding them takes many reads of the memo. */
export class TransactionCache {
  readonly arena: Arena = new Arena();

  private readonly entries = new TripleMap();

  constructor(private readonly tables: Dependencies) {}

  /** The offset of the entry for a process in the loaded state, or 0. */
  find(process: Slot): number {
    const { store } = this.tables;
    return this.entries.get(store.vector.ids[process], store.inboxOf(process), store.vector.ids[FAULTS_SLOT]);
  }

  /** Appends the transactions of an entry. */
  append(entry: number, process: Slot, out: Successors): void {
    const { expander, store } = this.tables;
    const { words } = this.arena;
    const now = store.inboxOf(process);
    for (
      let at = words[entry + CacheEntry.transactions], end = words[entry + CacheEntry.end];
      at < end;
      at += TRANSACTION
    ) {
      const inbox = words[at + 3];
      expander.plain.add(
        out,
        process,
        words[at],
        words[at + 1],
        words[at + 2],
        inbox === now ? -1 : inbox,
        words[at + 4],
      );
    }
  }

  /** Makes an entry of the transitions from `start` on, unless one does more than send. */
  learn(
    process: Slot,
    flags: number,
    inner: Int32Array,
    first: number,
    end: number,
    out: Successors,
    start: number,
  ): void {
    const { arena, entries } = this;
    const { store } = this.tables;
    // Whether such an offer is enabled depends on other processes.
    if (store.locals.profile(inner[first]).offers.some(({ kind }) => kind > OfferKind.timeout)) return;
    for (let index = start; index < out.count; index++) {
      const isPlain = (out.get(index, Field.flags) & (Flag.plain | Flag.global)) === Flag.plain;
      if (!isPlain || out.get(index, Field.move) !== Move.offer) return;
    }
    if (arena.length > MOST_WORDS) {
      arena.clear();
      entries.clear();
    }
    const entry = arena.reserve(CacheEntry.inner + end - first + TRANSACTION * (out.count - start));
    const { words } = arena;
    let at = entry + CacheEntry.inner;
    for (let word = first; word < end; word++) words[at++] = inner[word];
    words[entry + CacheEntry.flags] = flags;
    words[entry + CacheEntry.transactions] = at;
    words[entry + CacheEntry.end] = arena.length;
    const slot = store.slots.inboxOf[process];
    for (let index = start; index < out.count; index++) {
      words[at++] = out.get(index, Field.offer);
      words[at++] = out.get(index, Field.taken);
      words[at++] = out.get(index, Field.outcome);
      words[at++] = slot === 0 ? 0 : out.after(index, slot);
      words[at++] = out.get(index, Field.flags);
    }
    entries.set(store.vector.ids[process], store.inboxOf(process), store.vector.ids[FAULTS_SLOT], entry);
  }
}
