import type { Host } from "../host.ts";
import { MethodWrapper, Property } from "../model/callables.ts";
import { allocate, makeSuper } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { Unsupported } from "../model/module.ts";
import type { PyIterator, PyValue, Tuple } from "../model/object.ts";
import { NOT_IMPLEMENTED, PyClass, typeOf } from "../model/types.ts";
import { setAttribute } from "../operations/attributes.ts";
import { equals } from "../operations/comparison.ts";
import { visibleHash } from "../operations/hashing.ts";
import { defaultRepr, defaultStr, repr, str } from "../text/repr.ts";
import type { PyDict } from "../values/dict.ts";
import { procedure } from "./lists.ts";
import type { Library, Members } from "./registry.ts";

function iteratorMethods(): Members {
  return {
    "__iter__(self)": (_host, self: PyValue) => self,
    "__next__(self)": (host, self: PyIterator) => {
      const item = self.next(host);
      return item === undefined ? raise("StopIteration") : item;
    },
  };
}

function objectMethods(): Members {
  return {
    "~__new__(_class, *args, **keywords)": (host, type: PyValue, args: Tuple, keywords: PyDict) =>
      type instanceof PyClass
        ? allocate(host, type, args, keywords.toKeywords())
        : raise("TypeError", "object.__new__(X): X is not a type object"),
    "__init__(self)": () => null,
    "__repr__(self)": (host, self: PyValue) =>
      self instanceof PyInstance ? defaultRepr(host, self) : repr(host, self),
    "__str__(self)": (host, self: PyValue) => (self instanceof PyInstance ? defaultStr(host, self) : str(host, self)),
    "__hash__(self)": (host, self: PyValue) =>
      visibleHash(host, self instanceof PyInstance ? (self.wrapped ?? null) : self),
    "__eq__(self, other)": (host, self: PyValue, other: PyValue) => {
      if (!(self instanceof PyInstance)) return equals(host, self, other);
      return self.wrapped === undefined ? self === other || NOT_IMPLEMENTED : equals(host, self.wrapped, other);
    },
    "~__setattr__(self, name, value)": procedure((host: Host, self: PyValue, name: PyValue, value: PyValue) =>
      setAttribute(host, self, str(host, name), value),
    ),
  };
}

export function objectClasses(): Library {
  return {
    object: objectMethods,
    iterator: iteratorMethods,
    generator: iteratorMethods,
    type: () => ({
      "~new(object, *rest)": (host, object: PyValue, rest: Tuple) => {
        if (object instanceof Unsupported) object.refuse(host);
        return rest.length === 0 ? typeOf(object) : host.unsupported("making a class by calling 'type'");
      },
    }),
    super: () => ({
      "new(type?, object?)": (host, type, object) =>
        type === undefined || object === undefined
          ? host.unsupported("calling 'super' by another name, or outside a method")
          : makeSuper(host, type, object),
    }),
    property: () => ({
      "new(fget?, fset?, fdel?, doc?)": (_host, getter = null, setter = null, deleter = null) =>
        new Property(getter, setter, deleter),
      "getter(self, fget)": (_host, self: Property, getter: PyValue) => new Property(getter, self.setter, self.deleter),
      "setter(self, fset)": (_host, self: Property, setter: PyValue) => new Property(self.getter, setter, self.deleter),
      "deleter(self, fdel)": (_host, self: Property, deleter: PyValue) =>
        new Property(self.getter, self.setter, deleter),
    }),
    staticmethod: () => ({ "new(function)": (_host, callee: PyValue) => new MethodWrapper(callee, false) }),
    classmethod: () => ({ "new(function)": (_host, callee: PyValue) => new MethodWrapper(callee, true) }),
    BaseException: () => ({
      "__init__(self, *args)": procedure((host, self: PyInstance, args: Tuple) => self.store(host, "args", args)),
      "with_traceback(self, traceback)": (_host, self: PyValue) => self,
    }),
    SimpleNamespace: () => ({
      "~__init__(self, **keywords)": procedure((host, self: PyInstance, keywords: PyDict) => {
        for (const [name, value] of keywords.toKeywords()) self.setAttribute(host, name, value);
      }),
    }),
  };
}
