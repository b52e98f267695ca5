// A query walks a set, or a history, in any one order. These catch the values that would show that order after all.

import {
  addsExactly,
  compare,
  equals,
  isTuple,
  PyFloat,
  PyInstance,
  type PyIterator,
  PyList,
  PySet,
  type PyValue,
  show,
  type Tuple,
  truth,
  unless,
} from "@allways/python";
import type { Operation } from "../code/instruction.ts";
import { isSame } from "./history.ts";
import type { Frame } from "./state.ts";
import { AnyOrder, Cursor } from "./values.ts";
import type { Vm } from "./vm.ts";

export const countBlindWalks: Operation = { run: (vm: Vm) => vm.blindWalks };

/** Puts the values in every order, if a blind walk since `before` has gathered them and their order `matters`. */
function opening(matters: (vm: Vm, items: Tuple) => boolean): Operation {
  return {
    run(vm: Vm, values: PyValue, before: number) {
      const items = values instanceof PyList ? values.items : isTuple(values) ? values : [];
      if (vm.blindWalks <= before || !matters(vm, items)) return values;
      const rest = [...items];
      const explain = (choice: number): string => `the query next comes to ${text(vm, rest[choice])}`;
      return new PyList(items.map(() => rest.splice(vm.choose(rest.length, explain), 1)[0]));
    },
  };
}

function text(vm: Vm, value: PyValue): string {
  return show(value, (name) => vm.describe(name));
}

/** Sets are ordered only in part, objects as their class likes, and `1`, `1.0` and `True` not at all. */
function mayTie(value: PyValue): boolean {
  if (isTuple(value) || value instanceof PyList) return (isTuple(value) ? value : value.items).some(mayTie);
  return (
    typeof value === "boolean" || value instanceof PyFloat || value instanceof PyInstance || value instanceof PySet
  );
}

function hasPair(vm: Vm, items: Tuple, ties: (a: PyValue, b: PyValue) => boolean): boolean {
  return items.some(mayTie) && items.some((a, at) => items.slice(0, at).some((b) => ties(a, b) && !isSame(vm, a, b)));
}

/** For `min`, `max` and `sorted`, which put the first of equals first. */
export const openTies: Operation = opening((vm, items) => {
  const precedes = (a: PyValue, b: PyValue): boolean =>
    unless("TypeError", () => truth(vm, compare(vm, "<", a, b))) ?? true;
  return hasPair(vm, items, (a, b) => !precedes(a, b) && !precedes(b, a));
});

/** For `set`, which keeps the first of equals. */
export const openRepeats: Operation = opening((vm, items) => hasPair(vm, items, (a, b) => equals(vm, a, b)));

/** Floats are rounded at each step, and operands that are not numbers need not commute. */
function folding(isExact: (value: PyValue) => boolean): Operation {
  return opening((vm, items) => {
    if (items.every(isExact) || items.every((item) => isSame(vm, item, items[0]))) return false;
    return items.length > 2 || !items.every((item) => item instanceof PyFloat || isExact(item));
  });
}

export const openTerms: Operation = folding(addsExactly);
export const openFactors: Operation = folding((value) => addsExactly(value) && !(value instanceof PyFloat));

export function isBlindWalk(held: PyValue | undefined): held is AnyOrder | Cursor {
  return (held instanceof AnyOrder || held instanceof Cursor) && held.isBlind;
}

function blindWalks({ process }: Vm): (AnyOrder | Cursor)[] {
  return process.frames.flatMap(({ registers }) => registers.filter(isBlindWalk));
}

/**
 * Whether an exception here leaves a quantifier that another order might have ended first. A set may come in any order,
 * but a history has one, which the search must then keep.
 */
export function raisesInQuery({ unit }: Vm, { code, pc, registers }: Frame): boolean {
  const walks = code.loops
    .flatMap(({ quantifier, head, end }) => (quantifier && head <= pc && pc < end ? quantifier.iterators : []))
    .map((register) => registers[register])
    .filter(isBlindWalk)
    .filter((walk) => walk instanceof AnyOrder || walk.entries.length > 1);
  unit.hasMissedOrder ||= walks.some((walk) => walk instanceof Cursor);
  return walks.length > 0;
}

/** A set that is being gathered already has a member equal to `value`. In another order it would have kept `value`. */
export function keepEither(vm: Vm, set: PySet, value: PyValue): void {
  const held = set.memberLike(vm, value) as PyValue;
  if (isSame(vm, held, value) || blindWalks(vm).length === 0) return;
  if (vm.choose(2, (choice) => `the query first comes to ${text(vm, choice === 0 ? held : value)}`) === 0) return;
  set.delete(vm, held);
  set.add(vm, value);
}

/** What one turn of a walk takes from an older iterator, the later turns don't get. */
export function noteUse(vm: Vm, iterator: PyIterator): void {
  for (const walk of blindWalks(vm)) {
    const hasMore = walk instanceof AnyOrder ? walk.rest.length > 0 : walk.position < walk.entries.length;
    if (hasMore && walk.serial > iterator.serial)
      vm.approximates("the turns of a query shared an iterator, and were tried in one order", false);
  }
}
