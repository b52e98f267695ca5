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
  const safety = planSafety(task).demand;
  const claimsIf = (isNative: (expression: Expression) => boolean): Claims =>
    new Claims(task.properties, safety.expressions.length, isNative);
  try {
    return await open(
      task,
      claimsIf(() => true),
    );
  } catch (error) {
    if (error instanceof PropertyError) throw error;
  }
  task.load(safety);
  const claims = claimsIf((expression) => refusalOf(task, expression) === undefined);
  for (const [index, expression] of claims.expressions.entries()) {
    const refusal = refusalOf(task, expression);
    if (refusal !== undefined) throw claims.blame(index, refusal);
  }
  return open(task, claims);
}

function refusalOf(task: Task, expression: Expression): Error | undefined {
  try {
    task.load(planSafety(task, [expression]).demand);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

async function open(task: Task, claims: Claims): Promise<Setting> {
  const plan = planSafety(task, claims.expressions);
  const space = await openSpace(task, plan, { loss: "explicit", endsMatter: true });
  const { sources, defaultFairness } = space.store.program;
  claims.refuseClashes(sources);
  return { space, plan, claims: claims.claims, fairness: task.model.fairness ?? defaultFairness };
}
