import { Set as SlotSet } from "immutable";

/** How one instruction uses the variables of its frame. */
export interface Flow {
  readonly reads?: readonly number[];
  readonly writes?: number;
  /** The instructions that can run next. */
  readonly next: readonly number[];
}

/** For each instruction, the slots that may be read before they are written again: a backward data-flow analysis. */
export function liveSlots(flows: readonly Flow[]): readonly { has(slot: number): boolean }[] {
  const none = SlotSet<number>();
  const live = flows.map(() => none);
  for (let changed = true; changed; ) {
    changed = false;
    for (let at = flows.length - 1; at >= 0; at--) {
      const { reads = [], writes, next } = flows[at];
      let slots = none;
      for (const target of next) {
        const other = live[target];
        if (other !== slots) slots = other.size > slots.size ? other.union(slots) : slots.union(other);
      }
      if (writes !== undefined) slots = slots.delete(writes);
      for (const slot of reads) slots = slots.add(slot);
      // The sets only grow.
      if (slots.size === live[at].size) continue;
      live[at] = slots;
      changed = true;
    }
  }
  return live;
}
