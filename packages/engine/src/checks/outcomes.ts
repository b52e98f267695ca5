import { Ending } from "@allways/kernel/model";
import { drive, type Subject } from "../driver.ts";
import { Visit } from "../explore/visitor.ts";
import type { Outcome, OutcomesResult, Report } from "../result.ts";
import type { Task } from "../task.ts";
import { BoundsVisitor, costOfBounds } from "./bounds.ts";
import { searchAll } from "./exhaustive.ts";
import { growthAlongPath } from "./growth.ts";
import { gapsOfDoubt, report, summarise } from "./summary.ts";

/** How the run has ended in the loaded state, if it has. */
export function endOf(ending: Ending): Outcome["end"] | undefined {
  if (ending === Ending.done) return "done";
  if (ending === Ending.deadlock) return "deadlock";
  return ending === Ending.failed ? "error" : undefined;
}

/** It does not merge: output is a chain of component ids, which mean nothing in another thread. */
class OutcomeCollector extends BoundsVisitor {
  readonly outcomes: Map<string, Outcome> = new Map();

  constructor(private readonly subject: Subject) {
    super(subject);
  }

  override leave(ending: Ending): Visit {
    const end = endOf(ending);
    if (end === undefined) return Visit.goOn;
    const output = this.subject.view.output();
    const message = this.subject.view.failure()?.message;
    const key = JSON.stringify([end, output]);
    if (!this.outcomes.has(key)) this.outcomes.set(key, { end, output, ...(message !== undefined && { message }) });
    return Visit.goOn;
  }
}

/** Lists every way in which the program can end, with what it printed. */
export function outcomes(task: Task): Promise<Report<OutcomesResult>> {
  return drive(task, async (open) => {
    const needs = {
      visible: { prints: true, labels: [], tags: [] },
      keepsOutput: true,
      endsMatter: true,
      keepsGoing: false,
    };
    const subject = await open({ ...task, properties: { bound: task.properties.bound } }, needs);
    const collector = new OutcomeCollector(subject);
    const { stack, result } = await searchAll(subject, collector);
    const figures = {
      ...result,
      stack,
      ...(result.gaps.length === 0 && costOfBounds(subject, stack, result)),
      gaps: [...result.gaps, ...gapsOfDoubt(subject, "some outcomes")],
      growth: growthAlongPath(subject, stack.model, result.paths.newest),
      reductions: [...subject.reductions.report(stack), subject.workers.report(result)],
    };
    const summary = summarise(subject, figures, true);
    const found = [...collector.outcomes].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, outcome]) => outcome);
    return report(subject, { complete: summary.gaps.length === 0, outcomes: found, ...summary });
  });
}
