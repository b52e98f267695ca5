import type { Connectives, Expression } from "@allways/kernel";
import type { Fairness } from "@allways/kernel/model";
import { type Open, rulesFor, type Subject } from "../../driver.ts";
import type { Task } from "../../task.ts";
import { type Claim, Claims } from "./formula/compile.ts";
import { PropertyError } from "./formula/error.ts";

/** A program opened for liveness, with what is asked of it. */
export interface LtlProblem extends Subject {
  readonly claims: readonly Claim[];
  readonly fairness: Fairness;
}

/** Only the front end knows whether `!a` or `a implies b` is its own, and it tells by loading or refusing it. */
export async function openProblem(open: Open, task: Task): Promise<LtlProblem> {
  const safety = rulesFor(task).demand;
  const claimsIf = (isNative: (expression: Expression) => boolean, connectives?: Connectives): Claims =>
    new Claims(task.properties, safety.expressions.length, isNative, connectives);
  const openFor = async (claims: Claims): Promise<LtlProblem> => {
    const subject = await open(task, {
      atoms: claims.expressions,
      loss: "explicit",
      endsMatter: true,
      keepsGoing: false,
    });
    const { sources, defaultFairness } = subject.view.program;
    claims.refuseClashes(sources);
    return { ...subject, claims: claims.claims, fairness: task.model.fairness ?? defaultFairness };
  };
  try {
    const claims = claimsIf(() => true);
    if (!claims.splitsConditions) return await openFor(claims);
  } catch (error) {
    if (error instanceof PropertyError) throw error;
  }
  const { connectives } = task.load(safety);
  const claims = claimsIf((expression) => refusalOf(task, expression) === undefined, connectives);
  for (const [index, expression] of claims.expressions.entries()) {
    const refusal = refusalOf(task, expression);
    if (refusal !== undefined) throw claims.blame(index, refusal);
  }
  return openFor(claims);
}

function refusalOf(task: Task, expression: Expression): Error | undefined {
  try {
    task.load(rulesFor(task, { atoms: [expression] }).demand);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}
