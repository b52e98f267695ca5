import { Field, type Space, Successors } from "@allways/kernel/search";
import { Random } from "../random.ts";
import type { Judge } from "../search/judge.ts";
import type { Symmetry } from "./symmetry.ts";

const WALKS = 3;
const MOST_STEPS = 150;
const MOST_RUNS = 500;
/** A state with more transitions costs too much to expand in full. */
const WIDEST = 500;
/** Processes that are alike show it as they start. */
const SYMMETRY_STEPS = 24;

/**
 * Takes a few random runs before a search. They show most of the traffic, which saves restarts. Returns whether
 * they met two different transitions that lead to the same state but for names: if not, symmetry is not worth its cost.
 */
export function scout(space: Space, judge: Judge, symmetry: Symmetry | undefined): boolean {
  const random = new Random(1);
  const successors = new Successors();
  const lastRun = space.memo.runs + MOST_RUNS;
  let symmetric = false;
  for (let walk = 0; walk < WALKS; walk++) {
    space.load(space.initial);
    for (let step = 0; step < MOST_STEPS && space.memo.runs < lastRun && !judge.isOutOfBounds(); step++) {
      space.memo.tick();
      successors.clear();
      space.expand(successors);
      const index = random.transition(successors);
      if (index < 0 || space.findings.limits.size > 0 || successors.count > WIDEST) break;
      space.load(space.target(successors, index));
      if (symmetry === undefined || space.findings.asymmetry !== undefined || step >= SYMMETRY_STEPS) continue;
      symmetric ||= hasTwins(successors, symmetry);
    }
    if (space.findings.limits.size > 0) break;
  }
  return symmetric;
}

function hasTwins(successors: Successors, symmetry: Symmetry): boolean {
  if (successors.count < 2) return false;
  /** By invariant, the fingerprint of the first target that has it. */
  const firsts = new Map<number, number>();
  const sketches = Array.from({ length: successors.count }, (_, index) => symmetry.sketchOf(successors, index));
  for (const [index, sketch] of sketches.entries()) {
    if (sketches.indexOf(sketch) === sketches.lastIndexOf(sketch)) continue;
    const invariant = symmetry.invariantOf(successors, index);
    const low = successors.get(index, Field.low);
    if ((firsts.get(invariant) ?? low) !== low) return true;
    firsts.set(invariant, low);
  }
  return false;
}
