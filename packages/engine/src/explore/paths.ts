import { type Ending, Field, type Model, type Slot, type State, Successors } from "@allways/kernel/model";
import { KEPT_BITS } from "../storage/parent-table.ts";
import type { ReducedModel } from "./reduced-model.ts";

/** What a search records of a way from the initial state: part of the fingerprint of each state after that. */
export type Path = readonly number[];

/** A run of the unreduced model: the index of each transition among all those of its state. */
export type Run = readonly number[];

/** A reduced transition passes through at most this many states of one process. */
export const MOST_FUSED = 64;

/** One state of a run. The last has no `index`. */
export interface RunState {
  readonly state: State;
  readonly ending: Ending;
  readonly successors: Successors;
  readonly index: number | undefined;
}

/** Loads and expands each state of a run in turn. */
export function* follow(model: Model, run: Run, start: State = model.initial): Generator<RunState> {
  const successors = new Successors();
  for (let at = 0, state = start; ; at++) {
    successors.clear();
    model.load(state);
    yield { state, ending: model.expand(successors), successors, index: run.at(at) };
    if (at === run.length) return;
    state = successors.target(run[at]);
  }
}

/** Loads the last state of a run, and returns it. */
export function loadEnd(model: Model, run: Run, start: State = model.initial): State {
  let last = start;
  for (const { state } of follow(model, run, start)) last = state;
  return last;
}

/** The unreduced transitions behind each step of a path. They start from representatives, so they are no run yet. */
export function* unfold(
  model: Model,
  reduced: ReducedModel,
  path: Path,
  start: State = model.initial,
): Generator<RunState & { index: number }> {
  let from = start;
  for (const low of path) {
    const { run, target } = findStep(model, reduced, from, low);
    const successors = new Successors();
    for (let at = 0, state = from; ; at++) {
      successors.clear();
      model.load(state);
      const ending = model.expand(successors);
      const index = run.at(at) ?? reduced.eagerStep(successors);
      if (index === undefined) break;
      const before = state;
      state = successors.target(index);
      yield { state: before, ending, successors, index };
    }
    from = target;
  }
}

/** Finds the one transition, or the transaction of one process, that leads to the state with this fingerprint. */
function findStep(model: Model, reduced: ReducedModel, from: State, low: number): { run: Run; target: State } {
  const successors = new Successors();
  const queue = [{ state: from, run: [] as Run, process: 0 }];
  const met = new Set<number>();
  const fusedCounts = new Map<Slot, number>();
  for (const { state, run, process } of queue) {
    successors.clear();
    model.load(state);
    model.expand(successors);
    for (let index = 0; index < successors.count; index++) {
      const mover = successors.get(index, Field.process);
      if (successors.isCut(index) || (process !== 0 && mover !== process)) continue;
      const real = successors.get(index, Field.low);
      const count = fusedCounts.get(mover) ?? 0;
      if (reduced.isFused(successors, index) && count < MOST_FUSED && !met.has(real)) {
        fusedCounts.set(mover, count + 1);
        met.add(real);
        queue.push({ state: successors.target(index), run: [...run, index], process: mover });
      }
      reduced.represent(successors, index);
      if (((successors.get(index, Field.low) ^ low) & KEPT_BITS) === 0)
        return { run: [...run, index], target: successors.target(index) };
    }
  }
  throw new Error("a recorded run can't be followed");
}

/** The real run that a path stands for, found with no reduction. `arrives` tests its last state. */
export function concretise(
  model: Model,
  reduced: ReducedModel,
  path: Path,
  arrives: (last: State) => boolean = () => true,
): Run {
  const signatures = Array.from(unfold(model, reduced, path), ({ successors, index }) =>
    reduced.signatureOf(successors, index),
  );
  // States with equal signatures are nearly always isomorphic. Where they are not, go back and try another.
  const successors = new Successors();
  const states: State[] = [model.initial];
  const run: number[] = [];
  const failed = new Set<string>();
  for (let first = 0; states.length > 0; ) {
    const depth = run.length;
    model.load(states[depth]);
    const key = `${depth} ${model.fingerprint.low}`;
    if (depth === signatures.length && arrives(states[depth])) return run;
    successors.clear();
    if (depth < signatures.length && !failed.has(key)) model.expand(successors);
    let index = first;
    for (; index < successors.count; index++) {
      if (successors.isCut(index)) continue;
      states.push(successors.target(index));
      if (reduced.signatureOf(successors, index) === signatures[depth]) break;
      states.pop();
    }
    if (index < successors.count) {
      run.push(index);
      first = 0;
    } else {
      failed.add(key);
      states.pop();
      first = (run.pop() ?? 0) + 1;
    }
  }
  throw new Error("a run that was found among representatives has no real counterpart");
}
