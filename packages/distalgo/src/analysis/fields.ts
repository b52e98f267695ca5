import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, type Member, Op } from "../code/instruction.ts";
import type { Field, ProcessClass } from "../code/process-class.ts";
import { makeDict, makeList, makeSet } from "../compile/operations.ts";
import { isCall } from "./liveness.ts";
import { usersOf } from "./operands.ts";

/** How much of the field that is loaded at `pc` can affect the run. */
function needOf(code: Code, pc: number): Field["kept"] {
  const { instructions, constants } = code;
  const load = instructions[pc];
  const [position = pc] = usersOf(code, pc);
  const user = instructions[position];
  if (load.feeds === "argument" && isCall(user) && (user.data as CallSite).isSilent) return "presence";
  if (user.a !== load.dst) return "value";
  const next = instructions[position + 1];
  const counts =
    user.op === Op.InPlace && (user.data === "+" || user.data === "-") && typeof constants[~user.b] === "number";
  if (counts && next.op === Op.StoreField && next.data === load.data) return "kind";
  return user.op === Op.CallMethod && /^(append|add)$/.test((user.data as CallSite).name) ? "kind" : "value";
}

/** Whether the value stored at `pc` is a number, or a collection that nothing else can refer to. */
export function storesFresh(code: Code, pc: number): boolean {
  const { instructions } = code;
  const [source] = instructions[pc].args;
  const before: Instruction = instructions[pc - 1];
  if (source === undefined || source < 0) return true;
  if (before.dst !== source || usersOf(code, pc - 1).length > 1) return false;
  const isEmptyCall = before.op === Op.Call && before.a < 0 && /^(set|list)$/.test((before.data as CallSite).name);
  return before.op === Op.InPlace || isEmptyCall || [makeList, makeSet, makeDict].includes(before.data as never);
}

/** Finds the fields of a class that are written and never read: counters, logs, and values kept for printing. */
export function forgetFields(klass: ProcessClass, codes: readonly Code[]): Field[] {
  const needs = new Map<string, Set<Field["kept"] | "shared">>(klass.fields.map(({ name }) => [name, new Set()]));
  for (const code of codes) {
    for (const [pc, { op, data }] of code.instructions.entries()) {
      if (op === Op.LoadField) needs.get((data as Member).name)?.add(needOf(code, pc));
      else if (op === Op.StoreField && !storesFresh(code, pc)) needs.get((data as Member).name)?.add("shared");
      else if (op === Op.CallMember && !(data as CallSite).isBare) needs.get((data as CallSite).name)?.add("value");
    }
  }
  for (const field of klass.fields) {
    const need = needs.get(field.name) as Set<string>;
    if (field.isWatched || need.has("value") || (need.has("kind") && need.has("shared"))) continue;
    field.kept = need.has("kind") ? "kind" : "presence";
  }
  return klass.fields.filter(({ kept }) => kept !== "value");
}
