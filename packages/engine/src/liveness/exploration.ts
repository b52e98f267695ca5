import { Ending, Field, Flag, MOST_SLOTS, STRIDE, type State, Successors } from "@allways/kernel/search";
import type { Reducer } from "../reduce/reducer.ts";
import { SafetyJudge } from "../safety/judge.ts";
import { Frontier } from "../search/frontier.ts";
import { Ruling } from "../search/judge.ts";
import { type Picks, retrace } from "../search/retrace.ts";
import { depthGap, depthLimit } from "../search/search.ts";
import { Stop, type Watchdog } from "../search/watchdog.ts";
import type { SearchOptions } from "../task.ts";
import { CUT, type RunGraph, STUTTER } from "./graph.ts";
import { IntList } from "./int-list.ts";
import { Labels, UNJUDGED } from "./labels.ts";
import { Numbering } from "./numbering.ts";
import { Scenes } from "./scenes.ts";
import type { Setting } from "./setting.ts";

const BATCH_STATES = 64;
const BATCH_TRANSITIONS = 256;
const BATCH_RUNS = 64;

/**
 * Records the state graph, breadth first, and checks each state for safety. A state's edges are its transitions in
 * the order listed, then those that only fairness sees. Under a reducer, they mean nothing to fairness.
 */
export class Exploration {
  readonly judge: SafetyJudge;
  readonly labels: Labels;
  readonly scenes: Scenes;
  /** How many states have all their edges. */
  size = 0;
  transitions = 0;
  depth = 0;
  /** Whether some run was cut off, and whether some run ends. */
  hasCuts = false;
  hasEnds = false;
  /** The state that breaks a safety property. */
  unsafe: number | undefined;

  private readonly numbering: Numbering;
  private readonly frontier = new Frontier(false);
  private readonly batch = new Successors();
  private readonly ids = new Int32Array(MOST_SLOTS);
  private readonly firstEdge = new IntList();
  private readonly targets = new IntList();
  private readonly edgeLabels = new IntList();
  private readonly stateScenes = new IntList();
  /** Under a reducer, the low word of the fingerprint of each state but the first, by which a run is found again. */
  private readonly lows = new IntList();
  /** For each transition of the batch, its edge and the depth of its target. */
  private readonly pending = new IntList();
  /** For each state, the edge that first reached it and the state that this came from. */
  private arrivals = new Int32Array(0);

  constructor(
    readonly setting: Setting,
    private readonly options: SearchOptions,
    private readonly watchdog: Watchdog,
    readonly reducer?: Reducer,
    private readonly start: State = setting.space.initial,
  ) {
    const { space, plan, claims, fairness } = setting;
    this.judge = new SafetyJudge(space, plan);
    this.labels = new Labels(space, fairness);
    this.scenes = new Scenes(space, claims);
    this.numbering = new Numbering(space, start, options.store === "exact", (bytes) => watchdog.checkMemory(bytes));
    this.frontier.add(start, start.length, 0, 0);
    this.firstEdge.push(0);
  }

  get states(): number {
    return this.numbering.count;
  }

  get isOver(): boolean {
    return this.frontier.size === 0 || this.unsafe !== undefined;
  }

  /** Goes on until it is over or has expanded this many states. A limit throws `Stop`. */
  async run(enough: number): Promise<void> {
    this.watchdog.checkClock();
    while (!this.isOver && this.size < enough && !this.reducer?.isStale) {
      const tooDeep = !this.expandBatch();
      this.storeBatch();
      if (this.unsafe !== undefined) return;
      if (tooDeep) throw new Stop(depthGap({ ...this.options, search: "bfs" }));
      this.watchdog.checkStates(this.states);
      if (this.watchdog.isDue) await this.pause();
    }
  }

  readonly pause = async (): Promise<void> => {
    const { states, transitions, depth, watchdog } = this;
    if (watchdog.isDue) await watchdog.pause({ states, transitions, depth, queued: this.frontier.size });
  };

  graph(): RunGraph {
    const { size, firstEdge, targets, edgeLabels, stateScenes } = this;
    return {
      size,
      firstEdge: firstEdge.view(),
      targets: targets.view(),
      labels: edgeLabels.view(),
      scenes: stateScenes.view(),
    };
  }

  /** A shortest way to a state that has been expanded, or is the next to be. */
  picksTo(state: number): Picks {
    if (2 * state >= this.arrivals.length) this.findArrivals();
    const picks: number[] = [];
    for (let at = state; at !== 0; at = this.arrivals[2 * at + 1]) {
      picks.push(this.arrivals[2 * at] - this.firstEdge.items[this.arrivals[2 * at + 1]]);
    }
    return picks.reverse();
  }

