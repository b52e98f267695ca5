import type { Name, Position, Value } from "@allways/kernel";
import type { Code } from "./code.ts";
import type { Event } from "./events.ts";
import type { Sample } from "./samples.ts";

/** One time round a thread's loop. */
export interface Turn {
  /** The function by which the thread entered the loop. */
  readonly entry: Code;
  readonly hasBlocked: boolean;
}

export class Frame {
  /** The loop that this call is part of, in a thread other than main. */
  turn: Turn | undefined = undefined;

  constructor(
    readonly code: Code,
    /** The next instruction. A call's result goes where the one before it says. */
    public pc: number,
    readonly slots: Value[],
  ) {}

  get at(): Position | undefined {
    return this.code.instructions[Math.max(0, this.pc - 1)].at;
  }
}

/** What a native function can return instead of a value. */
export abstract class Control {}

/** Go on by applying a function. */
export class Call extends Control {
  constructor(
    readonly callee: Value,
    readonly argument: Value,
  ) {
    super();
  }
}

/** End the step, and wait for a forced event. */
export class Wait extends Control {
  constructor(readonly event: Event) {
    super();
  }
}

export class Thread {
  /** What it does next. With nothing here, it runs on from its top frame, or has finished if there is none. */
  pending: Call | Wait | undefined = undefined;
  frames: Frame[] = [];
  /** For each of the program's places, 1 if the thread is there. */
  places: readonly number[] = [];
  /** The root alone: it has not yet run anything concurrent. */
  isPrelude = false;
  /** The root alone: it has looked at the status that `RunCML.doit` gave when no thread could move. */
  hasTestedStatus = false;
  /** The root alone: it is inside a `RunCML.doit` that has cleaners to run. */
  runsCleaners = false;
  /** For each of `Runtime.groups`, the values that this thread gives to its variables. */
  samples: readonly (Sample | undefined)[] = [];
  /** The cell of the samples that outlive their calls, if there are groups. */
  ledger: Name | undefined = undefined;
  /** The cell of what `RunCML` does when CML starts and stops, under `Helpers.cleaners`. */
  cleaners: Name | undefined = undefined;
  /** The cell that lists threads by age, under `Runtime.ordersThreads`. */
  register: Name | undefined = undefined;

  constructor(
    readonly kind: string,
    readonly isMain: boolean,
  ) {}

  /** One that can run without changing this one. */
  copy(): Thread {
    const frames = this.frames.map(({ code, pc, slots, turn }) =>
      Object.assign(new Frame(code, pc, [...slots]), { turn }),
    );
    return Object.assign(new Thread(this.kind, this.isMain), this, { frames });
  }

  get finished(): boolean {
    return this.pending === undefined && this.frames.length === 0;
  }

  /** The line of the user's own code that it is on. */
  get at(): Position | undefined {
    return this.frames.findLast((frame) => !frame.code.isLibrary)?.at;
  }
}
