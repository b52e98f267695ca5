import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import { isTuple, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { SequenceIterator } from "../values/iterators.ts";
import { PyList } from "../values/list.ts";
import { PyRange } from "../values/range.ts";
import { checkSize } from "../values/sequences.ts";
import { PySet } from "../values/set.ts";
import { Unknown } from "../values/unknown.ts";
import { notACollection } from "./items.ts";

function isIterable(value: PyValue): boolean {
  return (
    isTuple(value) ||
    typeof value === "string" ||
    (value instanceof PyObject && Boolean(value.iterate ?? value.elements))
  );
}

export function iterate(host: Host, value: PyValue): PyIterator {
  if (value instanceof PyObject && value.iterate) return value.iterate(host);
  return new SequenceIterator(elements(host, value), 0, 1);
}

/** Whether iterating this would make a choice. */
export function observesOrder(value: PyValue): boolean {
  return value instanceof PySet && value.isOpen;
}

/** For a loop whose result can't depend on the order. It walks a snapshot of a set, and chooses nothing. */
export function iterateBlind(host: Host, value: PyValue): PyIterator {
  return value instanceof PySet ? new SequenceIterator([...value.items], 0, 1) : iterate(host, value);
}

/** The elements of an iterable, with those of a set in no order. The caller must not change or keep the array. */
export function elements(host: Host, value: PyValue): Tuple {
  if (isTuple(value)) return value;
  if (typeof value === "string") return Array.from(value);
  if (value instanceof PyObject && value.elements) return value.elements(host);
  if (!(value instanceof PyObject && value.iterate)) return notACollection(host, value, "'%' object is not iterable");
  if (value instanceof PyRange) checkSize(host, value.length(host));
  const iterator = value.iterate(host);
  const items: PyValue[] = [];
  for (let item = iterator.next(host); item !== undefined; item = iterator.next(host))
    checkSize(host, items.push(item));
  host.work(items.length);
  return items;
}

/** A new array of the elements, in the order of iteration. */
export function toArray(host: Host, value: PyValue): PyValue[] {
  const items = value instanceof PySet ? value.inOrder(host) : elements(host, value);
  host.work(items.length >> 2);
  return items.slice();
}

/** Visits the elements in order. An iterator is asked for each only once the one before has been visited. */
export function forEach(host: Host, iterable: PyValue, visit: (item: PyValue) => void): void {
  if (!(iterable instanceof PyIterator || iterable instanceof PyInstance) || unwrap(iterable) !== iterable) {
    if (isTuple(iterable)) host.work(iterable.length);
    for (const item of isTuple(iterable) ? iterable : toArray(host, iterable)) visit(item);
    return;
  }
  const iterator = iterate(host, iterable);
  for (let item = iterator.next(host); item !== undefined; item = iterator.next(host)) {
    host.work(1);
    visit(item);
  }
}

export function reversed(host: Host, value: PyValue): PyIterator {
  if (value instanceof PyObject && value.reversed) return value.reversed(host);
  if (value instanceof PySet || value instanceof PyIterator || !isIterable(value)) {
    raise("TypeError", `'${typeName(value)}' object is not reversible`);
  }
  return new SequenceIterator(toArray(host, value).reverse(), 0, 1);
}

/** The values for `count` targets. The target at `star`, if there is one, gets a list. */
export function unpack(host: Host, value: PyValue, count: number, star = -1): Tuple {
  if (star < 0 && isTuple(value) && value.length === count) return value;
  if (value instanceof Unknown) return Array.from({ length: count }, () => value.derived);
  if (!isIterable(value)) notACollection(host, value, "cannot unpack non-iterable % object");
  if (star >= 0) {
    const items = toArray(host, value);
    if (items.length < count - 1)
      raise("ValueError", `not enough values to unpack (expected at least ${count - 1}, got ${items.length})`);
    const rest = new PyList(items.splice(star, items.length - count + 1));
    return items.toSpliced(star, 0, rest);
  }
  const iterator = iterate(host, value);
  const items: PyValue[] = [];
  for (let item = iterator.next(host); item !== undefined; item = iterator.next(host)) {
    if (items.push(item) > count) raise("ValueError", `too many values to unpack (expected ${count})`);
  }
  if (items.length < count) raise("ValueError", `not enough values to unpack (expected ${count}, got ${items.length})`);
  return items;
}
