import type { Shape, Value } from "@allways/kernel";
import type { Code, Instruction } from "../compile/code.ts";
import { Store } from "./store.ts";
import type { Updates } from "./updates.ts";
import type { Normal, Thrown } from "./values.ts";
import { Visits } from "./visits.ts";

/** An array is the keys of a `forall`, or the progress of rotated operands. */
export type Operand = Normal | Thrown | Normal[];

export class Frame {
  constructor(
    readonly code: Code,
    readonly slots: (Operand | undefined)[],
    /** See `Last`. */
    readonly last: boolean,
    public pc: number = 0,
  ) {}

  get instruction(): Instruction {
    return this.code.instructions[this.pc];
  }

  liveSlots(): (Operand | undefined)[] {
    const live = this.slots.map((value, slot) => (this.code.isLive(slot, this.pc) ? value : undefined));
    while (live.length > 0 && live[live.length - 1] === undefined) live.pop();
    return live;
  }
}

export class State {
  /** Once this is set, the stack holds just the program's value. */
  finished = false;
  /**
   * For traces alone: an `Inspection`, as JSON, of the point where the run failed. An exception undoes updates and
   * leaves scopes on its way out, so that point is gone by the time that it is known to be uncaught.
   */
  failure?: string;

  constructor(
    readonly frames: Frame[],
    readonly visits: Visits,
    readonly stack: Operand[] = [],
    readonly store: Store = new Store(),
  ) {}

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** Properties see these states alone. Any other is the start, or a pause within a turn. */
  get isObservable(): boolean {
    return this.finished || this.frame.instruction.op === "head";
  }

  roots(): unknown[] {
    return [...this.stack, ...this.frames.flatMap((frame) => frame.liveSlots())].flat();
  }
}

type StateParts = [
  finishedOrFailure: boolean | string,
  frames: Frame[],
  stack: Operand[],
  pending: Updates,
  levels: Store["levels"],
  ...visits: ConstructorParameters<typeof Visits>,
];

export function stateShapes(codes: readonly Code[]): Shape[] {
  const frame: Shape<Frame> = {
    type: Frame,
    parts: (frame, whole) => [frame.code.index, frame.pc, frame.last, whole ? frame.slots : frame.liveSlots()],
    build: ([code, pc, last, slots]) =>
      new Frame(codes[code as number], slots as Operand[], last as boolean, pc as number),
  };
  const state: Shape<State> = {
    type: State,
    parts({ finished, failure, frames, stack, store, visits }): StateParts {
      return [
        failure ?? finished,
        frames,
        stack,
        store.pending,
        store.levels,
        visits.passed,
        visits.counts,
        visits.forks,
      ];
    },
    build(parts: Value[]) {
      const [finished, frames, stack, pending, levels, ...visits] = parts as StateParts;
      const state = new State(frames, new Visits(...visits), stack, new Store(pending, levels));
      if (typeof finished === "string") state.failure = finished;
      else state.finished = finished;
      return state;
    },
  };
  return [frame, state];
}
