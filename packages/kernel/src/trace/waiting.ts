import type { StateSpace } from "../state-space.ts";
import { OfferKind, type PlainOffer, type Profile } from "../store/locals.ts";
import type { Slot } from "../store/slots.ts";
import type { StateView } from "./state-view.ts";

/** See `TraceBuilder.explainWaiting`. */
export function explainWaiting(space: StateSpace, stateView: StateView, blocked: readonly number[]): string[] {
  const { store, reach } = space;
  const profileOf = (process: Slot): Profile => store.locals.profile(store.vector.ids[process]);
  const waitsOn = (process: Slot): PlainOffer[] =>
    profileOf(process).offers.filter(({ kind }) => kind >= OfferKind.send && kind <= OfferKind.join);
  const notes: string[] = [];
  /** For each process, those that hold what it waits on but wait on something else, and what that is. */
  const needs = new Map<number, Map<number, string>>();
  for (const process of blocked) {
    const needed = new Map<number, string>();
    needs.set(process, needed);
    for (const { kind, on } of waitsOn(process)) {
      if (kind === OfferKind.join) {
        needed.set(on, "to finish");
        continue;
      }
      const subject = stateView.subjectFor(process, on);
      let alone = true;
      for (let entry = reach.holders(on); entry !== 0; entry = reach.entries[entry + 1]) {
        const holder = reach.entries[entry];
        if (holder === process || store.slots.nameOf(holder).kind !== "process" || profileOf(holder).finished) continue;
        alone = false;
        if (!waitsOn(holder).some((offer) => offer.on === on)) needed.set(holder, `on ${subject}`);
      }
      if (alone) notes.push(`${stateView.wordFor(process)} waits on ${subject}, which no other live thread can reach`);
    }
  }
  const cycle = shortestCycle(needs, (process) => !profileOf(process).serving);
  if (cycle !== undefined) {
    const links = cycle.map((process, at) => {
      const next = cycle[(at + 1) % cycle.length];
      return `${stateView.wordFor(next)} ${needs.get(process)?.get(next)}`;
    });
    notes.unshift(`a cycle of waiting: ${stateView.wordFor(cycle[0])} waits for ${links.join(", which waits for ")}`);
  }
  return [...new Set(notes)];
}

/** Servers that only wait for each other's requests are no cycle worth showing, so it goes through a stuck process. */
function shortestCycle(
  edges: ReadonlyMap<Slot, ReadonlyMap<Slot, string>>,
  isStuck: (process: Slot) => boolean,
): Slot[] | undefined {
  let shortest: number[] | undefined;
  for (const start of [...edges.keys()].filter(isStuck)) {
    // A map is iterated in insertion order, so it serves as the queue of a breadth-first search.
    const paths = new Map([[start, [start]]]);
    for (const [process, path] of paths) {
      if (path.length >= (shortest?.length ?? Number.POSITIVE_INFINITY)) break;
      if (edges.get(process)?.has(start)) shortest = path;
      for (const next of edges.get(process)?.keys() ?? []) if (!paths.has(next)) paths.set(next, [...path, next]);
    }
  }
  return shortest;
}
