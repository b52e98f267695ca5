// A run that a person makes, one transition at a time, in the unreduced model that replay follows.

import type { Source, Trace, TraceStep, Warning } from "@allways/kernel";
import { Ending, Proposition } from "@allways/kernel/model";
import { drive, type Subject } from "../driver.ts";
import { follow, loadEnd, type Run } from "../explore/paths.ts";
import { Random, RandomWalker } from "../explore/random-walk.ts";
import type { Violation } from "../result.ts";
import type { Task } from "../task.ts";
import { hasLiveness } from "./ltl/formula/compile.ts";
import { openProblem } from "./ltl/problem.ts";
import { propertyText } from "./properties.ts";
import { explainRun } from "./safety/violation.ts";
import { brokenIn, SafetyVisitor } from "./safety/visitor.ts";
import { followSaved } from "./saved-trace.ts";
import { buildTrace } from "./trace.ts";

/** A step that draws from a wide range has a transition for each value, and only so many are put in words. */
const MOST_LISTED = 300;

export interface Transition {
  /** For `Stepper.take`. */
  readonly index: number;
  /** What it would add to the run. An overtaking or a loss that it implies is a step of its own. */
  readonly steps: readonly TraceStep[];
}

/** A state on the run. */
export interface Position {
  readonly transitions: readonly Transition[];
  /** How many more are enabled than are listed. */
  readonly unlisted: number;
  /** Why others are not offered: the bounds and limits that cut them off. */
  readonly cuts: readonly string[];
  /** `holds` is absent where the property has no meaning. */
  readonly properties: readonly { readonly text: string; readonly role: string; readonly holds?: boolean }[];
  readonly isDone: boolean;
  /** The run up to here, if this state breaks a safety property. */
  readonly violation?: Violation;
}

export interface SteppedRun extends Trace {
  readonly sources: readonly Source[];
  readonly warnings: readonly Warning[];
  /** As in `Violation`. */
  readonly invalidated: readonly string[];
}

/** Its methods take a place on the run as a number of steps, and must be called one at a time. */
export class Stepper {
  private subject?: Subject;
  private steps: readonly TraceStep[] = [];
  private run: Run = [];
  /** For each transition of `run`, how many steps there are up to its end. */
  private ends: readonly number[] = [];

  constructor(private readonly task: Task) {}

  /** Takes as much of these steps, such as a counterexample's, as today's program can follow. */
  adopt(steps: readonly TraceStep[], invalidated?: readonly string[]): Promise<SteppedRun> {
    this.steps = steps;
    return this.reopen(invalidated, (subject) => this.settle(subject, this.run));
  }

  positionAt(step: number): Promise<Position> {
    return this.perform((subject) => positionAfter(subject, this.runUpTo(step)));
  }

  /** Drops what follows `step`, and takes a transition of its `Position`. */
  take(step: number, index: number): Promise<SteppedRun> {
    const offeredBy = this.subject;
    // After a restart the index may mean something else, so the user chooses again.
    return this.perform((subject) =>
      this.settle(subject, [...this.runUpTo(step), ...(subject === offeredBy ? [index] : [])]),
    );
  }

  /** Drops what follows `step`, and takes up to `count` random transitions. It stops at a violation. */
  walk(step: number, count: number, seed: number): Promise<SteppedRun> {
    return this.perform((subject) => {
      const walker = new RandomWalker(subject.model, new SafetyVisitor(subject), new Random(seed));
      const run = [...this.runUpTo(step)];
      loadEnd(subject.model, run);
      for (let taken = 0; taken < count && walker.step(); taken++) run.push(walker.index);
      return this.settle(subject, run);
    });
  }

  /** Drops the transition that `step` belongs to, and all after it. */
  undo(step: number): Promise<SteppedRun> {
    return this.perform((subject) => this.settle(subject, this.runUpTo(step - 1)));
  }

  private runUpTo(step: number): Run {
    return this.run.slice(0, this.ends.findLastIndex((end) => end <= step) + 1);
  }

  /** The model stays open between calls, until its front end drops an assumption. */
  private async perform<Result>(job: (subject: Subject) => Result): Promise<Result> {
    const { subject } = this;
    if (subject === undefined) return this.reopen(undefined, job);
    const before = { steps: this.steps, run: this.run, ends: this.ends };
    try {
      const result = job(subject);
      if (subject.model.invalidated() === undefined) return result;
    } catch (error) {
      if (subject.model.invalidated() === undefined) throw error;
    }
    Object.assign(this, before);
    return this.reopen(subject.view.rules.demand.invalidated, job);
  }

  private reopen<Result>(
    invalidated: readonly string[] | undefined,
    job: (subject: Subject) => Result,
  ): Promise<Result> {
    const task = {
      ...this.task,
      invalidated,
      search: { ...this.task.search, keepGoing: false, maxSeconds: undefined },
    };
    const { steps } = this;
    return drive(task, async (open) => {
      const subject = await (hasLiveness(task.properties) ? openProblem(open, task) : open(task, { loss: "explicit" }));
      this.settle(subject, followSaved(subject, steps).run);
      this.subject = subject;
      return job(subject);
    });
  }

  private settle(subject: Subject, run: Run): SteppedRun {
    const { model, view } = subject;
    const trace = buildTrace(subject, run).finish();
    const counter = view.startTrace();
    const ends: number[] = [];
    for (const { successors, index } of follow(model, run)) {
      if (index === undefined) break;
      counter.follow(successors, index);
      ends.push(counter.steps.length);
    }
    Object.assign(this, { run, ends, steps: trace.steps });
    const { sources, warnings } = view.program;
    return { ...trace, sources, warnings, invalidated: view.rules.demand.invalidated };
  }
}

function indexesIn(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function propertiesOf({ model, view }: Subject, isDone: boolean): Position["properties"] {
  const { demand } = view.rules;
  const places = demand.places.map((place, index) => ({
    text: `--mutex ${place}`,
    role: "invariant",
    holds: model.holds(Proposition.exclusive(index)),
  }));
  const expressions = demand.expressions.flatMap(({ role, text, variables }, index) => {
    // One that ranges over processes has no single value.
    if (variables.length > 0) return [];
    const holds = role === "atEnd" && !isDone ? undefined : model.holds(index);
    return { text: role === "atom" ? text : propertyText(demand, index), role, holds };
  });
  return [...places, ...expressions];
}

function positionAfter(subject: Subject, run: Run): Position {
  const { model, view } = subject;
  const builder = buildTrace(subject, run);
  const { state } = builder;
  const isBroken = brokenIn(subject, state).length > 0;
  const violation = isBroken ? explainRun(subject, run, false)[0].violation : undefined;
  const [{ successors, ending }] = follow(model, [], state);
  const open = indexesIn(successors.count).filter((index) => !successors.isCut(index));
  const transitions = open.slice(0, MOST_LISTED).map((index) => {
    const next = builder.fork();
    next.follow(successors, index);
    return { index, steps: next.steps };
  });
  const { bounds, limits } = view.findings;
  const cuts =
    open.length < successors.count ? [...bounds.values(), ...limits.values()].map(({ message }) => message) : [];
  const isDone = ending === Ending.done;
  model.load(state);
  const properties = propertiesOf(subject, isDone);
  return { transitions, unlisted: open.length - transitions.length, cuts, properties, isDone, violation };
}
