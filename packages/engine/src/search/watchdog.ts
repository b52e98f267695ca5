import { totalmem } from "node:os";
import type { Space } from "@allways/kernel/search";
import type { Gap } from "../result.ts";
import type { Progress, Task } from "../task.ts";

const MEGABYTE = 2 ** 20;
/** How long a search runs before it lets signals and other work in. */
export const SLICE_MS = 40;
/** Components are addressed by 31-bit offsets. */
const MOST_COMPONENT_BYTES = 2 ** 31 - 2 ** 27;
const MOST_COMPONENTS = 2 ** 27;

const FEW_LIMITS = 3;
const PATIENCE_SECONDS = 5;

/** Thrown from deep in a search to end it as `incomplete`. */
export class Stop {
  constructor(readonly gap: Gap) {}
}

/** The gap that an exception from a search stands for. Anything else is thrown on. */
export function gapOf(error: unknown): Gap {
  if (error instanceof Stop) return error.gap;
  if (!(error instanceof RangeError) || /call stack/.test(error.message)) throw error;
  return { kind: "memory", message: `the search ran out of memory: ${error.message}` };
}

/** Keeps one command within its limits on time and memory, hears interrupts, and reports progress. */
export class Watchdog {
  readonly memoryLimit: number;

  private readonly started = performance.now();
  private readonly deadline: number;
  private firstLimit: number | undefined;
  private sliceEnd = this.started + SLICE_MS;

  constructor(private readonly task: Task) {
    const { maxSeconds = Number.POSITIVE_INFINITY, maxMemory } = task.search;
    this.deadline = this.started + 1000 * maxSeconds;
    const machine = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
    this.memoryLimit = maxMemory === undefined ? 0.6 * machine : maxMemory * MEGABYTE;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Whether it is time to call `pause`. */
  get isDue(): boolean {
    return performance.now() >= this.sliceEnd;
  }

  /** Lets the limits end even one long expansion of this space. */
  guard(space: Space): void {
    const { memo, store, findings } = space;
    let ticks = 0;
    let limitsHit = 0;
    memo.tick = () => {
      if (++ticks % 16 === 0) this.checkClock();
      if (findings.limitsHit > limitsHit) {
        limitsHit = findings.limitsHit;
        this.checkPatience(limitsHit);
      }
      if (ticks % 4096 === 0) this.checkMemory();
      if (store.components.byteCount > MOST_COMPONENT_BYTES || store.components.count > MOST_COMPONENTS) {
        throw new Stop({ kind: "memory", message: "the processes have too many distinct local states to store" });
      }
    };
  }

  /** Lets a counterexample be told although the limits have been reached. */
  release(space: Space): void {
    space.memo.tick = () => {};
  }

  /** Throws `Stop` if the search must end. */
  async pause(progress: Omit<Progress, "seconds">): Promise<void> {
    this.task.onProgress?.({ ...progress, seconds: this.seconds });
    await new Promise((resolve) => setImmediate(resolve));
    this.checkClock();
    this.checkMemory();
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  checkClock(): void {
    if (this.task.signal?.aborted) throw new Stop({ kind: "interrupt", message: "the search was interrupted" });
    if (performance.now() < this.deadline) return;
    throw new Stop({ kind: "seconds", message: `the search reached --max-seconds ${this.task.search.maxSeconds}` });
  }

  /** A limit already rules `verified` out, and to reach one can take a second. So a search does not go on for long. */
  private checkPatience(limitsHit: number): void {
    this.firstLimit ??= this.seconds;
    if (limitsHit < FEW_LIMITS || this.seconds - this.firstLimit < PATIENCE_SECONDS) return;
    throw new Stop({ kind: "limit", message: "the search stopped early, as runs kept reaching a limit" });
  }

  /** Throws `Stop` unless there is room for `wanted` more bytes. */
  checkMemory(wanted: number = 0): void {
    if (process.memoryUsage.rss() + wanted <= this.memoryLimit) return;
    const message = `the search reached its memory limit of ${Math.round(this.memoryLimit / MEGABYTE)} MB`;
    throw new Stop({ kind: "memory", message, hint: "raise --max-memory, or check a smaller instance" });
  }

  /** Throws `Stop` if `states` is more than the user allows. */
  checkStates(states: number): void {
    const { maxStates } = this.task.search;
    if (maxStates === undefined || states <= maxStates) return;
    throw new Stop({ kind: "states", message: `the search reached --max-states ${maxStates}` });
  }
}
