import { Field, Flag, Successors, Teller } from "@allways/kernel/search";
import { endOf } from "./outcomes.ts";
import type { StateGraph } from "./result.ts";
import { SafetyJudge } from "./safety/judge.ts";
import { openSpace, planSafety } from "./safety/plan.ts";
import type { Task } from "./task.ts";

/** More than this can't be read as a picture. */
const MOST_STATES = 500;

/** The state graph with no reduction, in the program's words. */
export async function stateGraph(task: Task): Promise<StateGraph> {
  const plan = planSafety(task);
  const space = await openSpace(task, plan);
  const judge = new SafetyJudge(space, plan);
  const { vector, slots } = space.store;
  const tellers = [Teller.start(space)];
  const numbers = new Map([[`${vector.low} ${vector.high}`, 0]]);
  const states: StateGraph["states"][number][] = [];
  const edges: StateGraph["edges"][number][] = [];
  let complete = true;
  for (const [from, teller] of tellers.entries()) {
    const successors = new Successors();
    space.load(teller.state);
    const end = judge.isOutOfBounds() ? undefined : endOf(space.expand(successors));
    const lines = slots.processes
      .filter((process) => vector.ids[process] !== 0)
      .map((process) => describe(teller, process));
    states.push({ lines, ...(end && { end }) });
    for (let index = 0; index < successors.count; index++) {
      if ((successors.get(index, Field.flags) & Flag.cut) !== 0) continue;
      const key = `${successors.get(index, Field.low)} ${successors.get(index, Field.high)}`;
      if (!numbers.has(key) && tellers.length === MOST_STATES) {
        complete = false;
        continue;
      }
      const next = teller.clone();
      next.follow(successors, index);
      const label = next.steps.slice(teller.steps.length).map(({ process, text }) => `${process} ${text}`);
      if (!numbers.has(key)) numbers.set(key, tellers.push(next) - 1);
      edges.push({ from, to: numbers.get(key) as number, label: label.join("\n") });
    }
  }
  return { states, edges, complete };
}

function describe({ space, stage }: Teller, process: number): string {
  const { locals, vector } = space.store;
  const { standings, variables } = stage.inspect(process);
  const lines = standings.flatMap(({ at }) => (at === undefined ? [] : [at.line]));
  const place = locals.profile(vector.ids[process]).finished
    ? " finished"
    : lines.length > 0
      ? ` at line ${lines.join(", ")}`
      : "";
  const values = variables.map(({ name, text }) => `${name} = ${text}`).join(", ");
  return `${stage.wordFor(process)}${place}${values && `: ${values}`}`;
}
