// A query walks a set, or a history, in any one order. `min`, `max` and `sorted` show that order where values tie.
import type { Operation } from "../code/instruction.ts";
import {
  compare,
  isTuple,
  PyInstance,
  PyList,
  PySet,
  type PyValue,
  show,
  type Tuple,
  truth,
  unless,
} from "../python/index.ts";
import { isSame } from "./history.ts";
import type { Vm } from "./vm.ts";

export const countBlindWalks: Operation = { run: (vm: Vm) => vm.blindWalks };

/** Sets are ordered only in part, and objects as their class likes. */
function mayTie(value: PyValue): boolean {
  if (isTuple(value) || value instanceof PyList) return (isTuple(value) ? value : value.items).some(mayTie);
  return value instanceof PyInstance || value instanceof PySet;
}

function hasTie(vm: Vm, items: Tuple): boolean {
  const precedes = (a: PyValue, b: PyValue): boolean =>
    unless("TypeError", () => truth(vm, compare(vm, "<", a, b))) ?? true;
  return items.some((a, at) => items.slice(0, at).some((b) => !precedes(a, b) && !precedes(b, a) && !isSame(vm, a, b)));
}

/** Puts the values in every order, if some that differ tie and a blind walk since `before` has gathered them. */
export const openTies: Operation = {
  run(vm: Vm, values: PyValue, before: number) {
    const items = values instanceof PyList ? values.items : isTuple(values) ? values : [];
    if (vm.blindWalks <= before || !items.some(mayTie) || !hasTie(vm, items)) return values;
    const rest = [...items];
    const explain = (choice: number): string =>
      `the query next comes to ${show(rest[choice], (name) => vm.describe(name))}`;
    return new PyList(items.map(() => rest.splice(vm.choose(rest.length, explain), 1)[0]));
  },
};
