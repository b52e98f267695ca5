import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { intOf, PyFloat } from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import type { PySet } from "../values/set.ts";
import { binary } from "./arithmetic.ts";
import { call } from "./calling.ts";
import { equals, order } from "./comparison.ts";
import { elements, observesOrder, toArray } from "./iteration.ts";

/*
 * Over a set, each of these first works in whatever order the members happen to be stored, and makes the set choose
 * its order only if the result could depend on it.
 */

function keysOf(host: Host, items: Tuple, key: PyValue): Tuple {
  host.work(items.length);
  return key === null ? items : items.map((item) => call(host, key, [item]));
}

/** The least or greatest element, or the first of several. */
export function extreme(
  host: Host,
  which: "min" | "max",
  iterable: PyValue,
  key: PyValue = null,
  fallback?: PyValue,
): PyValue {
  const items = elements(host, iterable).slice();
  if (items.length === 0)
    return fallback === undefined ? raise("ValueError", `${which}() arg is an empty sequence`) : fallback;
  if (key === null && items.length > 1 && items.some((item) => item instanceof Reading)) return new Reading();
  const keys = keysOf(host, items, key);
  const beats = (a: number, b: number): boolean => order(host, which === "min" ? "<" : ">", keys[a], keys[b]);
  const winner = (positions: readonly number[]): number =>
    positions.reduce((best, next) => (beats(next, best) ? next : best));
  const positions = [...items.keys()];
  const best = winner(positions);
  if (!observesOrder(iterable)) return items[best];
  const rivals = positions.filter((position) => position === best || !beats(best, position));
  if (rivals.length === 1) return items[best];
  const set = iterable as PySet;
  if (!rivals.every((rival) => equals(host, keys[rival], keys[best]))) {
    return items[winner(set.inOrder(host).map((item) => items.indexOf(item)))];
  }
  for (let position = 0; ; position++) {
    const item = set.at(host, position);
    if (rivals.includes(items.indexOf(item))) return item;
  }
}

/** A stable sort that uses `<` alone. */
export function sortedItems(host: Host, iterable: PyValue, key: PyValue = null, isReversed = false): PyValue[] {
  const items = elements(host, iterable).slice();
  if (key === null && items.length > 1 && items.every((item) => item instanceof Reading))
    return items.map(() => new Reading());
  const keys = keysOf(host, items, key);
  const precedes = (a: number, b: number): boolean => {
    host.work(1);
    return isReversed ? order(host, "<", keys[b], keys[a]) : order(host, "<", keys[a], keys[b]);
  };
  let positions = mergeSort([...items.keys()], precedes);
  const sorted = positions;
  if (
    observesOrder(iterable) &&
    sorted.some((position, index) => index > 0 && !precedes(sorted[index - 1], position))
  ) {
    positions = mergeSort(
      toArray(host, iterable).map((item) => items.indexOf(item)),
      precedes,
    );
  }
  return positions.map((position) => items[position]);
}

/** JavaScript's own sort leaves open which pairs it compares, and a comparison may make a choice or fail. */
function mergeSort(items: number[], precedes: (a: number, b: number) => boolean): number[] {
  if (items.length < 2) return items;
  const left = mergeSort(items.slice(0, items.length >> 1), precedes);
  const right = mergeSort(items.slice(items.length >> 1), precedes);
  const merged: number[] = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length) merged.push(precedes(right[j], left[i]) ? right[j++] : left[i++]);
  return merged.concat(left.slice(i), right.slice(j));
}

/** Whether sums of such terms are exact, so that their order can't matter. */
export function addsExactly(value: PyValue): boolean {
  if (value instanceof PyFloat) return Math.abs(value.value) < 2 ** 20 && Number.isInteger(value.value * 2 ** 12);
  return value instanceof Reading || intOf(value) !== undefined;
}

export function sumOf(host: Host, iterable: PyValue, start: PyValue = 0): PyValue {
  const unordered = elements(host, iterable);
  const isBlind = !observesOrder(iterable) || (addsExactly(start) && unordered.every(addsExactly));
  host.work(unordered.length);
  return (isBlind ? unordered : toArray(host, iterable)).reduce<PyValue>(
    (total, item) => binary(host, "+", total, item),
    start,
  );
}
