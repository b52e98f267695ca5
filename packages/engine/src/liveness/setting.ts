import type { Expression } from "@allways/kernel";
import type { Fairness, Space } from "@allways/kernel/search";
import { openSpace, planSafety, type SafetyPlan } from "../safety/plan.ts";
import type { Task } from "../task.ts";
import { type Claim, Claims } from "./formula/compile.ts";
import { PropertyError } from "./formula/error.ts";

/** A program loaded for liveness, with what is asked of it. */
export interface Setting {
  readonly space: Space;
  readonly plan: SafetyPlan;
  readonly claims: readonly Claim[];
  readonly fairness: Fairness;
}

/** Only the front end knows whether `!a` or `a implies b` is its own, and it tells by loading or refusing it. */
export async function openSetting(task: Task): Promise<Setting> {
  try {
    return await open(task, () => true);
  } catch (error) {
    if (error instanceof PropertyError) throw error;
  }
  task.load(planSafety(task).demand);
  return open(task, (expression) => {
    try {
      task.load(planSafety(task, [expression]).demand);
      return true;
    } catch {
      return false;
    }
  });
}

async function open(task: Task, isNative: (expression: Expression) => boolean): Promise<Setting> {
  const claims = new Claims(task.properties, planSafety(task).demand.expressions.length, isNative);
  const plan = planSafety(task, claims.expressions);
  const space = await openSpace(task, plan, { loss: "explicit", endsMatter: true });
  const { sources, defaultFairness } = space.store.program;
  claims.refuseClashes(sources);
  return { space, plan, claims: claims.claims, fairness: task.model.fairness ?? defaultFairness };
}
