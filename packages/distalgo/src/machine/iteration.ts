import type { Name } from "@allways/kernel";
import { elements, iterate, PySet, type PyValue, show, type Tuple } from "@allways/python";
import { type HistorySite, type Loop, Order, type Quantifier } from "../code/instruction.ts";
import { hasOtherTag, tagOf } from "../code/pattern.ts";
import { isBlindWalk } from "./blind-walks.ts";
import { canSetUpAtOnce } from "./creation.ts";
import { matches } from "./match.ts";
import type { Frame, Slots } from "./state.ts";
import { AnyOrder, Cursor, SizeGuard } from "./values.ts";
import type { Vm } from "./vm.ts";

/** The witnesses of a query that binds nothing which is used later. */
const NO_BINDINGS: Tuple = [[]];

/** The iterator of a loop. Over a history, `collection` is its owner if a property reads it. */
export function startLoop(vm: Vm, loop: Loop, collection: PyValue): PyValue {
  if (loop.history) {
    const holder = collection === null ? vm.process : vm.audience?.viewOf(collection as Name);
    const history = (holder ?? vm.unsupported("reading another process's history"))[loop.history.history];
    if (!loop.history.needsOrder) vm.blindWalks++;
    return new Cursor(history?.entries, 0, !loop.history.needsOrder);
  }
  if (!(collection instanceof PySet)) return iterate(vm, loop.isSnapshot ? [...elements(vm, collection)] : collection);
  const { order } = loop;
  const picksWitness = vm.setOrder === "sorted" && loop.quantifier?.witness?.length;
  if (
    (order === Order.Blind && !picksWitness) ||
    (order === Order.Setups && collection.items.every((item) => canSetUpAtOnce(vm, item)))
  ) {
    vm.blindWalks++;
    return new AnyOrder([...collection.items], true);
  }
  if (vm.setOrder === "sorted") return iterate(vm, loop.isSnapshot ? [...collection.inOrder(vm)] : collection);
  if (order === Order.Kept && !loop.isSnapshot) return iterate(vm, collection);
  const walk = new AnyOrder([...collection.items]);
  return loop.mayResize && !loop.isSnapshot ? new SizeGuard(walk, collection, collection.items.length) : walk;
}

export function nextEntry(vm: Vm, cursor: Cursor | null, { pattern }: HistorySite, registers: Slots): boolean {
  if (cursor === null) return false;
  const { entries } = cursor;
  const first = cursor.position;
  let position = first;
  let isFound = false;
  const tag = tagOf(pattern);
  while (!isFound && position < entries.length) {
    const entry = entries[position++];
    isFound = !hasOtherTag(entry[0], tag) && matches(vm, pattern, entry, registers);
  }
  cursor.position = position;
  vm.budget -= position - first;
  return isFound;
}

/**
 * Adds the current bindings to the witnesses, and ends each loop that has an order, since there the first one wins.
 * A loop without order goes on, for any of its elements might have come first.
 */
export function addWitness(vm: Vm, frame: Frame, quantifier: Quantifier, found: Tuple | null): Tuple {
  const { registers } = frame;
  const { witness, iterators, mayRaise } = quantifier;
  if (found === null) vm.witnesses?.set(quantifier, [...registers]);
  const isOneEnough = witness === undefined || (witness.length === 0 && !mayRaise);
  for (const register of iterators) {
    const iterator = registers[register];
    // While modules load, nothing tells yet whether the witness is read.
    if (witness === undefined && quantifier.bindsOutside && iterator instanceof AnyOrder && iterator.rest.length > 0)
      vm.approximates("a query at the top level of a module took one witness only; ask it in main", false);
    if (isOneEnough || !isBlindWalk(iterator)) registers[register] = null;
  }
  if (!witness?.length) return NO_BINDINGS;
  const values = witness.map((register) => registers[register]) as Tuple;
  return found?.some((old) => isIdentical(old as Tuple, values)) ? found : [...(found ?? []), values];
}

function isIdentical(a: Tuple, b: Tuple): boolean {
  return a.every((item, index) => item === b[index]);
}

export function pickWitness(
  vm: Vm,
  { code, registers }: Frame,
  { witness = [] }: Quantifier,
  found: readonly Tuple[],
): void {
  if (witness.length === 0) return;
  const explain = (choice: number): string => {
    const named = witness.map(
      (register, index) =>
        `${code.names[register]} = ${show(found[choice][index] ?? null, (name) => vm.describe(name))}`,
    );
    return `the query's witness is ${named.join(", ")}`;
  };
  const values = found[vm.choose(found.length, explain)];
  for (const [index, register] of witness.entries()) registers[register] = values[index];
}
