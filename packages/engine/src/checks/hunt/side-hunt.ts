import type { Open, Subject } from "../../driver.ts";
import { LimitReached } from "../../limits.ts";
import type { Unsafe } from "../safety/violation.ts";
import { Hunters } from "./hunters.ts";

/** A smaller search gets no help, however slow the machine is. */
const AFTER_STATES = 500;
/**
 * When the hunt begins, since to open its model costs about 0.2 s, and its share of the time from then on. Invariants
 * give it something to steer by, so they earn it more.
 */
const UNGUIDED = { afterSeconds: 2, share: 0.04 };
const GUIDED = { afterSeconds: 1, share: 0.2 };
const SLICE = 100;

/** Gives a share of a long search's time to a hunt, which may find a bug that lies too deep for the search. */
export class SideHunt {
  private hunters: Hunters | undefined;
  private seconds = 0;

  constructor(
    private readonly open: Open,
    private readonly subject: Subject,
  ) {}

  /** Call this whenever the search pauses. It ends the search, as a limit would, once it has found a bug. */
  readonly takeTurn = async (states: number): Promise<void> => {
    const { task, limits, workers } = this.subject;
    const { afterSeconds, share } = task.properties.invariant?.length ? GUIDED : UNGUIDED;
    const before = limits.seconds;
    if (states < AFTER_STATES || this.seconds > share * (before - afterSeconds)) return;
    this.hunters ??= await Hunters.open(this.open, task, 1);
    await this.hunters.run(SLICE, workers);
    this.seconds += limits.seconds - before;
    if (this.hunters.found !== undefined)
      throw new LimitReached({ kind: "sampled", message: "a hunt found a bug, which ended the search" });
  };

  counterexample(): Unsafe | undefined {
    return this.hunters?.counterexample();
  }
}
