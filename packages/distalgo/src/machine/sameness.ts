// When one value can stand for another.
import { Name } from "@allways/kernel";
import {
  equals,
  FrozenDict,
  FrozenList,
  FrozenSet,
  type Host,
  isImmutable,
  isTuple,
  PyDict,
  PyFloat,
  PyInstance,
  PyList,
  PyObject,
  PySet,
  type PyValue,
  Reading,
  StandIn,
  Unknown,
  ValueInstance,
} from "@allways/python";

/** Equal in content. It is stricter than `==`, which would take `True` for `1` and ask the program's own classes. */
export function isSame(host: Host, a: PyValue, b: PyValue): boolean {
  if (a === b) return true;
  if (isTuple(a)) {
    if (!isTuple(b) || a.length !== b.length) return false;
    for (let index = 0; index < a.length; index++) if (!isSame(host, a[index], b[index])) return false;
    return true;
  }
  if (!(a instanceof PyObject) || a.constructor !== b?.constructor) return false;
  // Two readings of a clock look alike, but may differ.
  if (a instanceof Reading || a instanceof StandIn || a instanceof Unknown) return false;
  if (a instanceof PyFloat) return Object.is(a.value, (b as PyFloat).value) && !Number.isNaN(a.value);
  if (a instanceof PyDict) return isSame(host, [a.keys, a.values], [(b as PyDict).keys, (b as PyDict).values]);
  if (a instanceof PyList) return isSame(host, a.items, (b as PyList).items);
  if (a instanceof PySet) {
    const { items } = b as PySet;
    if (a.items.length !== items.length) return false;
    host.work(items.length);
    // Two copies of a set mostly store their members alike.
    return a.items.every((item, at) => isSame(host, item, items[at]) || items.some((each) => isSame(host, item, each)));
  }
  if (!(a instanceof PyInstance)) return equals(host, a, b);
  const parts = (instance: PyInstance): PyValue => [instance.type, instance.wrapped ?? null, ...instance.attributes];
  host.work(a.attributes.size);
  return isSame(host, parts(a), parts(b as PyInstance));
}

/** Whether a frozen value holds, at no depth, an object that can change or be told from a copy of it. */
export function isDeeplyPlain(value: PyValue | undefined): boolean {
  if (typeof value !== "object" || value === null || value instanceof Name) return true;
  if (isTuple(value)) return value.every(isDeeplyPlain);
  if (value instanceof FrozenSet || value instanceof FrozenList) return isDeeplyPlain(value.items);
  if (value instanceof FrozenDict) return isDeeplyPlain(value.keys) && isDeeplyPlain(value.values);
  if (value instanceof ValueInstance) return isDeeplyPlain([value.wrapped ?? null, ...value.attributes.values()]);
  return isImmutable(value);
}
