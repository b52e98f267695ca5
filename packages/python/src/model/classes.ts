import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { call } from "../operations/calling.ts";
import type { Copier } from "../operations/copying.ts";
import { elements } from "../operations/iteration.ts";
import { Unknown } from "../values/unknown.ts";
import { checkNotAbstract, noteAbstractMethods } from "./abstract.ts";
import { Native } from "./callables.ts";
import { defineMembers, memberWithValue } from "./enumerations.ts";
import { raise } from "./errors.ts";
import { PyInstance, ValueInstance } from "./instance.ts";
import { CONSTRUCTOR, membersOf } from "./members.ts";
import { Unsupported } from "./module.ts";
import { declaredTupleClass, namedTupleAttribute, namedTupleItems } from "./named-tuples.ts";
import { isTuple, type Keywords, PyObject, type PyValue, type Tuple } from "./object.ts";
import { beforeWrite } from "./probe.ts";
import { checkRecursion } from "./recursion.ts";
import { BuiltinClass, PyClass, TYPES, typeName, typeOf, UserClass } from "./types.ts";

/** The attribute that lists the names annotated in a class's body. No program can spell it. */
export const ANNOTATED = "annotated()";

/** The attributes of the program's classes, by the key of the class. */
export class ClassTable extends PyObject {
  readonly classes = new Map<string, Map<string, PyValue>>();

  get type(): PyClass {
    return TYPES.object;
  }

  get isEmpty(): boolean {
    return this.classes.size === 0;
  }

  attribute(key: string, name: string): PyValue | undefined {
    return this.classes.get(key)?.get(name);
  }

  attributesOf(key: string): Map<string, PyValue> {
    let attributes = this.classes.get(key);
    if (attributes === undefined) {
      attributes = new Map();
      this.classes.set(key, attributes);
    }
    return attributes;
  }

  /** Moves the attributes that pass `test` into a new table. */
  takeOut(test: (value: PyValue) => boolean): ClassTable {
    const taken = new ClassTable();
    for (const [key, attributes] of this.classes) {
      for (const [name, value] of attributes) {
        if (!test(value)) continue;
        taken.attributesOf(key).set(name, value);
        attributes.delete(name);
      }
    }
    return taken;
  }

  override copy(copier: Copier): PyValue {
    const table = copier.remember(this, new ClassTable());
    for (const [key, attributes] of this.classes) {
      const copied = table.attributesOf(key);
      for (const [name, value] of attributes) copied.set(name, copier.copy(value));
    }
    return table;
  }
}

/** The C3 order of Barrett et al., "A monotonic superclass linearization for Dylan" (1996), if there is one. */
export function linearize<T>(head: T, bases: readonly T[], mroOf: (base: T) => readonly T[]): T[] | undefined {
  const order = [head];
  let pending = [...bases.map(mroOf), bases].filter((chain) => chain.length > 0);
  while (pending.length > 0) {
    const chains = pending;
    const next = chains.map(([first]) => first).find((first) => chains.every((chain) => !chain.includes(first, 1)));
    if (next === undefined) return undefined;
    order.push(next);
    pending = chains.map((chain) => (chain[0] === next ? chain.slice(1) : chain)).filter((chain) => chain.length > 0);
  }
  return order;
}

/** Python would call these by itself at times when we don't, so to ignore them would misread the program. */
const UNSUPPORTED_HOOKS =
  /^__(getattribute|class|bases|mro|subclasshook|class_getitem|del|get|set|delete|set_name|init_subclass|[gs]etstate|reduce|reduce_ex|getnewargs|getnewargs_ex|deepfreeze)__$/;
const MUTABLE_BASES = /^(list|dict|set|deque|defaultdict|OrderedDict|Counter)$/;
const IMMUTABLE_BASES = /^(tuple|str|int|float|frozenset)$/;
const PLAIN_BASES = /^(object|ABC|Generic|Enum|IntEnum|SimpleNamespace|(Lifo|Priority)?Queue|ArgumentParser)$/;

function checkSlots(host: Host, attributes: ReadonlyMap<string, PyValue>): void {
  const slots = attributes.get("__slots__");
  for (const slot of slots === undefined ? [] : typeof slots === "string" ? [slots] : elements(host, slots)) {
    if (typeof slot !== "string") raise("TypeError", "__slots__ items must be strings");
    if (!/^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(slot)) raise("TypeError", "__slots__ must be identifiers");
    if (attributes.has(slot) && slot !== "__doc__")
      raise("ValueError", `'${slot}' in __slots__ conflicts with class variable`);
  }
}

function checkBase(host: Host, base: PyValue): PyClass {
  if (!(base instanceof PyClass)) return host.unsupported(`inheriting from a '${typeName(base)}' object`);
  const isOpen = [MUTABLE_BASES, IMMUTABLE_BASES, PLAIN_BASES].some((names) => names.test(base.key));
  if (base instanceof UserClass || isOpen || base.inherits(TYPES.BaseException)) return base;
  return host.unsupported(`inheriting from '${base.name}'`);
}

