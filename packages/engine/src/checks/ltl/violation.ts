import type { Name, ProcessEnd, Trace, TraceStep } from "@allways/kernel";
import type { Constraint, Fairness, TraceBuilder } from "@allways/kernel/model";
import { buildTrace, type Counterexample, counterexample, type Finding, listed } from "../trace.ts";
import type { ConstraintUse, LassoValidation, Refutation } from "./lasso-validation.ts";
import type { LtlProblem } from "./problem.ts";

const STRONGER: Record<Fairness, readonly Fairness[]> = { none: ["weak", "strong"], weak: ["strong"], strong: [] };
const MOST_NOTES = 6;
/** Nobody reads further, and a million steps in words take gigabytes. */
const LONGEST_LISTED_LOOP = 10_000;
/** Ends the text of the step that stands for the rest of a longer loop. */
export const UNLISTED = "more steps, which are not listed, back to the start of the loop";

/** Puts an endless run into words: what it breaks, who starves in it, and why it is fair. */
export class LassoReport {
  /** How many transitions the trace lists. */
  private readonly listedSteps: number;
  private readonly builder: TraceBuilder;
  private readonly trace: Trace;
  private readonly uses: readonly ConstraintUse[];
  private readonly ends: boolean;

  constructor(
    private readonly problem: LtlProblem,
    private readonly validation: LassoValidation,
  ) {
    const { run, loop } = validation.lasso;
    this.listedSteps = Math.min(run.length, loop + LONGEST_LISTED_LOOP);
    this.builder = buildTrace(problem, run.slice(0, this.listedSteps));
    this.trace = this.listedSteps === run.length ? this.builder.finish() : this.abridged();
    this.uses = validation.uses(problem.fairness === "none" ? "weak" : problem.fairness);
    this.ends = loop === run.length;
  }

  broken({ claim: index, binding, from, letters }: Refutation): Counterexample {
    const { title, variables, texts, goal, response, inTheEnd, triggers, conditions } = this.problem.claims[index];
    const { members } = this.problem.view.program;
    const atBirth = (binding.length > 0 ? this.tracedUpTo(from) : this.builder).stateView;
    const bound = variables.map(
      ({ name }, at) => `${name} = ${members?.word(binding[at]) ?? atBirth.nameOf(binding[at])}`,
    );
    const run = this.ends ? "the run ends" : "the run loops for ever";
    let message = `${run}, and the formula is false of it`;
    if (conditions[0].kind === "ended") message = "the program can run for ever";
    else if (goal !== undefined) message = `${run}, and ${texts[goal]} never holds`;
    else if (inTheEnd !== undefined) {
      const fails = inTheEnd === "recurs" ? "holds nowhere in the loop" : "is false at times in the loop";
      message = `${run}, and ${texts[0]} ${this.ends ? "is false there" : fails}`;
    } else if (response !== undefined) {
      const answered = letters.findLastIndex((letter) => letter & (1 << response));
      const asked = from + letters.findIndex((letter, at) => at > answered && letter & (1 << triggers[0]));
      let when = asked === 0 ? "at the start" : "in the loop";
      if (asked > 0 && asked <= this.listedSteps) when = `after step ${this.tracedUpTo(asked).steps.length}`;
      message = `${texts[triggers[0]]} holds ${when}, but ${run} and ${texts[response]} never follows`;
    }
    if (bound.length > 0) message = `for ${listed(bound)}, ${message}`;
    const moving = this.moving();
    const starving = this.trace.end.flatMap(({ process, state }) =>
      ["ready", "blocked"].includes(state) && !moving.includes(process) ? [process] : [],
    );
    const loop = !this.ends && { starving, notes: [...this.whyStarving(starving), ...this.whyFair()] };
    return this.violation({ kind: "liveness", message, property: title, ...loop, hints: this.hints() });
  }

  starved(processes: readonly number[]): Counterexample {
    const { builder } = this;
    const notes = builder.explainWaiting(processes);
    const words = processes.map((process) => builder.stateView.wordFor(process));
    const message = `${listed(words)} can never move again, while others still run`;
    const mainWaits = this.problem.view.processes().some(({ slot, main }) => main && processes.includes(slot));
    const hint = `if ${words.length > 1 ? "they" : "it"} may wait for ever, use --deadlock ${mainWaits ? "ignore" : "main"}`;
    const { file, line } = this.endOf(words[0]) ?? {};
    return this.violation({
      kind: "deadlock",
      starving: words,
      message,
      notes,
      hints: [hint],
      ...(line !== undefined && { file, line }),
    });
  }

  private violation(finding: Finding): Counterexample {
    const loop = this.tracedUpTo(this.validation.lasso.loop).steps.length;
    return counterexample(this.problem, { ...finding, loop }, this.trace, false, this.builder.doubts);
  }

