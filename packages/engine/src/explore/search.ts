import type { Assumption, State } from "@allways/kernel/model";
import { gapOf, type Limits, type Pause } from "../limits.ts";
import type { Gap } from "../result.ts";
import { FingerprintSet } from "../storage/fingerprint-set.ts";
import { NumberedSet } from "../storage/numbered-set.ts";
import { CompactParents } from "../storage/parent-table.ts";
import { DeltaQueue } from "../storage/state-queue.ts";
import type { StateRef, StateSet } from "../storage/state-set.ts";
import type { SearchOptions } from "../task.ts";
import { Explorer, type Landmarks, type Storage } from "./explorer.ts";
import type { Path } from "./paths.ts";
import type { ReducedModel } from "./reduced-model.ts";
import type { Visitor } from "./visitor.ts";

/** A run that long is surely counting without end. Depth-first paths are long by nature, and have no such limit. */
const DEFAULT_DEPTH = 3_000_000;

/** Thrown to the driver, which drops the assumption and starts again. `states` is how far the search had got. */
export class Restart {
  constructor(
    readonly assumption: Assumption | "symmetry pays" | "dead messages pay" | "workers can run it",
    readonly states: number,
  ) {}
}

export interface SearchResult {
  readonly states: number;
  readonly transitions: number;
  readonly depth: number;
  readonly cuts: number;
  readonly gaps: readonly Gap[];
  readonly paths: Landmarks<Path>;
  readonly threads: number;
}

export function depthLimit({ maxDepth, search }: SearchOptions): number {
  return maxDepth ?? (search === "dfs" ? 2 ** 31 - 1 : DEFAULT_DEPTH);
}

export function depthGap(options: SearchOptions): Gap {
  return { kind: "depth", message: `some runs go on past --max-depth ${depthLimit(options)}` };
}

/** Storage for one of `threads` threads. */
export function inMemory(options: SearchOptions, set?: StateSet, thread?: number, threads?: number): Storage {
  const spares: Uint16Array[] = [];
  return {
    set: set ?? (options.store === "exact" ? new NumberedSet(true) : new FingerprintSet()),
    parents: new CompactParents(thread, threads),
    newQueue: () => new DeltaQueue(options.search === "dfs", spares),
  };
}

/** A search in this thread, within its limits. It can be run in stages. */
export class Search {
  readonly explorer: Explorer;
  /** How many states had been found when each level began. */
  readonly levels: number[] = [];
  gap: Gap | undefined;

  constructor(
    model: ReducedModel,
    visitor: Visitor,
    readonly options: SearchOptions,
    readonly limits: Limits,
    storage: Storage = inMemory(options),
    start: State = model.initial,
  ) {
    this.explorer = new Explorer(model, visitor, storage, depthLimit(options), options.search === "dfs");
    this.explorer.start(start);
  }

  get isOver(): boolean {
    return this.explorer.queued === 0 || this.explorer.hasStopped || this.gap !== undefined;
  }

  get gaps(): Gap[] {
    return [...(this.gap ? [this.gap] : []), ...(this.explorer.tooDeep ? [depthGap(this.options)] : [])];
  }

  /** Runs until it is over, or until `enough` says so between two batches. It may throw `Restart`. */
  async run(enough: () => boolean = () => false): Promise<void> {
    const { explorer, limits } = this;
    try {
      limits.checkClock();
      while (!this.isOver && !enough() && explorer.model.invalidated() === undefined) {
        if (explorer.left === 0) {
          this.levels.push(explorer.states);
          explorer.nextLevel();
        }
        explorer.expand();
        if (explorer.hasStopped) break;
        makeRoom(explorer.storage.set, explorer.states + explorer.pending, limits);
        explorer.commit();
        limits.checkStates(explorer.states);
        if (limits.isDue) await this.pause();
      }
    } catch (error) {
      this.gap = gapOf(error);
    }
    const assumption = explorer.model.invalidated(this.isOver);
    const { landmarks } = explorer;
    // A search that a limit has ended claims nothing, so it matters only that its paths can't be followed.
    if (assumption === "dead messages" && this.gap !== undefined && landmarks.marked.length === 0)
      landmarks.newest = [];
    else restartIf(assumption, explorer);
  }

  readonly pause: Pause = async () => {
    const { states, transitions, depth, queued } = this.explorer;
    if (this.limits.isDue) await this.limits.pause({ states, transitions, depth, queued });
  };

  result(): SearchResult {
    const { states, transitions, depth, cuts, landmarks } = this.explorer;
    const { gaps } = this;
    const [stopped, marked, cut, newest] = [
      landmarks.stopped,
      landmarks.marked,
      landmarks.cut,
      gaps.length > 0 ? landmarks.newest : [],
    ].map((refs) => refs.map((ref) => this.pathTo(ref)));
    return { states, transitions, depth, cuts, gaps, paths: { stopped, marked, cut, newest }, threads: 1 };
  }

  pathTo(ref: StateRef): Path {
    const lows: number[] = [];
    this.explorer.storage.parents.trace(ref, lows);
    return lows.reverse();
  }
}

/** A counterexample stands whoever was assumed to talk to whom, since that only leaves runs out. */
export function restartIf(
  assumption: Restart["assumption"] | undefined,
  search: { states: number; hasStopped: boolean },
): void {
  if (assumption === undefined || (assumption === "communication graph" && search.hasStopped)) return;
  throw new Restart(assumption, search.states);
}

export function makeRoom(set: StateSet, states: number, limits: Limits): void {
  while (states > set.room) {
    limits.checkMemory(set.growth);
    set.grow();
  }
}
