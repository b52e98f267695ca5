import { Halt, type Inspection, type Port } from "@allways/kernel";
import { LIMITS, type Span } from "@allways/syntax";
import type { Instruction, Label, Last } from "../compile/code.ts";
import { forWhichKeys, inspectRunning, showValue } from "./inspect.ts";
import { apply, nullMap } from "./primitives.ts";
import { Frame, type Operand, type State } from "./state.ts";
import { describeException, type Exception, Instance, MapObject, type Normal, printed, Thrown } from "./values.ts";

type Of<Op extends Instruction["op"]> = Instruction & { readonly op: Op };

/** What a run needs from outside. A step has the kernel's port; a property has a stand-in. */
export type Host = Pick<Port, "choose" | "reached" | "narrator" | "admits" | "announce" | "print">;

export interface Settings {
  /** A step pauses rather than branch more ways than this, so that equal states can merge. */
  readonly breadth: number;
  /** The methods whose calls are visible. */
  readonly labels: ReadonlySet<string>;
  /** Present for a property, which runs through its loops. */
  readonly property?: { at(place: number): boolean; observe(text: string, value: Operand): void };
}

/** Arithmetic on a big integer costs about as much as this many instructions. */
const BIG_WORK = 200;

function thrownAmong(operands: readonly Operand[]): Thrown | undefined {
  let all: Thrown | undefined;
  for (const operand of operands) if (operand instanceof Thrown) all = all?.with(operand) ?? operand;
  return all;
}

/** Runs one step: to the next head of a loop, or to the end. */
export class Interpreter {
  private readonly stack: Operand[];
  private frame: Frame;
  private work = 0;
  private breadth = 1;
  /** While a trace is made: the state in which each exception was thrown. */
  private readonly thrownIn = new Map<Exception, Inspection>();

  constructor(
    private readonly state: State,
    private readonly host: Host,
    private readonly settings: Settings,
  ) {
    this.stack = state.stack;
    this.frame = state.frame;
  }

  run(): void {
    try {
      this.runInstructions();
    } catch (error) {
      if (!(error instanceof Halt && error.kind === "assertion" && this.host.narrator)) throw error;
      throw new Halt(error.kind, error.message, error.at, this.failedIn(inspectRunning(this.state)));
    }
  }

  private failedIn(inspection: Inspection): State {
    this.state.failure = JSON.stringify(inspection);
    return this.state;
  }

  private runInstructions(): void {
    if (this.frame.instruction.op === "head") {
      this.state.visits.beginTurn();
      this.frame.pc++;
    }
    for (;;) {
      const { frame } = this;
      const { instruction } = frame;
      if (++this.work > LIMITS.stepWork) {
        throw new Halt("limit", `one step runs more than ${LIMITS.stepWork} instructions`, instruction.at);
      }
      frame.pc++;
      if (this.execute(instruction)) continue;
      frame.pc--;
      return;
    }
  }

  private get top(): Operand {
    return this.stack[this.stack.length - 1];
  }

  private set top(value: Operand) {
    this.stack[this.stack.length - 1] = value;
  }

  private take(count: number): Operand[] {
    return this.stack.splice(this.stack.length - count);
  }

  private jump(label: Label): true {
    this.frame.pc = label.pc;
    return true;
  }

  private push(value: Operand): true {
    this.stack.push(value);
    return true;
  }

  private isLast(last: Last): boolean {
    return last === "caller" ? this.frame.last : last;
  }

