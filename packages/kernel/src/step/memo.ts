import type { ComponentId } from "../store/components.ts";
import { Arena, TripleMap } from "../store/ints.ts";
import type { Reachability } from "../store/reachability.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { CommunicationGraph } from "./communication-graph.ts";
import { type Findings, mergeFindings, noFindings, remark } from "./findings.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "./outcome.ts";
import { answer } from "./state-queries.ts";
import { MOST_RUNS, type RunResult, Step } from "./step.ts";
import type { Draw } from "./step-port.ts";

const SAMPLES = 16;
/** A step that takes this many runs is named if the search is cut short. */
const MANY_RUNS = 1000;
const MANY_CHOICES = "the orders and draws that one step can choose";

/** A fork keeps where its last answer led, as the next answer is mostly the same. */
const Fork = { question: 0, subject: 1, lastAnswer: 2, lastNode: 3 } as const;

/**
 * Remembers what each step does, so that the machine runs once for each local state and input. A step that asks
 * about the state around it is remembered as a tree: a question at each fork, and outcomes at each leaf.
 */
export class Memo {
  /** Leaves (a count, then the outcomes one after another) and forks. */
  readonly arena: Arena = new Arena();
  /** How often the machine has run. */
  runs: number = 0;
  /** Called before each run of the machine, and other work that can add up. It may throw, to end a search that is out of time. */
  tick: () => void = () => {};
  /** The choices behind each outcome that was found so, by its offset. */
  readonly scripts: Map<number, readonly number[]> = new Map();

  /** If it is set, each step that is learnt adds its local states before and after. */
  localSteps: Arena | undefined;

  private draw: Draw | undefined;
  /** From a step, or from a fork and an answer, to a leaf or the negated offset of a fork. */
  private readonly edges = new TripleMap();

  constructor(
    private readonly store: Store,
    private readonly reach: Reachability,
    private readonly findings: Findings,
    private readonly communication: CommunicationGraph,
  ) {}

  /** The leaf for this step in the loaded state. Ask only while no transition is applied. */
  outcomes(process: Slot, offer: number, taken: ComponentId): number {
    const node = this.edges.get(this.store.vector.ids[process], offer, taken);
    return node > 0 ? node : this.descend(node, process, offer, taken);
  }

  /** From now on a step with many sequences of choices is run with a few that `draw` picks, anew after each call. */
  resample(draw: Draw): void {
    this.draw = draw;
    if (this.scripts.size === 0) return;
    this.edges.clear();
    this.scripts.clear();
  }

  /**
   * Whether taking a message would change nothing at all, for the local state that is loaded in `process`. Unless
   * `isReal`, that may be a step which no run takes, so it is not remembered, and what it reports goes unheard.
   */
  ignores(process: Slot, offer: number, message: ComponentId, isReal: boolean): boolean {
    const local = this.store.vector.ids[process];
    const isIdle = (outcome: ArrayLike<number>, at: number): boolean =>
      outcome[at + 1] === local && outcome[at + 2] === 0;
    const leaf = this.edges.get(local, offer, message) || (isReal ? this.learn(process, offer, message) : 0);
    if (leaf !== 0)
      return (
        leaf > 0 &&
        this.edges.get(local, offer, message) > 0 &&
        this.arena.words[leaf] === 1 &&
        isIdle(this.arena.words, leaf + 1)
      );
    this.tick();
    const heard = noFindings(this.findings.reached.length);
    const step = new Step(this.store, this.reach, heard, process, offer, message);
    try {
      const { outcome, nextScript } = step.run([]);
      if (nextScript !== undefined || step.asked.length > 0 || !isIdle(outcome, 0)) return false;
    } catch {
      // Whatever it is, the search will meet it if a run takes this step.
      return false;
    }
    // The message may really be ignored here, and then this is all that will be heard of that.
    mergeFindings(this.findings, heard);
    return true;
  }

  private descend(first: number, process: Slot, offer: number, taken: ComponentId): number {
    let node = first;
    while (node < 0) {
      const { words } = this.arena;
      const fork = -node;
      const given = answer(this.store, this.reach, process, words[fork + Fork.question], words[fork + Fork.subject]);
      if (given !== words[fork + Fork.lastAnswer] || words[fork + Fork.lastNode] === 0) {
        words[fork + Fork.lastAnswer] = given;
        words[fork + Fork.lastNode] = this.edges.get(node, given, 0);
      }
      node = words[fork + Fork.lastNode];
    }
    return node > 0 ? node : this.learn(process, offer, taken);
  }

  private learn(process: Slot, offer: number, taken: ComponentId): number {
    const step = new Step(this.store, this.reach, this.findings, process, offer, taken);
    step.tick = this.tick;
    const attempts = this.runAll(step);
    const record = [attempts.length];
    for (const { outcome, choices } of attempts) {
      if (step.draw !== undefined) this.scripts.set(this.arena.length + record.length, choices);
      this.localSteps?.add([this.store.vector.ids[process], outcome[1]]);
      for (let at = 0; at < outcome.length; at++) record.push(outcome[at]);
      for (let at = OUTCOME_HEAD; at < outcome.length; at += EFFECT) {
        if (outcome[at] === Effect.send) this.communication.noteSend(process, outcome[at + 1], outcome[at + 2]);
      }
    }
    const leaf = this.arena.add(record);
    let a = this.store.vector.ids[process];
    let b = offer;
    let c = taken;
    const { asked } = step;
    for (let at = 0; at < asked.length; at += 3) {
      const fork = this.edges.get(a, b, c) || -this.arena.add([asked[at], asked[at + 1], 0, 0]);
      this.edges.set(a, b, c, fork);
      [a, b, c] = [fork, asked[at + 2], 0];
    }
    this.edges.set(a, b, c, leaf);
    return leaf;
  }

  private runAll(step: Step): RunResult[] {
    let result = this.runOnce(step, []);
    if (result.nextScript === undefined) return [result];
    const distinct = new Map([[result.outcome.join(), result]]);
    for (let runs = 1; result.nextScript !== undefined; runs++) {
      if (runs === SAMPLES && this.draw !== undefined) return this.runSome(step);
      if (runs === MANY_RUNS) remark(this.findings.manyChoices, MANY_CHOICES, result.choseAt);
      if (runs === MOST_RUNS) {
        const message = `one step can make its choices in over ${MOST_RUNS} ways`;
        return [
          ...distinct.values(),
          { ...result, outcome: step.halted([], { kind: "limit", message, at: result.choseAt }) },
        ];
      }
      result = this.runOnce(step, result.nextScript);
      distinct.set(result.outcome.join(), { ...result, local: undefined });
    }
    return [...distinct.values()];
  }

  private runSome(step: Step): RunResult[] {
    step.draw = this.draw;
    return Array.from({ length: SAMPLES }, () => this.runOnce(step, []));
  }

  private runOnce(step: Step, script: readonly number[]): RunResult {
    this.tick();
    if (this.store.components.isNearlyFull) throw new RangeError("the processes have too many distinct local states");
    this.runs++;
    return step.run(script);
  }
}
