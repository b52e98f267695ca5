// The operations that treat all numbers alike. See slices.ts.
import { Native } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, type Member, NONE, Op } from "../code/instruction.ts";
import { registerSet } from "./liveness.ts";
import type { Flow } from "./order.ts";

export function isByPosition({ isSpread, keywords }: CallSite): boolean {
  return !isSpread && keywords.length === 0;
}

export function isArithmetic({ constants }: Code, { op, data, a, args }: Instruction): boolean {
  if (op === Op.Binary || op === Op.InPlace) return data === "+" || data === "-";
  const callee = op === Op.Call ? constants[~a] : undefined;
  return (
    callee instanceof Native && /^(max|min)$/.test(callee.name) && args.length > 1 && isByPosition(data as CallSite)
  );
}

function isOrdering({ op, data }: Instruction): boolean {
  return op === Op.Compare && /^[<>]=?$/.test(data as string);
}

/** A branch whose arms only compute numbers, up to the point `end` where they join. */
export interface Selection {
  readonly end: number;
  /** What the arms assign: fields, and registers that are live at the end. */
  readonly fields: readonly string[];
  readonly results: readonly number[];
}

/** A register, or the name of a field. */
type Location = number | string;

/**
 * The selection that the comparison at `start` decides, as in `if time > clock: clock = time`. If its operands are not
 * numbers, then nothing has replaced them. If they are, then neither arm can fail, and each leaves numbers in all the
 * places that either assigns.
 */
export function selectionAt({ code, live }: Flow, start: number): Selection | undefined {
  const { instructions, constants } = code;
  const [test, branch] = [instructions[start], instructions[start + 1]];
  if (!isOrdering(test) || (branch.op !== Op.JumpIf && branch.op !== Op.JumpUnless) || branch.a !== test.dst)
    return undefined;
  /** By position: where numbers are, on every path that comes there. */
  const known = new Map([[start, numbersBefore(code, start)]]);
  const assigned = new Set<Location>();
  let end = start + 2;
  for (let pc = start; pc < end; pc++) {
    const numbers = known.get(pc);
    if (numbers === undefined) continue;
    const instruction = instructions[pc];
    const { op, target } = instruction;
    const moved = transferOf(code, instruction);
    const isNumber = (source: Location): boolean =>
      numbers.has(source) || (typeof source === "number" && typeof constants[~source] === "number");
    if (!moved?.from.every(isNumber) || (target !== NONE && target <= pc)) return undefined;
    const after = moved.to === undefined ? numbers : new Set([...numbers, moved.to]);
    if (moved.to !== undefined) assigned.add(moved.to);
    for (const next of [...(op === Op.Jump ? [] : [pc + 1]), ...(target === NONE ? [] : [target])]) {
      const others = known.get(next);
      known.set(next, others ? new Set([...after].filter((location) => others.has(location))) : after);
      end = Math.max(end, next);
    }
  }
  const outputs = [...assigned].filter((at) => typeof at === "string" || (live[end] & registerSet([at])) !== 0n);
  if (!outputs.every((location) => known.get(end)?.has(location))) return undefined;
  return {
    end,
    fields: outputs.filter((at) => typeof at === "string"),
    results: outputs.filter((at) => typeof at === "number"),
  };
}

/** What an instruction reads and assigns, if on numbers it can't fail and does nothing else. */
function transferOf(code: Code, instruction: Instruction): { from: Location[]; to?: Location } | undefined {
  const { op, dst, a, b, args, data } = instruction;
  if (op === Op.Statement || op === Op.Reach || op === Op.Jump) return { from: [] };
  if (op === Op.JumpIf || op === Op.JumpUnless) return { from: [a] };
  if (op === Op.Move) return { from: [a], to: dst };
  if (op === Op.LoadField) return { from: [(data as Member).name], to: dst };
  if (op === Op.StoreField) return args.length > 0 ? { from: [args[0]], to: (data as Member).name } : undefined;
  if (!isArithmetic(code, instruction) && !isOrdering(instruction)) return undefined;
  return { from: op === Op.Call ? [...args] : [a, b], to: dst };
}

/** Where numbers must be if the operands of the comparison at `start` are numbers. */
function numbersBefore(code: Code, start: number): Set<Location> {
  const { instructions } = code;
  const numbers = new Set<Location>([instructions[start].a, instructions[start].b].filter((operand) => operand >= 0));
  const wanted = new Set(numbers);
  const overwritten = new Set<Location>();
  for (let pc = start - 1; pc >= 0 && !instructions.some(({ target }) => target === pc + 1); pc--) {
    const { from, to } = transferOf(code, instructions[pc]) ?? {};
    if (from === undefined || to === undefined || instructions[pc].op === Op.Compare) break;
    overwritten.add(to);
    if (!wanted.delete(to)) continue;
    for (const source of from.filter((each) => typeof each === "string" || each >= 0)) {
      wanted.add(source);
      if (!overwritten.has(source)) numbers.add(source);
    }
  }
  return numbers;
}
