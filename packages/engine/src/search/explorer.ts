import { Field, Flag, MOST_SLOTS, type Space, STRIDE, Successors } from "@allways/kernel/search";
import type { Reducer } from "../reduce/reducer.ts";
import { Frontier } from "./frontier.ts";
import { type Judge, Ruling } from "./judge.ts";
import { NO_PARENT, type Trail } from "./trail.ts";
import { Seen, type Visited } from "./visited.ts";

const BATCH_STATES = 64;
const BATCH_TRANSITIONS = 256;
/** A batch also ends after this many runs of the machine, so that slow programs still pause often. */
const BATCH_RUNS = 64;

/** What is kept of each state of a batch. */
const Parent = { ref: 0, depth: 1, low: 2, high: 3, end: 4, reduced: 5 } as const;
const PARENT = 6;

/** The loop that every safety search runs, in each of its threads: expand a batch of states, then store the results. */
export class Explorer {
  states: number = 0;
  transitions: number = 0;
  depth: number = 0;
  /** A new state was left out for lying deeper than `maxDepth`. */
  tooDeep: boolean = false;
  /** The refs of the states at which the judge ruled `stop`, and first ruled `mark`. */
  stoppedAt: number | undefined;
  marked: number | undefined;
  /** The state that was queued last, which shows what has been growing. */
  newest: number = NO_PARENT;

  /** The level in hand. In a depth-first search it is the one stack, and `next` is the same. */
  current: Frontier;

  private next: Frontier;
  /** States to expand again in full, as their reduction might ignore a transition for ever. */
  private readonly again = new Frontier(false);
  private readonly batch = new Successors();
  private readonly parents = new Int32Array(BATCH_STATES * PARENT);
  private readonly ids = new Int32Array(MOST_SLOTS);
  private parentCount = 0;

  constructor(
    private readonly space: Space,
    private readonly judge: Judge,
    private readonly reducer: Reducer,
    private readonly visited: Visited,
    private readonly trail: Trail,
    private readonly maxDepth: number,
    depthFirst: boolean,
  ) {
    const spares: Uint16Array[] = [];
    this.current = new Frontier(depthFirst, spares);
    this.next = depthFirst ? this.current : new Frontier(false, spares);
  }

  start(): void {
    const { space, batch } = this;
    const { vector, slots } = space.store;
    space.load(space.initial);
    batch.begin(vector.ids, slots.width);
    batch.add(vector, 0, 0, 0, 0, 0);
    this.store(0, 1, NO_PARENT, 0);
    batch.clear();
    this.transitions = 0;
  }

  /** How many states of the level in hand are left to expand. */
  get left(): number {
    return this.current.size + this.again.size;
  }

  get queued(): number {
    return this.left + (this.next === this.current ? 0 : this.next.size);
  }

  /** The most states that `commit` can add. */
  get pending(): number {
    return this.batch.count;
  }

  nextLevel(): void {
    [this.current, this.next] = [this.next, this.current];
  }

  expand(): void {
    const fully = this.again.size > 0;
    const from = fully ? this.again : this.current;
    const most = this.next === this.current ? 1 : BATCH_STATES;
    const { space, judge, reducer, batch, parents, ids } = this;
    const { vector } = space.store;
    const lastRun = space.memo.runs + BATCH_RUNS;
    batch.clear();
    let count = 0;
    while (from.size > 0 && count < most && batch.count < BATCH_TRANSITIONS && space.memo.runs < lastRun) {
      vector.load(ids, 0, from.take(ids));
      let ruling = judge.beforeExpanding();
      reducer.reducedFrom = -1;
      if (ruling === Ruling.goOn) ruling = judge.afterExpanding(reducer.expand(batch, fully), reducer.reducedFrom < 0);
      if (ruling === Ruling.stop) {
        this.stoppedAt = from.ref;
        break;
      }
      if (ruling === Ruling.mark) this.marked ??= from.ref;
      const at = PARENT * count++;
      parents[at + Parent.ref] = from.ref;
      parents[at + Parent.depth] = from.depth;
      parents[at + Parent.low] = vector.low;
      parents[at + Parent.high] = vector.high;
      parents[at + Parent.end] = batch.count;
      parents[at + Parent.reduced] = reducer.reducedFrom;
    }
    this.parentCount = count;
  }

  /** Stores what `expand` found. The store must have room for `pending` more states. */
  commit(): void {
    const { batch, parents, parentCount, visited, reducer } = this;
    if (reducer.ample !== undefined) {
      for (let at = 0; at < PARENT * parentCount; at += PARENT) visited.touchOne(parents[at + Parent.high]);
      for (let at = 0; at < PARENT * parentCount; at += PARENT)
        visited.close(parents[at + Parent.low], parents[at + Parent.high]);
    }
    visited.touch(batch);
    let start = 0;
    for (let at = 0; at < PARENT * parentCount; at += PARENT) {
      const ref = parents[at + Parent.ref];
      const depth = parents[at + Parent.depth];
      const end = parents[at + Parent.end];
      const leadsOn = this.store(start, end, ref, depth + 1);
      const from = parents[at + Parent.reduced];
      if (
        !leadsOn &&
        from >= 0 &&
        reducer.proviso.mayIgnore(parents[at + Parent.low], parents[at + Parent.high], batch, start, end)
      ) {
        this.again.add(batch.data.subarray(from + 1), batch.data[from], ref, depth);
      }
      start = end;
    }
    this.parentCount = 0;
    batch.clear();
  }

  /** Returns whether one of these transitions leads to a state that is still to be expanded. */
  private store(start: number, end: number, parent: number, depth: number): boolean {
    const { visited, ids, batch } = this;
    const { words } = batch;
    let leadsOn = false;
    for (let index = start; index < end; index++) {
      if ((words[index * STRIDE + Field.flags] & Flag.cut) !== 0) continue;
      this.transitions++;
      const seen = visited.add(batch, index);
      if (seen !== Seen.closed) leadsOn = true;
      if (seen !== Seen.no) continue;
      this.states++;
      if (depth > this.maxDepth) this.tooDeep = true;
      else {
        if (depth > this.depth) this.depth = depth;
        this.newest = this.trail.add(parent, words[index * STRIDE + Field.low]);
        this.next.add(ids, batch.build(index, ids), this.newest, depth);
      }
    }
    return leadsOn;
  }
}