  /** Returns false to end the step just before this instruction. */
  private execute(instruction: Instruction): boolean {
    const { stack, frame, host } = this;
    const { store, visits } = this.state;
    switch (instruction.op) {
      case "push":
        return this.push(instruction.value);
      case "load":
        return this.push(frame.slots[instruction.slot] as Operand);
      case "bind":
        if (this.top instanceof Thrown) return this.jump(instruction.thrown);
        frame.slots[instruction.slot] = stack.pop();
        return true;
      case "throw":
        return this.push(this.noted(Thrown.of(instruction.name, instruction.at), instruction.at));
      case "jump":
        return this.jump(instruction.to);
      case "test": {
        if (this.top instanceof Thrown) return this.jump(instruction.thrown);
        const holds = stack.pop() === true;
        if (instruction.point !== undefined) host.reached[instruction.point + (holds ? 0 : 1)] = 1;
        return holds || this.jump(instruction.otherwise);
      }
      case "alternatives":
        return this.alternatives(instruction);
      case "choose":
        return this.chooseKey(instruction);
      case "forall":
        return this.forall(instruction);
      case "nextKey":
        return this.nextKey(instruction);
      case "gather":
        return this.gather(instruction);
      case "rotate":
        return this.rotate(instruction);
      case "turn":
        return this.turn(instruction);
      case "call":
        return this.call(instruction);
      case "return":
        if (this.state.frames.length === 1) return false;
        this.state.frames.pop();
        this.frame = this.state.frame;
        this.frame.pc++;
        return true;
      case "head":
        return this.settings.property !== undefined;
      case "finish":
        return this.finish(instruction.at);
      case "mark":
        return this.push(store.levels.length);
      case "open":
        store.open(this.isLast(instruction.last), instruction.at);
        return true;
      case "try":
        store.openTry(this.isLast(instruction.last), instruction.at);
        return true;
      case "fire":
        return this.fire(instruction.at) ? stack.pop() !== undefined : this.jump(instruction.thrown);
      case "close": {
        const [mark, value] = this.take(2);
        while (store.levels.length > (mark as number)) this.close(instruction.at);
        return this.push(value);
      }
      case "catch":
        return this.catch(instruction);
      case "reach":
        host.reached[instruction.point] = 1;
        if (instruction.place !== undefined) visits.pass(instruction.place);
        return true;
      case "fork":
        visits.fork();
        return true;
      case "branch":
        visits.endBranch();
        return true;
      case "join":
        visits.join();
        return true;
      case "at":
        return this.push(this.settings.property?.at(instruction.place) === true);
      case "observe":
        this.settings.property?.observe(instruction.text, this.top);
        return true;
      default: {
        const operands = this.take(instruction.count);
        const thrown = thrownAmong(operands);
        if (thrown) return this.push(thrown);
        if (typeof operands[0] === "bigint") this.work += BIG_WORK;
        return this.push(this.noted(apply(instruction, operands as Normal[], store, instruction.at), instruction.at));
      }
    }
  }

  private noted<T extends Operand>(value: T, at: Span): T {
    if (value instanceof Thrown && this.host.narrator) {
      const [exception] = value.exceptions;
      this.host.narrator.note(`throws ${describeException(exception)}`, at);
      this.thrownIn.set(exception, inspectRunning(this.state));
    }
    return value;
  }

  /** Undefined if the step should pause first. */
  private choose(count: number, at: Span, explain: (choice: number) => string): number | undefined {
    if (count === 1 || this.settings.property) return 0;
    if (this.breadth > 1 && this.breadth * count > this.settings.breadth) return undefined;
    this.breadth *= count;
    const { scope } = this.frame.code.instructions[this.frame.pc - 1];
    return this.host.choose(count, at, (choice) => explain(choice) + forWhichKeys(scope, this.frame));
  }

  private alternatives({ targets, texts, at }: Of<"alternatives">): boolean {
    const side = this.choose(targets.length, at, (choice) => `chooses ${texts[choice]}`);
    return side !== undefined && this.jump(targets[side]);
  }

  /** The keys of the map on top of the stack. If it is no map, an exception takes its place. */
  private keys(at: Span): Normal[] | undefined {
    const map = this.top;
    if (map === null) this.top = this.noted(nullMap(at), at);
    if (!(map instanceof MapObject)) return undefined;
    this.work += map.entries.size;
    return map.keys();
  }

  private chooseKey({ slot, name, thrown, at }: Of<"choose">): boolean {
    const keys = this.keys(at);
    if (keys?.length === 0) this.top = this.noted(Thrown.of("choiceX", at, "there is no key to choose"), at);
    if (!keys?.length) return this.jump(thrown);
    const choice = this.choose(keys.length, at, (index) => `chooses ${name} = ${showValue(keys[index])}`);
    if (choice === undefined) return false;
    this.stack.pop();
    this.frame.slots[slot] = keys[choice];
    return true;
  }

  /** Leaves on the stack the keys that are left, last first, and the result so far. */
  private forall({ anyFirst, start, thrown, at }: Of<"forall">): boolean {
    const keys = this.keys(at);
    if (keys === undefined) return this.jump(thrown);
    const count = anyFirst ? Math.max(1, keys.length) : 1;
    const first = this.choose(count, at, (index) => `starts the forall with the key ${showValue(keys[index])}`);
    if (first === undefined) return false;
    this.top = [...keys.slice(first), ...keys.slice(0, first)].reverse();
    return this.push(start);
  }

