import { Field, type State, TripleMap } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import { Random, RandomWalker, type Weight } from "../explore/random-walk.ts";
import { BoundsVisitor } from "./bounds.ts";

const WALKS = 60;
const STEPS = 300;
const ENOUGH_RUNS = 6;
const SECONDS = 1.5;

/**
 * Tries to extend parts of a run into long runs that never repeat a state. A fair walk would soon end even where
 * retries are endless, so each walk favours some processes and moves of theirs, and starves the rest.
 */
export function longRuns(subject: Subject, run: readonly State[]): State[][] {
  const { model, limits } = subject;
  const random = new Random(1);
  const runs: State[][] = [];
  let states: State[] = [];
  limits.probe(SECONDS, () => {
    for (let walk = 0; walk < WALKS && runs.length < ENOUGH_RUNS; walk++) {
      states = [model.initial, ...run.slice(0, random.below(run.length + 1))];
      const wanted = states.length + STEPS;
      const seen = new TripleMap();
      const walker = new RandomWalker(model, new BoundsVisitor(subject), random, unfairly(random, seen));
      model.load(states[states.length - 1]);
      while (states.length < wanted) {
        seen.set(model.fingerprint.low, model.fingerprint.high, 0, 1);
        if (!walker.step()) break;
        states.push(walker.successors.target(walker.index));
      }
      if (states.length === wanted) runs.push(states);
      states = [];
    }
  });
  // A program that is slow to run shows less of itself.
  return states.length > run.length + STEPS / 3 ? [...runs, states] : runs;
}

function unfairly(random: Random, seen: TripleMap): Weight {
  const weights = new Map<string, number>();
  return (successors, index) => {
    const field = (which: number): number => successors.get(index, which);
    if (seen.get(field(Field.low), field(Field.high), 0) !== 0) return 0;
    const key = `${field(Field.process)} ${field(Field.move)} ${field(Field.taken) === 0}`;
    if (!weights.has(key)) weights.set(key, 16 ** random.below(3));
    return weights.get(key) as number;
  };
}
