import type { State } from "@allways/kernel/model";
import type { Open } from "../../driver.ts";
import type { ReplayResult, Report, Violation } from "../../result.ts";
import type { Task } from "../../task.ts";
import { unsafeMatch } from "../safety/replay.ts";
import { replayWith } from "../saved-trace.ts";
import { report } from "../summary.ts";
import { Analysis } from "./analysis.ts";
import { LabelledGraph } from "./labelled-graph.ts";
import { LassoValidation } from "./lasso-validation.ts";
import { type LtlProblem, openProblem } from "./problem.ts";
import { LassoReport, UNLISTED } from "./violation.ts";

/** Runs a counterexample of a check with liveness properties again. They decide where its steps end. */
export async function replayLiveness(open: Open, task: Task, saved: Violation): Promise<Report<ReplayResult>> {
  const problem = await openProblem(open, task);
  if (saved.trace.at(-1)?.text.endsWith(UNLISTED)) {
    const mismatch = { step: saved.trace.length, message: "the loop was too long to be saved whole" };
    return report(problem, { verdict: "incomplete", followed: 0, mismatch });
  }
  return replayWith(problem, saved, (match) => {
    const unsafe = unsafeMatch(problem, match);
    if (unsafe !== undefined || match.followed < saved.trace.length) return unsafe;
    if (saved.loop === undefined) return { verdict: "verified", followed: match.followed };
    const validation = new LassoValidation(problem, { run: match.run, loop: match.lengthBefore(saved.loop) });
    return replayLasso(problem, validation, match.builder.state, saved);
  });
}

async function replayLasso(
  problem: LtlProblem,
  validation: LassoValidation,
  head: State,
  saved: Violation,
): Promise<ReplayResult> {
  const followed = saved.trace.length;
  const misfit = (message: string): ReplayResult => ({
    verdict: "incomplete",
    followed,
    mismatch: { step: Math.max(1, followed), message },
  });
  if (!validation.closes) {
    return misfit(
      saved.loop === followed
        ? "today's program does not end here"
        : "today's program is not back at the start of the loop",
    );
  }
  if (!validation.isFair(problem.fairness)) return misfit("the loop is not fair in today's program");
  const broken = validation.findRefutation();
  if (broken !== undefined)
    return { verdict: "violated", followed, violation: new LassoReport(problem, validation).broken(broken).violation };
  if (saved.kind !== "deadlock") return { verdict: "verified", followed };

  // That a process can never move again is a fact about all that can follow the loop.
  const graph = new LabelledGraph(problem, undefined, head);
  await graph.search.run();
  if (graph.search.gaps.length > 0) return misfit(graph.search.gaps[0].message);
  const starvation = await new Analysis(graph, graph.search.pause).starvation();
  if (starvation === undefined && !graph.search.explorer.hasStopped) return { verdict: "verified", followed };
  if (starvation?.lasso.loop !== 0) return misfit("today's program can leave the loop, and fails later");
  return {
    verdict: "violated",
    followed,
    violation: new LassoReport(problem, validation).starved(starvation.starved).violation,
  };
}
