// What a process does around the commands with which it sets up and starts others.
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, Op } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Effects } from "./effects.ts";
import { goesOn, isCall } from "./liveness.ts";
import { callsPrimitive } from "./operands.ts";

/** The instructions that can follow the one at `start`. */
function following(code: Code, start: number): number[] {
  const seen = new Set([start]);
  for (const pc of seen) {
    const instruction = code.instructions[pc];
    if (goesOn(instruction)) seen.add(pc + 1);
    for (const next of [instruction.target, instruction.catcher]) if (next >= 0) seen.add(next);
  }
  return [...seen];
}

/** Marks the starts after which a function only returns, so that nothing depends on their replies. Says if any is. */
export function markLastCommands(codes: readonly Code[], effects: Effects): boolean {
  const isInert = (code: Code, pc: number): boolean => {
    const instruction = code.instructions[pc];
    const plain = [Op.Return, Op.Jump, Op.Statement, Op.Reach].includes(instruction.op);
    return (
      plain ||
      (isCall(instruction) && (instruction.data as CallSite).isSilent && effects.of(code, pc, pc + 1) === Effect.None)
    );
  };
  const last = codes.flatMap((code) =>
    code.instructions.filter(
      (each, pc) => callsPrimitive(each, "start") && following(code, pc + 1).every((next) => isInert(code, next)),
    ),
  );
  for (const { data } of last) (data as CallSite).isLast = true;
  return last.length > 0;
}

/** Whether a process of the class may send a message, and afterwards set up or start a process that it already knew. */
export function sendsBeforeCommands(
  klass: ProcessClass,
  codes: readonly Code[],
  effects: Effects,
  main: ProcessClass,
): boolean {
  const has = (code: Code, effect: Effect, pc: number): boolean => (effects.of(code, pc, pc + 1) & effect) !== 0;
  const commanding = codes.filter(({ instructions }) =>
    instructions.some((each) => callsPrimitive(each, "setup", "start") && (each.data as CallSite).isBare),
  );
  if (
    commanding.length === 0 ||
    !codes.some(({ instructions }) => instructions.some((each) => callsPrimitive(each, "send")))
  )
    return false;
  if (klass !== main || codes.length > 1) return true;
  const [code] = codes;
  const isCommand = (pc: number): boolean => callsPrimitive(code.instructions[pc], "setup", "start");
  return code.instructions.some(
    (each, pc) => each.op !== Op.Yield && has(code, Effect.Sends, pc) && following(code, pc + 1).some(isCommand),
  );
}
