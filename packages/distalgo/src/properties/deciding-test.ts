// Follows one evaluation of a property, to say which of its tests decided the result, however deep in helpers that is.
import type { Source } from "@allways/kernel";
import { type PyValue, show } from "@allways/python";
import { isCall } from "../analysis/liveness.ts";
import { type Instruction, Op } from "../code/instruction.ts";
import type { Frame, Slots } from "../machine/state.ts";
import { Cell, PyFunction } from "../machine/values.ts";
import type { Vm } from "../machine/vm.ts";

const LONGEST_VALUE = 160;
const MOST_VARIABLES = 6;

/** A test as it was made. Most are never reported, so this only keeps what the words will need. */
export interface Test {
  readonly frame: Frame;
  readonly instruction: Instruction;
  /** Those of the frame at the time. */
  readonly registers: Slots;
  readonly outcome: string;
}

/** Stands for the last test on the way, as the reason for a constant that a query or `and` has put in a register. */
const BY_CONTROL: unique symbol = Symbol("by control");

export class TestTracer {
  /** What decided the value that was returned last. */
  result: Test | undefined = undefined;
  private lastBranch: Test | undefined = undefined;
  private readonly reasons = new Map<Frame, (Test | typeof BY_CONTROL | undefined)[]>();
  /** The instruction that each frame began last, with its registers before that. */
  private readonly begun = new Map<Frame, Pick<Test, "instruction" | "registers">>();
  private lastReturn: Frame | undefined = undefined;

  /** Call this before each instruction. */
  observe(vm: Vm): void {
    const frame = vm.process.frames.at(-1) as Frame;
    const reasons = this.reasons.get(frame) ?? [];
    this.reasons.set(frame, reasons);
    const reasonFor = (operand: number): Test | undefined => {
      const reason = operand < 0 ? BY_CONTROL : reasons[operand];
      return reason === BY_CONTROL ? this.lastBranch : reason;
    };
    const previous = this.begun.get(frame);
    if (previous) {
      const { op, a, dst, target } = previous.instruction;
      const hasJumped = frame.pc === target;
      const test = (outcome: string): Test => ({ frame, ...previous, outcome });
      const value = frame.registers[dst];
      // A function that the library calls, such as a key, does not give the result of the call.
      const isReturned = isCall(previous.instruction) && this.lastReturn && !this.lastReturn.code.isGenerator;
      if (op === Op.JumpIf || op === Op.JumpUnless)
        this.lastBranch = reasonFor(a) ?? test(`is ${hasJumped === (op === Op.JumpIf)}`);
      else if (op === Op.Next || op === Op.NextEntry) this.lastBranch = undefined;
      else if (op === Op.Pick)
        this.lastBranch = (hasJumped ? undefined : reasonFor(a)) ?? test(hasJumped ? "finds none" : "finds one");
      if (op === Op.Found) reasons[dst] = previous.registers[a] === null ? this.lastBranch : reasons[a];
      else if (op === Op.Move) reasons[dst] = a < 0 && !frame.code.names[dst] ? BY_CONTROL : reasonFor(a);
      else if (typeof value !== "boolean") reasons[dst] = undefined;
      else reasons[dst] = (isReturned ? this.result : undefined) ?? test(`is ${value}`);
    }
    const instruction = frame.code.instructions[frame.pc];
    this.begun.set(frame, { instruction, registers: [...frame.registers] });
    this.lastReturn = instruction.op === Op.Return ? frame : undefined;
    if (instruction.op === Op.Return) this.result = reasonFor(instruction.a);
  }
}

/** Gives nothing for a test that is the whole of the property's text. */
export function describeTest(vm: Vm, test: Test, sources: readonly Source[], whole: Source): string[] {
  const { frame, instruction, registers } = test;
  const { op, at, a, b, data } = instruction;
  const { code } = frame;
  const lines = [whole, ...sources].find(({ file }) => file === at.file)?.text.split(/\r?\n/);
  const written = lines?.[at.line - 1]?.slice(at.column - 1, at.column - 1 + (at.length ?? 0)).trim();
  if (!written || written === whole.text.trim()) return [];
  const words = (value: PyValue | undefined): string => {
    const text = show(value ?? null, (name) => vm.describe(name));
    return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  };
  const [left, right] = [a, b].map((operand) => (operand < 0 ? code.constants[~operand] : registers[operand]));
  const compared = op === Op.Compare && (a >= 0 || b >= 0) ? ` (${words(left)} ${data} ${words(right)})` : "";
  const isCut = written.split(/[([{]/).length > written.split(/[)\]}]/).length;
  const isUniversal = op === Op.Pick && /^(each|all)\b/.test(written);
  const outcome = isUniversal ? `is ${test.outcome === "finds none"}` : test.outcome;
  const mentioned = new Set(written.match(/\w+/g));
  const variables = code.names.flatMap((name, register) => {
    const held = registers[register];
    const value = held instanceof Cell ? held.value : held;
    const isData = value !== undefined && value !== null && !(value instanceof PyFunction);
    return name && mentioned.has(name) && isData ? [`${name} = ${words(value)}`] : [];
  });
  const isInHelper = at.file !== whole.file;
  const where = isInHelper ? ` at ${at.file}:${at.line}` : "";
  const bound = isInHelper && variables.length > 0 ? `, with ${variables.slice(0, MOST_VARIABLES).join(", ")}` : "";
  return [`${written}${isCut ? " …" : ""} ${outcome}${compared}${where}${bound}`];
}
