import { Set as SlotSet } from "immutable";
import { liveVariables, type SetAlgebra } from "./live-variables.ts";

/** How one instruction uses the variables of its frame. */
export interface Flow {
  readonly reads?: readonly number[];
  readonly writes?: number;
  /** The instructions that can run next. */
  readonly next: readonly number[];
}

/** Persistent sets share their structure, so a frame with many thousands of slots stays cheap. */
export function liveSlots(flows: readonly Flow[]): readonly { has(slot: number): boolean }[] {
  const empty = SlotSet<number>();
  const sets: SetAlgebra<SlotSet<number>> = {
    empty,
    union: (a, b) => (a === b ? a : a.size > b.size ? a.union(b) : b.union(a)),
    minus: (a, b) => (b.size === 0 ? a : a.subtract(b)),
    hasGrown: (earlier, later) => later.size > earlier.size,
  };
  const nodes = flows.map(({ reads, writes, next }) => {
    const kills = writes === undefined ? empty : empty.add(writes);
    return { uses: reads ? SlotSet(reads) : empty, edges: next.map((to) => ({ to, kills })) };
  });
  return liveVariables(sets, nodes);
}
