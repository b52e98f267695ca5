import type { Dependencies } from "@allways/kernel/dependencies";
import { mergeFindings } from "@allways/kernel/model";
import type { Landmarks } from "../explore/explorer.ts";
import type { Path } from "../explore/paths.ts";
import { depthGap, makeRoom, type Restart, restartIf, type Search, type SearchResult } from "../explore/search.ts";
import type { MergingVisitor, Visitor } from "../explore/visitor.ts";
import { cores, startThread, yieldToHost } from "../host.ts";
import { gapOf } from "../limits.ts";
import type { Reductions, Stack } from "../reductions/stack.ts";
import type { Gap, Reduction } from "../result.ts";
import type { FingerprintSet } from "../storage/fingerprint-set.ts";
import type { Task } from "../task.ts";
import { BfsWorker, type Invitation, LARGEST_BATCH, type WorkerReport } from "./bfs-worker.ts";
import { ParallelBfs } from "./parallel-bfs.ts";
import { type Caller, localCaller, Remote } from "./remote.ts";

/** Each thread repeats some of the others' steps, so more than this seldom pay. */
const DEFAULT_THREADS = 8;
/** Threads take about as long to start as this many transitions do. */
const WORTH_STARTING = 100_000;
/** For about this long the other cores are busy compiling this thread's code, so threads that nobody asked for wait. */
const WARM_UP_SECONDS = 1.5;
const SMALLEST_SHARE = 128;

/** What a worker thread serves, beside the methods of its `BfsWorker`. */
export interface WorkerService {
  join(invitation: Invitation): Promise<void>;
}

/** The worker threads of one model. They are started only once a search has shown itself to be large. */
export class WorkerPool {
  readonly threads: number;
  /** The share of the thread that it is in. */
  readonly own: BfsWorker;

  private whyAlone: string | undefined;
  private remotes: Remote<WorkerService>[] | undefined;
  private isBarred = false;

  constructor(
    private readonly task: Task,
    private readonly tables: Dependencies,
    private readonly reductions: Reductions,
  ) {
    const { workers = Math.min(cores(), DEFAULT_THREADS), search, store } = task.search;
    if (workers === 1 || task.thread === undefined) this.whyAlone = "one thread";
    else if (search === "dfs") this.whyAlone = "a depth-first search keeps to one thread";
    else if (store === "exact") this.whyAlone = "the exact store keeps to one thread";
    this.threads = this.whyAlone === undefined ? workers : 1;
    this.own = new BfsWorker(tables);
  }

  /** Runs the rest of a search, alone until the workers are wanted and ready. */
  async finish(search: Search, stack: Stack, visitor: Visitor | MergingVisitor): Promise<SearchResult> {
    const { thread } = this.task;
    const { explorer } = search;
    if (!("merge" in visitor)) this.keepAlone("what this looks for keeps to one thread");
    else if (this.whyAlone === undefined && thread !== undefined && !this.isBarred) {
      const effort = (): number => explorer.transitions + 20 * explorer.model.effort;
      const isWarm = (): boolean => this.task.search.workers !== undefined || search.limits.seconds > WARM_UP_SECONDS;
      await search.run(
        () => thread.eager || (effort() > WORTH_STARTING && explorer.queued > 4 * SMALLEST_SHARE && isWarm()),
      );
      if (!search.isOver) {
        const remotes = await this.start();
        const areReady = (): boolean => remotes.every((remote) => remote.isReady);
        while (thread.eager && !areReady()) await yieldToHost();
        await search.run(areReady);
        if (!search.isOver) return this.share(search, stack, visitor, remotes);
      }
    }
    await search.run();
    return search.result();
  }

  /** Starts the threads, unless there are to be none. They take a while to be ready. */
  async start(): Promise<readonly Remote<WorkerService>[]> {
    const { thread } = this.task;
    if (thread === undefined || this.isBarred) return [];
    const start = async (): Promise<Remote<WorkerService>> => new Remote(await startThread(thread.file, thread.recipe));
    this.remotes ??= await Promise.all(Array.from({ length: this.threads - 1 }, start));
    return this.remotes;
  }