  private abridged(): Trace {
    const { run, loop } = this.validation.lasso;
    const { steps, processes } = this.builder.finish();
    const { end, undelivered } = this.tracedUpTo(loop).finish();
    const text = `goes on: the run takes ${(run.length - this.listedSteps).toLocaleString("en")} ${UNLISTED}`;
    const rest: TraceStep = {
      kind: "step",
      process: steps[steps.length - 1].process,
      text,
      events: [],
      changes: [],
      stops: [],
    };
    return { steps: [...steps, rest], processes, end, undelivered };
  }

  private tracedUpTo(state: number): TraceBuilder {
    const { run } = this.validation.lasso;
    return state >= this.listedSteps ? this.builder : buildTrace(this.problem, run.slice(0, state));
  }

  private whyStarving(starving: readonly string[]): string[] {
    const { loopStates } = this.validation;
    return starving.slice(0, MOST_NOTES).map((process) => {
      const use = this.uses.find(
        ({ constraint }) => constraint.kind === "process" && this.wordFor(constraint) === process,
      );
      const enabled = use?.enabled ?? 0;
      let chances = `it could move in only ${enabled} of the loop's ${loopStates} states`;
      if (enabled === 0) chances = "nothing in the loop lets it move";
      else if (enabled === loopStates) {
        chances = use?.served
          ? "it loses its chance each time that its partner meets another"
          : "it could move all the time";
      }
      return `${process} starves: ${chances}`;
    });
  }

  private whyFair(): string[] {
    const { fairness } = this.problem;
    if (fairness === "none") return ["no fairness is assumed, so any loop counts"];
    const moving = this.moving();
    const others = fairness === "weak" ? "no other is able to all the time" : "no other is ever able to";
    const some = this.trace.end.some(({ process, state }) => state !== "finished" && !moving.includes(process));
    const moves = `${listed(moving)} ${moving.length > 1 ? "move" : "moves"} in it`;
    const notes = [`the loop is ${fairness}ly fair: ${moves}, and ${some ? others : "no other process is left"}`];
    const routesOf = (kinds: readonly string[]): string[] => [
      ...new Set(
        this.validation.moves.flatMap(({ kind, route }) =>
          route && kinds.includes(kind) ? [this.wordFor({ kind: "link", route })] : [],
        ),
      ),
    ];
    const [losing, delivering] = [routesOf(["loss"]), routesOf(["receive", "arrival"])];
    if (losing.length > 0) notes.push(`loss is fair: what loses messages also delivers some (${listed(losing)})`);
    else if (delivering.length > 0) notes.push("every link whose receiver could take a message delivers in the loop");
    if (this.validation.moves.some(({ frees }) => frees?.length)) {
      notes.push("channels and threads that die within the loop are owed nothing");
    }
    return notes;
  }

  private hints(): string[] {
    for (const fairness of STRONGER[this.problem.fairness]) {
      const neglected = this.validation.uses(fairness).filter((use) => use.neglected);
      if (neglected.length === 0) continue;
      const words = [...new Set(neglected.map(({ constraint }) => this.wordFor(constraint)))];
      return [`--fairness ${fairness} rules this loop out, as it neglects ${listed(words)}`];
    }
    const lastLoss = this.trace.steps.findLastIndex(({ kind }) => kind === "loss");
    if (lastLoss < 0) return [];
    const hints = ["this run loses a message: --channel fifo turns loss and reordering off"];
    const { maxQueue } = this.problem.view.rules.model;
    if (maxQueue !== undefined && lastLoss >= this.tracedUpTo(this.validation.lasso.loop).steps.length) {
      hints.push(
        `under --max-queue ${maxQueue}, even strong fairness lets a full link drop the same message each time`,
      );
    }
    return hints;
  }

  private moving(): string[] {
    const { stateView } = this.builder;
    const words = this.validation.moves.flatMap(
      ({ movers, strands }) => strands ?? movers.map((name) => stateView.nameOf(name)),
    );
    return [...new Set(words)];
  }

  private endOf(word: string): ProcessEnd | undefined {
    return this.trace.end.find(({ process }) => process === word);
  }

  private wordFor(constraint: Constraint): string {
    const { stateView, state } = this.builder;
    this.problem.model.load(state);
    const word = (name: Name): string => stateView.nameOf(name);
    if (constraint.kind === "progress") return "all but reordering";
    if (constraint.kind === "timer") return `the timeout of ${word(constraint.name)}`;
    if (constraint.kind === "mailbox") return `the messages for ${word(constraint.name)}`;
    if ("name" in constraint) return (constraint.kind === "process" && constraint.strand) || word(constraint.name);
    const route = `from ${word(constraint.route.from)} to ${word(constraint.route.to)}`;
    return constraint.kind === "link" ? `the link ${route}` : `${stateView.showMessage(constraint.message)} ${route}`;
  }
}