  private nextKey({ slot, done }: Of<"nextKey">): boolean {
    const keys = this.stack[this.stack.length - 2] as Normal[];
    if (keys.length === 0 || this.top === false) return this.push(this.take(2)[1]) && this.jump(done);
    this.frame.slots[slot] = keys.pop();
    return true;
  }

  private gather({ again }: Of<"gather">): boolean {
    const results = this.take(2);
    this.push(thrownAmong(results) ?? (results[0] === "void" ? "void" : results[1]));
    return this.jump(again);
  }

  private rotate({ slot, targets, firsts, at }: Of<"rotate">): boolean {
    const choice = this.choose(
      firsts.length,
      at,
      (index) => `starts with part ${firsts[index] + 1} of those in parallel`,
    );
    if (choice === undefined) return false;
    this.frame.slots[slot] = [firsts[choice], targets.length];
    return this.jump(targets[firsts[choice]]);
  }

  private turn({ slot, count, done }: Of<"turn">): boolean {
    const progress = this.frame.slots[slot] as [first: number, left: number];
    if (--progress[1] > 0) return true;
    const [wrapped, begun] = [this.take(progress[0]), this.take(count - progress[0])];
    for (const value of [...wrapped, ...begun]) this.push(value);
    return this.jump(done);
  }

  private call({ name, callee: text, count, last, at }: Of<"call">): boolean {
    const { host, state } = this;
    const visible = this.settings.labels.has(name);
    if (visible && !host.admits("visible")) return false;
    const operands = this.take(count);
    const thrown = thrownAmong(operands);
    if (thrown) return this.push(thrown);
    const [receiver] = operands;
    const method = receiver instanceof Instance ? receiver.type.methods.get(name) : undefined;
    if (method === undefined) return this.push(this.noted(Thrown.of("nullX", at, `null has no method ${name}`), at));
    if (state.frames.length > LIMITS.callDepth) {
      throw new Halt("limit", `more than ${LIMITS.callDepth} calls are in progress`, at);
    }
    if (visible) host.announce(name, at);
    if (method.result === "Void") {
      host.narrator?.note(`calls ${text}(${(operands.slice(1) as Normal[]).map(showValue).join(", ")})`, at);
    }
    const callee = new Frame(method.code, operands, this.isLast(last));
    this.frame.pc--;
    state.frames.push(callee);
    this.frame = callee;
    return true;
  }

  /** Fires the pending updates, unless the value on the stack is an exception, or becomes one through a clash. */
  private fire(at: Span): boolean {
    if (this.top instanceof Thrown) return false;
    const clash = this.state.store.fire(at);
    if (clash) this.top = this.noted(clash, at);
    return clash === undefined;
  }

  private close(at: Span): void {
    const { store } = this.state;
    store.close(at);
    this.work += store.pending.contents.size;
  }

  private pick({ exceptions }: Thrown, at: Span): Exception | undefined {
    const explain = (index: number): string => `takes ${exceptions[index].name} of the exceptions thrown in parallel`;
    const choice = this.choose(exceptions.length, at, explain);
    return choice === undefined ? undefined : exceptions[choice];
  }

  private catch({ names, done, at }: Of<"catch">): boolean {
    const { top } = this;
    if (!(top instanceof Thrown)) {
      this.close(at);
      return this.jump(done);
    }
    const exception = this.pick(top, at);
    if (exception === undefined) return false;
    this.state.store.rollBack();
    this.top = new Thrown([exception]);
    if (!names.includes(exception.name)) return this.jump(done);
    this.host.narrator?.note(`catches ${exception.name}, and undoes the updates of the try`, at);
    this.stack.pop();
    return true;
  }

  private finish(at: Span): false {
    if (this.fire(at)) {
      if (!this.host.admits("visible")) return false;
      this.host.print(`${printed(this.top as Normal)}\n`, at);
      this.state.finished = true;
      return false;
    }
    const exception = this.pick(this.top as Thrown, at);
    if (exception === undefined) return false;
    const where = { file: at.file, line: exception.line };
    const thrownIn = this.thrownIn.get(exception);
    const local = thrownIn && this.failedIn(thrownIn);
    throw new Halt("exception", `uncaught exception ${describeException(exception)}`, where, local);
  }
}
