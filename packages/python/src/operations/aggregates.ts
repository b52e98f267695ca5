import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { probe } from "../model/probe.ts";
import { described } from "../text/show.ts";
import { intOf, numberOf, PyFloat } from "../values/numbers.ts";
import { extremeReading, Reading } from "../values/reading.ts";
import { PySet } from "../values/set.ts";
import { binary } from "./arithmetic.ts";
import { call } from "./calling.ts";
import { order } from "./comparison.ts";
import { elements, forEach, observesOrder, toArray } from "./iteration.ts";
import { stableSort } from "./sorting.ts";

/*
 * Over a set, each of these first probes whether all orders give the same result. If they may not, or if a key or a
 * comparison has an effect or raises, the set chooses its order and the work is done as Python does it.
 */

type Precedes = (a: number, b: number) => boolean;

function keysOf(host: Host, items: Tuple, key: PyValue): Tuple {
  host.work(items.length);
  return key === null ? items : items.map((item) => call(host, key, [item]));
}

function overAllOrders<T>(action: () => T | undefined): T | undefined {
  return probe(() => unless("BaseException", action));
}

/** Whether both are numbers, strings, ids or tuples of such, alike in each position, so that `<` orders them totally. */
function haveSameForm(a: PyValue, b: PyValue): boolean {
  if (typeof a === "number" && typeof b === "number") return true;
  if (isTuple(a)) {
    if (!isTuple(b) || a.length !== b.length) return false;
    for (let index = 0; index < a.length; index++) if (!haveSameForm(a[index], b[index])) return false;
    return true;
  }
  if (typeof a === "string") return typeof b === "string";
  if (a instanceof Name) return b instanceof Name;
  return !Number.isNaN(numberOf(a) ?? Number.NaN) && !Number.isNaN(numberOf(b) ?? Number.NaN);
}

function areTotallyOrdered(keys: Tuple): boolean {
  for (const key of keys) if (!haveSameForm(key, keys[0])) return false;
  return true;
}

/** The elements, if no order of theirs can matter: the common case, in which there is nothing to probe. */
function plainElements(iterable: PyValue, key: PyValue): Tuple | undefined {
  return key === null && iterable instanceof PySet && areTotallyOrdered(iterable.items) ? iterable.items : undefined;
}

/** The members of the set of which whichever comes first wins, if that is all that the order decides. */
function winners(host: Host, items: Tuple, key: PyValue, operator: "<" | ">"): Tuple | undefined {
  const keys = keysOf(host, items, key);
  const beats: Precedes = (a, b) => order(host, operator, keys[a], keys[b]);
  const positions = [...items.keys()];
  if (areTotallyOrdered(keys)) {
    const best = positions.reduce((best, next) => (beats(next, best) ? next : best));
    return items.filter((_, at) => at === best || !beats(best, at));
  }
  host.work(items.length ** 2);
  const wins = positions.map((a) => positions.map((b) => a !== b && beats(a, b)));
  const isUnbeaten = positions.map((b) => !wins.some((row) => row[b]));
  const beatsTheRest = (a: number): boolean => wins[a].every((won, b) => won || isUnbeaten[b]);
  const found = positions.filter((at) => isUnbeaten[at]);
  return found.length > 0 && found.every(beatsTheRest) ? found.map((at) => items[at]) : undefined;
}

/** The least or greatest element, or the first of several. */
export function extreme(
  host: Host,
  which: "min" | "max",
  iterable: PyValue,
  key: PyValue = null,
  fallback?: PyValue,
): PyValue {
  const operator = which === "min" ? "<" : ">";
  const plain = plainElements(iterable, key);
  if (!plain && observesOrder(iterable)) {
    const set = iterable as PySet;
    const found = overAllOrders(() => winners(host, [...set.items], key, operator));
    if (found?.length === 1) return found[0];
    if (found && host.setOrder === "any")
      return set.firstOf(host, found, (member) => `of the set's members that tie, ${described(host, member)} is first`);
  }
  let best: PyValue | undefined;
  let bestKey: PyValue = null;
  forEach(host, plain ?? iterable, (item) => {
    const itemKey = key === null ? item : call(host, key, [item]);
    const reading = key === null && best !== undefined && extremeReading(which, best, item);
    if (reading) best = reading;
    else if (best === undefined || order(host, operator, itemKey, bestKey)) [best, bestKey] = [item, itemKey];
  });
  if (best !== undefined) return best;
  return fallback === undefined ? raise("ValueError", `${which}() arg is an empty sequence`) : fallback;
}

/** Sorts, or with `mustBeUnique` gives `undefined` if another order of the items might sort differently. */
function sort(
  host: Host,
  items: Tuple,
  key: PyValue,
  isReversed: boolean,
  mustBeUnique: boolean,
): PyValue[] | undefined {
  if (key === null && items.length > 1 && items.every((item) => item instanceof Reading)) {
    const any = items.reduce((a, b) => a.or(b));
    return items.map(() => any);
  }
  const keys = keysOf(host, items, key);
  const precedes: Precedes = (a, b) => {
    host.work(1);
    return order(host, "<", keys[a], keys[b]);
  };
  // To reverse before and after keeps equals in their order.
  const sorted = stableSort(isReversed ? [...items.keys()].reverse() : [...items.keys()], precedes);
  if (mustBeUnique) {
    const isStrict = areTotallyOrdered(keys)
      ? sorted.every((b, at) => at === 0 || precedes(sorted[at - 1], b))
      : sorted.every((b, at) => sorted.slice(0, at).every((a) => precedes(a, b) && !precedes(b, a)));
    if (!isStrict) return undefined;
  }
  return (isReversed ? sorted.reverse() : sorted).map((position) => items[position]);
}

export function sortedItems(host: Host, iterable: PyValue, key: PyValue = null, isReversed = false): PyValue[] {
  const plain = plainElements(iterable, key);
  if (plain) {
    host.work(plain.length * 4);
    return stableSort([...plain], (a, b) => order(host, isReversed ? ">" : "<", a, b));
  }
  const unique = observesOrder(iterable)
    ? overAllOrders(() => sort(host, [...elements(host, iterable)], key, isReversed, true))
    : undefined;
  return unique ?? (sort(host, toArray(host, iterable), key, isReversed, false) as PyValue[]);
}

/** Whether sums of such terms are exact, so that their order can't matter. */
export function addsExactly(value: PyValue): boolean {
  if (value instanceof PyFloat) return Math.abs(value.value) < 2 ** 20 && Number.isInteger(value.value * 2 ** 12);
  return value instanceof Reading || intOf(value) !== undefined;
}

export function sumOf(host: Host, iterable: PyValue, start: PyValue = 0): PyValue {
  const isBlind = observesOrder(iterable) && addsExactly(start) && elements(host, iterable).every(addsExactly);
  let total = start;
  forEach(host, isBlind ? elements(host, iterable) : iterable, (item) => {
    total = binary(host, "+", total, item);
  });
  return total;
}
