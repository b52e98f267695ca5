import { availableParallelism } from "node:os";
import type { Space } from "@allways/kernel/search";
import type { Reduction } from "../result.ts";
import type { SafetyJudge } from "../safety/judge.ts";
import type { Pass, Search } from "../search/search.ts";
import type { Task } from "../task.ts";
import { Parcels } from "./parcels.ts";
import type { Remote } from "./remote.ts";

/** Each thread repeats some of the others' runs of the machine, so more than this seldom pay. */
const DEFAULT_THREADS = 8;
/** Threads take about as long to start as this many transitions do. */
const WORTH_HIRING = 100_000;
/** For about this long the other cores are busy compiling this thread's code, so threads that nobody asked for wait. */
const WARM_UP_SECONDS = 1.5;
const SMALLEST_SHARE = 128;

/** The helper threads of one check. They are started only once the search has shown itself to be large. */
export class Crew {
  readonly threads: number;

  private readonly whyAlone: string | undefined;
  private readonly signals: Int32Array;
  private readonly parcels: Parcels;
  private remotes: Remote[] | undefined;
  private alone = false;

  constructor(
    private readonly task: Task,
    private readonly space: Space,
  ) {
    const { workers = Math.min(availableParallelism(), DEFAULT_THREADS), search, store } = task.search;
    if (workers === 1 || task.thread === undefined) this.whyAlone = "one thread";
    else if (search === "dfs") this.whyAlone = "a depth-first search keeps to one thread";
    else if (store === "exact") this.whyAlone = "the exact store keeps to one thread";
    this.threads = this.whyAlone === undefined ? workers : 1;
    this.signals = new Int32Array(new SharedArrayBuffer(8 * this.threads));
    this.parcels = new Parcels(space.store);
  }

  /** Runs the rest of a pass, alone until the helpers are wanted and ready. */
  async finish(search: Search, judge: SafetyJudge): Promise<Pass> {
    const { thread } = this.task;
    if (this.threads === 1 || thread === undefined || this.alone) {
      await search.run();
      return search.result();
    }
    const { explorer } = search;
    const smallestShare = thread.eager ? 1 : SMALLEST_SHARE;
    const effort = (): number => explorer.transitions + 20 * this.space.memo.runs;
    const isWarm = (): boolean => this.task.search.workers !== undefined || search.watchdog.seconds > WARM_UP_SECONDS;
    await search.run(
      () => thread.eager || (effort() > WORTH_HIRING && explorer.queued > 4 * smallestShare && isWarm()),
    );
    if (search.isOver) return search.result();
    // Node's module for threads takes as long to load as a small search takes to run.
    const [{ Remote }, { Shift }] = await Promise.all([import("./remote.ts"), import("./shift.ts")]);
    this.remotes ??= Array.from(
      { length: this.threads - 1 },
      (_, at) => new Remote(thread, at + 1, this.threads, this.signals),
    );
    const { remotes } = this;
    const ready = (): boolean => remotes.every((remote) => remote.isReady || remote.isDead);
    while (thread.eager && !ready()) await new Promise((resolve) => setTimeout(resolve, 1));
    await search.run(ready);
    if (search.isOver) return search.result();
    const pass = await new Shift(search, remotes, this.parcels, this.signals, smallestShare).run(judge);
    this.alone = pass === undefined;
    return pass ?? { ...search.result(), stoppedAt: undefined, marked: undefined, stale: true };
  }

  reduction({ threads }: Pass): Reduction {
    const detail =
      threads > 1 ? `${threads} threads` : (this.whyAlone ?? "the search was too small or narrow to share");
    return { name: "workers", ran: threads > 1, detail };
  }

  dismiss(): void {
    for (const remote of this.remotes ?? []) remote.dismiss();
  }
}
