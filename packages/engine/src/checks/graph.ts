import type { Ending, ProcessStatus, TraceBuilder } from "@allways/kernel/model";
import { drive, type Subject } from "../driver.ts";
import { GraphRecorder, type RunGraph, STUTTER, UNLABELLED } from "../explore/graph-recorder.ts";
import { follow } from "../explore/paths.ts";
import { ReducedModel } from "../explore/reduced-model.ts";
import { inMemory, Search } from "../explore/search.ts";
import type { StateGraph } from "../result.ts";
import { CUT, NumberedSet } from "../storage/numbered-set.ts";
import type { Task } from "../task.ts";
import { BoundsVisitor } from "./bounds.ts";
import { endOf } from "./outcomes.ts";

/** More than this can't be read as a picture. */
const MOST_STATES = 500;

/** The state graph with no reduction, in the program's words. */
export function stateGraph(task: Task): Promise<StateGraph> {
  return drive(task, async (open) => {
    const subject = await open(task, { keepsGoing: false });
    const set = new NumberedSet(true);
    const recorder = new GraphRecorder(new BoundsVisitor(subject), set, {
      stateLabel: (ending) => ending,
      edgeLabels: (successors, first) => new Array(successors.count - first).fill(UNLABELLED),
    });
    const search = new Search(new ReducedModel(subject.model), recorder, {}, subject.limits, inMemory({}, set));
    await search.run(() => recorder.size >= MOST_STATES);
    return inWords(subject, recorder.graph(), set.count <= MOST_STATES && search.gap === undefined);
  });
}

function inWords(subject: Subject, graph: RunGraph, complete: boolean): StateGraph {
  const { model, view } = subject;
  const size = Math.min(graph.size, MOST_STATES);
  const builders = [view.startTrace()];
  const states: StateGraph["states"][number][] = [];
  const edges: StateGraph["edges"][number][] = [];
  for (const [from, builder] of builders.entries()) {
    const [{ successors }] = follow(model, [], builder.state);
    const end = endOf(graph.stateLabels[from] as Ending);
    states.push({ lines: view.processes().map((process) => describe(builder, process)), ...(end && { end }) });
    for (let edge = graph.firstEdge[from]; edge < graph.firstEdge[from + 1]; edge++) {
      const to = graph.targets[edge];
      if (graph.labels[edge] === STUTTER || to === CUT || to >= size) continue;
      const next = builder.fork();
      next.follow(successors, edge - graph.firstEdge[from]);
      builders[to] ??= next;
      edges.push({ from, to, label: next.steps.map(({ process, text }) => `${process} ${text}`).join("\n") });
    }
  }
  return { states, edges, complete };
}

function describe({ stateView }: TraceBuilder, { slot, finished }: ProcessStatus): string {
  const { standings, variables } = stateView.inspect(slot);
  const lines = standings.flatMap(({ at }) => (at === undefined ? [] : [at.line]));
  const place = finished ? " finished" : lines.length > 0 ? ` at line ${lines.join(", ")}` : "";
  const values = variables.map(({ name, text }) => `${name} = ${text}`).join(", ");
  return `${stateView.wordFor(slot)}${place}${values && `: ${values}`}`;
}
