import type { PointList, Position, Value } from "@allways/kernel";
import type { Span } from "@allways/syntax";
import { type Code, Instruction, type Local, Op, type Operand } from "../machine/code.ts";
import type { Variable } from "./core.ts";

const UNWRITTEN = Number.POSITIVE_INFINITY;

/** Appends instructions to one function's code, and keeps its slots, scopes and points. */
export class Assembler {
  private readonly operands = new Map<Variable, Operand>();
  private readonly open: Local[] = [];
  /** The tracked variables of the pattern that is being matched. */
  private readonly unmatched: Local[] = [];
  /** The last line marked on the way here, if there is just one way. */
  private marked?: Span;

  constructor(
    private readonly code: Code,
    /** The argument, then the captured variables. */
    given: readonly Variable[],
    private readonly points: PointList,
  ) {
    // An instruction without a first operand reads this one.
    code.constants.push(null);
    for (const variable of given) this.bind(variable, code.firstWrites.push(-1) - 1, true);
  }

  get pc(): number {
    return this.code.instructions.length;
  }

  constant(value: Value): Operand {
    return ~(this.code.constants.push(value) - 1);
  }

  /** The first of `count` new slots. */
  newSlots(count = 1): number {
    const { firstWrites } = this.code;
    for (let index = 0; index < count; index++) firstWrites.push(UNWRITTEN);
    return firstWrites.length - count;
  }

  operandOf(variable: Variable): Operand {
    return this.operands.get(variable) as Operand;
  }

  /** Variables never change, so one is just a name for the operand that holds its value. */
  bind(variable: Variable, operand: Operand, isCaptured = false): void {
    this.operands.set(variable, operand);
    if (variable.name === "" || operand < 0) return;
    const local = {
      name: variable.name,
      watchedAs: [...variable.watchedAs],
      tracking: variable.tracking,
      isCaptured,
      boundAt: isCaptured ? -1 : UNWRITTEN,
      slot: operand,
      from: this.pc,
      to: UNWRITTEN,
    };
    this.open.push(local);
    if (local.tracking && !isCaptured) this.unmatched.push(local);
    this.code.locals.push(local);
  }

  /** A whole pattern has matched, so properties may now see its variables. */
  matched(at: Span): void {
    const bound = this.unmatched.splice(0).filter(({ to }) => to === UNWRITTEN);
    for (const local of bound) local.boundAt = this.pc;
    if (bound.length > 0) this.emit(Op.Sample, at);
  }

  /** The variables that `work` binds go out of scope when it ends. */
  scoped<T>(work: () => T): T {
    const depth = this.open.length;
    const result = work();
    for (const local of this.open.splice(depth)) local.to = this.pc;
    return result;
  }

  emit(op: Op, at: Span, operands: readonly Operand[] = [], value?: Value): Instruction {
    const instruction = new Instruction(op, this.position(at));
    instruction.operands = operands;
    instruction.value = value;
    if (operands.length > 0) instruction.a = operands[0];
    if (operands.length > 1) instruction.b = operands[1];
    this.code.instructions.push(instruction);
    return instruction;
  }

  /** Has the last instruction write `count` slots from `slot`. */
  writes(slot: number, count = 1): number {
    const { instructions, firstWrites } = this.code;
    instructions[this.pc - 1].result = slot;
    for (let index = slot; index < slot + count; index++)
      firstWrites[index] = Math.min(firstWrites[index], this.pc - 1);
    return slot;
  }

  /** Makes the jumps come here. */
  land(jumps: readonly Instruction[]): void {
    for (const jump of jumps) jump.target = this.pc;
    if (jumps.length > 0) this.marked = undefined;
  }

  /** Makes the next instruction the handler of those from `start` that have none. */
  guardFrom(start: number): void {
    for (const instruction of this.code.instructions.slice(start)) {
      if (instruction.handler < 0) instruction.handler = this.pc;
    }
    this.marked = undefined;
  }

  markLine(at: Span): void {
    if (this.code.isLibrary || (this.marked?.line === at.line && this.marked.file === at.file)) return;
    this.marked = at;
    this.emit(Op.Line, at).b = this.points.line(at);
  }

  markBranch(kind: "branch" | "handler", name: string, at: Span): void {
    const position = this.position(at);
    if (position) this.emit(Op.Branch, at).b = this.points.branch(kind, name, position);
  }

  private position({ file, line, column }: Span): Position | undefined {
    return this.code.isLibrary ? undefined : { file, line, column };
  }
}
