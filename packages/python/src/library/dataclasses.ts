import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { Partial } from "../model/callables.ts";
import { ANNOTATED, isInstance, lookup, ownAttribute, qualifiedName } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { OPERATOR_NAMES, PyInstance, unwrap, ValueInstance } from "../model/instance.ts";
import { type Members, nativeNamed } from "../model/members.ts";
import { isTuple, type Ordering, type PyValue, type Tuple } from "../model/object.ts";
import { bindArguments, signatureOf } from "../model/signature.ts";
import { NOT_IMPLEMENTED, PyClass, TYPES, typeOf, UserClass } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call } from "../operations/calling.ts";
import { compare, truth } from "../operations/comparison.ts";
import { deepCopy } from "../operations/copying.ts";
import { visibleHash } from "../operations/hashing.ts";
import { elements } from "../operations/iteration.ts";
import { guardingCycles, isBeingShown, repr } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { timedText } from "../values/stand-ins.ts";

/** A tuple, so that all processes can share it. `fallback` holds the default, if there is one. */
type Field = readonly [name: string, fallback: Tuple, factory: PyValue, uses: readonly Use[]];
type Use = "init" | "repr" | "compare";

const USES: readonly Use[] = ["init", "repr", "compare"];
const OPTIONS = { init: true, repr: true, eq: true, order: false, unsafe_hash: false, frozen: false };
/** No program can spell this attribute. */
const FIELDS = "fields()";
const FROZEN = "frozen()";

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
  const isSpecified = given instanceof PyInstance && given.type === TYPES.Field;
  const plain: Field = [name, given === undefined ? [] : [given], null, USES];
  const [, ...settings] = isSpecified ? (given.attributes.get(FIELDS) as Field) : plain;
  if (settings[0].some((value) => isInstance(host, value, [TYPES.list, TYPES.dict, TYPES.set])))
    raise("ValueError", `mutable default for field ${name} is not allowed: use default_factory`);
  if (!isSpecified) return plain;
  host.classes.attributesOf(type.key).delete(name);
  if (settings[0].length > 0) type.setAttribute(host, name, settings[0][0]);
  return [name, ...settings];
}

function checkDeclaration(
  host: Host,
  type: PyClass,
  fields: readonly Field[],
  isOn: (option: keyof typeof OPTIONS) => boolean,
): void {
  const own = [...(host.classes.classes.get(type.key)?.values() ?? [])];
  if (own.some((value) => value instanceof PyInstance && value.type === TYPES.Field))
    host.unsupported("a field() without an annotation, or with ClassVar,");
  const hasDefault = fields
    .filter(([, , , uses]) => uses.includes("init"))
    .map(([, fallback, factory]) => fallback.length > 0 || factory !== null);
  if (isOn("init") && hasDefault.some((has, index) => !has && hasDefault[index - 1]))
    raise("TypeError", "non-default argument follows default argument");
  if (isOn("order") && !isOn("eq")) raise("ValueError", "eq must be true if order is true");
  const made = [
    ...(isOn("order") ? ["__lt__", "__le__", "__gt__", "__ge__"] : []),
    ...(isOn("frozen") ? ["__setattr__", "__delattr__"] : []),
    ...(isOn("unsafe_hash") ? ["__hash__"] : []),
  ];
  const clash = made.find((name) => (ownAttribute(host, type, name) ?? null) !== null);
  if (clash) raise("TypeError", `Cannot overwrite attribute ${clash} in class ${type.name}`);
}

/** An object of a plain subclass may still get attributes that are not fields. */
function changeFrozen(host: Host, self: PyValue, given: PyValue, value?: PyValue): void {
  if (!(self instanceof PyInstance)) raise("TypeError", "a dataclass instance is required");
  const name = asString(given);
  if (ownAttribute(host, self.type, FROZEN) || fieldsOf(host, self).some(([field]) => field === name))
    raise("FrozenInstanceError", `cannot ${value === undefined ? "delete" : "assign to"} field '${name}'`);
  self.assign(host, name, value);
}