  /** The run of the program that a run of the graph stands for. `arrives` looks at the loaded last state. */
  realRun(picks: Picks, arrives: () => boolean = () => true): Picks {
    if (this.reducer === undefined) return picks;
    let state = 0;
    const path = picks.map((pick) => {
      state = this.targets.items[this.firstEdge.items[state] + pick];
      return this.lows.items[state - 1];
    });
    return retrace(this.setting.space, path, this.reducer, arrives);
  }

  /** Loads each state of a run of the program in turn, from the first. */
  walk(picks: Picks, visit: (index: number) => void = () => {}): void {
    const { space } = this.setting;
    const successors = new Successors();
    space.load(this.start);
    for (const [index, pick] of picks.entries()) {
      visit(index);
      successors.clear();
      space.expand(successors);
      space.load(space.target(successors, pick));
    }
  }

  private findArrivals(): void {
    const [firstEdge, targets] = [this.firstEdge.items, this.targets.items];
    this.arrivals = new Int32Array(2 * (this.size + 1));
    for (let state = 0, next = 1; state < this.size; state++) {
      for (let edge = firstEdge[state]; edge < firstEdge[state + 1] && next <= this.size; edge++) {
        if (targets[edge] !== next) continue;
        this.arrivals[2 * next] = edge;
        this.arrivals[2 * next++ + 1] = state;
      }
    }
  }

  /** Returns false on coming to a state that lies too deep. */
  private expandBatch(): boolean {
    const { frontier, batch, ids, judge } = this;
    const { space } = this.setting;
    const lastRun = space.memo.runs + BATCH_RUNS;
    const deepest = this.options.maxDepth ?? depthLimit({});
    batch.clear();
    this.pending.length = 0;
    for (let left = BATCH_STATES; left > 0 && frontier.size > 0; left--) {
      if (batch.count >= BATCH_TRANSITIONS || space.memo.runs >= lastRun) break;
      space.load(ids, 0, frontier.take(ids));
      if (frontier.depth > deepest) return false;
      this.depth = frontier.depth;
      const first = batch.count;
      const before = judge.beforeExpanding();
      const ending =
        before !== Ruling.goOn ? Ending.heldBack : (this.reducer?.expand(batch, false) ?? space.expand(batch));
      if (before === Ruling.stop || (before === Ruling.goOn && judge.afterExpanding(ending) === Ruling.stop)) {
        this.unsafe = frontier.ref;
        batch.count = first;
        break;
      }
      this.addEdges(first, ending);
    }
    return true;
  }

  private addEdges(first: number, ending: Ending): void {
    const { batch, pending, frontier } = this;
    const labels = this.reducer === undefined ? this.labels.of(batch, first) : undefined;
    for (let at = 0; at < batch.count - first; at++) {
      pending.push(this.targets.length);
      pending.push(frontier.depth + 1);
      this.addEdge(CUT, labels === undefined ? UNJUDGED : labels[at]);
    }
    if (labels !== undefined) {
      const held = this.labels.heldBack();
      for (let at = 0; at < held.length; at++) this.addEdge(CUT, held[at]);
    }
    if (ending === Ending.done) this.addEdge(frontier.ref, STUTTER);
    this.hasEnds ||= ending === Ending.done;
    this.hasCuts ||= ending === Ending.heldBack;
    this.stateScenes.push(this.scenes.current(ending === Ending.done));
    this.firstEdge.push(this.targets.length);
  }

  private addEdge(target: number, label: number): void {
    this.targets.push(target);
    this.edgeLabels.push(label);
  }

  private storeBatch(): void {
    const { batch, numbering, ids } = this;
    const pending = this.pending.items;
    numbering.touch(batch);
    for (let index = 0; index < batch.count; index++) {
      if ((batch.words[index * STRIDE + Field.flags] & Flag.cut) !== 0) {
        this.hasCuts = true;
        continue;
      }
      this.transitions++;
      const known = numbering.count;
      const target = numbering.numberOf(batch, index);
      this.targets.items[pending[2 * index]] = target;
      if (target !== known) continue;
      if (this.reducer !== undefined) this.lows.push(batch.get(index, Field.low));
      this.frontier.add(ids, batch.build(index, ids), target, pending[2 * index + 1]);
    }
    this.size = this.stateScenes.length;
  }
}