  /** The threads, if all are ready, as another of the services that they run. */
  ready<Service>(): readonly Caller<Service>[] {
    const { remotes = [] } = this;
    return !this.isBarred && remotes.every((remote) => remote.isReady) ? (remotes as unknown as Caller<Service>[]) : [];
  }

  /** The search is not shared, though the threads may still do other work. */
  keepAlone(why: string): void {
    this.whyAlone ??= why;
  }

  relax({ assumption }: Restart): void {
    this.isBarred ||= assumption === "workers can run it";
  }

  report({ threads }: Pick<SearchResult, "threads">): Reduction {
    const detail =
      threads > 1 ? `${threads} threads` : (this.whyAlone ?? "the search was too small or narrow to share");
    return { name: "workers", ran: threads > 1, detail };
  }

  close(): void {
    for (const { thread } of this.remotes ?? []) thread.stop();
  }

  private async share(
    search: Search,
    stack: Stack,
    visitor: MergingVisitor,
    remotes: readonly Remote<WorkerService>[],
  ): Promise<SearchResult> {
    const { threads } = this;
    const { store, expander, findings } = this.tables;
    const roundOver = new Int32Array(new SharedArrayBuffer(4));
    const table = search.explorer.storage.set as FingerprintSet;
    const workers = [localCaller(this.own), ...remotes] as Caller<BfsWorker>[];
    const bfs = new ParallelBfs(search, workers, roundOver, this.task.thread?.eager ? 1 : SMALLEST_SHARE);
    const gaps: Gap[] = [];
    const noteGap = (error: unknown): void => void gaps.push(gapOf(error));
    const paths: Landmarks<Path> = { stopped: [], marked: [], cut: [], newest: [] };
    let reports: WorkerReport[] = [];
    try {
      makeRoom(table, 4 * LARGEST_BATCH * threads, search.limits);
      table.share(search.limits.memoryLimit);
      this.own.adopt(search.explorer, stack, visitor, roundOver);
      const common = {
        rules: store.rules,
        strategy: stack.strategy,
        communication: expander.communication.seen,
      };
      await Promise.all(
        remotes.map((remote, at) =>
          remote.call("join", { ...common, table: table.words.buffer, roundOver, thread: at + 1, threads }),
        ),
      );
      await bfs.run(() => false).catch(noteGap);
      if (remotes.every(({ thread }) => thread.death === undefined))
        reports = await Promise.all(workers.map((worker) => worker.call("report")));
      gaps.push(...reports.flatMap(({ gap, tooDeep }) => [gap ?? [], tooDeep ? depthGap(search.options) : []].flat()));
      for (const kind of ["stopped", "marked", "cut", ...(gaps.length > 0 ? (["newest"] as const) : [])] as const) {
        for (const ref of reports.flatMap(({ landmarks }) => landmarks[kind])) paths[kind].push(await bfs.pathTo(ref));
      }
    } catch (error) {
      noteGap(error);
    }
    for (const report of reports.slice(1)) {
      mergeFindings(findings, report.findings);
      expander.communication.merge(report.communication);
      visitor.merge(report.summary);
      this.reductions.othersReduced ||= report.hasReduced;
    }
    const { states, transitions, depth } = bfs.progress();
    for (const assumption of [stack.model.invalidated(), ...reports.map(({ invalidated }) => invalidated)]) {
      restartIf(assumption, { states, hasStopped: paths.stopped.length > 0 });
    }
    const cuts = reports.reduce((total, report) => total + report.cuts, 0);
    return {
      states,
      transitions,
      depth,
      cuts,
      gaps: [...new Map(gaps.map((gap) => [gap.kind, gap])).values()],
      paths,
      threads,
    };
  }
}