function makeDataclass(host: Host, type: PyValue, options: PyDict): PyValue {
  if (!(type instanceof UserClass)) return host.unsupported("'dataclass' on anything but a plain class");
  const unknown = options.keys.find((key) => !Object.hasOwn(OPTIONS, key as string));
  if (unknown !== undefined) host.unsupported(`the option '${unknown}' of 'dataclass'`);
  const isOn = (option: keyof typeof OPTIONS): boolean => truth(host, options.get(host, option) ?? OPTIONS[option]);
  const inherited = type.mro
    .slice(1)
    .reverse()
    .flatMap((base) => (ownAttribute(host, base, FIELDS) ?? []) as readonly Field[]);
  const fields = new Map(inherited.map((field) => [field[0], field]));
  for (const name of (ownAttribute(host, type, ANNOTATED) ?? []) as readonly string[])
    fields.set(name, declaredField(host, type, name));
  checkDeclaration(host, type, [...fields.values()], isOn);
  if (inherited.length > 0 && isOn("frozen") !== (lookup(host, type, FROZEN) === true))
    raise("TypeError", "a dataclass is frozen just if the one that it inherits from is");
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
  if (isOn("frozen")) {
    type.setAttribute(host, FROZEN, true);
    for (const hook of ["__setattr__", "__delattr__"]) supply(hook, method("_changeFrozen"));
  }
  return type;
}

function initialize(host: Host, self: PyValue, args: Tuple, keywords: PyDict): void {
  const taken = fieldsOf(host, self, "init");
  const required = taken.flatMap(([, fallback, factory], index) => (fallback.length > 0 || factory ? [] : [index]));
  const names = taken.map(([name]) => name);
  const given = bindArguments(host, signatureOf("__init__", names, required), args, keywords.toKeywords());
  for (const [name, fallback, factory] of fieldsOf(host, self)) {
    let value = given[names.indexOf(name)];
    if (value === undefined && factory !== null) value = call(host, factory, []);
    if (value === undefined && names.includes(name)) value = fallback[0];
    if (value === undefined) continue;
    if (lookup(host, typeOf(self), FROZEN)) (self as PyInstance).assign(host, name, value);
    else (self as PyInstance).setAttribute(host, name, value);
  }
  (self as PyInstance).special(host, "__post_init__");
}

function describe(host: Host, self: PyValue): string {
  const fields = fieldsOf(host, self, "repr");
  const render = ([name]: Field): string => `${name}=${repr(host, getAttribute(host, self, name))}`;
  if (isBeingShown(self as PyInstance)) return "...";
  return `${qualifiedName(host, typeOf(self))}(${guardingCycles(host, self as PyInstance, fields, render)})`;
}

/** Turns a dataclass, and each one within it, into a dict or a tuple. */
function takeApart(host: Host, instance: PyValue, withNames: boolean): PyValue {
  const plain = (value: PyValue): PyValue => {
    host.work(1);
    if (lookup(host, typeOf(value), FIELDS) !== undefined) return takeApart(host, value, withNames);
    const content = unwrap(value);
    if (isTuple(content) && value instanceof ValueInstance) return call(host, value.type, content.map(plain));
    if (isTuple(content) || content instanceof PyList)
      return call(host, typeOf(value), [elements(host, content).map(plain)]);
    return content instanceof PyDict
      ? call(host, typeOf(value), [content.entries().map(plain)])
      : deepCopy(host, value);
  };
  const values = valuesOf(host, instance).map(plain);
  return withNames
    ? new PyDict(
        fieldsOf(host, instance).map(([name]) => name),
        values,
      )
    : values;
}

export function dataclassesModule(): Members {
  return {
    ...refused("dataclasses.", "InitVar MISSING fields make_dataclass"),
    FrozenInstanceError: TYPES.FrozenInstanceError,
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
      if (fallback !== undefined && factory !== null)
        raise("ValueError", "cannot specify both default and default_factory");
      const uses = USES.filter((_, index) => truth(host, switches[index] ?? true));
      const field = new PyInstance(TYPES.Field);
      field.attributes.set(FIELDS, ["", fallback === undefined ? [] : [fallback], factory, uses] satisfies Field);
      return field;
    },
    "is_dataclass(obj)": (host, value: PyValue) =>
      lookup(host, value instanceof PyClass ? value : typeOf(value), FIELDS) !== undefined,
    "asdict(obj, *, dict_factory!)": (host, instance: PyValue) => takeApart(host, instance, true),
    "astuple(obj, *, tuple_factory!)": (host, instance: PyValue) => takeApart(host, instance, false),
    "~_changeFrozen(object, name, value?)": procedure(changeFrozen),
    "~replace(_object, **changes)": (host, instance: PyValue, changes: PyDict) => {
      const names = fieldsOf(host, instance, "init").map(([name]) => name);
      if (fieldsOf(host, instance).some(([name]) => !names.includes(name) && changes.contains(host, name)))
        raise("ValueError", "a field that is declared with init=False cannot be specified with replace()");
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
