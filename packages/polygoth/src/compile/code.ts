import { type Flow, liveSlots, type Span } from "@allways/syntax";
import type { Constant } from "../syntax/ast.ts";
import type { ClassInfo, Method } from "./classes.ts";

/** A position in the code, which is known once the compiler gets there. */
export interface Label {
  pc: number;
}

/** A private or partial variable has one of the object's fields, and a global has one for each partial. */
export interface Access {
  readonly name: string;
  readonly fields: readonly number[];
  /** The fragment that owns it, if it is private. */
  readonly owner?: number;
}

export type Operation =
  | { readonly op: "push"; readonly value: Constant }
  | { readonly op: "self" | "pop" | "print" | "end" }
  /** `loop` jumps backward. */
  | { readonly op: "jump" | "loop"; readonly to: Label }
  /** `point` is for true, and the next point for false. A constant has none. */
  | { readonly op: "test"; readonly otherwise: Label; readonly point?: number }
  /** `store` and `write` leave the value on the stack. */
  | { readonly op: "load" | "store"; readonly slot: number }
  | { readonly op: "read"; readonly variable: Access }
  | { readonly op: "write"; readonly variable: Access; readonly watched: boolean }
  | { readonly op: "assert"; readonly text: string }
  | { readonly op: "reach"; readonly point: number }
  /** Reaching and leaving a place that a property names are steps of their own. */
  | { readonly op: "arrive"; readonly enters: readonly number[]; readonly leaves: readonly number[] }
  | { readonly op: "depart"; readonly places: readonly number[] }
  | Call;

/** It takes `count` operands. A coordinated one has `formals`, which name the last of them. */
export type Call = { readonly name: string; readonly count: number; readonly formals?: readonly string[] } & (
  | { readonly op: "send" }
  | { readonly op: "call"; readonly method: Method }
  | { readonly op: "new"; readonly target: ClassInfo }
);

export type Instruction = Operation & { readonly at: Span };

export type InstructionOf<Op extends Instruction["op"]> = Instruction & { readonly op: Op };

function flowOf(instruction: Instruction, pc: number): Flow {
  switch (instruction.op) {
    case "load":
      return { reads: [instruction.slot], next: [pc + 1] };
    case "store":
      return { writes: instruction.slot, next: [pc + 1] };
    case "jump":
    case "loop":
      return { next: [instruction.to.pc] };
    case "test":
      return { next: [pc + 1, instruction.otherwise.pc] };
    default:
      return { next: instruction.op === "end" ? [] : [pc + 1] };
  }
}

/** The code that one method runs on one fragment. */
export class Block {
  readonly instructions: Instruction[] = [];
  private live?: ReturnType<typeof liveSlots>;

  constructor(
    /** From 0. */
    readonly fragment: number,
    readonly locals: readonly string[],
  ) {}

  isLive(slot: number, pc: number): boolean {
    this.live ??= liveSlots(this.instructions.map(flowOf));
    return this.live[pc].has(slot);
  }
}
