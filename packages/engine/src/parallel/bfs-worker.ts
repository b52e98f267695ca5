import type { Dependencies } from "@allways/kernel/dependencies";
import type { Findings, Rules } from "@allways/kernel/model";
import { Explorer } from "../explore/explorer.ts";
import { depthLimit, inMemory, type Restart } from "../explore/search.ts";
import type { MergingVisitor } from "../explore/visitor.ts";
import { now } from "../host.ts";
import { gapOf, isLimit, SLICE_MS } from "../limits.ts";
import type { Reductions, Stack } from "../reductions/stack.ts";
import type { Strategy } from "../reductions/strategy.ts";
import type { Gap } from "../result.ts";
import { FingerprintSet } from "../storage/fingerprint-set.ts";
import type { StateRef } from "../storage/state-set.ts";
import type { Progress, SearchOptions } from "../task.ts";
import { type StateBatch, StateBatches } from "./state-batches.ts";

/** A batch may overrun its quota by this much, which a shared table always has to spare. */
export const LARGEST_BATCH = 1 << 15;

/** A round: every thread expands states of the same level until one of them runs out, or time or room does. */
export interface Round {
  readonly buckets: number;
  /** How many more states each thread may add. */
  readonly quota: number;
  /** Whether a thread that runs out of states ends the round for all, so that it can be given more. */
  readonly rebalance: boolean;
}

export interface WorkerProgress extends Omit<Progress, "seconds"> {
  /** How many states of the level in hand it has. */
  readonly left: number;
  /** It has found a violation, hit a limit or seen an assumption fail. */
  readonly isOver: boolean;
}

export interface WorkerReport extends Pick<Explorer, "landmarks" | "cuts" | "tooDeep"> {
  readonly findings: Findings;
  readonly summary: unknown;
  readonly communication: Uint8Array;
  readonly invalidated: Restart["assumption"] | undefined;
  readonly hasReduced: boolean;
  readonly gap: Gap | undefined;
}

/** What a worker thread needs to join a search. */
export interface Invitation {
  readonly rules: Rules;
  readonly strategy: Strategy;
  readonly communication: Uint8Array;
  /** A buffer, since a view of over 4 GiB arrives cut short. */
  readonly table: ArrayBufferLike;
  /** Its one word is set to end a round. */
  readonly roundOver: Int32Array;
  readonly thread: number;
  readonly threads: number;
}

/** One thread's share of a parallel search. It has its own tables and memo, and shares only the fingerprints. */
export class BfsWorker {
  private explorer!: Explorer;
  private stack!: Stack;
  private visitor!: MergingVisitor;
  private roundOver!: Int32Array;
  private gap: Gap | undefined;
  private hasThrown = false;
  private readonly batches: StateBatches;

  constructor(private readonly tables: Dependencies) {
    this.batches = new StateBatches(tables.store);
  }

  /** Takes over a search that this thread has begun alone. */
  adopt(explorer: Explorer, stack: Stack, visitor: MergingVisitor, roundOver: Int32Array): void {
    Object.assign(this, { explorer, stack, visitor, roundOver, gap: undefined, hasThrown: false });
    stack.partialOrder?.share();
  }

  join(invitation: Invitation, reductions: Reductions, visitor: MergingVisitor, options: SearchOptions): void {
    const { strategy, table, roundOver, thread, threads } = invitation;
    this.tables.expander.communication.merge(invitation.communication);
    reductions.dropObligations();
    const stack = reductions.stack(strategy);
    const storage = inMemory(options, new FingerprintSet(new Int32Array(table), 0, true), thread, threads);
    this.adopt(new Explorer(stack.model, visitor, storage, depthLimit(options)), stack, visitor, roundOver);
  }

  nextLevel(): void {
    this.explorer.nextLevel();
  }

  give(count: number, to: number): StateBatch {
    return this.batches.pack(this.explorer.current, count, to);
  }

  take(batch: StateBatch, from: number): void {
    this.batches.unpack(batch, from, this.explorer.current);
  }

  work({ buckets, quota, rebalance }: Round): WorkerProgress {
    const { explorer, roundOver } = this;
    const most = explorer.states + quota;
    const deadline = now() + SLICE_MS;
    (explorer.storage.set as FingerprintSet).resize(buckets);
    try {
      while (explorer.left > 0 && !this.isOver && explorer.states < most && now() < deadline) {
        explorer.expand();
        if (explorer.pending > LARGEST_BATCH) throw new RangeError("a state has too many transitions for --workers");
        if (!explorer.hasStopped) explorer.commit();
        if (Atomics.load(roundOver, 0) !== 0) break;
      }
    } catch (error) {
      if (isLimit(error)) this.gap = gapOf(error);
      else this.hasThrown = true;
    }
    if (rebalance || explorer.left > 0 || this.isOver) Atomics.store(roundOver, 0, 1);
    return this.progress();
  }

  progress(): WorkerProgress {
    const { states, transitions, depth, left, queued } = this.explorer;
    return { states, transitions, depth, left, queued, isOver: this.isOver };
  }

  /** The part of the way back from a state that this thread knows, and the ref from which it goes on. */
  trace(ref: StateRef): { lows: number[]; rest: StateRef } {
    const lows: number[] = [];
    return { lows, rest: this.explorer.storage.parents.trace(ref, lows) };
  }

  report(): WorkerReport {
    const { landmarks, cuts, tooDeep, model } = this.explorer;
    return {
      ...{ landmarks, cuts, tooDeep },
      // An error can't be passed on whole, so the main thread must search alone and meet it.
      invalidated: model.invalidated() ?? (this.hasThrown ? "workers can run it" : undefined),
      findings: this.tables.findings,
      summary: this.visitor.summary,
      communication: this.tables.expander.communication.seen,
      hasReduced: this.stack.partialOrder?.hasReduced === true,
      gap: this.gap,
    };
  }

  private get isOver(): boolean {
    const { explorer } = this;
    return (
      this.gap !== undefined || this.hasThrown || explorer.hasStopped || explorer.model.invalidated() !== undefined
    );
  }
}