/**
 * `key` is the module's name, a dot and the qualified name. The class keeps `attributes`. One whose base we lack,
 * such as a test case or a thread, is refused only where it is used.
 */
export function makeClass(
  host: Host,
  name: string,
  key: string,
  written: Tuple,
  attributes: Map<string, PyValue>,
): PyClass | Unsupported {
  const bases = written
    .map((base) => (base instanceof PyObject && base.asBase ? base.asBase() : base))
    // `Generic[T]` gives way to a later base that is generic already.
    .filter(
      (base, at, all) =>
        base !== TYPES.Generic ||
        !all.slice(at + 1).some((later) => later instanceof PyClass && later.inherits(TYPES.Generic)),
    );
  const lacking = bases.find((base) => base instanceof Unsupported);
  if (lacking) return lacking;
  const unknown = bases.find((base) => base instanceof Unknown);
  if (unknown) return new Unsupported(`a subclass of '${unknown.origin}', which is left out,`);
  if (bases.includes(TYPES.Thread)) return new Unsupported("a subclass of 'threading.Thread'");
  const imitated = bases.find((base) => base instanceof Native);
  if (imitated) return new Unsupported(`a subclass of '${imitated.name}'`);
  for (const attribute of attributes.keys()) {
    if (UNSUPPORTED_HOOKS.test(attribute)) host.unsupported(`the special method '${attribute}'`);
  }
  let unique = key;
  for (let serial = 2; host.classes.classes.has(unique) || host.loadedClasses?.classes.has(unique); serial++) {
    host.work(1);
    unique = `${key}#${serial}`;
  }
  const parents = (bases.length === 0 ? [TYPES.object] : bases).map((base) =>
    base === TYPES.NamedTuple ? declaredTupleClass(name, attributes) : checkBase(host, base),
  );
  if (new Set(parents.map((base) => base.key)).size < parents.length && !parents.includes(TYPES.object))
    raise("TypeError", "duplicate base class");
  const type = new UserClass(unique, name, parents);
  const layouts = type.mro.filter(
    ({ key }) => MUTABLE_BASES.test(key) || IMMUTABLE_BASES.test(key) || key === "BaseException",
  );
  if (layouts.some((base) => !base.inherits(layouts[layouts.length - 1])))
    raise("TypeError", "multiple bases have instance lay-out conflict");
  if (attributes.has("__eq__") && !attributes.has("__hash__")) attributes.set("__hash__", null);
  host.classes.classes.set(unique, attributes);
  checkSlots(host, attributes);
  noteAbstractMethods(host, type, attributes);
  if (type.mro.includes(TYPES.Enum)) defineMembers(host, type, attributes);
  return type;
}

export function ownAttribute(host: Host, type: PyClass, name: string): PyValue | undefined {
  if (type instanceof BuiltinClass) return membersOf(type.key).get(name);
  const changed = host.classes.attribute(type.key, name);
  if (changed !== undefined) return changed;
  const loaded = host.loadedClasses?.attribute(type.key, name);
  return loaded === undefined ? namedTupleAttribute(type as UserClass, name) : loaded;
}

