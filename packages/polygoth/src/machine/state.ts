import type { Shape, Value } from "@allways/kernel";
import type { Method } from "../compile/classes.ts";
import type { Block, Instruction } from "../compile/code.ts";
import { type Datum, Instance, Sequence } from "./values.ts";

/** One block of one call. */
export class Frame {
  pc = 0;
  stack: Datum[] = [];
  /** The ranges among the places that it is in. */
  ranges: number[] = [];
  /** It has run ahead through local steps, and must still be given a turn for them. See `Stepper.advance`. */
  lagging = false;
  /** The call that it waits for. */
  callee?: Activation;

  constructor(
    readonly activation: Activation,
    readonly block: Block,
    public locals: Datum[],
  ) {}

  get instruction(): Instruction {
    return this.block.instructions[this.pc];
  }

  get strand(): string {
    return this.activation.object.strand(this.block.fragment);
  }

  get hasEnded(): boolean {
    return this.instruction.op === "end" && !this.lagging;
  }

  liveLocals(): Datum[] {
    return this.locals.map((value, slot) => (value !== null && this.block.isLive(slot, this.pc) ? value : null));
  }
}

/** One call of a multiprocedure, or the making of an object. */
export class Activation {
  readonly frames: Frame[] = [];
  readonly depth: number;

  constructor(
    readonly method: Method,
    readonly object: Instance,
    /** All belong to one activation. The bodies of the first Main have none. */
    readonly callers: readonly Frame[],
  ) {
    this.depth = callers.length === 0 ? 0 : callers[0].activation.depth + 1;
    for (const caller of callers) caller.callee = this;
  }
}

/** All objects. Every call has a caller that waits for it, so the calls form a tree. */
export class State {
  started = false;
  /** The objects of the classes that properties range over, by class and number. They never become garbage. */
  kept: Instance[] = [];
  private readonly stacks = new Map<Instance, Frame[][]>();

  constructor(readonly root: Activation) {}

  get finished(): boolean {
    return this.started && this.root.frames.every((frame) => frame.hasEnded);
  }

  /** The blocks on a fragment. The last one runs, and has suspended the others. */
  stackOf(object: Instance, fragment: number): Frame[] {
    let stacks = this.stacks.get(object);
    if (stacks === undefined) {
      stacks = object.info.privates.map(() => []);
      this.stacks.set(object, stacks);
    }
    return stacks[fragment];
  }

  stackUnder({ activation, block }: Frame): Frame[] {
    return this.stackOf(activation.object, block.fragment);
  }

  isOnTop(frame: Frame): boolean {
    const stack = this.stackUnder(frame);
    return stack[stack.length - 1] === frame;
  }

  /** Each caller comes before its callees, in an order that does not depend on the schedule. */
  activations(): Activation[] {
    const all = [this.root];
    for (const activation of all) {
      for (const frame of activation.frames) if (frame.callee?.callers[0] === frame) all.push(frame.callee);
    }
    return all;
  }

  /** The objects that the rest of the run or a property can reach. */
  objects(): Instance[] {
    const reached = new Set<Instance | Sequence>(this.kept);
    const add = (values: readonly (Datum | undefined)[]): void => {
      for (const value of values) if (value instanceof Instance || value instanceof Sequence) reached.add(value);
    };
    for (const { object, frames } of this.activations()) {
      reached.add(object);
      for (const frame of frames) add([...frame.stack, ...frame.liveLocals()]);
    }
    for (const value of reached) add(value instanceof Instance ? value.fields : value.items);
    return [...reached].filter((value) => value instanceof Instance);
  }
}

type FrameRow = [pc: number, level: number, lagging: boolean, ranges: number[], stack: Datum[], locals: Datum[]];
/** `parent` is a position among the rows, and `callers` are positions among the parent's frames. */
type ActivationRow = [method: number, object: Instance, parent: number, callers: number[], frames: FrameRow[]];

function rowsOf(state: State, whole: boolean): ActivationRow[] {
  const activations = state.activations();
  const positions = new Map<Activation | Frame, number>();
  for (const [position, activation] of activations.entries()) {
    positions.set(activation, position);
    for (const frame of activation.frames) {
      if (positions.has(frame)) continue;
      for (const [level, other] of state.stackUnder(frame).entries()) positions.set(other, level);
    }
  }
  return activations.map(({ method, object, callers, frames }) => [
    method.index,
    object,
    positions.get(callers[0]?.activation) ?? -1,
    callers.map((caller) => caller.activation.frames.indexOf(caller)),
    frames.map((frame): FrameRow => {
      const { pc, lagging, ranges, stack } = frame;
      return [pc, positions.get(frame) ?? -1, lagging, ranges, stack, whole ? frame.locals : frame.liveLocals()];
    }),
  ]);
}

/** The tree of calls is stored as a flat list, so that deep recursion does not make a deep value. */
export function stateShape(methods: readonly Method[]): Shape<State> {
  function build([started, kept, rows]: Value[]): State {
    const activations: Activation[] = [];
    let state: State | undefined;
    for (const [index, object, parent, callers, frames] of rows as ActivationRow[]) {
      const waiting = callers.map((position) => activations[parent].frames[position]);
      const activation = new Activation(methods[index], object, waiting);
      activations.push(activation);
      state ??= new State(activation);
      for (const [position, [pc, level, lagging, ranges, stack, locals]] of frames.entries()) {
        const frame = new Frame(activation, activation.method.blocks[position], locals);
        frame.pc = pc;
        frame.lagging = lagging;
        frame.ranges = ranges;
        frame.stack = stack;
        activation.frames.push(frame);
        if (level >= 0) state.stackUnder(frame)[level] = frame;
      }
    }
    return Object.assign(state as State, { started, kept });
  }
  return { type: State, parts: (state, whole) => [state.started, state.kept, rowsOf(state, whole)], build };
}
