import type { Demand } from "@allways/kernel";
import { Ending, Field, Flag, type ProgramView, type Slot, Successors } from "@allways/kernel/model";
import type { Needs, Open, Subject } from "../../driver.ts";
import { makeRoom } from "../../explore/search.ts";
import { Visit } from "../../explore/visitor.ts";
import type { Growth } from "../../result.ts";
import { IntList } from "../../storage/int-list.ts";
import { CUT, NumberedSet } from "../../storage/numbered-set.ts";
import type { Task } from "../../task.ts";
import { BoundsVisitor } from "../bounds.ts";
import { growthAlong } from "../growth.ts";
import { type Behaviour, SILENT, type Sign } from "./behaviour.ts";

/** The events that are compared. If none are named, prints are. */
export type Visible = Pick<Demand["visible"], "labels" | "tags">;

/** A program's visible behaviour, explored as far as it is asked for. */
export class ProgramBehaviour implements Behaviour {
  readonly words: (readonly Sign[])[] = [[]];
  /** How the first run that failed did so. */
  failure: ReturnType<ProgramView["failure"]>;
  transitionCount = 0;

  /** By event, the class of the first process that showed it. */
  private readonly kinds = new Map<string, string>();
  private readonly numbering = new NumberedSet(true);
  private readonly bounds: BoundsVisitor;
  private readonly successors = new Successors();
  private readonly wordNumbers = new Map([["", SILENT]]);
  /** Each expanded state's count of numbers, then the numbers. */
  private readonly transitions = new IntList();
  /** By state, where its numbers begin, or 0. */
  private readonly starts = new IntList();
  /** For each state but the first, the one from which it was first reached. */
  private readonly parents = new IntList();

  static async open(open: Open, task: Task, { labels, tags }: Visible, needs?: Needs): Promise<ProgramBehaviour> {
    // A run that blocks has just shown all that it will. What follows `RunCML.doit` still runs.
    const model = { ...task.model, deadlock: "ignore" } as const;
    const plain: Task = {
      ...task,
      model,
      properties: { bound: task.properties.bound },
      search: { ...task.search, store: "exact" },
    };
    const visible = { prints: labels.length + tags.length === 0, labels, tags };
    return new ProgramBehaviour(await open(plain, { visible, endsMatter: true, keepsGoing: false, ...needs }));
  }

  private constructor(readonly subject: Subject) {
    const { model } = subject;
    this.bounds = new BoundsVisitor(subject);
    model.load(model.initial);
    this.successors.addState(model.initial, model.fingerprint);
    this.numberTargets();
  }

  get states(): number {
    return this.numbering.count;
  }

  /** Whether some step left runs out, where no cut transition shows it. */
  get isNarrowed(): boolean {
    const { findings, rules } = this.subject.view;
    return findings.approximations.size > 0 || (rules.model.maxDraws !== undefined && findings.bounds.size > 0);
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
    return growthAlong(
      this.subject,
      run.reverse().map((state) => this.numbering.stateOf(state)),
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
    const { successors } = this;
    const { model, view } = this.subject;
    model.load(this.numbering.stateOf(state));
    if (this.bounds.enter() === Visit.cut) return [CUT, SILENT];
    successors.clear();
    const ending = model.expand(successors);
    if (ending === Ending.failed) this.failure ??= view.failure();
    const targets = this.numberTargets();
    const numbers: number[] = [];
    this.transitionCount += successors.count;
    for (let index = 0; index < successors.count; index++) {
      if (targets[index] > this.parents.length) this.parents.push(state);
      numbers.push(targets[index], successors.get(index, Field.flags) & Flag.hasEvent ? this.wordOf(index) : SILENT);
    }
    if (ending === Ending.heldBack || (ending !== Ending.failed && view.holdsTimeoutBack())) numbers.push(CUT, SILENT);
    return numbers;
  }

  private numberTargets(): Int32Array {
    const { numbering, successors } = this;
    makeRoom(numbering, numbering.count + successors.count, this.subject.limits);
    numbering.addAll(successors, new Uint8Array(successors.count));
    return numbering.numbers;
  }

  private wordOf(index: number): number {
    const { view } = this.subject;
    const { prints } = view.rules.demand.visible;
    const actor = prints ? undefined : this.actor(this.successors.get(index, Field.process));
    const events = view.eventsOf(this.successors, index).map((event) => (actor?.number ?? "") + event);
    const text = events.join("");
    let word = this.wordNumbers.get(text);
    if (word === undefined) {
      word = this.words.push(prints ? [...text] : events) - 1;
      this.wordNumbers.set(text, word);
      if (actor !== undefined) for (const event of events) this.kinds.set(event, actor.kind);
    }
    return word;
  }

  /** Two programs may name their classes differently, so a process is known by its number within its own. */
  private actor(process: Slot): { kind: string; number: string } | undefined {
    const { view } = this.subject;
    const all = view.processes();
    const at = all.findIndex(({ slot }) => slot === process);
    if (view.program.machine.naming !== "creation" || at <= 0) return undefined;
    const { kind } = all[at];
    return { kind, number: `#${all.slice(0, at + 1).filter((other) => other.kind === kind).length} ` };
  }
}
