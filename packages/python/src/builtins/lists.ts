import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { sortedItems } from "../operations/aggregates.ts";
import { isAlike, sameOrEqual, truth } from "../operations/comparison.ts";
import { contains, deleteItem, getItem, length, setItem } from "../operations/items.ts";
import { elements, forEach, iterate, toArray } from "../operations/iteration.ts";
import { preview } from "../text/show.ts";
import type { Deque } from "../values/deque.ts";
import { PyList } from "../values/list.ts";
import { asInt, asInteger } from "../values/numbers.ts";
import { PyRange } from "../values/range.ts";
import { checkSize, indexOfItem, PySlice } from "../values/sequences.ts";

/** The special methods that programs call by name, mostly through `super()` or as a sort's key. */
export function collectionMethods(): Members {
  return {
    "__len__(self)": (host, self: PyValue) => length(host, self),
    "__iter__(self)": (host, self: PyValue) => iterate(host, self),
    "__contains__(self, item)": (host, self: PyValue, item: PyValue) => contains(host, self, item),
  };
}

export function itemMethods(): Members {
  return {
    ...collectionMethods(),
    "__getitem__(self, key)": (host, self: PyValue, key: PyValue) => getItem(host, self, key),
  };
}

/** Wraps a method that gives `None`. */
export function procedure<Args extends unknown[]>(
  action: (host: Host, ...args: Args) => unknown,
): (host: Host, ...args: Args) => null {
  return (host, ...args) => {
    action(host, ...args);
    return null;
  };
}

export function itemChangingMethods(): Members {
  return {
    "__setitem__(self, key, value)": procedure(setItem),
    "__delitem__(self, key)": procedure(deleteItem),
  };
}

function sequenceMethods(): Members {
  return {
    ...itemMethods(),
    "count(self, value)": (host, self: PyValue, value: PyValue) => {
      let count = 0;
      forEach(host, iterate(host, self), (item) => {
        if (sameOrEqual(host, item, value)) count++;
      });
      return count;
    },
    "index(self, value, start?, stop?)": (host, self: PyValue, value: PyValue, start = null, stop = null) => {
      const items = elements(host, self);
      const range = new PySlice(start, stop, null).over(host, items.length);
      const index = indexOfItem(host, items, value, range.start, range.stop);
      if (index >= 0) return index;
      return raise(
        "ValueError",
        isTuple(self) ? "tuple.index(x): x not in tuple" : `${preview(value)} is not in ${typeName(self)}`,
      );
    },
  };
}

/** What lists and deques share. */
export function mutableSequenceMethods(): Members {
  type Self = PyList | Deque;
  return {
    ...sequenceMethods(),
    ...itemChangingMethods(),
    "~append(self, item)": procedure((host, self: Self, item: PyValue) => self.append(host, item)),
    "extend(self, iterable)": procedure((host, self: Self, iterable: PyValue) => self.extend(host, iterable)),
    "clear(self)": procedure((host, self: Self) => self.writable(host).splice(0)),
    "reverse(self)": procedure((host, self: Self) => host.work(self.writable(host).reverse().length >> 2)),
    "insert(self, index, item)": procedure((host, self: Self, index: PyValue, item: PyValue) => {
      if ("capacity" in self && self.capacity === self.items.length)
        raise("IndexError", "deque already at its maximum size");
      self.writable(host).splice(asInteger(host, index), 0, item);
      host.work(self.items.length >> 4);
      checkSize(host, self.items.length);
    }),
    "remove(self, value)": procedure((host, self: Self, value: PyValue) => {
      const size = self.items.length;
      const index = indexOfItem(host, self.items, value);
      if ("capacity" in self && self.items.length !== size) raise("IndexError", "deque mutated during remove().");
      if (index < 0) raise("ValueError", `${typeName(self)}.remove(x): x not in ${typeName(self)}`);
      self.writable(host).splice(index, 1);
    }),
  };
}

function rangeOf(host: Host, first: PyValue, second?: PyValue, third: PyValue = 1): PyRange {
  const [start, stop, step] = (second === undefined ? [0, first, 1] : [first, second, third]).map((bound) =>
    asInt(host, bound),
  );
  if (step === 0) raise("ValueError", "range() arg 3 must not be zero");
  if (typeof start === "bigint" || typeof step === "bigint")
    host.unsupported("a range that starts or steps beyond 2**53");
  // No run gets as far as a larger end, such as sys.maxsize.
  return new PyRange(start, Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number(stop), Number.MAX_SAFE_INTEGER)), step);
}

export function sequenceClasses(): Library {
  return {
    tuple: () => ({ ...sequenceMethods(), "new(iterable?)": (host, iterable = []): Tuple => toArray(host, iterable) }),
    list: () => ({
      ...mutableSequenceMethods(),
      "new(iterable?)": (host, iterable = []) => new PyList(toArray(host, iterable)),
      "__init__(self, iterable?)": procedure((host, self: PyList, iterable: PyValue = []) => {
        self.replace(host, []);
        self.extend(host, iterable);
      }),
      "copy(self)": (host, self: PyList) => new PyList(toArray(host, self)),
      "pop(self, index?)": (host, self: PyList, given = -1) => {
        const items = self.writable(host);
        const index = asInteger(host, given);
        if (items.length === 0) raise("IndexError", "pop from empty list");
        if (index < -items.length || index >= items.length) raise("IndexError", "pop index out of range");
        if (index !== -1) host.work(items.length >> 4);
        return items.splice(index, 1)[0];
      },
      "sort(self, *, key?, reverse?)": procedure(
        (host, self: PyList, key: PyValue = null, reverse: PyValue = false) => {
          const before = [...self.items];
          const sorted = sortedItems(host, before, key, truth(host, reverse));
          const isChanged = !isAlike(before, self.items);
          self.replace(host, sorted);
          if (isChanged) raise("ValueError", "list modified during sort");
        },
      ),
    }),
    range: () => ({ ...sequenceMethods(), "new(start, stop?, step?)": rangeOf }),
    slice: () => ({
      "new(start, stop?, step?)": (_host, start: PyValue, stop, step = null) =>
        stop === undefined ? new PySlice(null, start, null) : new PySlice(start, stop, step),
      "indices(self, length)": (host, self: PySlice, size: PyValue) => {
        const { start, stop, step } = self.over(host, asInteger(host, size));
        return [start, stop, step];
      },
    }),
  };
}
