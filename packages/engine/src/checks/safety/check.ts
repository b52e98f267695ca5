import type { Warning } from "@allways/kernel";
import { Proposition } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import { concretise, loadEnd, type Path, type Run } from "../../explore/paths.ts";
import type { ReducedModel } from "../../explore/reduced-model.ts";
import { Search, type SearchResult } from "../../explore/search.ts";
import type { Limits } from "../../limits.ts";
import type { Stack } from "../../reductions/stack.ts";
import type { CheckResult, Gap, Report } from "../../result.ts";
import { costOfBounds } from "../bounds.ts";
import { searchAll } from "../exhaustive.ts";
import { growthAlongPath } from "../growth.ts";
import { indexesOf, propertyText, safetyTitles } from "../properties.ts";
import { conclude, gapsOfDoubt, summarise } from "../summary.ts";
import type { Counterexample } from "../trace.ts";
import { blockedIn, explainRun, isUnsafe, neverHolds, type Unsafe } from "./violation.ts";
import { brokenIn, SafetyVisitor } from "./visitor.ts";

/** How many transitions a search for a shorter counterexample may always use. */
const SHORTENING_BUDGET = 1_000_000;

/** Another way of looking for a violation, which takes turns with the search and ends it on finding one. */
export interface Rival {
  readonly takeTurn: Limits["onPause"];
  counterexample(): Unsafe | undefined;
}

export async function checkSafety(subject: Subject, rival?: Rival): Promise<Report<CheckResult>> {
  const { task, view, limits } = subject;
  limits.onPause = rival?.takeTurn;
  const visitor = new SafetyVisitor(subject);
  const { stack, result } = await searchAll(subject, visitor);
  limits.onPause = undefined;
  const reductions = [...subject.reductions.report(stack), subject.workers.report(result)];
  const isDirect = !reductions[0].ran && task.search.search !== "dfs";
  const found: Counterexample[] = await counterexamples(subject, stack, result, isDirect, rival?.counterexample());
  const exhaustive = result.paths.stopped.length === 0 && result.gaps.length === 0;
  const isClean = found.length === 0;
  const whole = exhaustive && (isClean || view.rules.keepsGoing) ? afterWholeSearch(subject, visitor) : undefined;
  found.push(...(whole?.found ?? []));
  const bounds = whole !== undefined && found.length === 0 ? costOfBounds(subject, stack, result) : undefined;
  const figures = {
    ...result,
    stack,
    reductions,
    assumptions: bounds?.assumptions,
    gaps: [...result.gaps, ...(whole?.gaps ?? []), ...(visitor.summary.isUndecided ? [UNDECIDED] : [])],
    warnings: [...(bounds && result.cuts > 0 && !visitor.summary.hasEnd ? [NO_END] : []), ...(bounds?.warnings ?? [])],
    growth: isClean ? growthAlongPath(subject, stack.model, result.paths.newest) : undefined,
  };
  return conclude(subject, summarise(subject, figures, exhaustive), safetyTitles(view.rules), found);
}

const UNDECIDED: Gap = {
  kind: "states",
  message:
    "no state has all threads blocked, but it took too many states to tell whether one is blocked for ever while others run",
  hint: "check a smaller instance, or the other properties alone with --deadlock ignore",
};

const NO_END: Warning = {
  message: "no run reaches its end: each is cut off by a bound, or goes on for ever",
  hint: "if the program should end, raise the bound",
};

/** What follows from having seen every state: goals that none meets, and properties that none put to the test. */
export function afterWholeSearch(
  subject: Subject,
  visitor: SafetyVisitor,
): { found: Counterexample[]; gaps: Gap[] } | undefined {
  const { findings, rules } = subject.view;
  const { demand } = rules;
  if (findings.limits.size + findings.approximations.size > 0) return undefined;
  const found = visitor.unmet("sometimes").map((index) => neverHolds(subject, index));
  const untested = [
    ...visitor.unmet("invariant").map((index) => `${propertyText(demand, index)} could be evaluated in no state`),
    ...(visitor.summary.hasEnd ? [] : indexesOf(demand, "atEnd")).map(
      (index) => `no run ends, so ${propertyText(demand, index)} was never tested`,
    ),
  ];
  const isMet = found.length === 0 && indexesOf(demand, "sometimes").length > 0;
  return {
    found: rules.keepsGoing ? found : found.slice(0, 1),
    gaps: [
      ...untested.map((message): Gap => ({ kind: "bound", message })),
      ...(isMet ? gapsOfDoubt(subject, "the state that meets --sometimes") : []),
    ],
  };
}

/** The shortest run that can be found to each distinct failure of a search. With `isDirect`, its own runs are shortest. */
async function counterexamples(
  subject: Subject,
  stack: Stack,
  result: SearchResult,
  isDirect: boolean,
  rivals: Unsafe | undefined,
): Promise<Unsafe[]> {
  const { keepsGoing } = subject.view.rules;
  const failuresOf = ({ paths }: SearchResult): Path[] =>
    keepsGoing ? paths.marked : [...paths.stopped, ...paths.marked].slice(0, 1);
  const own = failuresOf(result);
  if (own.length === 0 && rivals === undefined) return [];
  const found = new Map<string, Unsafe>();
  const explain = (reduced: ReducedModel, paths: readonly Path[], shortest: boolean): void => {
    subject.limits.isLifted = true;
    for (const path of paths.toSorted((one, other) => one.length - other.length)) {
      const run = concretise(subject.model, reduced, path, (state) => isUnsafe(subject, state));
      const trimmed = untilBlocked(subject, run);
      for (const unsafe of explainRun(subject, trimmed ?? run, shortest && trimmed === undefined)) {
        if (!found.has(unsafe.key) && (keepsGoing || found.size === 0)) found.set(unsafe.key, unsafe);
      }
    }
  };
  if (!isDirect) {
    subject.limits.isLifted = false;
    const { model } = subject.reductions.stack({ ...stack.strategy, por: false, deadMessages: false });
    const search = new Search(
      model,
      new SafetyVisitor(subject),
      { ...subject.task.search, search: "bfs" },
      subject.limits,
    );
    const { explorer } = search;
    const budget = own.length === 0 ? SHORTENING_BUDGET / 4 : Math.max(SHORTENING_BUDGET, 2 * result.transitions);
    const wantsMarks = result.paths.stopped.length === 0 && own.length > 0;
    await search.run(
      () => explorer.transitions > budget || (wantsMarks && explorer.landmarks.marked.length >= own.length),
    );
    if (wantsMarks || explorer.hasStopped) explain(model, failuresOf(search.result()), true);
  }
  if (keepsGoing || found.size === 0) explain(stack.model, own, isDirect);
  return found.size > 0 || rivals === undefined ? [...found.values()] : [rivals];
}

/** If a probe shows that the run's last state has a thread that is blocked for ever, the part up to the first such state. */
function untilBlocked(subject: Subject, run: Run): Run | undefined {
  const { model } = subject;
  if (brokenIn(subject, loadEnd(model, run)).length > 0 || model.holds(Proposition.nobodyIsCutOff) === false)
    return undefined;
  let [low, high] = [0, run.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (blockedIn(subject, loadEnd(model, run.slice(0, middle))).length > 0) high = middle;
    else low = middle + 1;
  }
  return run.slice(0, high);
}
