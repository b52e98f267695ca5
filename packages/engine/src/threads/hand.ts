import type { Reducer } from "../reduce/reducer.ts";
import type { Gap } from "../result.ts";
import type { Explorer } from "../search/explorer.ts";
import type { Trail } from "../search/trail.ts";
import { gapOf, SLICE_MS } from "../search/watchdog.ts";
import type { Parcel, Parcels } from "./parcels.ts";
import { type Hand, ROUND_OVER, type Round, type Standing } from "./protocol.ts";

/** A batch may overrun the quota by this much, which a shared table always has to spare. */
export const LARGEST_BATCH = 1 << 15;

/** One thread's share of a pass. */
export class LocalHand implements Hand {
  gap: Gap | undefined;

  constructor(
    readonly explorer: Explorer,
    private readonly reducer: Reducer,
    private readonly trail: Trail,
    private readonly parcels: Parcels,
    private readonly signals: Int32Array,
  ) {
    reducer.isShared = true;
  }

  nextLevel(): void {
    this.explorer.nextLevel();
  }

  give(count: number, to: number): Parcel {
    return this.parcels.pack(this.explorer.current, count, to);
  }

  take(parcel: Parcel, from: number): void {
    this.parcels.unpack(parcel, from, this.explorer.current);
  }

  work({ quota, rebalance }: Round): Standing {
    const { explorer, signals } = this;
    const most = explorer.states + quota;
    const deadline = performance.now() + SLICE_MS;
    try {
      while (explorer.left > 0 && !this.isOver && explorer.states < most && performance.now() < deadline) {
        explorer.expand();
        if (explorer.pending > LARGEST_BATCH) throw new RangeError("a state has too many transitions for --workers");
        if (explorer.stoppedAt === undefined) explorer.commit();
        if (Atomics.load(signals, ROUND_OVER) !== 0) break;
      }
    } catch (error) {
      this.gap = gapOf(error);
    } finally {
      if (rebalance || explorer.left > 0 || this.isOver) Atomics.store(signals, ROUND_OVER, 1);
    }
    return this.standing();
  }

  standing(): Standing {
    const { states, transitions, depth, left, queued } = this.explorer;
    return { states, transitions, depth, left, queued, over: this.isOver };
  }

  trace(ref: number): { lows: number[]; rest: number } {
    const lows: number[] = [];
    return { lows, rest: this.trail.trace(ref, lows) };
  }

  private get isOver(): boolean {
    return this.gap !== undefined || this.explorer.stoppedAt !== undefined || this.reducer.isStale;
  }
}
