import type { Path } from "../explore/paths.ts";
import { makeRoom, type Search } from "../explore/search.ts";
import type { FingerprintSet } from "../storage/fingerprint-set.ts";
import { NO_PARENT } from "../storage/parent-table.ts";
import type { StateRef } from "../storage/state-set.ts";
import type { Progress } from "../task.ts";
import type { BfsWorker, Round, WorkerProgress } from "./bfs-worker.ts";
import type { Caller } from "./remote.ts";

/** The least room that a round starts with, for each thread. */
const LEAST_QUOTA = 1 << 14;

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/**
 * Level-synchronous breadth-first search over one shared table of fingerprints. All threads work on the same level, so
 * a counterexample is as short as with one. Each keeps the states that it found, and hands some over when another runs out.
 */
export class ParallelBfs {
  private readonly progresses: WorkerProgress[];
  /** How many states of the level in hand each thread has. */
  private left: number[];

  /** The first of `workers` has taken `search` over. `smallestShare` is the least that is worth handing over. */
  constructor(
    private readonly search: Search,
    private readonly workers: readonly Caller<BfsWorker>[],
    private readonly roundOver: Int32Array,
    private readonly smallestShare: number,
  ) {
    const { states, transitions, depth, left, queued } = search.explorer;
    const idle = { states: 0, transitions: 0, depth: 0, left: 0, queued: 0, isOver: false };
    this.progresses = workers.map((_, thread) =>
      thread === 0 ? { states, transitions, depth, left, queued, isOver: false } : idle,
    );
    this.left = this.progresses.map((progress) => progress.left);
  }

  get isOver(): boolean {
    return this.progresses.some(({ isOver }) => isOver) || this.progresses.every(({ queued }) => queued === 0);
  }

  /** Runs until it is over, or until `enough` says so between two rounds. */
  async run(enough: () => boolean): Promise<void> {
    const { limits } = this.search;
    while (!this.isOver && !enough()) {
      const beginsLevel = sum(this.left) === 0;
      if (beginsLevel) {
        this.left = this.progresses.map(({ queued }) => queued);
        await Promise.all(this.workers.map((worker, thread) => this.left[thread] > 0 && worker.call("nextLevel")));
      }
      await this.round(await this.balance(beginsLevel));
      limits.checkStates(this.progress().states);
      if (limits.isDue) await limits.pause(this.progress());
    }
  }

  progress(): Omit<Progress, "seconds"> {
    const total = (key: "states" | "transitions" | "queued"): number =>
      sum(this.progresses.map((progress) => progress[key]));
    const depth = Math.max(...this.progresses.map((progress) => progress.depth));
    return { states: total("states"), transitions: total("transitions"), queued: total("queued"), depth };
  }

  async pathTo(ref: StateRef): Promise<Path> {
    const pieces: number[][] = [];
    for (let at = ref; at !== NO_PARENT; ) {
      const { lows, rest } = await this.workers[(at >>> 0) % this.workers.length].call("trace", at);
      pieces.push(lows);
      at = rest;
    }
    return pieces.flat().reverse();
  }

  /** Evens out the level. A narrow one goes to the main thread, which then needs no other. Returns who must work. */
  private async balance(beginsLevel: boolean): Promise<boolean[]> {
    const { left, smallestShare, workers } = this;
    const involved = left.map((count) => count > 0);
    const narrow = sum(left) < 2 * smallestShare * left.length;
    if (narrow && !beginsLevel) return involved;
    const share = Math.floor(sum(left) / left.length);
    for (let giver = 0; giver < left.length; giver++) {
      for (let taker = 0; taker < left.length; taker++) {
        // Handing over costs time, so it waits until a thread has nearly run out.
        const wanted = left[taker] < share / 4 ? Math.min(left[giver] - share, share - left[taker]) : 0;
        const count = narrow ? (taker === 0 && giver > 0 ? left[giver] : 0) : wanted < smallestShare ? 0 : wanted;
        if (count === 0) continue;
        await workers[taker].call("take", await workers[giver].call("give", count, taker), giver);
        involved[taker] = true;
        left[giver] -= count;
        left[taker] += count;
      }
    }
    return involved;
  }

  private async round(involved: readonly boolean[]): Promise<void> {
    const { search, progresses, workers } = this;
    const table = search.explorer.storage.set as FingerprintSet;
    const { states } = this.progress();
    makeRoom(table, states + LEAST_QUOTA * workers.length, search.limits);
    const room = Math.min(table.room, (search.options.maxStates ?? Number.POSITIVE_INFINITY) + 1) - states;
    const round: Round = {
      buckets: table.buckets,
      quota: Math.ceil(room / workers.length),
      rebalance: sum(this.left) >= 4 * this.smallestShare * workers.length,
    };
    Atomics.store(this.roundOver, 0, 0);
    // The main thread goes last, since its call returns only when its share is done.
    const threads = [...workers.keys()].filter((thread) => involved[thread]).reverse();
    const answers = await Promise.all(threads.map((thread) => workers[thread].call("work", round)));
    for (const [at, thread] of threads.entries()) progresses[thread] = answers[at];
    this.left = progresses.map(({ left }) => left);
  }
}
