import type { ModelOptions } from "@allways/kernel";
import type { Budget } from "@allways/kernel/model";
import { drive, type Open, type Subject } from "../driver.ts";
import { Limits } from "../limits.ts";
import type { CheckResult, Gap, Report, Violation } from "../result.ts";
import type { Task } from "../task.ts";
import { checkWith } from "./check.ts";

const DEFAULT_SECONDS = 60;
/** The first try has no bound at all, and gets this share of the time. Most programs that end need no more. */
const UNBOUNDED_SHARE = 0.25;
const FIRST_ROUND_SHARE = 0.4;
const MOST_PART_SECONDS = 30;
const LIMITS = ["states", "depth", "seconds", "memory", "interrupt", "worker"];
const LARGEST_BOUND = 2 ** 20;

/** The budgets that are raised, each with its option and its least value. */
const BUDGETS = [
  ["maxTimeouts", "--max-timeouts", 0],
  ["maxLosses", "--max-losses", 0],
  ["maxQueue", "--max-queue", 1],
  ["maxDraws", "--max-draws", 1],
] as const;

/**
 * Iterative deepening on the budgets that the user left open, after iterative context bounding (Musuvathi and Qadeer,
 * 2007). Each round raises those that held something back in the round before. A round in which none did was a whole search.
 */
export async function deepen(
  task: Task,
  taskWith: (bounds: ModelOptions) => Promise<Task>,
): Promise<Report<CheckResult>> {
  const { maxStates, maxSeconds = maxStates === undefined ? DEFAULT_SECONDS : undefined } = task.search;
  const limits = new Limits({ ...task, search: { ...task.search, maxSeconds } });
  const open = BUDGETS.filter(([budget]) => task.model[budget] === undefined);
  const learnt = new Set<string>();
  if (open.length === 0) return (await checkWithin(task, limits, learnt)).report;
  const part = (share: number): Limits =>
    new Limits({
      ...task,
      search: { ...task.search, maxSeconds: maxSeconds && Math.min(share * maxSeconds, MOST_PART_SECONDS) },
    });
  const { report: unbounded } = await checkWithin(task, part(UNBOUNDED_SHARE), learnt);
  if (!isCutShort(unbounded.result)) return unbounded;
  const bounds: Partial<Record<Budget, number>> = Object.fromEntries(open.map(([budget, , least]) => [budget, least]));
  let covered: { report: Report<CheckResult>; options: string } | undefined;
  for (let turn = 0; ; turn++) {
    const bounded = await taskWith(bounds);
    const { report, binding } = await checkWithin(bounded, turn === 0 ? part(FIRST_ROUND_SHARE) : limits, learnt);
    const { result } = report;
    if (isCutShort(result) && covered === undefined) {
      // The program is endless even so. Only without partial-order reduction does a depth bound the length of every run.
      const shallow = await checkWithin(
        { ...bounded, search: { ...bounded.search, por: false, search: "bfs" } },
        limits,
        learnt,
      );
      const { depth } = shallow.report.result;
      if (shallow.report.result.violation?.trace.length) return noting(shallow.report, bounds);
      if (depth > 2)
        covered = { report: shallow.report, options: `${asOptions(open, bounds)} --max-depth ${depth - 2} --no-por` };
      return withinBounds(covered?.report ?? unbounded, covered?.options, shallow.report.result);
    }
    if (isCutShort(result)) return withinBounds(covered?.report ?? unbounded, covered?.options, result);
    const held = open.filter(([budget]) => binding.has(budget));
    if (held.length === 0)
      return noting({ ...report, result: { ...result, assumptions: unbounded.result.assumptions } }, bounds);
    // A goal that no run within the bounds meets may be met beyond them.
    if (result.violation !== undefined && result.violation.kind !== "sometimes") return noting(report, bounds);
    covered = { report, options: asOptions(held, bounds) };
    // One at a time, since each can multiply the states.
    const [raised] = held[turn % held.length];
    bounds[raised] = Math.floor(1.25 * (bounds[raised] as number)) + 1;
    if (bounds[raised] > LARGEST_BOUND) return withinBounds(report, covered.options, unbounded.result);
  }
}

/** `learnt` gathers the assumptions that the front end has had to drop, so that no round finds them out again. */
async function checkWithin(
  task: Task,
  limits: Limits,
  learnt: Set<string>,
): Promise<{ report: Report<CheckResult>; binding: Set<Budget> }> {
  const opened: Subject[] = [];
  const keeping =
    (open: Open): Open =>
    async (...request) =>
      opened[opened.push(await open(...request)) - 1];
  const report = await drive(task, (open) => checkWith(keeping(open), { ...task, invalidated: [...learnt] }), limits);
  for (const { view } of opened) for (const name of view.rules.demand.invalidated) learnt.add(name);
  return { report, binding: new Set(opened.flatMap(({ view }) => [...view.findings.binding])) };
}

function noting(report: Report<CheckResult>, bounds: Violation["bounds"]): Report<CheckResult> {
  const { violation } = report.result;
  return violation ? { ...report, result: { ...report.result, violation: { ...violation, bounds } } } : report;
}

function asOptions(budgets: readonly (typeof BUDGETS)[number][], bounds: Partial<Record<Budget, number>>): string {
  return budgets.map(([budget, option]) => `${option} ${bounds[budget]}`).join(" ");
}

function isCutShort({ verdict, gaps }: CheckResult): boolean {
  return verdict === "incomplete" && gaps.some(({ kind }) => LIMITS.includes(kind));
}

function withinBounds(
  report: Report<CheckResult>,
  covered: string | undefined,
  last: CheckResult,
): Report<CheckResult> {
  const { violation, violations: _, ...result } = report.result;
  const unmet: Gap[] = violation ? [{ kind: "bound", message: `within those bounds, ${violation.message}` }] : [];
  const gaps = [...last.gaps.slice(0, 1), ...unmet, ...result.gaps.filter(({ kind }) => !LIMITS.includes(kind))];
  return {
    ...report,
    result: { ...result, verdict: "incomplete", gaps, seconds: last.seconds, ...(covered && { covered }) },
  };
}
