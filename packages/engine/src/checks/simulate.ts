import { drive, type Subject } from "../driver.ts";
import { Random, RandomWalker } from "../explore/random-walk.ts";
import { gapOf } from "../limits.ts";
import type { CheckResult, Gap, Report } from "../result.ts";
import type { Task } from "../task.ts";
import { propertyText, safetyTitles } from "./properties.ts";
import { explainRun } from "./safety/violation.ts";
import { SafetyVisitor } from "./safety/visitor.ts";
import { conclude, summarise } from "./summary.ts";

const DEFAULT_RUNS = 1000;
const DEFAULT_STEPS = 1000;
const RUNS_PER_SAMPLE = 16;

export interface Sampling {
  readonly seed?: number;
  readonly runs?: number;
}

/** Takes seeded random runs. It can find a violation, but never verifies. */
export function simulate(task: Task, sampling: Sampling = {}): Promise<Report<CheckResult>> {
  return drive(task, async (open) => takeRuns(await open(task, { loss: "explicit" }), sampling));
}

async function takeRuns(subject: Subject, { seed = 1, runs = DEFAULT_RUNS }: Sampling): Promise<Report<CheckResult>> {
  const { task, model, view, limits } = subject;
  const visitor = new SafetyVisitor(subject);
  const random = new Random(seed);
  const walker = new RandomWalker(model, visitor, random);
  const steps = task.search.maxDepth ?? DEFAULT_STEPS;
  const figures = { states: 0, transitions: 0, depth: 0 };
  const gaps: Gap[] = [];
  let run: number[] = [];
  let finished = 0;
  try {
    for (; finished < runs && !walker.hasFound && view.findings.limits.size === 0 && !model.invalidated(); finished++) {
      run = [];
      if (finished % RUNS_PER_SAMPLE === 0) view.sampleChoices((count) => random.below(count));
      model.load(model.initial);
      for (
        limits.checkStates(++figures.states);
        walker.step() && run.length < steps;
        limits.checkStates(++figures.states)
      ) {
        figures.depth = Math.max(figures.depth, run.push(walker.index));
        figures.transitions++;
        if (limits.isDue) await limits.pause({ ...figures, queued: 0 });
      }
    }
  } catch (error) {
    gaps.push(gapOf(error));
  }
  const found = walker.hasFound ? explainRun(subject, run, false).slice(0, 1) : [];
  const message = `only ${finished} random runs of at most ${steps} steps were taken (seed ${seed})`;
  gaps.push({ kind: "sampled", message, hint: "allways check tries every run" });
  const { demand } = view.rules;
  const unmet = found.length === 0 ? visitor.unmet("sometimes") : [];
  const warnings = unmet.map((index) => ({ message: `${propertyText(demand, index)} held in none of these runs` }));
  const summary = summarise(subject, { ...figures, gaps, warnings }, false);
  return conclude(subject, { ...summary, missChance: undefined }, safetyTitles(view.rules), found);
}
