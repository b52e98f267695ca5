// Whom a send or a command is for.
import { Name } from "@allways/kernel";
import { elements, PyIterator, type PyValue, raise, type Tuple, typeName } from "@allways/python";
import { NodeId, resolve } from "./directory.ts";
import type { Vm } from "./vm.ts";

export function addresses(vm: Vm, value: PyValue): Tuple {
  const isOne = value instanceof Name || value instanceof NodeId || typeof value === "string";
  return isOne ? [value] : value === null ? [] : elements(vm, value);
}

/** Whether the step must end, since `value` names a process that has yet to be created. */
export function mustResolve(vm: Vm, value: PyValue): boolean {
  if (value instanceof Name || value instanceof PyIterator) return false;
  return addresses(vm, value).some((item) => typeof item === "string" && resolve(vm, item) === undefined);
}

/** One process, or a collection of them. */
export function destinations(vm: Vm, value: PyValue): readonly Name[] {
  if (value instanceof Name) return [value];
  const listed = addresses(vm, value);
  if (listed.includes(null)) vm.warn("DistAlgo passes over a destination that is None");
  return listed
    .filter((item) => item !== null)
    .map((item) => {
      const id = typeof item === "string" ? resolve(vm, item) : item;
      if (id instanceof NodeId) vm.unsupported(`addressing the node '${id.name}', which runs a program of its own,`);
      if (id === undefined) vm.unsupported("waiting for a name that an iterator gives");
      return id instanceof Name ? id : raise("TypeError", `a '${typeName(item)}' object is not a process`);
    });
}
