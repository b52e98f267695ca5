import {
  contains,
  equals,
  FrozenList,
  isTuple,
  PyList,
  PyObject,
  type PyValue,
  type Tuple,
  tupleItems,
  Unknown,
  unpack,
} from "@allways/python";
import type { Pattern } from "../code/pattern.ts";
import type { Slots } from "./state.ts";
import type { Vm } from "./vm.ts";

function isEqual(vm: Vm, a: PyValue, b: PyValue): boolean {
  if (typeof a === "string" && typeof b === "string") return a === b;
  return a === b || equals(vm, a, b);
}

/** The runtime's patterns pass over a named tuple. A property that did so would only hold for no good reason. */
function partsOfTuple(vm: Vm, value: PyValue): Tuple | undefined {
  if (isTuple(value)) return value;
  return vm.propertyContext || vm.process.klass.module.dialect === "dap" ? tupleItems(value) : undefined;
}

/** Binds the pattern's registers as it goes, so a failure may leave some of them changed. */
export function matches(vm: Vm, pattern: Pattern, value: PyValue | undefined, registers: Slots): boolean {
  if (pattern.kind === "any") return true;
  if (value === undefined) return false;
  if (value instanceof Unknown && pattern.kind !== "bind" && pattern.kind !== "unpack") value.steer();
  switch (pattern.kind) {
    case "bind":
      registers[pattern.register] = value;
      return true;
    case "constant":
      return isEqual(vm, value, pattern.value);
    case "equal": {
      const wanted = registers[pattern.register] as PyValue;
      if (isEqual(vm, value, wanted)) return true;
      return pattern.orMember === true && (isTuple(value) || value instanceof PyObject) && contains(vm, value, wanted);
    }
    case "self":
      return value === vm.self;
    case "unpack": {
      const { items } = pattern;
      const parts = unpack(vm, value, items.length);
      let all = true;
      for (let index = 0; index < items.length; index++)
        all = matches(vm, items[index], parts[index], registers) && all;
      return all;
    }
    default: {
      const { items } = pattern;
      const isList = value instanceof PyList && !(value instanceof FrozenList);
      const parts = pattern.kind === "tuple" ? partsOfTuple(vm, value) : isList ? value.items : undefined;
      if (parts === undefined || parts.length !== items.length) return false;
      for (let index = 0; index < items.length; index++)
        if (!matches(vm, items[index], parts[index], registers)) return false;
      return true;
    }
  }
}
