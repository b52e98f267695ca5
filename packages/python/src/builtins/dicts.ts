import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import { PyObject, type PyValue } from "../model/object.ts";
import type { PyClass } from "../model/types.ts";
import { callMethod } from "../operations/calling.ts";
import { getItem, setItem } from "../operations/items.ts";
import { elements, toArray } from "../operations/iteration.ts";
import { PyDict } from "../values/dict.ts";
import { DictView } from "../values/dict-view.ts";
import { collectionMethods, itemChangingMethods, itemMethods, procedure } from "./lists.ts";

/** `dict.update(source, **keywords)`. */
export function updateDict<T extends PyDict>(host: Host, dict: T, given: PyValue | undefined, keywords: PyDict): T {
  const source =
    given instanceof PyInstance && given.defines(host, "__iter__") ? given : unwrap(given === undefined ? [] : given);
  dict.checkWritable();
  if (source instanceof PyDict) dict.setAll(host, source);
  else if (source instanceof PyObject && source.getItem && source.getAttribute?.(host, "keys") !== undefined) {
    for (const key of toArray(host, callMethod(host, source, "keys", [])))
      dict.set(host, key, getItem(host, source, key));
  } else {
    for (const [index, item] of toArray(host, source).entries()) {
      const pair = toArray(host, item);
      if (pair.length !== 2)
        raise("ValueError", `dictionary update sequence element #${index} has length ${pair.length}; 2 is required`);
      dict.set(host, pair[0], pair[1]);
    }
  }
  return dict.setAll(host, keywords);
}

export function popEntry(host: Host, dict: PyDict, isLast: boolean): PyValue {
  if (dict.keys.length === 0) raise("KeyError", "popitem(): dictionary is empty");
  return dict.removeAt(host, isLast ? dict.keys.length - 1 : 0);
}

function setLikeView(): Members {
  return {
    ...collectionMethods(),
    "isdisjoint(self, other)": (host, self: DictView, other: PyValue) =>
      !elements(host, other).some((item) => self.contains(host, item)),
  };
}

export function dictMethods(): Members {
  return {
    ...itemMethods(),
    ...itemChangingMethods(),
    "new(_source?, **keywords)": (host, source, keywords: PyDict) => updateDict(host, new PyDict(), source, keywords),
    "__init__(self, _source?, **keywords)": procedure(updateDict),
    "update(self, _source?, **keywords)": procedure(updateDict),
    "fromkeys(cls, keys, value?)": (host, cls: PyClass, keys: PyValue, value = null) => {
      const dict = cls.call(host, []);
      for (const key of toArray(host, keys)) setItem(host, dict, key, value);
      return dict;
    },
    "keys(self)": (_host, self: PyDict) => new DictView(self, "keys"),
    "values(self)": (_host, self: PyDict) => new DictView(self, "values"),
    "items(self)": (_host, self: PyDict) => new DictView(self, "items"),
    "copy(self)": (host, self: PyDict) => self.blank().setAll(host, self),
    "get(self, key, default?)": (host, self: PyDict, key: PyValue, fallback = null) => {
      const value = self.get(host, key);
      return value === undefined ? fallback : value;
    },
    "setdefault(self, key, default?)": (host, self: PyDict, key: PyValue, fallback = null) => {
      self.checkWritable();
      const value = self.get(host, key);
      if (value !== undefined) return value;
      self.set(host, key, fallback);
      return fallback;
    },
    "pop(self, key, default?)": (host, self: PyDict, key: PyValue, fallback) => {
      self.checkWritable();
      const position = self.find(host, key);
      if (position >= 0) return self.removeAt(host, position)[1];
      return fallback === undefined ? raise("KeyError", key) : fallback;
    },
    "popitem(self)": (host, self: PyDict) => popEntry(host, self, true),
    "clear(self)": procedure((host, self: PyDict) => {
      self.checkWritable();
      for (let position = self.keys.length - 1; position >= 0; position--) self.removeAt(host, position);
    }),
  };
}

export function dictClasses(): Library {
  return {
    dict: dictMethods,
    dict_keys: setLikeView,
    dict_items: setLikeView,
    dict_values: collectionMethods,
  };
}
