import type { Dependencies } from "@allways/kernel/dependencies";
import { Field, type Model, type Slot, type Successors } from "@allways/kernel/model";
import { Random, RandomWalker } from "../explore/random-walk.ts";
import type { Visitor } from "../explore/visitor.ts";
import type { CanonicalForm } from "./symmetry/canonical-form.ts";

const WALKS = 3;
const MOST_STEPS = 150;
const MOST_EFFORT = 500;
/** The walks expand each state in full, which with many processes costs more than the whole reduced search. */
const MOST_TRANSITIONS = 6000;
const WIDEST = 500;
/** Processes that are alike show it as they start. */
const SYMMETRY_STEPS = 40;

/** What pilot walks saw of symmetry. */
export interface Likeness {
  /** Whether two transitions of a state led to the same state but for names. If not, symmetry is not worth its cost. */
  readonly hasTwins: boolean;
  /** The ids of the processes whose classes took no part in that. To rename them would only multiply the components. */
  readonly unlike: readonly number[];
}

/** Takes a few random runs before a search. They also show most of the communication graph, which saves restarts. */
export function pilotWalks(
  model: Model,
  tables: Dependencies,
  bounds: Visitor,
  form: CanonicalForm | undefined,
): Likeness {
  const { findings, store } = tables;
  const walker = new RandomWalker(model, bounds, new Random(1));
  const mostEffort = model.effort + MOST_EFFORT;
  let transitions = 0;
  const kinds = new Map<Slot, string>();
  const exchanged = new Set<number>();
  for (let walk = 0; walk < WALKS && findings.limits.size === 0; walk++) {
    model.load(model.initial);
    for (let step = 0; step < MOST_STEPS && model.effort < mostEffort && walker.step(); step++) {
      transitions += walker.successors.count;
      if (findings.limits.size > 0 || walker.successors.count > WIDEST || transitions > MOST_TRANSITIONS) break;
      if (form === undefined || step >= SYMMETRY_STEPS) continue;
      for (const slot of store.slots.processes)
        if (store.vector.ids[slot] !== 0) kinds.set(slot, store.locals.profile(store.vector.ids[slot]).kind);
      if (exchanged.size === 0 || store.program.machine.naming === "creation")
        noteTwins(walker.successors, form, exchanged);
    }
  }
  const alike = new Set([...exchanged].map((name) => kinds.get(name)));
  const unlike = store.program.machine.naming === "creation" ? [...kinds].filter(([, kind]) => !alike.has(kind)) : [];
  return {
    hasTwins: exchanged.size > 0 && findings.asymmetry === undefined,
    unlike: unlike.map(([slot]) => store.slots.nameOf(slot).id),
  };
}

/** Adds the names that have to be exchanged to turn one transition's target into another's. */
function noteTwins(successors: Successors, form: CanonicalForm, exchanged: Set<number>): void {
  const sketches = Array.from({ length: successors.count }, (_, index) => form.sketchOf(successors, index));
  /** By invariant, the first transition whose target has it. */
  const firsts = new Map<number, number>();
  for (const [index, sketch] of sketches.entries()) {
    if (sketches.indexOf(sketch) === sketches.lastIndexOf(sketch)) continue;
    const invariant = form.invariantOf(successors, index);
    const first = firsts.get(invariant) ?? index;
    firsts.set(invariant, first);
    if (successors.get(first, Field.low) === successors.get(index, Field.low)) continue;
    const [one, other] = [form.orderOf(successors, first), form.orderOf(successors, index)];
    for (const [at, name] of one.entries()) if (name !== other[at]) exchanged.add(name);
  }
}
