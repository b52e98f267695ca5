import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { PyInstance } from "../model/instance.ts";
import { type Int, isTuple, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { PyClass, typeName } from "../model/types.ts";
import { PyBytes } from "../values/bytes.ts";
import { PyDict } from "../values/dict.ts";
import { Draw } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { numberOf } from "../values/numbers.ts";
import { PySet } from "../values/set.ts";
import { Unknown } from "../values/unknown.ts";
import { compareStrings } from "./comparison.ts";

type SortKey = null | Int | string | Name | readonly SortKey[];

/** Objects can hold each other in cycles, so the order looks only this far into them. */
const DEEPEST_OBJECT = 4;

function sortKey(host: Host | undefined, value: PyValue, depth: number): SortKey {
  const keysOf = (items: Tuple, below = depth + 1): SortKey[] =>
    below > DEEPEST_OBJECT ? [] : items.map((item) => sortKey(host, item, below));
  const number = numberOf(host && value instanceof Draw ? value.settle(host) : value);
  if (number !== undefined) return number;
  if (value === null || typeof value === "string" || value instanceof Name) return value;
  if (isTuple(value)) return ["", ...keysOf(value, depth)];
  if (value instanceof Unknown) return [value.origin];
  const kind = typeName(value);
  if (value instanceof PyList) return [kind, ...keysOf(value.items)];
  if (value instanceof PySet) return [kind, ...keysOf(value.items).sort((a, b) => compareKeys(host, a, b))];
  if (value instanceof PyDict) return [kind, ...keysOf(value.entries())];
  if (value instanceof PyInstance) return [kind, ...keysOf([value.wrapped ?? null, ...value.attributes.values()])];
  if (value instanceof PyObject && value.sortKey) return [kind, value.sortKey()];
  return [kind, value instanceof PyBytes ? value.data : value instanceof PyClass ? value.key : null];
}

function rank(key: SortKey): number {
  if (key === null) return 0;
  if (typeof key === "object") return key instanceof Name ? 3 : 4;
  return typeof key === "string" ? 2 : 1;
}

function compareKeys(host: Host | undefined, a: SortKey, b: SortKey): number {
  if (a === b) return 0;
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (typeof a === "string") return compareStrings(a, b as string);
  if (typeof a !== "object") return a < (b as Int) ? -1 : a > (b as Int) ? 1 : 0;
  if (a instanceof Name) {
    host?.breaksSymmetry("a set of process ids is visited in sorted order", [a, b as Name]);
    return a.index - (b as Name).index;
  }
  const [first, second] = [a, b] as SortKey[][];
  for (let index = 0; index < Math.min(first.length, second.length); index++) {
    const difference = compareKeys(host, first[index], second[index]);
    if (difference !== 0) return difference;
  }
  return first.length - second.length;
}

/** Any values in an order that depends on their content alone. Pass the host if the program can see the order. */
export function canonicalOrder(host: Host | undefined, items: Tuple): PyValue[] {
  host?.work(items.length * 8);
  return items
    .map((item) => ({ item, key: sortKey(host, item, 0) }))
    .sort((a, b) => compareKeys(host, a.key, b.key))
    .map(({ item }) => item);
}
