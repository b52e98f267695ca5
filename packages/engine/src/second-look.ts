import type { Demand, Program } from "@allways/kernel";
import type { Task } from "./task.ts";

/** Runs a job, and runs it again if it came to depend on an order that the program's states had left out. */
export async function withSecondLook<Result>(task: Task, job: (task: Task) => Promise<Result>): Promise<Result> {
  const started = performance.now();
  let program: Program | undefined;
  const load = (demand: Demand): Program => {
    program = task.load(demand);
    return program;
  };
  try {
    const first = await job({ ...task, load });
    if (!program?.missedOrder?.()) return first;
  } catch (error) {
    // A property that fails to evaluate may have done so for the same reason.
    if (!program?.missedOrder?.()) throw error;
  }
  const { maxSeconds } = task.search;
  const spent = Math.floor((performance.now() - started) / 1000);
  return job({
    ...task,
    load: (demand) => task.load({ ...demand, keepOrder: true }),
    search: { ...task.search, maxSeconds: maxSeconds && Math.max(maxSeconds - spent, maxSeconds / 10) },
    // Other threads would load the program as it was at first.
    thread: undefined,
  });
}
