import type { Demand, Expression } from "@allways/kernel";
import { lossFor, type Model, openModel, type ProgramView, type Rules } from "@allways/kernel/model";
import { Restart } from "./explore/search.ts";
import { Limits } from "./limits.ts";
import { WorkerPool } from "./parallel/worker-pool.ts";
import { Reductions } from "./reductions/stack.ts";
import type { Task } from "./task.ts";

/** A program that has been opened for one question. It lasts through restarts, with its memo, unless its front end asks for one. */
export interface Subject {
  readonly task: Task;
  readonly model: Model;
  readonly view: ProgramView;
  readonly reductions: Reductions;
  readonly workers: WorkerPool;
  readonly limits: Limits;
}

/** What a check needs of a model beyond what the task's safety properties do. */
export interface Needs extends Partial<Pick<Rules, "loss" | "endsMatter" | "keepsOutput" | "keepsGoing">> {
  /** These come after the expressions of the safety properties. */
  readonly atoms?: readonly Expression[];
  readonly visible?: Demand["visible"];
  /** Models for different purposes share nothing. */
  readonly purpose?: string;
}

/** Opens a model. Within one `drive`, equal calls give the same one for as long as it is valid. */
export type Open = (task: Task, needs?: Needs) => Promise<Subject>;

/**
 * Runs a job, and runs it again for as long as an assumption fails. Each restart drops one or widens it, so they come
 * to an end. All attempts share the limits of `task`.
 */
export async function drive<Result>(
  task: Task,
  job: (open: Open) => Promise<Result>,
  limits: Limits = new Limits(task),
): Promise<Result> {
  const subjects = new Map<string, Subject>();
  /** For each program, by its `load`, the assumptions that its front end must do without. */
  const dropped = new Map<Task["load"], string[]>();
  const open: Open = async (opened, needs = {}) => {
    if (!dropped.has(opened.load)) dropped.set(opened.load, [...(opened.invalidated ?? [])]);
    const rules = rulesFor(opened, needs, dropped.get(opened.load));
    const key = JSON.stringify([[...dropped.keys()].indexOf(opened.load), rules, needs.purpose]);
    if (!subjects.has(key)) subjects.set(key, await openSubject(opened, rules, limits));
    return subjects.get(key) as Subject;
  };
  /** Closes the models whose front ends have dropped an assumption. Returns whether there were any. */
  const closeInvalid = (): boolean => {
    const invalid = [...subjects.values()].filter(({ model }) => model.invalidated() !== undefined);
    for (const subject of invalid) dropped.get(subject.task.load)?.push(...subject.view.findings.invalidated);
    for (const [key, subject] of subjects) {
      if (!invalid.some((other) => other.task.load === subject.task.load)) continue;
      subject.workers.close();
      subjects.delete(key);
    }
    return invalid.length > 0;
  };
  try {
    for (;;) {
      limits.isLifted = false;
      limits.onPause = undefined;
      try {
        const result = await job(open);
        if (!closeInvalid()) return result;
      } catch (error) {
        // After a false assumption, a front end may throw anything.
        if (!closeInvalid() && !(error instanceof Restart)) throw error;
        if (error instanceof Restart) for (const subject of subjects.values()) relax(subject, error);
      }
    }
  } finally {
    for (const { workers } of subjects.values()) workers.close();
  }
}

function relax({ reductions, workers }: Subject, restart: Restart): void {
  reductions.relax(restart);
  workers.relax(restart);
}

/** For `drive`, and for a worker thread that joins one of its searches. */
export async function openSubject(task: Task, rules: Rules, limits: Limits): Promise<Subject> {
  const { model, view, dependencies } = await openModel(task.load(rules.demand), rules);
  limits.guard(view);
  const reductions = new Reductions(model, dependencies, task.search);
  return { task, model, view, reductions, workers: new WorkerPool(task, dependencies, reductions), limits };
}

/** The cheapest rules that are exact for the task's properties. */
export function rulesFor(
  { model, properties, search }: Task,
  needs: Needs = {},
  invalidated: readonly string[] = [],
): Rules {
  const { atoms = [], visible = { prints: false, labels: [], tags: [] }, purpose: _, ...overrides } = needs;
  const written = (option: string, role: Expression["role"], texts: readonly string[] = []): Expression[] =>
    texts.map((text) => ({ option, role, text, variables: [] }));
  const demand: Demand = {
    expressions: [
      ...written("--invariant", "invariant", properties.invariant),
      ...written("--sometimes", "sometimes", properties.sometimes),
      ...written("--bound", "bound", properties.bound),
      ...written("--at-end", "atEnd", properties.atEnd),
      ...atoms,
    ],
    places: properties.mutex ?? [],
    visible,
    invalidated: [...new Set(invalidated)],
    forget: !model.literal && search.forget !== false,
    partialOrder: !model.literal && search.por !== false,
  };
  const endsMatter = model.deadlock !== "ignore" || Boolean(properties.atEnd?.length) || model.timeouts === "idle";
  return {
    model,
    demand,
    loss: lossFor(model),
    endsMatter,
    keepsOutput: false,
    keepsGoing: search.keepGoing === true,
    ...overrides,
  };
}
