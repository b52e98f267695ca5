import type { ModelOptions, Warning } from "@allways/kernel";
import type { Remark, Space } from "@allways/kernel/search";
import type { Gap, Growth, Reduction, Report, Summary } from "./result.ts";
import type { Task } from "./task.ts";

export type Figures = Pick<Summary, "states" | "transitions" | "depth" | "seconds" | "gaps"> &
  Partial<Pick<Summary, "growth" | "reductions" | "warnings" | "assumptions">>;

/**
 * Adds to a search's own figures what its program and its steps have reported. `exhaustive` says that it ran to
 * the end, so that what it has not reached can't be reached.
 */
export function summarise(task: Task, space: Space, figures: Figures, exhaustive: boolean): Summary {
  const { program } = space.store;
  const { approximations, limits, bounds, manyChoices, reached } = space.findings;
  const gaps = [
    ...figures.gaps,
    ...[...limits.values()].map((remark) => gapOf("limit", remark)),
    ...[...approximations.values()].map((remark) => gapOf("approximation", remark)),
  ];
  const unreached = program.points.flatMap(({ unreached: message, at }, point): Warning[] =>
    message === undefined || reached[point] !== 0 || !exhaustive || gaps.length > 0 ? [] : [{ message, ...at }],
  );
  const forget: Reduction = {
    name: "forget",
    ran: program.forgotten.length > 0,
    detail: task.model.literal ? "off under --literal" : program.forgotten.join("; ") || "nothing to leave out",
  };
  const { states, transitions, depth, seconds } = figures;
  return {
    ...{ states, transitions, depth, seconds, gaps },
    assumptions: [
      ...program.assumptions,
      ...faultsInForce(task.model),
      ...(figures.assumptions ?? []),
      ...[...bounds.values()].map(({ message, at }) => (at ? `${message} (${at.file}:${at.line})` : message)),
    ],
    growth: [...(gaps.length > 0 ? [...manyChoices.values()].map(choicesAt) : []), ...(figures.growth ?? [])],
    warnings: [...program.warnings, ...unreached, ...(figures.warnings ?? [])],
    reductions: [...(figures.reductions ?? []), forget],
    // The birthday bound for 63 bits.
    ...(task.search.store !== "exact" && { missChance: (states * states) / 2 ** 64 }),
  };
}

export function report<Result>(space: Space, result: Result): Report<Result> {
  const { sources, points } = space.store.program;
  const coverage = points.map((point, index) => ({ ...point, reached: space.findings.reached[index] !== 0 }));
  return { result, sources, coverage };
}

function choicesAt({ message, at }: Remark): Growth {
  return { what: at ? `${message} (${at.file}:${at.line})` : message, hint: "--set-order sorted or --max-draws N" };
}

function gapOf(kind: Gap["kind"], { message, at }: Remark): Gap {
  return { kind, message, ...(at && { file: at.file, line: at.line }) };
}

function faultsInForce(model: ModelOptions): string[] {
  const atMost = (count: number | undefined, one: string, many: string): string[] =>
    count === undefined ? [] : [count === 0 ? `no ${many}` : `at most ${count} ${count === 1 ? one : many}`];
  return [
    ...(model.timeouts === "idle" ? ["timeouts fire only when nothing else can move"] : []),
    ...atMost(model.maxTimeouts, "timeout", "timeouts"),
    ...atMost(model.maxLosses, "loss", "losses"),
    ...atMost(model.crashes, "crash", "crashes"),
    ...atMost(model.duplicates, "duplicate", "duplicates"),
    ...atMost(model.maxQueue, "message in each queue", "messages in each queue"),
    ...(model.deadlock === "main" ? ["only a blocked main counts as a deadlock"] : []),
    ...(model.deadlock === "ignore" ? ["deadlocks are ignored"] : []),
  ];
}
