import { Grain } from "@allways/kernel/search";
import { Reducer, type Strategy } from "../reduce/reducer.ts";
import { scout } from "../reduce/scout.ts";
import { Symmetry } from "../reduce/symmetry.ts";
import type { Reduction } from "../result.ts";
import { SafetyJudge } from "../safety/judge.ts";
import { gapOf, type Watchdog } from "../search/watchdog.ts";
import type { Task } from "../task.ts";
import { Exploration } from "./exploration.ts";
import { LivenessSearch } from "./search.ts";
import type { Setting } from "./setting.ts";

/** How many states the full graph gets to show a shorter counterexample than the reduced one did. */
const SHORTENING_BUDGET = 20_000;
/** A restart after this many states is dear, so the next pass assumes less about the traffic. */
const LATE = 20_000;

const ONE_THREAD: Reduction = { name: "workers", ran: false, detail: "liveness keeps to one thread" };

interface Searched {
  readonly search: LivenessSearch;
  readonly reductions: Reduction[];
}

/**
 * Fairness depends on the orders and names that reductions leave out, but only in runs that loop. So this first tries
 * the reduced graph, which has a loop if the program has, and all its runs that end, up to steps that no formula can
 * see. If it has no loop, its verdict stands under every fairness. Otherwise the full graph decides.
 */
export async function searchWithReductions(task: Task, setting: Setting, watchdog: Watchdog): Promise<Searched> {
  const start = (reducer?: Reducer): LivenessSearch =>
    new LivenessSearch(new Exploration(setting, task.search, watchdog, reducer), watchdog);
  const barred = whyBarred(task, setting);
  const reducesNothing = barred.por && barred.symmetry && setting.space.store.program.machine.clocks === undefined;
  const reduced = reducesNothing ? undefined : await searchReduced(setting, barred, start);
  if (reduced !== undefined && !reduced.gaveUp) {
    const reductions = reductionsOf(setting, barred, reduced.exploration.reducer as Reducer);
    if (!reduced.hasFailed) return { search: reduced, reductions };
    const full = start();
    await full.run(SHORTENING_BUDGET);
    if (!full.hasFailed) return { search: reduced, reductions };
    return { search: full, reductions: unused(barred, "the full search gave the counterexample") };
  }
  const search = start();
  await search.run();
  const why = reduced?.exploration.hasCuts
    ? "some runs are cut off"
    : "a run can loop, and fairness needs all its states";
  return { search, reductions: unused(barred, why) };
}

/** For each reduction, why it must not be tried, if it must not. */
type Barred = Record<"por" | "symmetry", string | undefined>;

function whyBarred({ model, search }: Task, { claims }: Setting): Barred {
  if (model.literal) return { por: "off under --literal", symmetry: "off under --literal" };
  const ranges = claims.some(({ variables }) => variables.length > 0);
  const overfills = model.maxQueue === undefined ? undefined : "under --max-queue, liveness needs every order";
  return {
    por: search.por === false ? "off under --no-por" : overfills,
    symmetry:
      search.symmetry === false ? "off under --no-symmetry" : ranges ? "a formula follows each process" : undefined,
  };
}

/** Searches until a pass ends with its assumptions intact. */
async function searchReduced(
  setting: Setting,
  barred: Barred,
  start: (reducer: Reducer) => LivenessSearch,
): Promise<LivenessSearch> {
  const { space, plan, claims } = setting;
  const symmetry = new Symmetry(space.store);
  const readsStates = claims.some(({ conditions }) => conditions.some(({ kind }) => kind !== "ended"));
  const alike = hasTwins(setting, barred.symmetry ? undefined : symmetry);
  let strategy: Strategy = {
    por: barred.por === undefined,
    symmetry: alike,
    grain: alike ? Grain.kind : Grain.name,
    watching: readsStates ? "always" : plan.watching,
    keepsLoops: true,
  };
  for (;;) {
    const reducer = new Reducer(space, strategy, symmetry);
    const search = start(reducer);
    await search.run();
    if (!reducer.isStale) return search;
    if (strategy.symmetry && space.findings.asymmetry) strategy = { ...strategy, symmetry: false, grain: Grain.name };
    else if (search.exploration.states > LATE) strategy = { ...strategy, grain: Grain.kind };
  }
}

function hasTwins({ space, plan }: Setting, symmetry: Symmetry | undefined): boolean {
  try {
    return scout(space, new SafetyJudge(space, plan), symmetry) && space.findings.asymmetry === undefined;
  } catch (error) {
    // The search will meet the same limit, and report it.
    gapOf(error);
    return false;
  }
}

function reductionsOf({ space }: Setting, barred: Barred, { hasReduced, strategy }: Reducer): Reduction[] {
  const order = hasReduced
    ? "no run loops, so independent moves were tried in one order"
    : "no moves were found to be independent";
  const alike = strategy.symmetry
    ? "no run loops, so states that differ only in names were merged"
    : (space.findings.asymmetry?.message ?? "no two processes are alike");
  return [
    { name: "por", ran: hasReduced, detail: barred.por ?? order },
    { name: "symmetry", ran: strategy.symmetry, detail: barred.symmetry ?? alike },
    ONE_THREAD,
  ];
}

function unused(barred: Barred, why: string): Reduction[] {
  return [
    ...(["por", "symmetry"] as const).map((name) => ({ name, ran: false, detail: barred[name] ?? why })),
    ONE_THREAD,
  ];
}
