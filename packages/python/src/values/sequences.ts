import { LIMITS } from "@allways/syntax";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { Unsupported } from "../model/module.ts";
import { type Ordering, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES, typeName, typeOf } from "../model/types.ts";
import { order, orderNumbers, sameOrEqual } from "../operations/comparison.ts";
import { repr } from "../text/repr.ts";
import { asInteger } from "./numbers.ts";
import { Reading } from "./reading.ts";

/** The positions that a slice picks from a sequence. */
export interface Stride {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  readonly count: number;
}

export class PySlice extends PyObject {
  constructor(
    readonly start: PyValue,
    readonly stop: PyValue,
    readonly step: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.slice;
  }

  over(host: Host, size: number): Stride {
    const step = this.step === null ? 1 : asInteger(host, this.step);
    if (step === 0) raise("ValueError", "slice step cannot be zero");
    const [least, most] = step > 0 ? [0, size] : [-1, size - 1];
    const clamp = (bound: PyValue, absent: number): number => {
      if (bound === null) return absent;
      const index = asInteger(host, bound);
      return index < 0 ? Math.max(index + size, least) : Math.min(index, most);
    };
    const start = clamp(this.start, step > 0 ? least : most);
    const stop = clamp(this.stop, step > 0 ? most : least);
    return { start, stop, step, count: Math.max(0, Math.ceil((stop - start) / step)) };
  }

  pick<T>(host: Host, items: ArrayLike<T>): T[] {
    const { start, step, count } = this.over(host, items.length);
    host.work(count);
    const picked: T[] = [];
    for (let index = 0; index < count; index++) picked.push(items[start + index * step]);
    return picked;
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "start" || name === "stop" || name === "step" ? this[name] : undefined;
  }

  override equals(host: Host, other: PyValue): boolean {
    return (
      other instanceof PySlice &&
      equalItems(host, [this.start, this.stop, this.step], [other.start, other.stop, other.step])
    );
  }

  override hash(): undefined {
    return undefined;
  }

  override repr(host: Host): string {
    return `slice${repr(host, [this.start, this.stop, this.step])}`;
  }
}

export function checkSize(host: Host, size: number): void {
  if (size > LIMITS.collectionSize)
    host.limit(`A collection or string would have more than ${LIMITS.collectionSize} elements.`);
}

/** Accounts for making a collection of this size in one go. */
export function reserve(host: Host, size: number): void {
  checkSize(host, size);
  host.work(size >> 2);
}

export function isIndex(value: PyValue): boolean {
  return typeOf(value).inherits(TYPES.int) || value instanceof PyInstance || value instanceof Unsupported;
}

/** The position that `key` names. `noun` is the sequence's word in error messages. */
export function position(host: Host, key: PyValue, size: number, noun: string, use = "index"): number {
  if (typeof key !== "number" && !isIndex(key)) {
    raise("TypeError", `${noun} indices must be integers or slices, not ${typeName(key)}`);
  }
  const index = asInteger(host, key);
  if (index < -size || index >= size) raise("IndexError", `${noun} ${use} out of range`);
  return index < 0 ? index + size : index;
}

export function repeated(host: Host, items: Tuple, times: PyValue): PyValue[] {
  const size = items.length * Math.max(0, asInteger(host, times));
  reserve(host, size);
  return Array.from({ length: size }, (_, index) => items[index % items.length]);
}

export function concatenated(host: Host, first: Tuple, second: Tuple): PyValue[] {
  reserve(host, first.length + second.length);
  return first.concat(second);
}

export function indexOfItem(host: Host, items: Tuple, item: PyValue, start = 0, stop = Infinity): number {
  host.work(items.length >> 2);
  for (let index = start; index < items.length && index < stop; index++) {
    if (sameOrEqual(host, items[index], item)) return index;
  }
  return -1;
}

export function equalItems(host: Host, a: Tuple, b: Tuple): boolean {
  if (a.length !== b.length) return false;
  host.work(a.length);
  // Readings come last, since a difference in any other item saves a guess.
  let hasReading = false;
  // A comparison may run code that changes either list.
  for (let index = 0; index < a.length && index < b.length; index++) {
    if (a[index] instanceof Reading) hasReading = true;
    else if (!sameOrEqual(host, a[index], b[index]))
      return Math.max(a.length, b.length) <= index && a.length === b.length;
  }
  if (a.length !== b.length) return false;
  return !hasReading || a.every((item, index) => !(item instanceof Reading) || sameOrEqual(host, item, b[index]));
}

export function orderItems(host: Host, operator: Ordering, a: Tuple, b: Tuple): boolean {
  const shared = (): number => Math.min(a.length, b.length);
  host.work(shared());
  for (let index = 0; index < shared(); index++) {
    if (!sameOrEqual(host, a[index], b[index]) && index < shared()) return order(host, operator, a[index], b[index]);
  }
  return orderNumbers(operator, a.length, b.length);
}

const SURROGATE = /[\ud800-\udfff]/;

/** A string by code points, as Python counts them. */
export function characters(text: string): ArrayLike<string> & Iterable<string> {
  return SURROGATE.test(text) ? Array.from(text) : text;
}
