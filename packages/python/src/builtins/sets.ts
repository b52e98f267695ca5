import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import type { BinaryOperator, PyValue, Tuple } from "../model/object.ts";
import { elements } from "../operations/iteration.ts";
import { asSet, FrozenSet, PySet } from "../values/set.ts";
import { collectionMethods, procedure } from "./lists.ts";

function updating(operator: BinaryOperator): (host: Host, self: PySet, others: Tuple) => PySet {
  return (host, self, others) => {
    for (const other of others) {
      if (operator === "|") self.addAll(host, elements(host, other));
      else self.inPlace(host, operator, asSet(host, other));
    }
    return self;
  };
}

function combining(operator: BinaryOperator): (host: Host, self: PySet, others: Tuple) => PySet {
  return (host, self, others) => self.like(updating(operator)(host, new PySet([...self.items]), others).items);
}

function sharedMethods(): Members {
  return {
    ...collectionMethods(),
    "copy(self)": (_host, self: PySet) => (self instanceof FrozenSet ? self : new PySet([...self.items])),
    "union(self, *others)": combining("|"),
    "intersection(self, *others)": combining("&"),
    "difference(self, *others)": combining("-"),
    "symmetric_difference(self, other)": (host, self: PySet, other: PyValue) => combining("^")(host, self, [other]),
    "issubset(self, other)": (host, self: PySet, other: PyValue) => self.isSubsetOf(host, asSet(host, other)),
    "issuperset(self, other)": (host, self: PySet, other: PyValue) => asSet(host, other).isSubsetOf(host, self),
    "isdisjoint(self, other)": (host, self: PySet, other: PyValue) =>
      !elements(host, other).some((item) => self.has(host, item)),
  };
}

export function setClasses(): Library {
  return {
    frozenset: () => ({
      ...sharedMethods(),
      "new(iterable?)": (host, iterable = []) =>
        iterable instanceof FrozenSet ? iterable : new FrozenSet().addAll(host, elements(host, iterable)),
    }),
    set: () => ({
      ...sharedMethods(),
      "new(iterable?)": (host, iterable = []) =>
        iterable instanceof PySet ? new PySet([...iterable.items]) : new PySet().addAll(host, elements(host, iterable)),
      "__init__(self, iterable?)": procedure((host, self: PySet, iterable: PyValue = []) => {
        self.replace(host, []);
        self.addAll(host, elements(host, iterable));
      }),
      "add(self, item)": procedure((host, self: PySet, item: PyValue) => self.add(host, item)),
      "discard(self, item)": procedure((host, self: PySet, item: PyValue) => self.delete(host, item)),
      "remove(self, item)": (host, self: PySet, item: PyValue) =>
        self.delete(host, item) ? null : raise("KeyError", item),
      "clear(self)": procedure((host, self: PySet) => self.replace(host, [])),
      "pop(self)": (host, self: PySet) => {
        if (self.items.length === 0) raise("KeyError", "pop from an empty set");
        const item = self.at(host, 0);
        self.removeAt(host, 0);
        return item;
      },
      "update(self, *others)": procedure(updating("|")),
      "intersection_update(self, *others)": procedure(updating("&")),
      "difference_update(self, *others)": procedure(updating("-")),
      "symmetric_difference_update(self, other)": procedure((host, self: PySet, other: PyValue) =>
        updating("^")(host, self, [other]),
      ),
    }),
  };
}
