import type { Fairness } from "@allways/kernel/model";
import type { Open } from "../../driver.ts";
import type { CheckResult, Reduction, Report } from "../../result.ts";
import type { Task } from "../../task.ts";
import { BoundsVisitor } from "../bounds.ts";
import { growthAlongPath } from "../growth.ts";
import { safetyTitles } from "../properties.ts";
import { afterWholeSearch } from "../safety/check.ts";
import { conclude, summarise } from "../summary.ts";
import { type LtlProblem, openProblem } from "./problem.ts";
import { LivenessSearch } from "./search.ts";
import { untestedClaims, vacuousClaims } from "./vacuity.ts";

/** How many states the full graph gets to show a shorter counterexample than the reduced one did. */
const SHORTENING_BUDGET = 20_000;
const ONE_THREAD: Reduction = { name: "workers", ran: false, detail: "liveness keeps to one thread" };

/** What each fairness assumes of processes, and of links. */
const ASSUMED: Record<Exclude<Fairness, "none">, readonly [string, string]> = {
  weak: ["what can move all the time does", "links deliver; loss is fair"],
  strong: ["what can move again and again does", "links deliver; loss is fair to each message"],
};

function assumptionOf(fairness: Fairness, hasLinks: boolean): string {
  if (fairness === "none") return "fairness: none";
  const [processes, links] = ASSUMED[fairness];
  return `fairness: ${fairness} (${hasLinks ? `${processes}; ${links}` : processes})`;
}

/** Checks the liveness properties over fair runs, and the safety properties on the way. */
export async function checkLiveness(open: Open, task: Task): Promise<Report<CheckResult>> {
  const problem = await openProblem(open, task);
  const { view, claims, fairness } = problem;
  const { search, reductions } = await searchWithReductions(problem);
  const { graph, gaps, warnings, exhaustive } = search;
  const found = [search.counterexample() ?? []].flat();
  const whole = found.length === 0 && exhaustive ? afterWholeSearch(problem, graph.safety) : undefined;
  if (whole !== undefined) {
    found.push(...whole.found);
    gaps.push(...whole.gaps, ...untestedClaims(claims, graph.stateLabels));
    warnings.push(...vacuousClaims(claims, graph.stateLabels));
  }
  const result = graph.search.result();
  const figures = {
    ...{ ...result, gaps, warnings, reductions: [...reductions, ONE_THREAD] },
    assumptions: [assumptionOf(fairness, view.sendsMessages)],
    growth: found.length === 0 ? growthAlongPath(problem, graph.search.explorer.model, result.paths.newest) : undefined,
  };
  const properties = [...claims.map(({ title }) => title), ...safetyTitles(view.rules)];
  return conclude(problem, summarise(problem, figures, exhaustive), properties, found);
}

/**
 * Fairness depends on the orders and names that reductions leave out, but only in runs that loop. So this first tries
 * the reduced graph, which has a loop if the program has, and all its runs that end, up to steps that no formula can
 * see. If it has no loop, its verdict stands under every fairness. Otherwise the full graph decides.
 */
async function searchWithReductions(problem: LtlProblem): Promise<{ search: LivenessSearch; reductions: Reduction[] }> {
  const { reductions, view, claims } = problem;
  const { off } = reductions;
  if (view.rules.model.maxQueue !== undefined) off.por ??= "under --max-queue, liveness needs every order";
  if (claims.some(({ variables }) => variables.length > 0)) off.symmetry ??= "a formula follows each process";
  const unreduced = async (why: string, budget?: number): ReturnType<typeof searchWithReductions> => {
    const search = new LivenessSearch(problem);
    await search.run(budget);
    return {
      search,
      reductions: (["por", "symmetry"] as const).map((name) => ({ name, ran: false, detail: off[name] ?? why })),
    };
  };
  if (off.por && off.symmetry && view.program.machine.clocks === undefined) return unreduced("");
  const stack = reductions.stack(reductions.choose(new BoundsVisitor(problem), true));
  const search = new LivenessSearch(problem, stack);
  await search.run();
  if (search.gaveUp)
    return unreduced(
      search.graph.hasCuts ? "some runs are cut off" : "a run can loop, and fairness needs all its states",
    );
  const shorter = search.hasFailed
    ? await unreduced("the full search gave the counterexample", SHORTENING_BUDGET)
    : undefined;
  return shorter?.search.hasFailed ? shorter : { search, reductions: reductions.report(stack) };
}