/** Searches the method resolution order from position `start`. */
export function lookup(host: Host, type: PyClass, name: string, start = 0): PyValue | undefined {
  const { mro } = type;
  for (let index = start; index < mro.length; index++) {
    const found = ownAttribute(host, mro[index], name);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function bind(host: Host, found: PyValue, instance: PyValue | undefined, owner: PyClass): PyValue {
  return found instanceof PyObject && found.bind ? found.bind(host, instance, owner) : found;
}

/** The attribute that holds the qualified name of a class that is not at the top of its module. */
export const QUALIFIED = "qualified()";

export function qualifiedName(host: Host, type: PyClass): string {
  return (ownAttribute(host, type, QUALIFIED) as string | undefined) ?? type.name;
}

export function classAttribute(host: Host, type: PyClass, name: string): PyValue | undefined {
  if (name === "__name__") return type.name;
  if (name === "__qualname__") return qualifiedName(host, type);
  if (name === "__bases__") return type.bases;
  if (name === "__mro__") return type.mro;
  const found = lookup(host, type, name);
  return found === undefined ? undefined : bind(host, found, undefined, type);
}

export function setClassAttribute(host: Host, type: PyClass, name: string, value: PyValue | undefined): void {
  if (type instanceof BuiltinClass)
    raise("TypeError", `cannot set '${name}' attribute of immutable type '${type.name}'`);
  if (value === undefined) host.unsupported("deleting an attribute of a class");
  if (name === "__name__" || name === "__qualname__") host.unsupported("renaming a class");
  if (UNSUPPORTED_HOOKS.test(name)) host.unsupported(`the special method '${name}'`);
  beforeWrite(host, type);
  host.classes.attributesOf(type.key).set(name, value);
}

/** Whether it extends no built-in class that has contents. */
export function isPlainClass(type: PyClass): boolean {
  return type.mro.every((base) => (base instanceof UserClass ? !base.fields : /^(object|ABC|Generic)$/.test(base.key)));
}

export function overrides(host: Host, type: PyClass, name: string): boolean {
  const method = lookup(host, type, name);
  return !(method instanceof Native && method.owner === "object");
}

/** What `object.__new__` makes. An object of a subclass of a built-in class wraps one of that class. */
export function allocate(host: Host, type: PyClass, args: Tuple, keywords?: Keywords): PyInstance {
  for (const base of type.mro) {
    if (base instanceof UserClass) {
      if (base.fields) return new ValueInstance(type, namedTupleItems(host, base, args, keywords));
    } else if (MUTABLE_BASES.test(base.key)) return new PyInstance(type, base.call(host, []));
    else if (IMMUTABLE_BASES.test(base.key)) return new PyInstance(type, base.call(host, args, keywords));
  }
  checkNotAbstract(host, type);
  if (args.length + (keywords?.size ?? 0) > 0 && isPlainClass(type)) {
    if (overrides(host, type, "__new__"))
      raise("TypeError", "object.__new__() takes exactly one argument (the type to instantiate)");
    if (!overrides(host, type, "__init__")) raise("TypeError", `${type.name}() takes no arguments`);
  }
  const instance = new PyInstance(type);
  if (type.inherits(TYPES.BaseException)) instance.attributes.set("args", [...args]);
  return instance;
}

export function construct(host: Host, type: PyClass, args: Tuple, keywords?: Keywords): PyValue {
  if (type instanceof BuiltinClass) {
    const maker = membersOf(type.key).get(CONSTRUCTOR);
    if (maker !== undefined) return call(host, maker, args, keywords);
    const isPlain = PLAIN_BASES.test(type.key) || type.inherits(TYPES.BaseException);
    if (!isPlain || type.inherits(TYPES.Enum)) host.unsupported(`calling '${type.name}'`);
  } else if (type.inherits(TYPES.Enum)) return memberWithValue(host, type, args);
  const instance = call(host, classAttribute(host, type, "__new__") as PyValue, [type, ...args], keywords);
  if (!(instance instanceof PyInstance && instance.type.inherits(type))) return instance;
  const initializer = lookup(host, instance.type, "__init__") as PyValue;
  if (initializer instanceof Native && initializer.owner === "object") {
    const isTaken = instance.wrapped !== undefined || overrides(host, type, "__new__");
    if (!isTaken && args.length + (keywords?.size ?? 0) > 0) raise("TypeError", `${type.name}() takes no arguments`);
    return instance;
  }
  const result = call(host, bind(host, initializer, instance, type), args, keywords);
  if (result !== null) raise("TypeError", `__init__() should return None, not '${typeName(result)}'`);
  return instance;
}

export function isSubclass(host: Host, type: PyClass, filter: PyValue, depth = 0): boolean {
  if (depth > 1) checkRecursion(host, depth, depth);
  if (isTuple(filter)) return filter.some((option) => isSubclass(host, type, option, depth + 1));
  if (filter instanceof PyClass) return type.inherits(filter);
  if (filter instanceof PyObject && filter.hasSubclass) return filter.hasSubclass(host, type);
  if (filter instanceof Unsupported) filter.refuse(host);
  if (filter instanceof PyObject && filter.call)
    host.unsupported(`a '${typeName(filter)}' object as a class to test for`);
  return raise("TypeError", "isinstance() arg 2 must be a type or tuple of types");
}

export function isInstance(host: Host, value: PyValue, filter: PyValue): boolean {
  if (value instanceof Unsupported) value.refuse(host);
  // DistAlgo's ids are named tuples.
  return isSubclass(host, typeOf(value), filter) || (value instanceof Name && isSubclass(host, TYPES.tuple, filter));
}

export class Super extends PyObject {
  constructor(
    readonly after: PyClass,
    readonly self: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.super;
  }

  override getAttribute(host: Host, name: string): PyValue {
    const { self } = this;
    const owner = self instanceof PyClass ? self : typeOf(self);
    const found = lookup(host, owner, name, owner.mro.findIndex((type) => type.isSame(this.after)) + 1);
    if (found !== undefined) return bind(host, found, self instanceof PyClass ? undefined : self, owner);
    if (name.startsWith("__")) host.unsupported(`'super().${name}'`);
    return raise("AttributeError", `'super' object has no attribute '${name}'`);
  }
}

export function makeSuper(host: Host, type: PyValue, self: PyValue): PyValue {
  if (!(type instanceof PyClass)) return host.unsupported(`super() with a '${typeName(type)}' object as its class`);
  if (!(self instanceof PyClass ? self : typeOf(self)).inherits(type)) {
    raise("TypeError", "super(type, obj): obj must be an instance or subtype of type");
  }
  return new Super(type, self);
}
