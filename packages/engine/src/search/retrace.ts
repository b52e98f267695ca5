import { Field, Flag, type Space, type State, Successors, Teller } from "@allways/kernel/search";
import type { Reducer } from "../reduce/reducer.ts";
import { MOST_STOPS } from "../reduce/stops.ts";
import type { Path } from "./search.ts";
import { KEPT_BITS } from "./trail.ts";

/** A run, as the index of each transition among all those of its state. */
export type Picks = readonly number[];

/** The reductions that let one state stand for others. */
type Merging = Partial<Pick<Reducer, "symmetry" | "clocks" | "bursts">>;

/** Visits each transition along a path that a search recorded, whose states may be representatives. */
export function walk(
  space: Space,
  path: Path,
  merging: Merging,
  visit: (successors: Successors, index: number) => void,
): void {
  const successors = new Successors();
  let state = space.initial;
  for (const low of path) {
    const { picks, target } = unfold(space, state, low, merging, successors);
    for (const pick of picks) {
      successors.clear();
      space.load(state);
      space.expand(successors);
      state = space.target(successors, pick);
      visit(successors, pick);
    }
    state = target;
  }
}

/** Finds the one transition, or the burst of one process, that leads to the state with this fingerprint. */
function unfold(
  space: Space,
  from: State,
  low: number,
  { symmetry, clocks, bursts }: Merging,
  successors: Successors,
): { picks: Picks; target: State } {
  const queue = [{ state: from, picks: [] as Picks, process: 0 }];
  const met = new Set<number>();
  const stops = new Map<number, number>();
  for (const { state, picks, process } of queue) {
    successors.clear();
    space.load(state);
    space.expand(successors);
    for (let index = 0; index < successors.count; index++) {
      const flags = successors.get(index, Field.flags);
      const mover = successors.get(index, Field.process);
      if ((flags & Flag.cut) !== 0 || (process !== 0 && mover !== process)) continue;
      const real = successors.get(index, Field.low);
      const count = stops.get(mover) ?? 0;
      if (bursts?.stops.leadsToStop(successors, index) && count < MOST_STOPS && !met.has(real)) {
        stops.set(mover, count + 1);
        met.add(real);
        queue.push({ state: space.target(successors, index), picks: [...picks, index], process: mover });
      }
      clocks?.reduce(successors, index);
      symmetry?.reduce(successors, index);
      if (((successors.get(index, Field.low) ^ low) & KEPT_BITS) === 0)
        return { picks: [...picks, index], target: space.target(successors, index) };
    }
  }
  throw new Error("a recorded run can't be followed");
}

/** The real run that a path stands for, found with no reduction. `arrives` looks at the loaded last state. */
export function retrace(space: Space, path: Path, merging: Merging, arrives: () => boolean): Picks {
  const { symmetry, clocks } = merging;
  const isReal = symmetry === undefined && clocks === undefined;
  const markOf = (successors: Successors, index: number): number => {
    clocks?.reduce(successors, index);
    return symmetry?.invariantOf(successors, index) ?? successors.get(index, Field.low);
  };
  const marks: number[] = [];
  walk(space, path, merging, (successors, index) => marks.push(isReal ? index : markOf(successors, index)));
  if (isReal) return marks;
  // States with equal invariants are nearly always isomorphic. Where they are not, go back and try another.
  const successors = new Successors();
  const states: State[] = [space.initial];
  const picks: number[] = [];
  const failed = new Set<string>();
  for (let first = 0; states.length > 0; ) {
    const depth = picks.length;
    space.load(states[depth]);
    const key = `${depth} ${space.store.vector.low}`;
    if (depth === marks.length && arrives()) return picks;
    successors.clear();
    if (depth < marks.length && !failed.has(key)) space.expand(successors);
    let index = first;
    for (; index < successors.count; index++) {
      if ((successors.get(index, Field.flags) & Flag.cut) !== 0) continue;
      states.push(space.target(successors, index));
      if (markOf(successors, index) === marks[depth]) break;
      states.pop();
    }
    if (index < successors.count) {
      picks.push(index);
      first = 0;
    } else {
      failed.add(key);
      states.pop();
      first = (picks.pop() ?? 0) + 1;
    }
  }
  throw new Error("a run that was found among representatives has no real counterpart");
}

/** Tells a run. `afterEach` sees the teller after each transition, with the new state loaded. */
export function tell(space: Space, picks: Picks, afterEach?: (teller: Teller) => void): Teller {
  const successors = new Successors();
  const once = (shared?: ReadonlySet<string>, visit?: (teller: Teller) => void): Teller => {
    const teller = Teller.start(space, shared);
    for (const pick of picks) {
      successors.clear();
      space.load(teller.state);
      space.expand(successors);
      teller.follow(successors, pick);
      visit?.(teller);
    }
    return teller;
  };
  const draft = once();
  draft.finish();
  // Only at the end is it known which labels need numbers.
  const shared = draft.stage.cast.sharedLabels();
  return shared.size === 0 && afterEach === undefined ? draft : once(shared, afterEach);
}
