// Each process has its own module variables and class attributes. Those that no run can change are left out of states.
import { ArgumentList, isImmutable, isTuple, PyDict, PyList, type PyValue } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, Op } from "../code/instruction.ts";
import type { GlobalSlot, Unit } from "../code/unit.ts";
import { Closure } from "../machine/values.ts";
import { usersOf } from "./operands.ts";

/** Whether no run can change the value. A closure's cells stay as they are unless some function rebinds one. */
function isConstant(value: PyValue | undefined, cellsAreFixed: boolean, enclosing: readonly PyValue[] = []): boolean {
  if (value === undefined || enclosing.includes(value) || isImmutable(value)) return true;
  const all = (parts: readonly (PyValue | undefined)[]): boolean =>
    parts.every((part) => isConstant(part, cellsAreFixed, [...enclosing, value]));
  if (isTuple(value)) return all(value);
  return (
    value instanceof Closure && cellsAreFixed && all([...value.defaults, ...value.cells.map((cell) => cell.value)])
  );
}

/** The variables whose values are used in some way other than to look something up in them. */
function escapingSlots(codes: readonly Code[]): Set<GlobalSlot> {
  const escaping = new Set<GlobalSlot>();
  for (const code of codes) {
    for (const [pc, { op, dst, data }] of code.instructions.entries()) {
      if (op !== Op.LoadGlobal) continue;
      const looksUp = (user: Instruction): boolean => {
        const name = (user.data as CallSite | undefined)?.name ?? "";
        return (
          user.op === Op.Compare ||
          (user.op === Op.GetItem && user.a === dst) ||
          (user.op === Op.CallMethod && user.a === dst && /^(get|index|count)$/.test(name)) ||
          (user.op === Op.Call && name === "len" && code.constants[~user.a] !== undefined)
        );
      };
      if (!usersOf(code, pc).every((at) => looksUp(code.instructions[at]))) escaping.add(data as GlobalSlot);
    }
  }
  return escaping;
}

/** Gives each process its own copy of the module variables and class attributes that can change. The rest is shared. */
export function separateGlobals(unit: Unit, codes: readonly Code[]): void {
  const cellsAreFixed = !codes.some(({ rebindsCaptures }) => rebindsCaptures);
  const isShared = (value: PyValue | undefined): boolean => isConstant(value, cellsAreFixed);
  const variables = unit.modules.flatMap(({ slots }) => [...slots.values()]);
  if (unit.modules.length > 1) for (const slot of variables) slot.isRebound ||= unit.assignedAttributes.has(slot.name);
  unit.ownClassTable = unit.classTable.takeOut((value) => !isShared(value));
  const slots = [...variables, ...unit.classes.flatMap(({ ownMethods }) => [...ownMethods.values()])];
  const changing = slots.filter(({ isRebound, value }) => isRebound || !isShared(value));

  const escaping = escapingSlots(codes);
  const isTable = (slot: GlobalSlot): boolean => {
    const { value } = slot;
    const type = (value as object | undefined)?.constructor;
    const isList = type === PyList || type === ArgumentList;
    const parts = isList
      ? (value as PyList).items
      : type === PyDict
        ? [...(value as PyDict).keys, ...(value as PyDict).values]
        : undefined;
    return !slot.isRebound && !escaping.has(slot) && parts?.every(isShared) === true;
  };
  // Any value that can change might lead to a table, and another module can reach one as an attribute.
  if (unit.modules.length === 1 && unit.ownClassTable.isEmpty && changing.every(isTable)) return;
  for (const slot of changing) slot.position = unit.ownGlobals.push(slot.value) - 1;
}
