import { type Flow, liveSlots, type Span } from "@allways/syntax";
import type { Map as Names } from "immutable";
import type { Literal } from "../syntax/ast.ts";
import type { ClassType, MapType, Type } from "./types.ts";

export interface Binding {
  readonly slot: number;
  readonly type: Type;
  /** Whether a `forall` binds it. */
  readonly isKey: boolean;
}

export type Scope = Names<string, Binding>;

/**
 * Whether nothing will read the state, or add updates, between the end of an expression and the next firing. Only
 * then may the expression leave its own updates fired. `caller` means that it is so if it was so for the call.
 */
export type Last = boolean | "caller";

/** A position in the code, which is known once the compiler gets there. */
export interface Label {
  pc: number;
}

/** These take `count` operands off the stack and push one result. If some are exceptions, so is the result. */
export type Primitive = { readonly count: number } & (
  | { readonly op: "operator"; readonly operator: string }
  | { readonly op: "parallel" | "index" | "setIndex" | "remove" }
  | { readonly op: "field" | "setField"; readonly field: number; readonly name: string }
  | { readonly op: "newObject"; readonly type: ClassType }
  | { readonly op: "newMap"; readonly type: MapType }
  | { readonly op: "is" | "as"; readonly type: Type }
  | { readonly op: "assert"; readonly text: string }
);

/**
 * An exception is a value on the stack, as in the paper. An instruction with `thrown` jumps there if it finds one,
 * and leaves it in place. `watched` are the slots that a property may read there.
 */
export type Operation =
  | Primitive
  | { readonly op: "push"; readonly value: Literal }
  | { readonly op: "load"; readonly slot: number }
  | { readonly op: "bind"; readonly slot: number; readonly thrown: Label }
  | { readonly op: "throw"; readonly name: string }
  | { readonly op: "jump"; readonly to: Label }
  /** `point` is for true, and the next point for false. A constant has none. */
  | { readonly op: "test"; readonly otherwise: Label; readonly thrown: Label; readonly point?: number }
  | { readonly op: "alternatives"; readonly targets: readonly Label[]; readonly texts: readonly string[] }
  | { readonly op: "choose"; readonly slot: number; readonly name: string; readonly thrown: Label }
  | { readonly op: "forall"; readonly anyFirst: boolean; readonly start: Literal; readonly thrown: Label }
  | { readonly op: "nextKey"; readonly slot: number; readonly done: Label }
  | { readonly op: "gather"; readonly again: Label }
  /** Operands that are evaluated in turn, from any of `targets`. `slot` counts them. */
  | { readonly op: "rotate"; readonly slot: number; readonly targets: readonly Label[]; readonly firsts: number[] }
  | { readonly op: "turn"; readonly slot: number; readonly count: number; readonly done: Label }
  | {
      readonly op: "call";
      readonly name: string;
      /** With its receiver, as written. */
      readonly callee: string;
      readonly count: number;
      readonly last: Last;
      readonly watched: readonly number[];
    }
  | { readonly op: "return" }
  | { readonly op: "head" | "finish"; readonly watched: readonly number[] }
  /** `mark` pushes the number of open levels, and `close` goes back to it. */
  | { readonly op: "mark" | "close" }
  | { readonly op: "open" | "try"; readonly last: Last }
  | { readonly op: "fire"; readonly thrown: Label }
  | { readonly op: "catch"; readonly names: readonly string[]; readonly done: Label }
  | { readonly op: "reach"; readonly point: number; readonly place?: number }
  /** Around parallel branches, and after each, for `--mutex`. */
  | { readonly op: "fork" | "branch" | "join" }
  /** These two occur in properties alone. */
  | { readonly op: "at"; readonly place: number }
  | { readonly op: "observe"; readonly text: string };

export type Instruction = Operation & { readonly at: Span; readonly scope: Scope };

function flowOf(instruction: Instruction, pc: number): Flow {
  const next = [pc + 1];
  switch (instruction.op) {
    case "load":
      return { reads: [instruction.slot], next };
    case "head":
    case "call":
      return { reads: instruction.watched, next };
    case "finish":
      return { reads: instruction.watched, next: [] };
    case "return":
      return { next: [] };
    case "bind":
    case "choose":
      return { writes: instruction.slot, next: [pc + 1, instruction.thrown.pc] };
    case "nextKey":
      return { writes: instruction.slot, next: [pc + 1, instruction.done.pc] };
    case "turn":
      return { reads: [instruction.slot], next: [pc + 1, instruction.done.pc] };
    case "rotate":
      return { writes: instruction.slot, next: instruction.targets.map((label) => label.pc) };
    case "alternatives":
      return { next: instruction.targets.map((label) => label.pc) };
    case "jump":
      return { next: [instruction.to.pc] };
    case "gather":
      return { next: [instruction.again.pc] };
    case "test":
      return { next: [pc + 1, instruction.otherwise.pc, instruction.thrown.pc] };
    case "forall":
    case "fire":
      return { next: [pc + 1, instruction.thrown.pc] };
    case "catch":
      return { next: [pc + 1, instruction.done.pc] };
    default:
      return { next };
  }
}

/** The body of the program, of a method or of a property. */
export class Code {
  readonly instructions: Instruction[] = [];
  /** The places that a branch is at while it is inside this method. */
  places: readonly number[] = [];
  private live?: ReturnType<typeof liveSlots>;

  constructor(
    readonly index: number,
    readonly name: string,
  ) {}

  isLive(slot: number, pc: number): boolean {
    this.live ??= liveSlots(this.instructions.map(flowOf));
    return this.live[pc].has(slot);
  }
}
