import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { type Members, nativeNamed } from "../builtins/registry.ts";
import type { Host } from "../host.ts";
import { Partial, Property } from "../model/callables.ts";
import { ANNOTATED, lookup, ownAttribute } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { OPERATOR_NAMES, PyInstance } from "../model/instance.ts";
import { isTuple, type Ordering, type PyValue, type Tuple } from "../model/object.ts";
import { bindArguments, signatureOf } from "../model/signature.ts";
import { NOT_IMPLEMENTED, PyClass, TYPES, typeOf, UserClass } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call } from "../operations/calling.ts";
import { compare, truth } from "../operations/comparison.ts";
import { deepCopy } from "../operations/copying.ts";
import { visibleHash } from "../operations/hashing.ts";
import { guardingCycles, repr } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { PySet } from "../values/set.ts";
import { timedText } from "../values/stand-ins.ts";

/** A tuple, so that all processes can share it. `fallback` holds the default, if there is one. */
type Field = readonly [name: string, fallback: Tuple, factory: PyValue, uses: readonly Use[]];
type Use = "init" | "repr" | "compare";

const USES: readonly Use[] = ["init", "repr", "compare"];
const OPTIONS = { init: true, repr: true, eq: true, order: false, unsafe_hash: false, frozen: false };
/** No program can spell this attribute. */
const FIELDS = "fields()";

function fieldsOf(host: Host, instance: PyValue, use?: Use): readonly Field[] {
  const fields = lookup(host, typeOf(instance), FIELDS) as readonly Field[] | undefined;
  if (fields === undefined || !(instance instanceof PyInstance)) raise("TypeError", "a dataclass instance is required");
  return fields.filter(([, , , uses]) => use === undefined || uses.includes(use));
}

function valuesOf(host: Host, instance: PyValue, use?: Use): Tuple {
  return fieldsOf(host, instance, use).map(([name]) => getAttribute(host, instance, name));
}

function declaredField(host: Host, type: PyClass, name: string): Field {
  const given = lookup(host, type, name);
  if (given instanceof PyList || given instanceof PyDict || given instanceof PySet)
    raise("ValueError", `mutable default for field ${name} is not allowed: use default_factory`);
  if (!(given instanceof PyInstance && given.type === TYPES.Field))
    return [name, given === undefined ? [] : [given], null, USES];
  const [, ...settings] = given.attributes.get(FIELDS) as Field;
  host.classes.attributesOf(type.key).delete(name);
  if (settings[0].length > 0) type.setAttribute(host, name, settings[0][0]);
  return [name, ...settings];
}

function makeDataclass(host: Host, type: PyValue, options: PyDict): PyValue {
  if (!(type instanceof UserClass)) return host.unsupported("'dataclass' on anything but a plain class");
  const unknown = options.keys.find((key) => !Object.hasOwn(OPTIONS, key as string));
  if (unknown !== undefined) host.unsupported(`the option '${unknown}' of 'dataclass'`);
  const isOn = (option: keyof typeof OPTIONS): boolean => truth(host, options.get(host, option) ?? OPTIONS[option]);
  const fields = new Map(((lookup(host, type, FIELDS) ?? []) as readonly Field[]).map((field) => [field[0], field]));
  for (const name of (ownAttribute(host, type, ANNOTATED) ?? []) as readonly string[])
    fields.set(name, declaredField(host, type, name));
  type.setAttribute(host, FIELDS, [...fields.values()]);

  const method = (name: string, ...args: Tuple): PyValue =>
    new Partial(nativeNamed("dataclasses", name), args, null, true);
  const supply = (name: string, value: PyValue): void => {
    if ((ownAttribute(host, type, name) ?? null) === null) type.setAttribute(host, name, value);
  };
  if (isOn("init")) supply("__init__", method("_init"));
  if (isOn("repr")) supply("__repr__", method("_repr"));
  if (isOn("eq")) supply("__eq__", method("_compare", "=="));
  for (const operator of isOn("order") ? (["<", "<=", ">", ">="] as const) : [])
    supply(`__${OPERATOR_NAMES[operator]}__`, method("_compare", operator));
  if (isOn("unsafe_hash") || isOn("eq"))
    supply("__hash__", isOn("unsafe_hash") || isOn("frozen") ? method("_hash") : null);
  // An object's own attributes are read first, so a property without a setter only stops assignments.
  if (isOn("frozen")) for (const name of fields.keys()) type.setAttribute(host, name, new Property(null, null, null));
  return type;
}

