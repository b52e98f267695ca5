import { Field, type Findings, type Model, type Successors } from "@allways/kernel/model";
import { Random, RandomWalker } from "../explore/random-walk.ts";
import type { Visitor } from "../explore/visitor.ts";
import type { CanonicalForm } from "./symmetry/canonical-form.ts";

const WALKS = 3;
const MOST_STEPS = 150;
const MOST_EFFORT = 500;
/** A state with more transitions costs too much to expand in full. */
const WIDEST = 500;
/** Processes that are alike show it as they start. */
const SYMMETRY_STEPS = 24;

/**
 * Takes a few random runs before a search. They show most of the communication graph, which saves restarts. Returns
 * whether two transitions of a state led to the same state but for names: if not, symmetry is not worth its cost.
 */
export function pilotWalks(
  model: Model,
  findings: Findings,
  bounds: Visitor,
  form: CanonicalForm | undefined,
): boolean {
  const walker = new RandomWalker(model, bounds, new Random(1));
  const mostEffort = model.effort + MOST_EFFORT;
  let symmetric = false;
  for (let walk = 0; walk < WALKS && findings.limits.size === 0; walk++) {
    model.load(model.initial);
    for (let step = 0; step < MOST_STEPS && model.effort < mostEffort && walker.step(); step++) {
      if (findings.limits.size > 0 || walker.successors.count > WIDEST) break;
      if (form !== undefined && step < SYMMETRY_STEPS) symmetric ||= hasTwins(walker.successors, form);
    }
  }
  return symmetric && findings.asymmetry === undefined;
}

function hasTwins(successors: Successors, form: CanonicalForm): boolean {
  if (successors.count < 2) return false;
  /** By invariant, the fingerprint of the first target that has it. */
  const firsts = new Map<number, number>();
  const sketches = Array.from({ length: successors.count }, (_, index) => form.sketchOf(successors, index));
  for (const [index, sketch] of sketches.entries()) {
    if (sketches.indexOf(sketch) === sketches.lastIndexOf(sketch)) continue;
    const invariant = form.invariantOf(successors, index);
    const low = successors.get(index, Field.low);
    if ((firsts.get(invariant) ?? low) !== low) return true;
    firsts.set(invariant, low);
  }
  return false;
}
