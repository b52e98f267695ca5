import { Halt, type Position, type Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { type Code, type Instruction, Op } from "./code.ts";
import { Applied, type Context, Native } from "./native.ts";
import type { Runtime } from "./runtime.ts";
import { turnOf } from "./serving.ts";
import { show } from "./show.ts";
import { Call, Control, Frame, type Thread, Wait } from "./thread.ts";
import { withUnknown } from "./unknown.ts";
import { Closure, Cons, Constructor, Data, fieldOf, listOf, Raised, SmlRecord, UNIT, WrongKind } from "./values.ts";

class Signal extends Control {}

/** Run the top frame. */
export const RESUME = new Signal();
/** The step ends here. A native function's context throws it, so that the call is made again later. */
export const PAUSE = new Signal();
/** The thread ends at once, and no handler sees it. */
export const EXIT = new Signal();

/** Stands in a property for a variable that the run has not bound, and for all that is computed from it. */
export const UNMADE: Value = new Constructor(-1, "unmade", false);

/** How many elements a library function handles in the time of one call. */
const ELEMENTS_PER_CALL = 16;
const CALLS_PER_CHECK = 50_000;

/** Runs one thread's frames. A subclass connects it to the world. */
export abstract class Interpreter {
  /** How many more calls and returns the step may make. */
  protected fuel: number = LIMITS.stepWork / 4;
  private nextCheck = this.fuel - CALLS_PER_CHECK;
  protected abstract readonly context: Context;
  protected abstract readonly reached: Uint8Array;
  private readonly frames: Frame[];
  private readonly tracksPlaces: boolean;
  private native?: Native;
  private nativeArgument: Value;
  private raisedAt?: Position;

  constructor(
    readonly runtime: Runtime,
    readonly thread: Thread,
  ) {
    this.frames = thread.frames;
    this.tracksPlaces = runtime.places.length + runtime.announced.size > 0;
  }

  /** Brings the thread's places up to date, and returns whether the step may go on. It may move `frame.pc` back. */
  protected abstract arrive(frame: Frame, reached: Position | undefined): boolean;

  /** Shows properties the variables that the top frame has just bound. Otherwise it is like `arrive`. */
  protected abstract sample(frame: Frame): boolean;

  /** Runs an instruction whose first operand is `UNMADE`, unless it can run as usual. Only a property meets one. */
  protected passUnmade(_instruction: Instruction, _frame: Frame): boolean {
    return false;
  }

  /** The last frame has returned this. Returns what to do instead of stopping, if anything. */
  protected abstract finish(result: Value): Control | undefined;

  /** It may throw `PAUSE`, to have the native function called in a later step. */
  protected beforeNative(): void {}

  protected wait(wait: Wait): void {
    this.thread.pending = wait;
  }

  /** An exception is raised here, and may yet be handled. */
  protected noteRaise(): void {
    this.raisedAt = this.at;
  }

  get at(): Position | undefined {
    return this.thread.at;
  }

  spend(elements: number): void {
    this.fuel -= Math.floor(elements / ELEMENTS_PER_CALL);
    if (this.fuel < this.nextCheck) this.checkFuel();
  }

  private checkFuel(): void {
    if (this.fuel < 0) throw new Halt("limit", "this loop runs on without ever waiting", this.at);
    this.nextCheck = Math.max(0, this.fuel - CALLS_PER_CHECK);
    this.checkLimits();
  }

  /** Lets the search's limits on time and memory end a long step. */
  protected checkLimits(): void {}

  /** Goes on from a call's result or a `Control`, until the thread waits, pauses or finishes. */
  protected drive(first: Value): void {
    for (let next = first; next !== PAUSE; ) {
      try {
        if (next instanceof Call) {
          next = this.call(next.callee, next.argument);
        } else if (next instanceof Wait) {
          this.wait(next);
          return;
        } else if (next === EXIT || (next !== RESUME && this.frames.length === 0)) {
          this.frames.length = 0;
          next = this.finish(next) ?? PAUSE;
        } else {
          if (next !== RESUME) this.deliver(next);
          next = this.execute();
        }
      } catch (thrown) {
        next = this.recover(thrown);
      }
    }
  }

  private recover(thrown: unknown): Value {
    const { native, nativeArgument } = this;
    this.native = undefined;
    if (thrown instanceof Raised) {
      this.noteRaise();
      return this.unwind(thrown.exception);
    }
    if (thrown === PAUSE && native) {
      const given = nativeArgument as readonly Value[];
      const isCurried = native.arity > 1;
      const callee = isCurried ? new Applied(native, given.slice(0, -1)) : native;
      this.thread.pending = new Call(callee, isCurried ? given[given.length - 1] : given);
      return PAUSE;
    }
    if (thrown instanceof RangeError) throw new Halt("limit", "a value is too large or too deeply nested", this.at);
    if (!(thrown instanceof WrongKind)) throw thrown;
    try {
      this.native = native;
      const guess = withUnknown(native, nativeArgument, thrown.found, this.context);
      this.native = undefined;
      if (guess !== undefined) return guess;
    } catch (again) {
      return this.recover(again);
    }
    const user = native ? `${native.name.replace(/^Mini\./, "")} needs` : "expected";
    throw new Halt("exception", `type error: ${user} ${thrown.expected}, but got ${show(thrown.found)}`, this.at);
  }

  private unwind(exception: Value): Value {
    const { frames } = this;
    for (; frames.length > 0; frames.pop()) {
      const frame = frames[frames.length - 1];
      const { instructions } = frame.code;
      const { handler } = instructions[frame.pc - 1];
      if (handler < 0) continue;
      frame.slots[instructions[handler].result] = exception;
      frame.pc = handler + 1;
      return RESUME;
    }
    throw new Halt("exception", `uncaught exception ${show(exception)}`, this.raisedAt);
  }

  private deliver(result: Value): void {
    const frame = this.frames[this.frames.length - 1];
    frame.slots[frame.code.instructions[frame.pc - 1].result] = result;
  }

  private call(callee: Value, argument: Value): Value {
    if (callee instanceof Closure) return this.enter(callee, argument);
    if (callee instanceof Native) {
      return callee.arity === 1 ? this.callNative(callee, argument) : new Applied(callee, [argument]);
    }
    if (callee instanceof Applied) {
      const given = [...callee.given, argument];
      const { native } = callee;
      return given.length === native.arity ? this.callNative(native, given) : new Applied(native, given);
    }
    if (callee instanceof Constructor && callee.takesArgument) return new Data(callee, argument);
    throw new WrongKind("a function", callee);
  }

  protected callNative(native: Native, argument: Value): Value {
    this.native = native;
    this.nativeArgument = argument;
    this.beforeNative();
    const result = native.run(argument, this.context);
    this.native = undefined;
    return result;
  }

  private enter({ code, captured }: Closure, argument: Value): Value {
    const { frames } = this;
    if (--this.fuel < this.nextCheck) this.checkFuel();
    const callersTurn = frames.at(-1)?.turn;
    this.dropTailCallers(code);
    if (!this.tracksPlaces) this.dropRepeatedCaller();
    if (frames.length >= LIMITS.callDepth) {
      throw new Halt("limit", `calls are nested more than ${LIMITS.callDepth} deep`, this.at);
    }
    const slots: Value[] = new Array(code.firstWrites.length);
    slots[0] = argument;
    for (let index = 0; index < captured.length; index++) slots[index + 1] = captured[index];
    const frame = new Frame(code, 0, slots);
    if (!this.thread.isMain) frame.turn = turnOf(code, callersTurn, frames, this.runtime.loops);
    frames.push(frame);
    return RESUME;
  }

  /**
   * Drops the frames that have only a tail call's result left to return. The user's frame stays under the library's,
   * to give the line, and a function that is a place stays until it loops.
   */
  private dropTailCallers(callee: Code): void {
    const { frames } = this;
    let kept: Frame[] | undefined;
    while (frames.length > 0) {
      const frame = frames[frames.length - 1];
      const { code } = frame;
      if (code.instructions[frame.pc - 1].op !== Op.TailCall || (callee.isLibrary && !code.isLibrary)) break;
      frames.pop();
      if (code.loopsThrough === undefined || code.loopsThrough.has(callee)) continue;
      kept ??= [];
      if (!kept.some((other) => other.code === code)) kept.unshift(frame);
    }
    if (kept) frames.push(...kept);
  }

  /** In `(loop (); ())` the call is not a tail call, but two frames that only return () do what one does. */
  private dropRepeatedCaller(): void {
    const { frames } = this;
    if (frames.length < 2) return;
    const { code, pc } = frames[frames.length - 1];
    const below = frames[frames.length - 2];
    if (below.code === code && below.pc === pc && code.onlyReturnsFrom(pc)) frames.pop();
  }

  /** Runs instructions until there is a `Control` to act on, or the last frame's result. */
  private execute(): Value {
    const { frames } = this;
    nextFrame: for (;;) {
      const frame = frames[frames.length - 1];
      const { slots } = frame;
      const { instructions, constants } = frame.code;
      if (this.tracksPlaces && frame.pc > 0 && !this.arrive(frame, undefined)) return PAUSE;
      for (;;) {
        const instruction = instructions[frame.pc++];
        const a = instruction.a >= 0 ? slots[instruction.a] : constants[~instruction.a];
        if (a === UNMADE && this.passUnmade(instruction, frame)) continue;
        let result: Value;
        switch (instruction.op) {
          case Op.Line:
            this.reached[instruction.b] = 1;
            if (this.tracksPlaces && !this.arrive(frame, instruction.at)) return PAUSE;
            continue;
          case Op.Branch:
            this.reached[instruction.b] = 1;
            continue;
          case Op.Sample:
            if (!this.sample(frame)) return PAUSE;
            continue;
          case Op.Call:
          case Op.TailCall:
            result = this.call(a, instruction.b >= 0 ? slots[instruction.b] : constants[~instruction.b]);
            if (result === RESUME) continue nextFrame;
            if (result instanceof Control) return result;
            break;
          case Op.Add:
          case Op.Subtract:
          case Op.Less:
          case Op.Equal: {
            const b = instruction.b >= 0 ? slots[instruction.b] : constants[~instruction.b];
            if (typeof a === "number" && typeof b === "number") result = onIntegers(instruction.op, a, b);
            if (result !== undefined) break;
            result = this.callNative(instruction.value as Native, [a, b]);
            if (result instanceof Control) return result;
            break;
          }
          case Op.Return:
            frames.pop();
            if (frames.length === 0) return a;
            this.deliver(a);
            continue nextFrame;
          case Op.Jump:
            frame.pc = instruction.target;
            continue;
          case Op.JumpUnless:
            if (a === false) frame.pc = instruction.target;
            else if (a !== true) throw new WrongKind("a Boolean", a);
            continue;
          case Op.MatchSame:
            if (a !== instruction.value) frame.pc = instruction.target;
            continue;
          case Op.MatchData:
            if (a instanceof Data && a.tag === instruction.value) slots[instruction.result] = a.argument;
            else frame.pc = instruction.target;
            continue;
          case Op.MatchCons:
            if (a instanceof Cons) {
              slots[instruction.result] = a.head;
              slots[instruction.result + 1] = a.tail;
            } else frame.pc = instruction.target;
            continue;
          case Op.Unpack:
            unpack(a, instruction, slots);
            continue;
          case Op.Raise:
            this.noteRaise();
            return this.unwind(a);
          case Op.Reraise:
            if (this.raisedAt === undefined) this.noteRaise();
            return this.unwind(a);
          case Op.Move:
            result = a;
            break;
          case Op.Field:
            result = fieldOf(a, instruction.value as string);
            break;
          default:
            result = build(instruction, slots, constants);
        }
        slots[instruction.result] = result;
      }
    }
  }
}

/** Gives nothing where the native must decide. */
function onIntegers(op: Op, a: number, b: number): Value {
  if (op === Op.Less) return a < b;
  if (op === Op.Equal) return a === b;
  const sum = op === Op.Add ? a + b : a - b;
  return Number.isSafeInteger(sum) ? sum : undefined;
}

function unpack(tuple: Value, { b: size, result }: Instruction, slots: Value[]): void {
  if (!Array.isArray(tuple) || tuple.length !== size) {
    throw new WrongKind(size === 0 ? "()" : size === 2 ? "a pair" : `a tuple of ${size}`, tuple);
  }
  for (let index = 0; index < size; index++) slots[result + index] = tuple[index];
}

function build({ op, operands, value }: Instruction, slots: readonly Value[], constants: readonly Value[]): Value {
  const items: Value[] = new Array(operands.length);
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    items[index] = operand >= 0 ? slots[operand] : constants[~operand];
  }
  if (op === Op.Closure) return new Closure(value as Code, items);
  if (op === Op.Record) return new SmlRecord(value as string, items);
  if (op === Op.List) return listOf(items);
  return items.length === 0 ? UNIT : items;
}
