import { dictMethods, popEntry, updateDict } from "../builtins/dicts.ts";
import { refused } from "../builtins/functions.ts";
import { mutableSequenceMethods, procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import { PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { TYPES } from "../model/types.ts";
import { sumOf } from "../operations/aggregates.ts";
import { binary } from "../operations/arithmetic.ts";
import { truth } from "../operations/comparison.ts";
import { iterate, toArray } from "../operations/iteration.ts";
import { Deque } from "../values/deque.ts";
import { Counter, DefaultDict, OrderedDict, PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { asInteger } from "../values/numbers.ts";
import { concatenated, repeated } from "../values/sequences.ts";
import { namedTuple, namedTupleMethods } from "./namedtuple.ts";

export function mostCommon(host: Host, counter: PyDict): Tuple[] {
  return new Counter(counter.keys, counter.values).mostCommon(host);
}

function tally(
  operator: "+" | "-",
): (host: Host, self: Counter, source: PyValue | undefined, keywords: PyDict) => Counter {
  return (host, self, given, keywords) => {
    const source = unwrap(given ?? []);
    if (operator === "+" && self.keys.length === 0 && source instanceof PyDict)
      return tally("+")(host, self.setAll(host, source), undefined, keywords);
    if (operator === "+" && self.keys.length === 0 && given === undefined) return self.setAll(host, keywords);
    const counts = source instanceof PyDict ? source.entries() : toArray(host, source).map((item) => [item, 1]);
    for (const [key, count] of [...counts, ...keywords.entries()])
      self.set(host, key, binary(host, operator, self.getItem(host, key), count));
    return self;
  };
}

function counterClass(): Members {
  return {
    "new(_source?, **keywords)": (host, source, keywords: PyDict) => tally("+")(host, new Counter(), source, keywords),
    "__init__(self, _source?, **keywords)": procedure(tally("+")),
    "update(self, _source?, **keywords)": procedure(tally("+")),
    "subtract(self, _source?, **keywords)": procedure(tally("-")),
    "most_common(self, n?)": (host, self: Counter, n = null) =>
      new PyList(self.mostCommon(host).slice(0, n === null ? undefined : Math.max(0, asInteger(host, n)))),
    "elements(self)": (host, self: Counter) =>
      iterate(
        host,
        self.entries().reduce((items, [key, count]) => concatenated(host, items, repeated(host, [key], count)), []),
      ),
    "fromkeys(cls, iterable, v?)": () => raise("NotImplementedError", "Counter.fromkeys() is undefined."),
    "total(self)": (host, self: Counter) => sumOf(host, self.values),
  };
}

function fillDeque(host: Host, self: Deque, iterable: PyValue = [], maxlen: PyValue = null): Deque {
  self.writable(host).length = 0;
  self.capacity = maxlen === null ? null : asInteger(host, maxlen);
  if (self.capacity !== null && self.capacity < 0) raise("ValueError", "maxlen must be non-negative");
  return self.extend(host, iterable);
}

function dequeClass(): Members {
  const popped = (item: PyValue | undefined): PyValue =>
    item === undefined ? raise("IndexError", "pop from an empty deque") : item;
  return {
    ...mutableSequenceMethods(),
    "new(iterable?, maxlen?)": (host, iterable, maxlen) => fillDeque(host, new Deque(), iterable, maxlen),
    "__init__(self, iterable?, maxlen?)": procedure(fillDeque),
    "copy(self)": (_host, self: Deque) => new Deque([...self.items], self.capacity),
    "appendleft(self, item)": procedure((host, self: Deque, item: PyValue) => self.prepend(host, item)),
    "extendleft(self, iterable)": procedure((host, self: Deque, iterable: PyValue) => {
      for (const item of toArray(host, iterable)) self.prepend(host, item);
    }),
    "pop(self)": (host, self: Deque) => popped(self.writable(host).pop()),
    "popleft(self)": (host, self: Deque) => popped(self.writable(host).shift()),
    "rotate(self, n?)": procedure((host, self: Deque, n: PyValue = 1) => {
      const cut = -asInteger(host, n) % (self.items.length || 1);
      const items = self.writable(host);
      self.items = concatenated(host, items.slice(cut), items.slice(0, cut));
    }),
  };
}

function fillDefaultDict(
  host: Host,
  self: DefaultDict,
  given: PyValue | undefined,
  source: PyValue | undefined,
  keywords: PyDict,
): DefaultDict {
  const factory = given ?? null;
  if (factory !== null && !(factory instanceof PyObject && factory.call))
    raise("TypeError", "first argument must be callable or None");
  beforeWrite(host, self);
  self.factory = factory;
  return updateDict(host, self, source, keywords);
}

export function collectionsLibrary(): Library {
  return {
    collections: () => ({
      ...refused("collections.", "ChainMap UserDict UserList UserString"),
      Counter: TYPES.Counter,
      OrderedDict: TYPES.OrderedDict,
      defaultdict: TYPES.defaultdict,
      deque: TYPES.deque,
      "namedtuple(typename, field_names, **options)": namedTuple,
    }),
    namedtuple: namedTupleMethods,
    Counter: counterClass,
    deque: dequeClass,
    defaultdict: () => ({
      "new(_factory?, _source?, **keywords)": (host, factory, source, keywords: PyDict) =>
        fillDefaultDict(host, new DefaultDict(), factory, source, keywords),
      "__missing__(self, key)": (host, self: DefaultDict, key: PyValue) => self.missing(host, key),
      "__init__(self, _factory?, _source?, **keywords)": procedure(fillDefaultDict),
    }),
    OrderedDict: () => ({
      ...Object.fromEntries(Object.entries(dictMethods()).filter(([signature]) => !/^(new|popitem)\(/.test(signature))),
      "new(_source?, **keywords)": (host, source, keywords: PyDict) =>
        updateDict(host, new OrderedDict(), source, keywords),
      "popitem(self, last?)": (host, self: PyDict, last = true) => popEntry(host, self, truth(host, last)),
      "move_to_end(self, key, last?)": procedure((host, self: PyDict, key: PyValue, last: PyValue = true) => {
        const position = self.find(host, key);
        const entry = position < 0 ? raise("KeyError", key) : self.removeAt(host, position);
        const target = truth(host, last) ? self.keys.length : 0;
        self.keys.splice(target, 0, entry[0]);
        self.values.splice(target, 0, entry[1]);
      }),
    }),
  };
}
