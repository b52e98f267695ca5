import type { Subject } from "../driver.ts";
import { inMemory, Restart, Search, type SearchResult } from "../explore/search.ts";
import type { Visitor } from "../explore/visitor.ts";
import type { Stack } from "../reductions/stack.ts";
import { BoundsVisitor } from "./bounds.ts";

/** At this many states, symmetry must show that it saves more than it costs. */
const PROBATION = 20_000;
const WORTHWHILE_GAIN = 2.5;

/** Shows every state of the reduced model to a visitor, on as many threads as pay. */
export async function searchAll(subject: Subject, visitor: Visitor): Promise<{ stack: Stack; result: SearchResult }> {
  const { task, reductions, workers, limits } = subject;
  const stack = reductions.stack(reductions.choose(new BoundsVisitor(subject)));
  const search = new Search(
    stack.model,
    visitor,
    task.search,
    limits,
    inMemory(task.search, undefined, 0, workers.threads),
  );
  if (stack.strategy.symmetry && !reductions.symmetryPays) {
    await search.run(() => search.explorer.states >= PROBATION);
    if (!search.isOver && !(await symmetryPays(subject, stack, search))) throw new Restart("symmetry pays", PROBATION);
    reductions.symmetryPays = true;
  }
  await search.run(
    () =>
      stack.deadMessages === undefined ||
      search.explorer.states >= (task.thread?.eager && workers.threads > 1 ? 0 : PROBATION),
  );
  if (!search.isOver && reductions.weighDeadMessages(stack)) workers.keepAlone("dead messages keep to one thread");
  return { stack, result: await workers.finish(search, stack, visitor) };
}

/** Compares the states down to one depth with and without symmetry. */
async function symmetryPays(
  subject: Subject,
  { strategy }: Stack,
  { levels, options, limits }: Search,
): Promise<boolean> {
  if (levels.length === 0) return true;
  const { model } = subject.reductions.stack({ ...strategy, symmetry: false });
  const trial = new Search(model, new BoundsVisitor(subject), { store: options.store }, limits);
  const enough = WORTHWHILE_GAIN * levels[levels.length - 1];
  await trial.run(() => trial.explorer.states >= enough || trial.levels.length >= levels.length);
  return trial.explorer.states >= enough || trial.isOver;
}
