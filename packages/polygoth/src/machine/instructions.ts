import { Halt, type Port } from "@allways/kernel";
import type { Span } from "@allways/syntax";
import type { Access, InstructionOf } from "../compile/code.ts";
import type { Frame } from "./state.ts";
import {
  brief,
  constantValue,
  type Datum,
  fault,
  type Instance,
  Sequence,
  sendStandard,
  sequenceOf,
  show,
} from "./values.ts";

/**
 * `free` is no step of the paper. `local` is a step that no other block can tell from the one before. A private
 * variable is local too, unless another fragment's call can cut in. `shared` is all the rest.
 */
export function reachOf({ instruction, activation }: Frame): "free" | "local" | "shared" {
  switch (instruction.op) {
    case "push":
    case "self":
    case "pop":
    case "jump":
    case "loop":
    case "reach":
      return "free";
    case "load":
    case "store":
    case "test":
    case "assert":
    case "send":
      return "local";
    case "read":
    case "write": {
      const { owner } = instruction.variable;
      if (owner === undefined || activation.object.info.interruptible.has(owner)) return "shared";
      return instruction.op === "write" && instruction.watched ? "shared" : "local";
    }
    default:
      return "shared";
  }
}

export function readVariable({ fields }: Instance, variable: Access, at?: Span): Datum {
  if (variable.fields.length === 1) return fields[variable.fields[0]] ?? null;
  const pieces = variable.fields.map((field) => fields[field] ?? null);
  return sequenceOf(pieces, at);
}

function writeVariable(object: Instance, { variable, at }: InstructionOf<"write">, value: Datum): void {
  const { name, fields } = variable;
  const pieces = fields.length === 1 ? [value] : value instanceof Sequence ? value.items : [];
  if (pieces.length !== fields.length)
    fault(`${name} has ${fields.length} parts, so it can't hold ${brief(value)}`, at);
  for (const [index, field] of fields.entries()) object.fields[field] = pieces[index];
}

/** Runs an instruction that concerns one block alone. If that is a fault, it throws and has changed nothing. */
export function execute(frame: Frame, port: Port): void {
  const { instruction, stack } = frame;
  const { at } = instruction;
  const { object } = frame.activation;
  const top = stack[stack.length - 1];
  let next = frame.pc + 1;
  switch (instruction.op) {
    case "push":
      stack.push(constantValue(instruction.value));
      break;
    case "self":
      stack.push(object);
      break;
    case "pop":
      stack.pop();
      break;
    case "jump":
    case "loop":
      next = instruction.to.pc;
      break;
    case "test":
      if (typeof top !== "boolean") fault(`a condition must be tt or ff, but this is ${brief(top)}`, at);
      if (instruction.point !== undefined) port.reached[instruction.point + (top ? 0 : 1)] = 1;
      if (!stack.pop()) next = instruction.otherwise.pc;
      break;
    case "load":
      stack.push(frame.locals[instruction.slot]);
      break;
    case "store":
      frame.locals[instruction.slot] = top;
      break;
    case "read":
      stack.push(readVariable(object, instruction.variable, at));
      break;
    case "write":
      writeVariable(object, instruction, top);
      break;
    case "send": {
      const first = stack.length - instruction.count;
      stack[first] = sendStandard(instruction.name, stack.slice(first), at);
      stack.length = first + 1;
      break;
    }
    case "assert":
      if (top !== true) throw new Halt("assertion", `the assertion ${instruction.text} is ${brief(top)}`, at);
      stack[stack.length - 1] = null;
      break;
    case "print":
      port.print(`${show(top, "class")}\n`, at);
      stack[stack.length - 1] = null;
      break;
    case "reach":
      port.reached[instruction.point] = 1;
      break;
    case "arrive": {
      const staying = frame.ranges.filter((range) => !instruction.leaves.includes(range));
      frame.ranges = [...new Set([...staying, ...instruction.enters])].sort((a, b) => a - b);
      break;
    }
  }
  frame.pc = next;
}
