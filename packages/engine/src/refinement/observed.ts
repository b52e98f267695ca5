import type { Demand } from "@allways/kernel";
import { Ending, FAILURE_SLOT, Field, Flag, type Rules, type Space, Successors } from "@allways/kernel/search";
import { growthAlong, isSampled } from "../growth.ts";
import { CUT } from "../liveness/graph.ts";
import { IntList } from "../liveness/int-list.ts";
import { heldBackProcesses } from "../liveness/labels.ts";
import { Numbering } from "../liveness/numbering.ts";
import type { Growth } from "../result.ts";
import { SafetyJudge } from "../safety/judge.ts";
import { openSpace, planSafety, type SafetyPlan } from "../safety/plan.ts";
import { Ruling } from "../search/judge.ts";
import type { Watchdog } from "../search/watchdog.ts";
import type { Task } from "../task.ts";
import { type Behaviour, SILENT, type Sign } from "./behaviour.ts";

/** The events that are compared. If none are named, prints are. */
export type Visible = Pick<Demand["visible"], "labels" | "tags">;

/** A program's visible behaviour, explored as far as it is asked for. */
export class Observed implements Behaviour {
  readonly words: (readonly Sign[])[] = [[]];
  /** How the first run that failed did so. */
  failure: ReturnType<Space["failure"]>;
  transitionCount = 0;

  /** By event, the class of the first process that showed it. */
  private readonly kinds = new Map<string, string>();
  private readonly numbering: Numbering;
  private readonly judge: SafetyJudge;
  private readonly successors = new Successors();
  private readonly wordNumbers = new Map([["", SILENT]]);
  /** Each expanded state's count of numbers, then the numbers. */
  private readonly transitions = new IntList();
  /** By state, where its numbers begin, or 0. */
  private readonly starts = new IntList();
  /** For each state but the first, the one from which it was first reached. */
  private readonly parents = new IntList();

  static async open(
    task: Task,
    { labels, tags }: Visible,
    watchdog: Watchdog,
    rules?: Partial<Rules>,
  ): Promise<Observed> {
    // A run that blocks has just shown all that it will. What follows `RunCML.doit` still runs.
    const model = { ...task.model, deadlock: "ignore" } as const;
    const plain = { ...task, model, properties: { bound: task.properties.bound } };
    const plan = planSafety(plain, [], { prints: labels.length + tags.length === 0, labels, tags });
    return new Observed(await openSpace(plain, plan, { endsMatter: true, ...rules }), plan, watchdog);
  }

  private constructor(
    readonly space: Space,
    plan: SafetyPlan,
    watchdog: Watchdog,
  ) {
    this.numbering = new Numbering(space, space.initial, true, (bytes) => watchdog.checkMemory(bytes));
    this.judge = new SafetyJudge(space, plan);
  }

  get states(): number {
    return this.numbering.count;
  }

  /** Whether some step left runs out, where no cut transition shows it. */
  get isNarrowed(): boolean {
    const { findings, store } = this.space;
    return findings.approximations.size > 0 || (store.rules.model.maxDraws !== undefined && findings.bounds.size > 0);
  }

  /** An event with the name that traces give its process, if this program has shown it. */
  inWords(event: string): string | undefined {
    const kind = this.kinds.get(`${event}\n`);
    return kind && `${kind}${event}`;
  }

  /** What kept growing on the way to the newest state. */
  growth(): Growth[] {
    const run = [this.parents.length];
    for (let state = run[0]; state > 0; run.push(state)) state = this.parents.items[state - 1];
    const samples = run.reverse().filter((_, index) => isSampled(index, run.length));
    return growthAlong(
      this.space,
      samples.map((state) => this.numbering.stateOf(state)),
    );
  }

  transitionsOf(state: number): Int32Array {
    const { starts, transitions } = this;
    while (starts.length <= state) starts.push(0);
    if (starts.items[state] === 0) {
      const numbers = this.expand(state);
      transitions.push(numbers.length);
      starts.items[state] = transitions.length;
      for (const number of numbers) transitions.push(number);
    }
    const start = starts.items[state];
    return transitions.items.subarray(start, start + transitions.items[start - 1]);
  }

  private expand(state: number): number[] {
    const { space, successors, numbering } = this;
    space.load(numbering.stateOf(state));
    if (space.store.vector.ids[FAILURE_SLOT] !== 0) {
      this.failure ??= space.failure();
      return [];
    }
    if (this.judge.beforeExpanding() === Ruling.cut) return [CUT, SILENT];
    successors.clear();
    const ending = space.expand(successors);
    const numbers: number[] = [];
    this.transitionCount += successors.count;
    for (let index = 0; index < successors.count; index++) {
      const flags = successors.get(index, Field.flags);
      numbers.push(flags & Flag.cut ? CUT : numbering.numberOf(successors, index));
      if (this.parents.length < numbering.count - 1) this.parents.push(state);
      numbers.push(flags & Flag.hasEvent ? this.wordOf(index) : SILENT);
    }
    if (ending === Ending.heldBack || heldBackProcesses(space).length > 0) numbers.push(CUT, SILENT);
    return numbers;
  }

  private wordOf(index: number): number {
    const { space, successors } = this;
    const { prints } = space.store.rules.demand.visible;
    const process = successors.get(index, Field.process);
    const actor = prints ? "" : this.actor(process);
    const events = space.eventsOf(successors, index).map((event) => actor + event);
    const text = events.join("");
    let word = this.wordNumbers.get(text);
    if (word === undefined) {
      word = this.words.push(prints ? [...text] : events) - 1;
      this.wordNumbers.set(text, word);
      if (actor !== "") for (const event of events) this.kinds.set(event, this.kindOf(process));
    }
    return word;
  }

  /** Two programs may name their classes differently, so a process is known by its number within its own. */
  private actor(process: number): string {
    const { program, slots } = this.space.store;
    if (program.machine.naming !== "creation" || process === slots.processes[0]) return "";
    return `#${slots.processes.filter((other) => this.kindOf(other) === this.kindOf(process)).indexOf(process) + 1} `;
  }

  private kindOf(process: number): string {
    const { locals, vector } = this.space.store;
    return locals.profile(vector.ids[process]).kind;
  }
}
