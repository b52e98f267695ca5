import { Act, Field, Move, Successors } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import { follow, type Run } from "../../explore/paths.ts";
import { Visit } from "../../explore/visitor.ts";
import { brokenIn, SafetyVisitor } from "../safety/visitor.ts";

/** How many transitions the tries may take in all. */
const BUDGET = 300_000;

/** A transition as it can be recognised in another state. `rank` tells it from others that are alike, such as draws. */
interface Choice {
  readonly key: string;
  readonly rank: number;
  readonly isSetUp: boolean;
}

interface Failing {
  readonly run: Run;
  readonly choices: readonly Choice[];
}

function keyOf(successors: Successors, index: number): string {
  const field = (which: number): number => successors.get(index, which);
  // For what happens on a link, `offer` is a position, which shifts.
  const offer = field(Field.move) <= Move.rendezvous ? field(Field.offer) : 0;
  return `${field(Field.move)} ${field(Field.process)} ${field(Field.partner)} ${field(Field.taken)} ${offer}`;
}

function alike(successors: Successors, key: string): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < successors.count; index++)
    if (!successors.isCut(index) && keyOf(successors, index) === key) indexes.push(index);
  return indexes;
}

/**
 * A shorter run that breaks the same property, by delta debugging (Zeller and Hildebrandt, "Simplifying and isolating
 * failure-inducing input", 2002): drop a chunk, pass over the steps that are then not enabled, and keep the result if it
 * still fails. Steps that only set processes up are moved to the front, where a report folds them away.
 */
export function shrink(subject: Subject, run: Run): Run {
  const { model, view } = subject;
  const features = view.features();
  const choices: Choice[] = [];
  let wanted: string | undefined;
  for (const { state, successors, index } of follow(model, run)) {
    if (index === undefined) wanted = brokenIn(subject, state)[0]?.key;
    else {
      const key = keyOf(successors, index);
      const isRoot = successors.get(index, Field.process) === view.processes()[0]?.slot;
      const act = features.actOf(successors, index);
      const isSetUp = act === Act.command || (isRoot && act === Act.step && features.peerOf(successors, index) === 0);
      choices.push({ key, rank: alike(successors, key).indexOf(index), isSetUp });
    }
  }
  let best: Failing = { run, choices };
  let budget = BUDGET;
  const improves = (tried: readonly Choice[]): boolean => {
    budget -= tried.length;
    const failing = budget > 0 ? failingPart(subject, tried, wanted) : undefined;
    best = failing ?? best;
    return failing !== undefined;
  };
  for (let before = Number.POSITIVE_INFINITY; best.run.length < before; ) {
    before = best.run.length;
    for (let size = Math.max(8, before >> 3); size > 0; size >>= 1) {
      for (let end = best.choices.length; end > 0 && budget > 0; end = Math.min(end - size, best.choices.length)) {
        improves(best.choices.toSpliced(Math.max(0, end - size), Math.min(size, end)));
      }
    }
  }
  for (let at = 0, front = 0; at < best.choices.length; at++) {
    const choice = best.choices[at];
    if (choice.isSetUp && (at === front || improves(best.choices.toSpliced(at, 1).toSpliced(front, 0, choice))))
      front++;
  }
  return best.run;
}

/** The run that takes those of the choices that are enabled, up to where it fails. With no `wanted`, a thread must be cut off. */
function failingPart(subject: Subject, choices: readonly Choice[], wanted: string | undefined): Failing | undefined {
  const { model } = subject;
  const visitor = new SafetyVisitor(subject, false);
  const successors = new Successors();
  const [run, taken]: [number[], Choice[]] = [[], []];
  model.load(model.initial);
  for (let next = 0; ; ) {
    successors.clear();
    let visit = visitor.enter();
    if (visit === Visit.goOn) visit = visitor.leave(model.expand(successors), successors, 0, true);
    if (visit === Visit.cut) return undefined;
    if (visit === Visit.stop || (visit === Visit.mark && wanted === undefined))
      return visitor.broken[0]?.key === wanted ? { run, choices: taken } : undefined;
    let indexes: number[] = [];
    while (indexes.length === 0 && next < choices.length) indexes = alike(successors, choices[next++].key);
    if (indexes.length === 0) return undefined;
    taken.push(choices[next - 1]);
    run.push(indexes[choices[next - 1].rank] ?? indexes[0]);
    model.load(successors.target(run[run.length - 1]));
  }
}
