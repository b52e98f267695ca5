import { Field, MOST_SLOTS, RECORD, Sort, type Store, type Successors } from "@allways/kernel/search";

/**
 * Logical clocks pass from process to process, so none can tell by itself that its clock no longer matters. Once no
 * process can read one, a state is replaced by the same state with no clocks and no stamps.
 */
export class Clocks {
  private readonly ids = new Int32Array(MOST_SLOTS);
  private readonly erased = new Map<number, number>();

  constructor(private readonly store: Store) {}

  /** Whether the process that moves could read its clock before. Only such a move can end the last read. */
  movesReader(out: Successors, index: number): boolean {
    const { locals, vector } = this.store;
    const process = out.get(index, Field.process);
    return out.get(index, Field.outcome) !== 0 && locals.profile(vector.ids[process]).readsClock;
  }

  /** Makes a transition lead to its target without clocks, unless some process there can still read one. */
  reduce(out: Successors, index: number): void {
    const { ids } = this;
    const { slots, locals, components } = this.store;
    const length = out.build(index, ids);
    for (const process of slots.processes) if (process < length && locals.profile(ids[process]).readsClock) return;
    let low = 0;
    let high = 0;
    for (let slot = 0; slot < length; slot++) {
      if (ids[slot] === 0) continue;
      const id = this.erased.get(ids[slot]) ?? this.erase(ids[slot]);
      ids[slot] = id;
      low ^= components.records[id * RECORD];
      high ^= components.records[id * RECORD + 1];
    }
    out.redirect(index, ids, length, low, high);
  }

  private erase(id: number): number {
    const { components, locals, inboxes, messages, program } = this.store;
    const [sort, owner] = [components.sortOf(id), components.ownerOf(id)];
    const unstamped = (message: number): number =>
      messages.of(
        components.ownerOf(message),
        messages.link(message),
        program.machine.withoutClock?.(messages.value(message)),
      );
    let result = id;
    if (sort === Sort.local) result = locals.of(owner, program.machine.withoutClock?.(components.contentOf(id)));
    else if (sort === Sort.inbox) result = inboxes.of(owner, inboxes.list(id).map(unstamped));
    this.erased.set(id, result);
    return result;
  }
}
