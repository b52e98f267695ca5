import { Arena, TripleMap } from "../store/ints.ts";
import type { Reach } from "../store/reach.ts";
import type { Store } from "../store/store.ts";
import type { Findings } from "./findings.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "./outcome.ts";
import { answer } from "./questions.ts";
import { MOST_RUNS, Step } from "./step.ts";
import type { Traffic } from "./traffic.ts";

/**
 * Remembers what each step does, so that the machine runs once for each local state and input. A step that asks
 * about the state around it is remembered as a tree: a question at each fork, and outcomes at each leaf.
 */
export class Memo {
  /** Leaves (a count, then the outcomes one after another) and forks (a question and its subject). */
  readonly arena: Arena = new Arena();
  /** How often the machine has run. */
  runs: number = 0;
  /** Called before each run of the machine. It may throw, to end a search that is out of time. */
  beforeRun: () => void = () => {};

  /** From a step, or from a fork and an answer, to a leaf or the negated offset of a fork. */
  private readonly edges = new TripleMap();

  constructor(
    private readonly store: Store,
    private readonly reach: Reach,
    private readonly findings: Findings,
    private readonly traffic: Traffic,
  ) {}

  /** The leaf for this step in the loaded state. Ask only while no transition is applied. */
  outcomes(process: number, offer: number, taken: number): number {
    const node = this.edges.get(this.store.vector.ids[process], offer, taken);
    return node > 0 ? node : this.descend(node, process, offer, taken);
  }

  private descend(first: number, process: number, offer: number, taken: number): number {
    let node = first;
    while (node < 0) {
      const { words } = this.arena;
      node = this.edges.get(node, answer(this.store, this.reach, process, words[-node], words[1 - node]), 0);
    }
    return node > 0 ? node : this.learn(process, offer, taken);
  }

  private learn(process: number, offer: number, taken: number): number {
    const step = new Step(this.store, this.reach, this.findings, process, offer, taken);
    const outcomes = this.runAll(step);
    const record = [outcomes.length];
    for (const outcome of outcomes) {
      for (let at = 0; at < outcome.length; at++) record.push(outcome[at]);
      for (let at = OUTCOME_HEAD; at < outcome.length; at += EFFECT) {
        if (outcome[at] === Effect.send) this.traffic.noteSend(process, outcome[at + 1], outcome[at + 2]);
      }
    }
    const leaf = this.arena.add(record);
    let a = this.store.vector.ids[process];
    let b = offer;
    let c = taken;
    const { asked } = step;
    for (let at = 0; at < asked.length; at += 3) {
      const fork = this.edges.get(a, b, c) || -this.arena.add([asked[at], asked[at + 1]]);
      this.edges.set(a, b, c, fork);
      [a, b, c] = [fork, asked[at + 2], 0];
    }
    this.edges.set(a, b, c, leaf);
    return leaf;
  }

  private runAll(step: Step): (readonly number[])[] {
    this.beforeRun();
    this.runs++;
    let { outcome, nextScript } = step.attempt([]);
    if (nextScript === undefined) return [outcome];
    const distinct = new Map([[outcome.join(), outcome]]);
    for (let runs = 1; nextScript !== undefined; runs++) {
      if (runs === MOST_RUNS) {
        const message = `one step can make its choices in over ${MOST_RUNS} ways`;
        return [...distinct.values(), step.halted([], { kind: "limit", message })];
      }
      this.beforeRun();
      this.runs++;
      ({ outcome, nextScript } = step.attempt(nextScript));
      distinct.set(outcome.join(), outcome);
    }
    return [...distinct.values()];
  }
}
