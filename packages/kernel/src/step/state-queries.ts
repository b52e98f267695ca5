import { Name, type NameKind } from "../name.ts";
import type { Reachability } from "../store/reachability.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

/** What a step may need to know of the state around it. Each question has a subject, and an integer answer. */
export const Question = {
  /** Of a cell's slot: its content. */
  content: 0,
  /** Of a cell's slot: 1 if no other process can reach it. */
  privacy: 1,
  /** From here on, one for each of `FRESH_KINDS`. Of an index: the number of the first free name above it, or 0. */
  fresh: 2,
} as const;

export const FRESH_KINDS: readonly NameKind[] = ["process", "channel", "cell", "watched"];

export function answer(store: Store, reach: Reachability, process: Slot, question: number, subject: number): number {
  if (question === Question.content) return store.vector.ids[subject];
  if (question === Question.privacy) return reach.isPrivate(subject, process) ? 1 : 0;
  const creator = store.program.machine.naming === "creation" ? Name.root : store.slots.nameOf(process);
  const name = reach.firstFree(creator, FRESH_KINDS[question - Question.fresh], subject);
  return name === undefined ? 0 : store.slots.numberOf(name);
}
