import type { Space } from "@allways/kernel/search";
import type { Reducer } from "../reduce/reducer.ts";
import type { Gap } from "../result.ts";
import type { SearchOptions } from "../task.ts";
import { ExactStates } from "./exact.ts";
import { Explorer } from "./explorer.ts";
import { Fingerprints } from "./fingerprints.ts";
import type { Judge } from "./judge.ts";
import { Trail } from "./trail.ts";
import type { Visited } from "./visited.ts";
import { gapOf, type Watchdog } from "./watchdog.ts";

/** A run that long is surely counting without end. Depth-first paths are long by nature, and have no such limit. */
const DEFAULT_DEPTH = 3_000_000;

/** Part of the low word of each state's fingerprint along a run, after the initial state. */
export type Path = readonly number[];

/** How one pass over the state space came out. */
export interface Pass {
  readonly states: number;
  readonly transitions: number;
  readonly depth: number;
  /** What the reductions assumed turned out to be false, so nothing is known and the search must start again. */
  readonly stale: boolean;
  readonly gaps: readonly Gap[];
  readonly stoppedAt?: Path;
  readonly marked?: Path;
  /** The way to one of the last states found, if the pass was cut short. */
  readonly newest?: Path;
  readonly threads: number;
}

export function depthLimit({ maxDepth, search }: SearchOptions): number {
  return maxDepth ?? (search === "dfs" ? 2 ** 31 - 1 : DEFAULT_DEPTH);
}

export function depthGap(options: SearchOptions): Gap {
  return { kind: "depth", message: `some runs go on past --max-depth ${depthLimit(options)}` };
}

/** One pass over a state space in this thread. It can be run in stages. */
export class Search {
  readonly visited: Visited;
  readonly trail: Trail;
  readonly explorer: Explorer;
  /** How many states had been found when each level began. */
  readonly levels: number[] = [];
  gap: Gap | undefined;

  constructor(
    readonly space: Space,
    readonly judge: Judge,
    readonly reducer: Reducer,
    readonly options: SearchOptions,
    readonly watchdog: Watchdog,
    threads: number = 1,
  ) {
    this.visited = options.store === "exact" ? new ExactStates() : new Fingerprints();
    this.trail = new Trail(0, threads);
    const depthFirst = options.search === "dfs";
    this.explorer = new Explorer(space, judge, reducer, this.visited, this.trail, depthLimit(options), depthFirst);
    this.explorer.start();
  }

  get isOver(): boolean {
    const { explorer } = this;
    return explorer.queued === 0 || explorer.stoppedAt !== undefined || this.gap !== undefined || this.reducer.isStale;
  }

  /** Runs until it is over, or until `enough` says so between two batches. */
  async run(enough: () => boolean = () => false): Promise<void> {
    const { explorer, watchdog } = this;
    try {
      watchdog.checkClock();
      while (!this.isOver && !enough()) {
        if (explorer.left === 0) {
          this.levels.push(explorer.states);
          explorer.nextLevel();
        }
        explorer.expand();
        if (explorer.stoppedAt !== undefined) break;
        this.makeRoom(explorer.states + explorer.pending);
        explorer.commit();
        watchdog.checkStates(explorer.states);
        if (watchdog.isDue) {
          const { states, transitions, depth, queued } = explorer;
          await watchdog.pause({ states, transitions, depth, queued });
        }
      }
    } catch (error) {
      this.gap = gapOf(error);
    }
  }

  makeRoom(states: number): void {
    while (states > this.visited.room) {
      this.watchdog.checkMemory(this.visited.growth);
      this.visited.grow();
    }
  }

  result(): Pass {
    const { states, transitions, depth, tooDeep, stoppedAt, marked, newest } = this.explorer;
    const gaps = [...(this.gap ? [this.gap] : []), ...(tooDeep ? [depthGap(this.options)] : [])];
    return {
      states,
      transitions,
      depth,
      gaps,
      stale: this.reducer.isStale,
      stoppedAt: this.pathTo(stoppedAt),
      marked: this.pathTo(marked),
      newest: this.pathTo(gaps.length > 0 ? newest : undefined),
      threads: 1,
    };
  }

  private pathTo(ref: number | undefined): Path | undefined {
    if (ref === undefined) return undefined;
    const lows: number[] = [];
    this.trail.trace(ref, lows);
    return lows.reverse();
  }
}
