import type { Host } from "../host.ts";
import { MethodWrapper, Property } from "../model/callables.ts";
import { allocate, isPlainClass, makeSuper, overrides } from "../model/classes.ts";
import { newException, PyError, raise, toException, unless } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import { Unsupported } from "../model/module.ts";
import type { PyGenerator, PyIterator, PyValue, Tuple } from "../model/object.ts";
import { NOT_IMPLEMENTED, PyClass, TYPES, typeOf } from "../model/types.ts";
import { deleteAttribute, setAttribute } from "../operations/attributes.ts";
import { equals } from "../operations/comparison.ts";
import { visibleHash } from "../operations/hashing.ts";
import { defaultRepr, defaultStr, repr, str } from "../text/repr.ts";
import type { PyDict } from "../values/dict.ts";
import { procedure } from "./lists.ts";
import { asString } from "./strings.ts";

function iteratorMethods(): Members {
  return {
    "__iter__(self)": (_host, self: PyValue) => self,
    "__next__(self)": (host, self: PyIterator) => orStop(self, self.next(host)),
  };
}

/** `item`, which `iterator` has just given, unless that was the end. */
export function orStop(iterator: PyIterator, item: PyValue | undefined): PyValue {
  if (item !== undefined) return item;
  const { result = null } = iterator;
  return result === null ? raise("StopIteration") : raise("StopIteration", result);
}

function generatorMethods(): Members {
  return {
    ...iteratorMethods(),
    "send(self, value)": (host, self: PyGenerator, value: PyValue) => orStop(self, self.resume(host, value)),
    "throw(self, type, value!, traceback!)": (host, self: PyGenerator, exception: PyValue) =>
      orStop(self, self.resume(host, new PyError(toException(host, exception)))),
    "close(self)": (host, self: PyGenerator) => {
      const item = unless("GeneratorExit", () => self.resume(host, new PyError(newException("GeneratorExit"))));
      return item === undefined ? null : raise("RuntimeError", "generator ignored GeneratorExit");
    },
  };
}

function assign(host: Host, self: PyValue, name: PyValue, value: PyValue | undefined): void {
  if (self instanceof PyInstance) self.assign(host, asString(name), value);
  else if (value === undefined) deleteAttribute(host, self, asString(name));
  else setAttribute(host, self, asString(name), value);
}

function objectMethods(): Members {
  return {
    "~__new__(_class, *args, **keywords)": (host, type: PyValue, args: Tuple, keywords: PyDict) =>
      type instanceof PyClass
        ? allocate(host, type, args, keywords.toKeywords())
        : raise("TypeError", "object.__new__(X): X is not a type object"),
    "~__init__(self, *args, **keywords)": (host, self: PyValue, args: Tuple, keywords: PyDict) => {
      const type = typeOf(self);
      const isTakenByNew =
        !overrides(host, type, "__init__") && (overrides(host, type, "__new__") || !isPlainClass(type));
      if (args.length + keywords.keys.length === 0 || isTakenByNew) return null;
      return raise("TypeError", "object.__init__() takes exactly one argument (the instance to initialize)");
    },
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
      assign(host, self, name, value),
    ),
    "__delattr__(self, name)": procedure((host: Host, self: PyValue, name: PyValue) =>
      assign(host, self, name, undefined),
    ),
  };
}

export function objectClasses(): Library {
  return {
    object: objectMethods,
    iterator: iteratorMethods,
    generator: generatorMethods,
    type: () => ({
      "~new(object, *rest)": (host, object: PyValue, rest: Tuple) => {
        if (object instanceof Unsupported) object.refuse(host);
        if (typeOf(object) === TYPES.iterator && host.textUse === "state")
          host.unsupported("the type of a built-in iterator");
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
    ImportError: () => ({
      "__init__(self, *args, name!, path!)": procedure((host, self: PyInstance, args: Tuple) =>
        self.store(host, "args", args),
      ),
    }),
    SimpleNamespace: () => ({
      "~__init__(self, **keywords)": procedure((host, self: PyInstance, keywords: PyDict) => {
        for (const [name, value] of keywords.toKeywords()) self.setAttribute(host, name, value);
      }),
    }),
  };
}
