import type { ModelOptions } from "@allways/kernel";
import { type Remark, withPlace } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import type { Stack } from "../reductions/stack.ts";
import type { CheckResult, Gap, Growth, Reduction, Report, Summary } from "../result.ts";
import { breadthOf } from "./breadth.ts";
import type { Counterexample } from "./trace.ts";

export type Figures = Pick<Summary, "states" | "transitions" | "depth" | "gaps"> &
  Partial<Pick<Summary, "growth" | "reductions" | "warnings" | "assumptions">> & { readonly stack?: Stack };

/**
 * Adds to a search's own figures what its program and its steps have reported. `exhaustive` says that it ran to
 * the end, so that what it has not reached can't be reached.
 */
export function summarise(subject: Subject, figures: Figures, exhaustive: boolean): Summary {
  const { task, view, limits: clock } = subject;
  const { program } = view;
  const { approximations, limits, bounds, manyChoices, reached, warnings } = view.findings;
  const gaps = [
    ...figures.gaps,
    ...[...limits.values()].map((remark) => gapFrom("limit", remark)),
    ...[...approximations.values()].map((remark) => gapFrom("approximation", remark)),
  ];
  const unreached = program.points.flatMap(({ unreached: message, at, isEssential }, point) =>
    message === undefined || reached[point] !== 0 || !exhaustive || gaps.length > 0
      ? []
      : [{ message, at, isEssential }],
  );
  gaps.push(...unreached.filter(({ isEssential }) => isEssential).map((point) => gapFrom("bound", point)));
  const remarks = [...warnings.values(), ...unreached.filter(({ isEssential }) => !isEssential)];
  const off = task.model.literal
    ? "off under --literal"
    : task.search.forget === false
      ? "off under --no-forget"
      : undefined;
  const forgotten = [...program.forgotten, ...(figures.stack?.deadMessages?.drops ? ["dead messages"] : [])];
  const forget: Reduction = {
    name: "forget",
    ran: forgotten.length > 0,
    detail: off ?? (forgotten.join("; ") || "nothing to leave out"),
  };
  const { states, transitions, depth } = figures;
  const choices = gaps.length > 0 ? [...manyChoices.values()].map((remark) => choicesAt(remark, task.model)) : [];
  const growth = [...choices, ...(figures.growth ?? [])].map((each) => withOpenHint(each, task.model));
  const breadth = figures.growth && breadthOf(subject, gaps, growth);
  return {
    ...{ states, transitions, depth, seconds: clock.seconds, gaps },
    assumptions: [
      ...program.assumptions,
      ...faultsInForce(task.model),
      ...[...bounds.values()].map(withPlace),
      ...(figures.assumptions ?? []),
    ],
    growth,
    ...(breadth && { breadth }),
    warnings: [
      ...program.warnings,
      ...remarks.map(({ message, at }) => ({ message, ...at })),
      ...(figures.warnings ?? []),
    ],
    reductions: [...(figures.reductions ?? []), forget],
    // The birthday bound for 63 bits.
    ...(task.search.store !== "exact" && { missChance: (states * states) / 2 ** 64 }),
  };
}

/** The verdict that a summary and the counterexamples amount to. */
export function conclude(
  subject: Subject,
  summary: Summary,
  properties: readonly string[],
  found: readonly Counterexample[],
): Report<CheckResult> {
  const violations = found.filter(({ doubts }) => doubts.length === 0).map(({ violation }) => violation);
  if (violations.length > 0) {
    const all = subject.view.rules.keepsGoing && { violations, gaps: summary.gaps };
    return report(subject, { verdict: "violated", ...summary, gaps: [], properties, violation: violations[0], ...all });
  }
  const doubted = found.flatMap(({ violation, doubts }) =>
    gapsOfDoubt(subject, `a run in which ${violation.message}`, doubts),
  );
  const gaps = [...doubted, ...summary.gaps];
  return report(subject, { verdict: gaps.length > 0 ? "incomplete" : "verified", ...summary, gaps, properties });
}

/** Why `what` may not be real. Where the front end can be exact instead, this makes the driver start again. */
export function gapsOfDoubt(
  { view }: Subject,
  what: string,
  doubts: Iterable<Remark> = view.findings.overapproximations.values(),
): Gap[] {
  const all = [...doubts];
  for (const { assumption } of all) {
    if (assumption !== undefined && !view.rules.demand.invalidated.includes(assumption))
      view.findings.invalidated.add(assumption);
  }
  return all
    .slice(0, 1)
    .map(({ message, at }) => gapFrom("approximation", { message: `${what} may not be real: ${message}`, at }));
}

export function report<Result>({ view }: Subject, result: Result): Report<Result> {
  const { sources, points } = view.program;
  const coverage = points.map((point, index) => ({ ...point, reached: view.findings.reached[index] !== 0 }));
  return { result, sources, coverage };
}

function choicesAt(remark: Remark, { setOrder, maxDraws }: ModelOptions): Growth {
  const open = [
    setOrder === "sorted" ? [] : "--set-order sorted",
    maxDraws === undefined ? "--max-draws N" : [],
  ].flat();
  return { what: withPlace(remark), ...(open.length > 0 && { hint: open.join(" or ") }) };
}

/** A hint never names an option that is already given. */
function withOpenHint(growth: Growth, { maxQueue }: ModelOptions): Growth {
  return maxQueue !== undefined && growth.hint?.startsWith("--max-queue") ? { what: growth.what } : growth;
}

function gapFrom(kind: Gap["kind"], { message, at }: Remark): Gap {
  return { kind, message, ...(at && { file: at.file, line: at.line }) };
}

function faultsInForce(model: ModelOptions): string[] {
  const atMost = (count: number | undefined, one: string, many: string): string[] =>
    count === undefined ? [] : [count === 0 ? `no ${many}` : `at most ${count} ${count === 1 ? one : many}`];
  return [
    ...(model.timeouts === "idle" ? ["timeouts fire only when nothing else can move"] : []),
    ...(model.repeats ? ["a message may arrive any number of times (--channel set)"] : []),
    ...atMost(model.maxTimeouts, "timeout", "timeouts"),
    ...atMost(model.maxLosses, "loss", "losses"),
    ...atMost(model.crashes, "crash", "crashes"),
    ...atMost(model.restarts, "restart", "restarts"),
    ...atMost(model.duplicates, "duplicate", "duplicates"),
    ...atMost(model.maxQueue, "message in each queue", "messages in each queue"),
    ...(model.deadlock === "main" ? ["only a blocked main counts as a deadlock"] : []),
    ...(model.deadlock === "stuck" ? ["only a stuck thread counts as a deadlock, not an idle one"] : []),
    ...(model.deadlock === "ignore" ? ["deadlocks are ignored"] : []),
  ];
}
