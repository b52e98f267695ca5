import type { Demand, Expression } from "@allways/kernel";
import { lossFor, type Rules, Space } from "@allways/kernel/search";
import type { Watching } from "../reduce/ample.ts";
import type { Task } from "../task.ts";

/** The safety properties of a task. Each number is an index in `demand.expressions`. */
export interface SafetyPlan {
  readonly demand: Demand;
  readonly invariants: readonly number[];
  readonly sometimes: readonly number[];
  readonly atEnd: readonly number[];
  readonly bounds: readonly number[];
  readonly watching: Watching;
}

const NOTHING_VISIBLE: Demand["visible"] = { prints: false, labels: [], tags: [] };

/** `extra` expressions come after those of the safety properties. */
export function planSafety(
  { properties, model, search }: Task,
  extra: readonly Expression[] = [],
  visible: Demand["visible"] = NOTHING_VISIBLE,
): SafetyPlan {
  const expressions: Expression[] = [];
  const add = (option: string, role: Expression["role"], texts: readonly string[] = []): number[] =>
    texts.map((text) => expressions.push({ option, role, text, variables: [] }) - 1);
  const invariants = add("--invariant", "invariant", properties.invariant);
  const sometimes = add("--sometimes", "sometimes", properties.sometimes);
  const bounds = add("--bound", "bound", properties.bound);
  const atEnd = add("--at-end", "atEnd", properties.atEnd);
  const watching = expressions.length > atEnd.length ? "always" : atEnd.length > 0 ? "at-end" : "never";
  const places = properties.mutex ?? [];
  const demand = {
    expressions: [...expressions, ...extra],
    places,
    visible,
    invalidated: [],
    forget: model.literal !== true,
    partialOrder: model.literal !== true && search.por !== false,
  };
  return { demand, invariants, sometimes, atEnd, bounds, watching };
}

/** Loads the program, with the cheapest rules that are exact for this plan unless `rules` says otherwise. */
export function openSpace(task: Task, plan: SafetyPlan, rules: Partial<Rules> = {}): Promise<Space> {
  const { model } = task;
  const endsMatter = model.deadlock !== "ignore" || plan.atEnd.length > 0 || model.timeouts === "idle";
  const { demand } = plan;
  return Space.open(task.load(demand), {
    model,
    demand,
    loss: lossFor(model),
    endsMatter,
    keepsOutput: false,
    ...rules,
  });
}

/** An expression as the user gave it on the command line. */
export function propertyText({ demand }: SafetyPlan, index: number): string {
  return `${demand.expressions[index].option} ${demand.expressions[index].text}`;
}
