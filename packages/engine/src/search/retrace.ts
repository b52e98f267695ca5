import { Field, Flag, type Space, type State, Successors, Teller } from "@allways/kernel/search";
import type { Reducer } from "../reduce/reducer.ts";
import type { Path } from "./search.ts";

/** A run, as the index of each transition among all those of its state. */
export type Picks = readonly number[];

/** The reductions that let one state stand for others. */
type Merging = Partial<Pick<Reducer, "symmetry" | "clocks">>;

/** Visits the states along a path that a search recorded, which may be representatives. */
export function walk(
  space: Space,
  path: Path,
  { symmetry, clocks }: Merging,
  visit: (successors: Successors, index: number) => void,
): void {
  const successors = new Successors();
  space.load(space.initial);
  for (const low of path) {
    successors.clear();
    space.expand(successors);
    let index = 0;
    for (; index < successors.count; index++) {
      clocks?.reduce(successors, index);
      symmetry?.reduce(successors, index);
      if (successors.get(index, Field.low) === low && (successors.get(index, Field.flags) & Flag.cut) === 0) break;
    }
    if (index === successors.count) throw new Error("a recorded run can't be followed");
    visit(successors, index);
    space.load(space.target(successors, index));
  }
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
