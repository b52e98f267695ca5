import type { TraceStep } from "@allways/kernel";
import { Field, Flag, Move, type Space, Successors, Teller } from "@allways/kernel/search";

/** How many transitions may be tried beyond one for each saved step, where several fit the same words. */
const MOST_DETOURS = 20_000;

/** A saved trace as far as today's program has followed it. */
export interface Following {
  readonly teller: Teller;
  /** How many saved steps lie behind, and the index of each transition taken. */
  readonly followed: number;
  readonly picks: readonly number[];
}

/** Lines move when a file is edited, so a step is known by who did what, with which message and which choices. */
function identity({ kind, process, strands, message, partner, events }: TraceStep): string {
  const choices = events.filter((event) => event.kind === "choice").map((event) => event.text);
  const parts = [kind, process, strands, message?.from, message?.text, partner?.process, choices];
  // A label is numbered only if the whole run has several bearers of it.
  return JSON.stringify(parts).replaceAll(/#1(?!\d)/g, "");
}

function effects({ events, changes }: TraceStep): string {
  return JSON.stringify([events.map(({ text }) => text), changes.map(({ name, after }) => [name, after])]);
}

/**
 * Yields each way to follow a prefix of the saved steps, depth first, with its state loaded. Of transitions that
 * fit a step equally, those that also do what it did come first. The space must have explicit loss.
 */
export function* follow(space: Space, saved: readonly TraceStep[]): Generator<Following> {
  const pending: Following[] = [{ teller: Teller.start(space), followed: 0, picks: [] }];
  const met = new Set<string>();
  for (let left = saved.length + MOST_DETOURS; left > 0 && pending.length > 0; left--) {
    const here = pending.pop() as Following;
    space.load(here.teller.state);
    const key = `${here.followed} ${space.store.vector.low} ${space.store.vector.high}`;
    if (met.has(key)) continue;
    met.add(key);
    yield here;
    if (here.followed < saved.length) pending.push(...continuations(space, saved, here));
  }
}

function continuations(space: Space, saved: readonly TraceStep[], { teller, followed, picks }: Following): Following[] {
  const successors = new Successors();
  space.load(teller.state);
  space.expand(successors);
  // The fused kernel shows an overtaking before the receive that it is part of.
  const folded = (step: TraceStep): boolean => step.kind === "reorder" && !space.store.rules.model.literal;
  let at = followed;
  while (at + 1 < saved.length && folded(saved[at])) at++;
  const wanted = saved[at];
  const [same, alike]: Following[][] = [[], []];
  for (let index = 0; index < successors.count; index++) {
    if ((successors.get(index, Field.flags) & Flag.cut) !== 0 || successors.get(index, Field.move) === Move.loseAll)
      continue;
    space.load(teller.state);
    if (teller.stage.wordFor(successors.get(index, Field.process)) !== wanted.process) continue;
    const next = teller.clone();
    next.follow(successors, index);
    const [step, ...drops] = next.steps.slice(teller.steps.length).filter((told) => !folded(told));
    if (step === undefined || identity(step) !== identity(wanted)) continue;
    const shown = drops.filter(
      (drop, after) => at + 1 + after < saved.length && identity(drop) === identity(saved[at + 1 + after]),
    );
    const following = { teller: next, followed: at + 1 + shown.length, picks: [...picks, index] };
    (effects(step) === effects(wanted) ? same : alike).push(following);
  }
  return (same.length > 0 ? same : alike).reverse();
}
