import type { Demand, Program } from "@allways/kernel";
import type { Task } from "./task.ts";

/** Runs a job, and runs it again for as long as the front end finds one of its assumptions false. */
export async function withSecondLook<Result>(task: Task, job: (task: Task) => Promise<Result>): Promise<Result> {
  const started = performance.now();
  const invalidated: string[] = [];
  for (;;) {
    const programs: Program[] = [];
    const load = (demand: Demand): Program => {
      programs.push(task.load({ ...demand, invalidated: [...invalidated] }));
      return programs[programs.length - 1];
    };
    const found = (): string[] =>
      programs.flatMap((program) => program.invalidated?.() ?? []).filter((name) => !invalidated.includes(name));
    const { maxSeconds } = task.search;
    const spent = Math.floor((performance.now() - started) / 1000);
    const search = { ...task.search, maxSeconds: maxSeconds && Math.max(maxSeconds - spent, maxSeconds / 10) };
    try {
      const result = await job({ ...task, load, search, thread: invalidated.length > 0 ? undefined : task.thread });
      if (found().length === 0) return result;
    } catch (error) {
      if (found().length === 0) throw error;
    }
    invalidated.push(...found());
  }
}
