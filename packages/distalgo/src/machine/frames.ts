import {
  beforeEffect,
  checkRecursion,
  isProbing,
  type Keywords,
  mayRecurseTooDeep,
  PyDict,
  type PyValue,
  raise,
  type Tuple,
} from "@allways/python";
import type { Code } from "../code/code.ts";
import { Op } from "../code/instruction.ts";
import { Frame, type Slots } from "./state.ts";
import { Cell, type PyFunction } from "./values.ts";
import type { Vm } from "./vm.ts";

export function blankRegisters(code: Code): Slots {
  const registers: Slots = [];
  for (let count = code.names.length; count > 0; count--) registers.push(undefined);
  return registers;
}

/** A frame whose parameters are already in `registers`. */
export function frameOf(code: Code, registers: Slots): Frame {
  for (const register of code.cells) registers[register] = new Cell(registers[register]);
  return new Frame(code, registers);
}

/** No sensible recursion limit is this low. */
const SHALLOW = 16;

function checkDepth(vm: Vm): void {
  const { frames } = vm.process;
  if (!mayRecurseTooDeep(vm, frames.length)) return;
  // Python makes a function of each query and comprehension, and counts the built-in that calls a function too.
  const levelsOf = ({ code, pc, isCalling }: Frame): number =>
    (isCalling ? 1 : 3) +
    2 * code.loops.filter(({ shows, head, end }) => shows !== "statements" && head <= pc && pc < end).length;
  // A recursion repeats itself, so its latest calls stand for all.
  const latest = frames.slice(-SHALLOW, -1);
  const levels = latest.reduce((sum, frame) => sum + levelsOf(frame), 0) / latest.length;
  checkRecursion(vm, frames.length, levels * frames.length);
}

const EFFECTS: ReadonlySet<Op> = new Set([Op.StoreField, Op.StoreGlobal, Op.Yield, Op.Mark]);

/** Writes to objects and calls of primitives are caught as they happen. */
function hasOwnEffects(code: Code): boolean {
  return code.rebindsCaptures || code.instructions.some(({ op }) => EFFECTS.has(op));
}

export function activate(vm: Vm, callee: PyFunction, args: Tuple, keywords?: Keywords): Frame {
  const { code, cells } = callee;
  const { positional, hasRest, hasKeywords, keywordOnly } = code.parameters;
  if (vm.process.frames.length >= SHALLOW) checkDepth(vm);
  if (isProbing() && hasOwnEffects(code)) beforeEffect();
  const registers = blankRegisters(code);
  const isPlain = args.length === positional.length && !keywords?.size && !hasRest && !hasKeywords;
  if (isPlain && keywordOnly.length === 0)
    for (let index = 0; index < args.length; index++) registers[index] = args[index];
  else bindParameters(vm, callee, registers, args, keywords);
  for (let index = 0; index < cells.length; index++) registers[code.captures[index]] = cells[index];
  return frameOf(code, registers);
}

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function bindParameters(
  vm: Vm,
  { code, defaults }: PyFunction,
  registers: Slots,
  args: Tuple,
  keywords?: Keywords,
): void {
  const { positional, hasRest, keywordOnly, hasKeywords, defaulted } = code.parameters;
  const fail = (problem: string): never => raise("TypeError", `${code.name}() ${problem}`);
  const hidden = Number(code.isMethod);
  if (args.length > positional.length && !hasRest) {
    const [most, given] = [positional.length - hidden, args.length - hidden];
    const optional = defaulted.filter((register) => register < positional.length).length;
    const takes =
      optional > 0 ? `from ${most - optional} to ${most} positional arguments` : plural(most, "positional argument");
    fail(`takes ${takes} but ${given} ${given === 1 ? "was" : "were"} given`);
  }
  for (let index = 0; index < Math.min(args.length, positional.length); index++) registers[index] = args[index];
  if (hasRest) registers[positional.length] = args.slice(positional.length);
  const named = [...positional, ...(hasRest ? [undefined] : []), ...keywordOnly];
  const others = hasKeywords ? new PyDict() : undefined;
  if (others) registers[named.length] = others;
  for (const [name, value] of keywords ?? []) {
    const register = named.indexOf(name, code.parameters.positionalOnly);
    if (register < 0) (others ?? fail(`got an unexpected keyword argument '${name}'`)).set(vm, name, value);
    else if (registers[register] === undefined) registers[register] = value;
    else fail(`got multiple values for argument '${name}'`);
  }
  for (const [index, register] of defaulted.entries())
    if (registers[register] === undefined) registers[register] = defaults[index];
  const missing = named.filter((_, register) => registers[register] === undefined);
  if (missing.length === 0) return;
  const isPositional = positional.includes(missing[0] as string);
  const quoted = missing
    .filter((name) => positional.includes(name as string) === isPositional)
    .map((name) => `'${name}'`);
  const listed = quoted.length < 3 ? quoted.join(" and ") : `${quoted.slice(0, -1).join(", ")}, and ${quoted.at(-1)}`;
  fail(
    `missing ${plural(quoted.length, `required ${isPositional ? "positional" : "keyword-only"} argument`)}: ${listed}`,
  );
}

export function operand(frame: Frame, at: number): PyValue {
  const value = at >= 0 ? frame.registers[at] : frame.code.constants[~at];
  if (value !== undefined) return value;
  return raise("UnboundLocalError", `local variable '${frame.code.names[at]}' referenced before assignment`);
}

export function operands(frame: Frame, list: readonly number[]): PyValue[] {
  const values: PyValue[] = [];
  for (let index = 0; index < list.length; index++) values.push(operand(frame, list[index]));
  return values;
}
