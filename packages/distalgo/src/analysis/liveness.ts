// Live variables for registers. A paused frame keeps no others, so that more states merge.
import { BIT_SETS, liveVariables } from "@allways/syntax";
import type { Code, Layout } from "../code/code.ts";
import { type CallSite, type Instruction, NONE, Op } from "../code/instruction.ts";

/** A set of registers. */
export type Registers = bigint;

export function registerSet(operands: readonly number[]): Registers {
  let set = 0n;
  for (const operand of operands) if (operand >= 0) set |= 1n << BigInt(operand);
  return set;
}

export function listRegisters(set: Registers): number[] {
  const digits = set.toString(2);
  const registers: number[] = [];
  for (let register = 0; register < digits.length; register++) {
    if (digits[digits.length - 1 - register] === "1") registers.push(register);
  }
  return registers;
}

export function isCall({ op }: Instruction): boolean {
  return op === Op.Call || op === Op.CallMethod || op === Op.CallMember;
}

export function definedBy({ dst, defines }: Instruction): Registers {
  return registerSet([dst, ...defines]);
}

export function goesOn({ op }: Instruction): boolean {
  return op !== Op.Jump && op !== Op.Repeat && op !== Op.Return && op !== Op.Raise;
}

/**
 * For each instruction, what may be read before it is overwritten. The sets are of registers, or else of fields.
 * `decided` gives the one successor of some branches.
 */
export function solveBackwards(
  { instructions }: Code,
  uses: readonly bigint[],
  overwritten: readonly bigint[],
  ofRegisters: boolean,
  decided?: ReadonlyMap<number, number>,
): bigint[] {
  const nodes = instructions.map((instruction, pc) => {
    const { target, catcher, caught } = instruction;
    const onwards = [
      { to: goesOn(instruction) ? pc + 1 : NONE, kills: overwritten[pc] },
      { to: target, kills: 0n },
    ].filter(({ to }) => to === (decided?.get(pc) ?? to));
    const edges = [...onwards, { to: catcher, kills: registerSet(ofRegisters ? [caught] : []) }];
    return { uses: uses[pc], edges: edges.filter(({ to }) => to !== NONE) };
  });
  return liveVariables(BIT_SETS, nodes);
}

/** Finds what is live before each instruction, and tells the code what its paused frames must keep. */
export function analyzeLiveness(code: Code): readonly Registers[] {
  const { instructions } = code;
  const isSilent = (instruction: Instruction): boolean =>
    isCall(instruction) && (instruction.data as CallSite).isSilent;
  const uses = instructions.map(({ a, b, args }) => registerSet([a, b, ...args]));
  const defined = instructions.map(definedBy);
  const live = solveBackwards(code, uses, defined, true);
  // What only an unseen output reads need not be kept, except that it is bound.
  const needed = instructions.some(isSilent)
    ? solveBackwards(
        code,
        uses.map((set, pc) => (isSilent(instructions[pc]) ? 0n : set)),
        defined,
        true,
      )
    : live;
  const layouts: Layout[] = [];
  code.layoutAt = (pc, isCalling) => {
    const key = pc * 2 + Number(isCalling);
    if (layouts[key] === undefined) {
      const { dst, catcher, caught } = instructions[pc];
      const [all, strong] = [live, needed].map((sets) => {
        if (!isCalling) return sets[pc];
        return (sets[pc + 1] & ~registerSet([dst])) | (catcher === NONE ? 0n : sets[catcher] & ~registerSet([caught]));
      });
      layouts[key] = { live: listRegisters(strong), faint: listRegisters(all & ~strong) };
    }
    return layouts[key];
  };
  return live;
}
