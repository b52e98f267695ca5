import type { Position, Value } from "@allways/kernel";
import { BIT_SETS, type FlowNode, liveVariables } from "@allways/syntax";
import { Native } from "./native.ts";
import type { Tracking } from "./samples.ts";

export enum Op {
  Move,
  /** Builds a closure of the code in `value` over `operands`. */
  Closure,
  Tuple,
  List,
  /** `value` is the layout. */
  Record,
  /** Spreads the tuple `a` over `b` slots from `result`. */
  Unpack,
  Field,
  /** These four are quick on small integers, and otherwise apply the native in `value` to `a` and `b`. */
  Add,
  Subtract,
  Less,
  Equal,
  Call,
  /** Always followed by a `Return` of its result, so the frame may stay if reports or places need it. */
  TailCall,
  Return,
  Jump,
  JumpUnless,
  /** Jumps unless `a` was made by the constructor in `value`. Otherwise its argument goes to `result`. */
  MatchData,
  /** Jumps unless `a` is the constant in `value`. */
  MatchSame,
  /** Jumps if `a` is nil. Otherwise its head and tail go to two slots from `result`. */
  MatchCons,
  /** The start of a handler: the exception is in `result`. */
  Catch,
  Raise,
  /** Passes on an exception that no rule of a handler matched. */
  Reraise,
  /** Reaches a line, or takes a branch: the program's point number `b`. */
  Line,
  Branch,
  /** Variables that properties read have just been bound. */
  Sample,
}

/** A slot of the frame, or if negative the complement of an index in `Code.constants`. */
export type Operand = number;

const NO_SLOT = -1;
const NO_OPERANDS: readonly Operand[] = [];

export class Instruction {
  result = NO_SLOT;
  a: Operand = NO_SLOT;
  b = 0;
  /** Every operand that the instruction reads. */
  operands = NO_OPERANDS;
  value: Value = undefined;
  /** Where it may jump. Jumps only go forward. */
  target = -1;
  /** The `Catch` that guards it. */
  handler = -1;

  /** The library's instructions have no position. */
  constructor(
    readonly op: Op,
    readonly at: Position | undefined,
  ) {}
}

/** A variable of the source, in scope from one instruction to another. */
export interface Local {
  readonly name: string;
  /** The keys by which properties find its value. */
  readonly watchedAs: readonly string[];
  readonly tracking: Tracking | undefined;
  readonly isCaptured: boolean;
  /** For a tracked one: the first instruction after its whole pattern has matched. */
  boundAt: number;
  readonly slot: number;
  readonly from: number;
  to: number;
}

/** One compiled function. Slot 0 is its argument, its captured values follow, and no run writes a slot twice. */
export class Code {
  readonly instructions: Instruction[] = [];
  readonly constants: Value[] = [];
  readonly locals: Local[] = [];
  /** Those of `locals` that properties read, by rank. */
  tracked: readonly Local[] = [];
  /** For each slot, the first instruction that writes it. */
  readonly firstWrites: number[] = [];
  /** If a place names this function: the functions that lead back to it, so that a tail call of one leaves it. */
  loopsThrough?: ReadonlySet<Code>;
  /** The functions that it mentions. */
  mentions: readonly Code[] = [];
  /** The function in whose text it stands. */
  parent?: Code;
  /** It has a name in the source. */
  isNamed = false;
  /** For a curried function: what takes its next argument. */
  next?: Code;
  private live?: readonly bigint[];
  private readonly kept = new Map<number, readonly number[]>();

  constructor(
    readonly index: number,
    /** What a thread that is spawned with this function is called. */
    readonly name: string,
    readonly isLibrary: boolean,
  ) {}

  /** The slots that matter to a frame about to run `pc`. With `whole`, those of all variables in scope too. */
  keptSlots(pc: number, whole: boolean): readonly number[] {
    const key = whole ? ~pc : pc;
    let slots = this.kept.get(key);
    if (slots === undefined) {
      const needed = this.liveSlots(pc);
      for (const local of this.localsAt(pc)) if (whole || local.tracking) needed.add(local.slot);
      slots = [...needed].sort((a, b) => a - b);
      this.kept.set(key, slots);
    }
    return slots;
  }

  get readsArgument(): boolean {
    return this.keptSlots(0, false).includes(0);
  }

  /** Whether a pattern takes its argument apart as a tuple of this size. */
  takesTuple(size: number): boolean {
    return this.instructions.some(({ op, a, b }) => op === Op.Unpack && a === 0 && b === size);
  }

  /** Whether a frame that waits for a call at `pc` will only drop its result and return a constant. */
  onlyReturnsFrom(pc: number): boolean {
    const { instructions, constants } = this;
    if (instructions[pc - 1].handler >= 0) return false;
    for (let next = pc; ; ) {
      const { op, a, b, target } = instructions[next];
      if (op === Op.Return) return a < 0;
      if (op === Op.TailCall)
        return a < 0 && constants[~a] instanceof Native && (constants[~a] as Native).name === "ignore";
      if (op === Op.Jump) next = target;
      else if (op === Op.Line || (op === Op.Unpack && b === 0)) next++;
      else return false;
    }
  }

  localsAt(pc: number): Local[] {
    return this.locals.filter(({ from, to }) => from <= pc && pc <= to);
  }

  /** The slots that have been written and may yet be read. A frame that waits for a call may still go to its handler. */
  private liveSlots(pc: number): Set<number> {
    this.live ??= liveVariables(
      BIT_SETS,
      this.instructions.map((_, at) => this.flowNode(at)),
    );
    const live = (this.live[pc] ?? 0n) | (this.live[this.instructions[pc - 1]?.handler] ?? 0n);
    const bits = [...live.toString(2)].reverse();
    return new Set([...bits.keys()].filter((slot) => bits[slot] === "1" && this.firstWrites[slot] < pc));
  }

  private flowNode(pc: number): FlowNode<bigint> {
    const { operands, result } = this.instructions[pc];
    const bit = (slot: number): bigint => (slot < 0 ? 0n : 1n << BigInt(slot));
    return {
      uses: operands.reduce((uses, slot) => uses | bit(slot), 0n),
      edges: this.successors(pc).map((to) => ({ to, kills: to === pc + 1 ? bit(result) : 0n })),
    };
  }

  private successors(pc: number): number[] {
    const { op, target, handler } = this.instructions[pc];
    const goesOn = op !== Op.Return && op !== Op.Jump && op !== Op.Raise && op !== Op.Reraise;
    return [goesOn ? pc + 1 : -1, target, handler].filter((to) => to >= 0 && to < this.instructions.length);
  }

  /** The instructions that a frame about to run `pc` may still come to. */
  instructionsFrom(pc: number): Instruction[] {
    const ahead = new Set([pc, this.instructions[pc - 1]?.handler].filter((at) => this.instructions[at]));
    for (const at of ahead) for (const next of this.successors(at)) ahead.add(next);
    return [...ahead].map((at) => this.instructions[at]);
  }
}
