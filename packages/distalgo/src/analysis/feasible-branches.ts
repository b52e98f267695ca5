// Conditional constant propagation (Wegman and Zadeck, 1991), started from the values that a paused frame holds. It finds
// the branches that can go only one way from here on, such as the test of a loop that is in its last turn.
import { type PyValue, RangeIterator } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type Instruction, type Member, NONE, Op } from "../code/instruction.ts";
import { goesOn } from "./liveness.ts";

/** A register, or a field. */
export type Variable = number | Member;

/** An iterator counts as `false` once it has nothing left. */
export type Constant = number | boolean;
export type Constants = ReadonlyMap<Variable, Constant>;

export function constantOf(value: PyValue | undefined): Constant | undefined {
  return typeof value === "number" || typeof value === "boolean" ? value : undefined;
}

export function isSpent(value: PyValue | undefined): boolean {
  return value instanceof RangeIterator && value.isSpent;
}

const OPERATORS: Readonly<Record<string, (a: number, b: number) => Constant>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

/** The variables from which an instruction that can be evaluated here computes its result. */
function sourcesOf({ op, a, b, args, data }: Instruction): readonly Variable[] | undefined {
  if (op === Op.Move) return [a];
  if (op === Op.LoadField) return [data as Member];
  if (op === Op.StoreField) return args.length > 0 ? args : undefined;
  return (op === Op.Binary || op === Op.InPlace || op === Op.Compare) && Object.hasOwn(OPERATORS, data as string)
    ? [a, b]
    : undefined;
}

function resultOf({ op, dst, data }: Instruction): Variable {
  return op === Op.StoreField ? (data as Member) : dst;
}

function isBranch({ op }: Instruction): boolean {
  return op === Op.JumpIf || op === Op.JumpUnless;
}

/** The variables whose values can decide a branch, and the registers of the iterators of loops. */
export function steeringVariables({ instructions }: Code): { values: Set<Variable>; iterators: number[] } {
  const values = new Set<Variable>(instructions.filter(isBranch).map(({ a }) => a));
  for (const variable of values) {
    for (const instruction of variable === NONE ? [] : instructions)
      if (resultOf(instruction) === variable) for (const source of sourcesOf(instruction) ?? []) values.add(source);
  }
  return { values, iterators: instructions.filter(({ op }) => op === Op.Next).map(({ a }) => a) };
}

/**
 * For each branch that always goes the same way, the instruction that it goes to. Execution goes on at one of `starts`.
 * `mayAssign` says whether a field can change during an instruction that is no store to it.
 */
export function decidedBranches(
  { instructions, constants }: Code,
  starts: readonly number[],
  given: Constants,
  mayAssign: (instruction: Instruction, field: Member) => boolean,
): Map<number, number> {
  const states = new Map(starts.map((pc) => [pc, given]));
  const pending = new Set(starts);
  const decided = new Map<number, number>();
  const flow = (next: number, state: Constants): void => {
    const old = states.get(next);
    const joined = old ? new Map([...old].filter(([variable, value]) => state.get(variable) === value)) : state;
    if (old?.size === joined.size) return;
    states.set(next, joined);
    pending.add(next);
  };
  for (const pc of pending) {
    pending.delete(pc);
    const instruction = instructions[pc];
    const { op, a, data, target, catcher, caught, defines } = instruction;
    const before = states.get(pc) as Constants;
    const read = (variable: Variable): Constant | undefined =>
      typeof variable === "number" && variable < 0 ? constantOf(constants[~variable]) : before.get(variable);
    const lost = [resultOf(instruction), caught, ...defines];
    const after = new Map(
      [...before].filter(([at]) => !lost.includes(at) && (typeof at === "number" || !mayAssign(instruction, at))),
    );
    if (catcher !== NONE) flow(catcher, new Map(after));
    const operands = sourcesOf(instruction)?.map(read) ?? [undefined];
    const value =
      operands.length > 1 ? OPERATORS[data as string](Number(operands[0]), Number(operands[1])) : operands[0];
    if (!operands.includes(undefined) && Number.isSafeInteger(Number(value)))
      after.set(resultOf(instruction), value as Constant);
    const test = isBranch(instruction) || op === Op.Next ? read(a) : undefined;
    const only = test === undefined ? undefined : Boolean(test) === (op === Op.JumpIf) ? target : pc + 1;
    if (only === undefined) decided.delete(pc);
    else decided.set(pc, only);
    const successors = only === undefined ? [goesOn(instruction) ? pc + 1 : NONE, target] : [only];
    for (const next of successors) if (next !== NONE) flow(next, after);
  }
  return decided;
}
