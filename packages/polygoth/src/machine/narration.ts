// What a step does, in the words of a trace. Each is asked just before it happens.
import { INIT } from "../compile/classes.ts";
import { readVariable } from "./instructions.ts";
import type { Activation, Frame, State } from "./state.ts";
import { brief, type Datum, sequenceOf } from "./values.ts";

export function singleText({ instruction, stack, activation }: Frame): string | undefined {
  if (instruction.op === "arrive") return `gets to line ${instruction.at.line}`;
  if (instruction.op === "depart") return `starts on line ${instruction.at.line}`;
  if (instruction.op !== "read" && instruction.op !== "write") return undefined;
  const { name } = instruction.variable;
  const held = brief(readVariable(activation.object, instruction.variable));
  if (instruction.op === "read") return `reads ${name} = ${held}`;
  // The trace shows any other write as a change.
  return held === brief(stack[stack.length - 1]) ? `writes ${name} := ${held}, which it already is` : undefined;
}

export function callText(
  state: State,
  { method, object, frames, callers }: Activation,
  values: readonly Datum[],
): string {
  const list = `(${values.map(brief).join(", ")})`;
  const { op } = callers[0].instruction;
  if (op === "new") return `creates ${object.name}${values.length > 0 ? ` with ${list}` : ""}`;
  if (op === "send") return `calls ${object.name} ! ${method.name}${list}`;
  const suspended = frames
    .flatMap((frame) => state.stackUnder(frame).slice(-1))
    .filter((frame) => !callers.includes(frame))
    .map(({ strand, instruction }) => `${strand} on line ${instruction.at.line}`);
  return `calls ${method.name}${list}${suspended.length > 0 ? `, which suspends ${suspended.join(" and ")}` : ""}`;
}

export function returnText({ method, object, frames }: Activation): string {
  if (method.name === INIT) return `gets the new ${object.name}`;
  const values = frames.map(({ stack }) => stack[0]);
  if (values.every((value) => value === null)) return `returns from ${method.name}`;
  return `returns from ${method.name} with ${brief(sequenceOf(values))}`;
}
