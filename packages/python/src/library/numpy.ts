// Drivers use a little of NumPy to choose their parameters. That part is exact, and the rest gives unknown values.

import type { Host } from "../host.ts";
import { Partial } from "../model/callables.ts";
import { PyModule } from "../model/module.ts";
import { isTuple, type Keywords, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { callMethod } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import { getItem } from "../operations/items.ts";
import { toArray } from "../operations/iteration.ts";
import { settle } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { numberOf, PyFloat } from "../values/numbers.ts";
import { PyRange } from "../values/range.ts";
import { PySlice, reserve } from "../values/sequences.ts";
import { Unknown } from "../values/unknown.ts";

const unknown = (): Unknown => new Unknown("numpy()");
const CHANGES_ARRAY = /^(fill|itemset|partition|put|resize|sort)$/;

/** What `linspace` and `arange` give. It can be walked, measured and indexed; what is computed from it is unknown. */
export class NumberArray extends PyObject {
  constructor(readonly items: Tuple) {
    super();
  }

  get type(): PyClass {
    return TYPES.ndarray;
  }

  override length(): number {
    return this.items.length;
  }

  override elements(): Tuple {
    return this.items;
  }

  override contains(): never {
    return unknown().steer();
  }

  override getItem(host: Host, key: PyValue): PyValue {
    if (key instanceof PySlice) return new NumberArray(key.pick(host, this.items));
    return typeof settle(host, key) === "number" ? getItem(host, this.items, key) : unknown();
  }

  override getAttribute(_host: Host, name: string): PyValue {
    if (CHANGES_ARRAY.test(name)) unknown().steer();
    return name === "tolist" ? new Partial(TYPES.list, [this.items]) : name === "size" ? this.items.length : unknown();
  }

  override binary(): PyValue {
    return unknown();
  }

  override unary(): PyValue {
    return unknown();
  }

  override repr(host: Host): string {
    return unknown().repr(host);
  }
}

for (const operation of ["truth", "equals", "order", "hash", "setItem", "inPlace"] as const)
  NumberArray.prototype[operation] = NumberArray.prototype.contains;

function progression(host: Host, count: number, at: (index: number) => PyValue): NumberArray {
  reserve(host, count);
  return new NumberArray(Array.from({ length: count }, (_, index) => at(index)));
}

function linspace(host: Host, [start, stop, count = 50]: readonly number[]): PyValue | undefined {
  if (stop === undefined || !Number.isInteger(count) || count < 0) return undefined;
  const step = count > 1 ? (stop - start) / (count - 1) : 0;
  return progression(
    host,
    count,
    (index) => new PyFloat(index > 0 && index === count - 1 ? stop : index * step + start),
  );
}

function arange(host: Host, bounds: readonly number[], isWhole: boolean): PyValue | undefined {
  const [start, stop, step = 1] = bounds.length === 1 ? [0, bounds[0]] : bounds;
  const count = Math.max(0, Math.ceil((stop - start) / step));
  // NumPy takes the distance between the first two elements for its step.
  const at = (index: number): number => start + index * (start + step - start);
  return Number.isFinite(count)
    ? progression(host, count, (index) => (isWhole ? at(index) + 0 : new PyFloat(at(index))))
    : undefined;
}

/** NumPy's draws of one value: the function of `random` that does the same, and how many arguments both take. */
const DRAWS = new Map<string, readonly [string, readonly number[]]>([
  ["random.rand", ["random", [0]]],
  ["random.random", ["random", [0]]],
  ["random.uniform", ["uniform", [2]]],
  ["random.randint", ["randrange", [1, 2]]],
]);

/** `numpy.random.choice`, among integers or strings. */
function choice(host: Host, args: Tuple, keywords?: Keywords): PyValue | undefined {
  const [from, size = null, replaces = true, shares = null] = ["a", "size", "replace", "p"]
    .map((name, position) => args[position] ?? keywords?.get(name))
    .map((value) => value && settle(host, value));
  const pool = typeof from === "number" ? TYPES.range.call(host, [from]) : from;
  const isSequence = pool instanceof PyList || pool instanceof NumberArray || pool instanceof PyRange || isTuple(pool);
  const items = isSequence ? toArray(host, pool) : [];
  const isPlain = items.length > 0 && ["number", "string"].some((kind) => items.every((item) => typeof item === kind));
  if (!isPlain || (size !== null && typeof size !== "number") || (shares !== null && replaces !== true))
    return undefined;
  const random = new PyModule("random");
  const drawn = truth(host, replaces)
    ? callMethod(host, random, "choices", [items, shares], new Map([["k", size ?? 1]]))
    : callMethod(host, random, "sample", [items, size ?? 1]);
  return size === null ? getItem(host, drawn, 0) : new NumberArray(toArray(host, drawn));
}

/** The result of `numpy.name(…)`, if we know it. */
export function callNumpy(host: Host, name: string, args: Tuple, keywords?: Keywords): PyValue | undefined {
  if (name === "random.choice") return choice(host, args, keywords);
  const count = name === "linspace" && args.length === 2 ? keywords?.get("num") : undefined;
  const [draw, arities] = DRAWS.get(name) ?? [];
  if ((keywords?.size ?? 0) > Number(count !== undefined) || args.length > 3) return undefined;
  if (name !== "linspace" && name !== "arange" && !arities?.includes(args.length)) return undefined;
  const values = (count === undefined ? args : [...args, count]).map((arg) => settle(host, arg));
  const numbers = values.map(numberOf);
  if (!numbers.every((number) => typeof number === "number")) return undefined;
  if (draw) return callMethod(host, new PyModule("random"), draw, values);
  return name === "linspace"
    ? linspace(host, numbers)
    : arange(host, numbers, !values.some((value) => value instanceof PyFloat));
}
