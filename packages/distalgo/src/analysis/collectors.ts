// Sets and lists that handlers keep filling after the last statement that could read them.

import { Native } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type Instruction, type Loop, type Member, Op } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { storesFresh } from "./fields.ts";
import { isCall } from "./liveness.ts";
import type { Flow } from "./order.ts";
import type { Sums } from "./sums.ts";

/** These take all of their one argument at once, and keep no hold on it. */
const CONSUMERS = /^(len|bool|sum|min|max|any|all|sorted|list|tuple|set|frozenset)$/;

/** Marks the fields whose collection no other name can reach, so that to fill it is not to read it. */
export function forgetCollections(unit: Unit, flows: readonly Flow[], sums: Sums): void {
  const fills = new Map<Instruction, string>();
  const fields = unit.classes.flatMap((klass) => klass.fields);
  const shared = new Set(fields.filter(({ isWatched }) => isWatched).map(({ name }) => name));
  for (const flow of flows) {
    const { code } = flow;
    for (const [pc, instruction] of code.instructions.entries()) {
      const { op, dst, data } = instruction;
      if (op === Op.StoreField && !storesFresh(code, pc)) shared.add((data as Member).name);
      if (op !== Op.LoadField || shared.has((data as Member).name)) continue;
      const users = sums.usersOf(code, pc + 1, dst);
      if (users.length === 1 && isFill(code.instructions[users[0]], dst)) fills.set(instruction, (data as Member).name);
      else if (!users.every((user) => isGlance(flow, pc, user))) shared.add((data as Member).name);
    }
  }
  const filled = new Set([...fills.values()].filter((name) => !shared.has(name)));
  for (const field of fields) if (filled.has(field.name) && field.unread === "presence") field.unread = "kind";
  for (const [load, name] of fills) if (filled.has(name)) unit.writingLoads.add(load);
}

function isFill({ op, a, args, data }: Instruction, collection: number): boolean {
  const isOwn = op === Op.CallMethod && a === collection && !args.includes(collection);
  return isOwn && /^(add|append|discard)$/.test((data as CallSite).name);
}

/** Whether the instruction at `user` is done with what was loaded before anything can change that. */
function isGlance({ code, effects }: Flow, load: number, user: number): boolean {
  const instruction = code.instructions[user];
  const loop = instruction.op === Op.Iterate ? (instruction.data as Loop) : undefined;
  const keepsNoHold = loop
    ? loop.isQuery && !code.isGenerator
    : isConsumer(code, instruction, code.instructions[load].dst);
  return keepsNoHold && user > load && effects.of(code, load, loop?.end ?? user) === Effect.None;
}

function isConsumer({ constants }: Code, instruction: Instruction, collection: number): boolean {
  const { op, a, args, data } = instruction;
  if (!isCall(instruction)) return op === Op.Compare || op === Op.Binary || op === Op.JumpIf || op === Op.JumpUnless;
  const { isSilent, isSpread } = data as CallSite;
  const callee = op === Op.Call ? constants[~a] : undefined;
  const consumes = callee instanceof Native && CONSUMERS.test(callee.name) && args.length === 1 && !isSpread;
  return a !== collection && (isSilent || consumes);
}