function initialize(host: Host, self: PyValue, args: Tuple, keywords: PyDict): void {
  const taken = fieldsOf(host, self, "init");
  const required = taken.flatMap(([, fallback, factory], index) => (fallback.length > 0 || factory ? [] : [index]));
  const names = taken.map(([name]) => name);
  const given = bindArguments(host, signatureOf("__init__", names, required), args, keywords.toKeywords());
  for (const [name, fallback, factory] of fieldsOf(host, self)) {
    let value = given[names.indexOf(name)];
    if (value === undefined) value = factory === null ? fallback[0] : call(host, factory, []);
    if (value !== undefined) (self as PyInstance).store(host, name, value);
  }
  (self as PyInstance).special(host, "__post_init__");
}

function describe(host: Host, self: PyValue): string {
  const fields = fieldsOf(host, self, "repr");
  const render = ([name]: Field): string => `${name}=${repr(host, getAttribute(host, self, name))}`;
  return `${typeOf(self).name}(${guardingCycles(host, self as PyInstance, fields, render)})`;
}

function asDict(host: Host, instance: PyValue): PyValue {
  const plain = (value: PyValue): PyValue => {
    host.work(1);
    if (lookup(host, typeOf(value), FIELDS) !== undefined) return asDict(host, value);
    if (isTuple(value)) return value.map(plain);
    if (value instanceof PyList) return new PyList(value.items.map(plain));
    return value instanceof PyDict ? new PyDict([...value.keys], value.values.map(plain)) : deepCopy(host, value);
  };
  const names = fieldsOf(host, instance).map(([name]) => name);
  return new PyDict(names, valuesOf(host, instance).map(plain));
}

export function dataclassesModule(): Members {
  return {
    ...refused("dataclasses.", "FrozenInstanceError InitVar MISSING astuple fields make_dataclass"),
    "dataclass(_class?, **options)": (host, type, options: PyDict) =>
      type === undefined
        ? new Partial(nativeNamed("dataclasses", "dataclass"), [], options)
        : makeDataclass(host, type, options),
    "field(*, default?, default_factory?, init?, repr?, compare?, hash!, metadata!)": (
      host,
      fallback,
      factory = null,
      ...switches
    ) => {
      const uses = USES.filter((_, index) => truth(host, switches[index] ?? true));
      const field = new PyInstance(TYPES.Field);
      field.attributes.set(FIELDS, ["", fallback === undefined ? [] : [fallback], factory, uses] satisfies Field);
      return field;
    },
    "is_dataclass(obj)": (host, value: PyValue) =>
      lookup(host, value instanceof PyClass ? value : typeOf(value), FIELDS) !== undefined,
    "asdict(obj, *, dict_factory!)": asDict,
    "~replace(_object, **changes)": (host, instance: PyValue, changes: PyDict) => {
      const names = fieldsOf(host, instance, "init").map(([name]) => name);
      const fields = new PyDict(names, [...valuesOf(host, instance, "init")]);
      return call(host, typeOf(instance), [], fields.setAll(host, changes).toKeywords());
    },
    "~_init(_object, *args, **keywords)": procedure(initialize),
    "_repr(object)": (host, self: PyValue) => timedText(() => describe(host, self)),
    "_hash(object)": (host, self: PyValue) => visibleHash(host, valuesOf(host, self, "compare")),
    "_compare(operator, a, b)": (host, operator: Ordering | "==", a: PyValue, b: PyValue) =>
      typeOf(a).isSame(typeOf(b))
        ? compare(host, operator, valuesOf(host, a, "compare"), valuesOf(host, b, "compare"))
        : NOT_IMPLEMENTED,
  };
}
