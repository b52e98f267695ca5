import type { ProgramView } from "@allways/kernel/model";
import { memoryInUse, memoryOfMachine, now, yieldToHost } from "./host.ts";
import type { Gap } from "./result.ts";
import type { Progress, Task } from "./task.ts";

const MEGABYTE = 2 ** 20;
const SHRUNK = 0.8;
const PROBE_MEMORY = 1.03;
/** How long a search runs before it lets signals and other work in. */
export const SLICE_MS = 40;

/** How often the clock and the memory are read while steps are computed. */
const CHECK_MS = 10;
const FEW_LIMITS = 3;
const SECONDS_AFTER_LIMIT = 5;

/** Thrown from deep in a search to end it as `incomplete`. */
export class LimitReached {
  constructor(readonly gap: Gap) {}
}

export function isLimit(error: unknown): error is LimitReached | RangeError {
  return error instanceof LimitReached || (error instanceof RangeError && !/call stack/.test(error.message));
}

/** The gap that an exception from a search stands for. Anything else is thrown on. */
export function gapOf(error: unknown): Gap {
  if (!isLimit(error)) throw error;
  if (error instanceof LimitReached) return error.gap;
  return { kind: "memory", message: `the search ran out of memory: ${error.message}` };
}

/** Awaited now and then in long work. It throws to stop that work. */
export type Pause = () => Promise<void>;

/** Keeps one command within its limits on time and memory, hears interrupts, and reports progress. */
export class Limits {
  readonly memoryLimit: number;
  /** Set once the search is over, so that its result can be explained although a limit has been reached. */
  isLifted: boolean = false;
  /** Other work that takes turns with the search. */
  onPause: ((states: number) => Promise<void>) | undefined;

  private readonly started = now();
  private readonly deadline: number;
  private checkProbe: (() => void) | undefined;
  private firstLimit: number | undefined;
  private latest: { states: number; queued: number; widest: number } | undefined;
  private sliceEnd = this.started + SLICE_MS;

  constructor(private readonly task: Pick<Task, "search" | "signal" | "onProgress">) {
    const { maxSeconds = Number.POSITIVE_INFINITY, maxMemory } = task.search;
    this.deadline = this.started + 1000 * maxSeconds;
    this.memoryLimit = maxMemory === undefined ? 0.6 * memoryOfMachine() : maxMemory * MEGABYTE;
  }

  get seconds(): number {
    return (now() - this.started) / 1000;
  }

  /** What the queue was doing at the last pause. It dips a little within each level. */
  get frontier(): "growing" | "shrinking" | undefined {
    return this.latest && (this.latest.queued < SHRUNK * this.latest.widest ? "shrinking" : "growing");
  }

  /** Whether it is time to call `pause`. */
  get isDue(): boolean {
    return now() >= this.sliceEnd;
  }

  /** Lets the limits end even one long expansion of this program. */
  guard(view: ProgramView): void {
    let nextCheck = 0;
    let limitsHit = 0;
    view.onEachStep(() => {
      if (this.isLifted) return this.checkProbe?.();
      if (view.findings.limitsHit > limitsHit) {
        limitsHit = view.findings.limitsHit;
        this.checkStepLimits(limitsHit);
      }
      if (now() < nextCheck) return;
      nextCheck = now() + CHECK_MS;
      this.checkClock();
      this.checkMemory();
    });
  }

  /** Once the limits are lifted, gives work that takes new steps so long, and a little more memory. It may be cut short. */
  probe(seconds: number, work: () => void): void {
    const deadline = now() + 1000 * seconds;
    const memory = Math.max(this.memoryLimit, PROBE_MEMORY * memoryInUse());
    let nextCheck = 0;
    this.checkProbe = () => {
      if (now() < nextCheck) return;
      nextCheck = now() + CHECK_MS;
      if (now() > deadline || memoryInUse() > memory)
        throw new LimitReached({ kind: "limit", message: "a probe ended" });
    };
    try {
      work();
    } catch (error) {
      if (!isLimit(error)) throw error;
    } finally {
      this.checkProbe = undefined;
    }
  }

  /** Throws `LimitReached` if the search must end. */
  async pause(progress: Omit<Progress, "seconds">): Promise<void> {
    this.task.onProgress?.({ ...progress, seconds: this.seconds });
    // Fewer states than before mean that the search has started again.
    const widest = progress.states < (this.latest?.states ?? 0) ? 0 : (this.latest?.widest ?? 0);
    this.latest = { ...progress, widest: Math.max(widest, progress.queued) };
    await yieldToHost();
    this.checkClock();
    this.checkMemory();
    await this.onPause?.(progress.states);
    this.sliceEnd = now() + SLICE_MS;
  }

  checkClock(): void {
    if (this.task.signal?.aborted) throw new LimitReached({ kind: "interrupt", message: "the search was interrupted" });
    if (now() < this.deadline) return;
    throw new LimitReached({
      kind: "seconds",
      message: `the search reached --max-seconds ${this.task.search.maxSeconds}`,
    });
  }

  /** A limit already rules `verified` out, and to reach one can take a second. So a search does not go on for long. */
  private checkStepLimits(limitsHit: number): void {
    this.firstLimit ??= this.seconds;
    if (limitsHit < FEW_LIMITS || this.seconds - this.firstLimit < SECONDS_AFTER_LIMIT) return;
    throw new LimitReached({ kind: "limit", message: "the search stopped early, as runs kept reaching a limit" });
  }

  /** Throws `LimitReached` unless there is room for `wanted` more bytes. */
  checkMemory(wanted: number = 0): void {
    if (memoryInUse() + wanted <= this.memoryLimit) return;
    const message = `the search reached its memory limit of ${Math.round(this.memoryLimit / MEGABYTE)} MB`;
    throw new LimitReached({ kind: "memory", message, hint: "raise --max-memory, or check a smaller instance" });
  }

  /** Throws `LimitReached` if `states` is more than the user allows. */
  checkStates(states: number): void {
    const { maxStates } = this.task.search;
    if (maxStates === undefined || states <= maxStates) return;
    throw new LimitReached({ kind: "states", message: `the search reached --max-states ${maxStates}` });
  }
}
