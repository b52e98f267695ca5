import { Arena, FAULTS_SLOT, Field, Flag, Move, type Space, type Successors, TripleMap } from "@allways/kernel/search";

/** Past this many words all is dropped. A search seldom comes back to what it met many levels ago. */
const MOST_WORDS = 1 << 22;
const BURST = 5;

/** An entry: the flags of all the steps, where its bursts begin and end, then its stops, then its bursts. */
export const Entry = { flags: 0, bursts: 1, end: 2, stops: 3 } as const;

/** Remembers the stops and bursts of a local state and inbox, since finding them takes many reads of the memo. */
export class Recitals {
  readonly arena: Arena = new Arena();

  private readonly entries = new TripleMap();

  constructor(private readonly space: Space) {}

  /** The offset of the entry for a process in the loaded state, or 0. */
  find(process: number): number {
    const { store } = this.space;
    return this.entries.get(store.vector.ids[process], store.inboxOf(process), store.vector.ids[FAULTS_SLOT]);
  }

  /** Appends the bursts of an entry. */
  recite(entry: number, process: number, out: Successors): void {
    const { expander, store } = this.space;
    const { words } = this.arena;
    const now = store.inboxOf(process);
    for (let at = words[entry + Entry.bursts], end = words[entry + Entry.end]; at < end; at += BURST) {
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
    process: number,
    flags: number,
    stops: Int32Array,
    first: number,
    end: number,
    out: Successors,
    start: number,
  ): void {
    const { arena, entries } = this;
    const { store } = this.space;
    for (let index = start; index < out.count; index++) {
      const isPlain = (out.get(index, Field.flags) & (Flag.plain | Flag.global)) === Flag.plain;
      if (!isPlain || out.get(index, Field.move) !== Move.offer) return;
    }
    if (arena.length > MOST_WORDS) {
      arena.clear();
      entries.clear();
    }
    const entry = arena.reserve(Entry.stops + end - first + BURST * (out.count - start));
    const { words } = arena;
    let at = entry + Entry.stops;
    for (let word = first; word < end; word++) words[at++] = stops[word];
    words[entry + Entry.flags] = flags;
    words[entry + Entry.bursts] = at;
    words[entry + Entry.end] = arena.length;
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
