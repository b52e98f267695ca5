// What the text shows of where a value comes from, and where it goes.

import type { PyValue } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, Op } from "../code/instruction.ts";
import { isCall } from "./liveness.ts";

export function callsPrimitive(instruction: Instruction, ...names: string[]): boolean {
  return (
    isCall(instruction) &&
    instruction.op !== Op.Call &&
    names.includes((instruction.data as CallSite).name) &&
    (instruction.op === Op.CallMember || (instruction.data as CallSite).mayBeOwn)
  );
}

/** The positions of the instructions that use the temporary which the one at `pc` sets. */
export function usersOf({ instructions }: Code, pc: number): number[] {
  const temporary = instructions[pc].dst;
  const users: number[] = [];
  for (let next = pc + 1; next < instructions.length; next++) {
    const { dst, defines, a, b, args } = instructions[next];
    if (a === temporary || b === temporary || args.includes(temporary)) users.push(next);
    if (dst === temporary || defines.includes(temporary)) break;
  }
  return users;
}

/** As much of the value of an operand as the text shows, with `undefined` for the rest. */
function outline(code: Code, operand: number, before: number): PyValue | undefined {
  if (operand < 0) return code.constants[~operand];
  const pc = code.instructions.findLastIndex(({ dst }, at) => at < before && dst === operand);
  if (code.names[operand] !== undefined || code.instructions[pc]?.op !== Op.Tuple) return undefined;
  return code.instructions[pc].args.map((item) => outline(code, item, pc)) as PyValue;
}

/** The operand that holds the message of a call of `send`, if it is given by position. */
export function messageOperand({ data, args }: Instruction): number | undefined {
  const { isSpread, keywords } = data as CallSite;
  return isSpread || keywords.length === args.length ? undefined : args[0];
}

/** The outline of the message that the call of `send` at `pc` sends. */
export function messageOutline(code: Code, pc: number): PyValue | undefined {
  const operand = messageOperand(code.instructions[pc]);
  return operand === undefined ? undefined : outline(code, operand, pc);
}
