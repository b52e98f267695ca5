import type { Host } from "../host.ts";
import { binary, inPlace, unary } from "../operations/arithmetic.ts";
import { call } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { hashOf, whileHashing } from "../operations/hashing.ts";
import { contains, deleteItem, getItem, length, setItem } from "../operations/items.ts";
import { elements, iterate, reversed } from "../operations/iteration.ts";
import { format } from "../text/format.ts";
import { defaultRepr, defaultStr } from "../text/repr.ts";
import { AttributeDict, PyDict } from "../values/dict.ts";
import { IndexingIterator, ProtocolIterator } from "../values/iterators.ts";
import { asInteger } from "../values/numbers.ts";
import { TimedText } from "../values/stand-ins.ts";
import { Native, Property } from "./callables.ts";
import { bind, lookup, ownAttribute } from "./classes.ts";
import { exceptionAttribute, raise, unless } from "./errors.ts";
import {
  type BinaryOperator,
  isTuple,
  type Keywords,
  type Ordering,
  PyIterator,
  PyObject,
  type PyValue,
  type Tuple,
  type UnaryOperator,
} from "./object.ts";
import { beforeWrite } from "./probe.ts";
import { NOT_IMPLEMENTED, type PyClass, TYPES, typeName, typeOf } from "./types.ts";

export const OPERATOR_NAMES: Readonly<Record<BinaryOperator | Ordering, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "<<": "lshift",
  ">>": "rshift",
  "&": "and",
  "|": "or",
  "^": "xor",
  "@": "matmul",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};
const UNARY_METHODS: Readonly<Record<UnaryOperator, string>> = {
  "-": "__neg__",
  "+": "__pos__",
  "~": "__invert__",
  abs: "__abs__",
};

/** An object of a class of the program, or an exception. */
export class PyInstance extends PyObject {
  readonly attributes = new Map<string, PyValue>();

  /** `wrapped` is the list, tuple or the like that this is, if its class extends a built-in one. */
  constructor(
    public ownType: PyClass,
    public wrapped?: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return this.ownType;
  }

  /** Whether the program's own code defines this special method. */
  defines(host: Host, name: string): boolean {
    const method = lookup(host, this.type, name);
    return method !== undefined && !(method instanceof Native && method.signature.name === name);
  }

  /** The result of a special method of the program's own, or `undefined` if there is none or it declines. */
  special(host: Host, name: string, args: Tuple = [], keywords?: Keywords): PyValue | undefined {
    const method = lookup(host, this.type, name);
    if (method === undefined || (method instanceof Native && method.signature.name === name)) return undefined;
    const result = call(host, bind(host, method, this, this.type), args, keywords);
    return result === NOT_IMPLEMENTED ? undefined : result;
  }

  private builtinPart(complaint: string): PyValue {
    return this.wrapped ?? raise("TypeError", `'${this.type.name}' object ${complaint}`);
  }

  private text(host: Host, name: string, args?: Tuple): string | undefined {
    const given = this.special(host, name, args);
    const text = given && unwrap(given);
    if (text === undefined || typeof text === "string") return text;
    if (text instanceof TimedText) return text.str(host);
    return raise("TypeError", `${name} returned non-string (type ${typeName(text)})`);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    const own = this.attributes.get(name);
    if (own !== undefined) return own;
    const found = lookup(host, this.type, name);
    if (found instanceof Property && this.defines(host, "__getattr__")) {
      const value = unless("AttributeError", () => found.bind(host, this));
      return value === undefined ? this.special(host, "__getattr__", [name]) : value;
    }
    if (found !== undefined) return bind(host, found, this, this.type);
    if (name === "__dict__" && this.type !== TYPES.object && this.hasRoomFor(host, "")) return new AttributeDict(this);
    if (name === "__class__") return this.type;
    const inherited = this.wrapped instanceof PyObject ? this.wrapped.getAttribute?.(host, name) : undefined;
    if (inherited !== undefined) return inherited;
    const ofException = this.type.inherits(TYPES.BaseException) ? exceptionAttribute(this, name) : undefined;
    return ofException === undefined ? this.special(host, "__getattr__", [name]) : ofException;
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    const hook = value === undefined ? "__delattr__" : "__setattr__";
    if (this.special(host, hook, value === undefined ? [name] : [name, value]) === undefined)
      this.assign(host, name, value);
  }

  /** What `object.__setattr__` and `object.__delattr__` do. */
  assign(host: Host, name: string, value: PyValue | undefined): void {
    const found = lookup(host, this.type, name);
    if (found instanceof Property) found.assign(host, this, value);
    else if (/^__(class|dict|cause|context|traceback)__$/.test(name) || (name === "default_factory" && this.wrapped))
      host.unsupported(`assigning to '${name}'`);
    else if (this instanceof ValueInstance) host.unsupported(`adding an attribute to a '${this.type.name}' object`);
    else if (
      value === undefined ? this.attributes.has(name) : this.type !== TYPES.object && this.hasRoomFor(host, name)
    )
      this.store(host, name, value);
    else raise("AttributeError", `'${this.type.name}' object has no attribute '${name}'`);
  }

  /** Sets or deletes an attribute, whatever the class says. Only a new object may have `attributes` written directly. */
  store(host: Host, name: string, value: PyValue | undefined): void {
    if (this.attributes.get(name) === value) return;
    beforeWrite(host, this);
    if (value === undefined) this.attributes.delete(name);
    else this.attributes.set(name, value);
  }

  /** Whether `__slots__` allows the attribute. */
  private hasRoomFor(host: Host, name: string): boolean {
    return this.type.mro.slice(0, -1).some((type) => {
      const slots = type === TYPES.ABC || type === TYPES.Generic ? [] : ownAttribute(host, type, "__slots__");
      if (slots === undefined) return true;
      const names = typeof slots === "string" ? [slots] : elements(host, slots);
      // A private name stands in `__slots__` without its class's prefix.
      return names.some((slot) => slot === name || slot === "__dict__" || `_${type.name}${slot}` === name);
    });
  }

  override truth(host: Host): boolean {
    const answer = this.special(host, "__bool__");
    if (answer !== undefined)
      return typeof answer === "boolean"
        ? answer
        : raise("TypeError", `__bool__ should return bool, returned ${typeName(answer)}`);
    if (this.defines(host, "__len__")) return this.length(host) > 0;
    return this.wrapped === undefined || truth(host, this.wrapped);
  }

  override length(host: Host): number {
    const size = this.special(host, "__len__");
    if (size === undefined) return length(host, this.builtinPart("has no len()"));
    const count = asInteger(host, size);
    if (count > Number.MAX_SAFE_INTEGER) host.unsupported("a length beyond 2**53");
    return count < 0 ? raise("ValueError", "__len__() should return >= 0") : count;
  }

  override iterate(host: Host): PyIterator {
    const iterator = this.special(host, "__iter__");
    if (iterator instanceof PyIterator) return iterator;
    if (iterator instanceof PyInstance && iterator.defines(host, "__next__")) return new ProtocolIterator(iterator);
    if (iterator !== undefined) raise("TypeError", `iter() returned non-iterator of type '${typeName(iterator)}'`);
    if (this.wrapped === undefined && this.defines(host, "__getitem__")) return new IndexingIterator(this, 0, 1);
    return iterate(host, this.builtinPart("is not iterable"));
  }

  override reversed(host: Host): PyIterator {
    const iterator = this.special(host, "__reversed__");
    if (iterator !== undefined) return iterate(host, iterator);
    if (this.wrapped !== undefined) return reversed(host, this.wrapped);
    if (!this.defines(host, "__getitem__")) raise("TypeError", `'${this.type.name}' object is not reversible`);
    return new IndexingIterator(this, this.length(host) - 1, -1);
  }

  override contains(host: Host, item: PyValue): boolean {
    const answer = this.special(host, "__contains__", [item]);
    return answer === undefined ? contains(host, this.wrapped ?? this.iterate(host), item) : truth(host, answer);
  }

  override getItem(host: Host, key: PyValue): PyValue {
    let item = this.special(host, "__getitem__", [key]);
    if (item === undefined && this.wrapped instanceof PyDict && !this.wrapped.contains(host, key)) {
      item = this.special(host, "__missing__", [key]);
    }
    return item === undefined ? getItem(host, this.builtinPart("is not subscriptable"), key) : item;
  }

  override setItem(host: Host, key: PyValue, value: PyValue): void {
    if (this.special(host, "__setitem__", [key, value]) !== undefined) return;
    setItem(host, this.builtinPart("does not support item assignment"), key, value);
  }

  override deleteItem(host: Host, key: PyValue): void {
    if (this.special(host, "__delitem__", [key]) !== undefined) return;
    deleteItem(host, this.builtinPart("doesn't support item deletion"), key);
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    const result = this.special(host, "__call__", args, keywords);
    if (result !== undefined) return result;
    return this.defines(host, "__call__")
      ? NOT_IMPLEMENTED
      : raise("TypeError", `'${this.type.name}' object is not callable`);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    const result = this.special(host, `__${reflected ? "r" : ""}${OPERATOR_NAMES[operator]}__`, [other]);
    if (result !== undefined || this.wrapped === undefined) return result;
    return reflected ? binary(host, operator, other, this.wrapped) : binary(host, operator, this.wrapped, other);
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    const result = this.special(host, `__i${OPERATOR_NAMES[operator]}__`, [other]);
    if (result !== undefined || !(this.wrapped instanceof PyObject && this.wrapped.inPlace)) return result;
    const changed = inPlace(host, operator, this.wrapped, other);
    return changed === this.wrapped ? this : changed;
  }

  override unary(host: Host, operator: UnaryOperator): PyValue | undefined {
    const result = this.special(host, UNARY_METHODS[operator]);
    return result !== undefined || this.wrapped === undefined ? result : unary(host, operator, this.wrapped);
  }

  override hash(host: Host): number | undefined {
    if (lookup(host, this.type, "__hash__") === null) return undefined;
    const own = whileHashing(() => this.special(host, "__hash__"));
    if (own !== undefined && !typeOf(own).inherits(TYPES.int))
      raise("TypeError", "__hash__ method should return an integer");
    return hashOf(host, own ?? this.wrapped ?? null);
  }

  override repr(host: Host): string {
    return this.text(host, "__repr__") ?? defaultRepr(host, this);
  }

  override str(host: Host): string {
    return this.text(host, "__str__") ?? defaultStr(host, this);
  }

  override format(host: Host, spec: string): string {
    const text = this.text(host, "__format__", [spec]);
    if (text !== undefined) return text;
    const isEnum = this.type.inherits(TYPES.Enum);
    if (this.wrapped !== undefined && (isEnum || spec !== "")) return format(host, this.wrapped, spec);
    if (spec === "" || isEnum) return format(host, this.str(host), spec);
    return raise("TypeError", `unsupported format string passed to ${this.type.name}.__format__`);
  }

  override copy(copier: Copier): PyValue {
    const instance = copier.remember(this, new PyInstance(this.type));
    if (this.wrapped !== undefined) instance.wrapped = copier.copyThawed(this.wrapped);
    for (const [name, value] of this.attributes) instance.attributes.set(name, copier.copy(value));
    return instance;
  }

  toDict(): PyDict {
    return new PyDict([...this.attributes.keys()], [...this.attributes.values()]);
  }
}

/** A named tuple or a member of an enumeration: it can't change, so states need not record its identity. */
export class ValueInstance extends PyInstance {
  override isSame(other: PyObject): boolean {
    const name = this.attributes.get("name");
    return (
      name !== undefined &&
      other instanceof ValueInstance &&
      other.type.isSame(this.type) &&
      other.attributes.get("name") === name
    );
  }

  override copy(copier: Copier): PyValue {
    return isTuple(this.wrapped) && this.attributes.size === 0
      ? new ValueInstance(this.type, copier.copyAll(this.wrapped))
      : this;
  }
}

/** The items of a tuple or of a named tuple. */
export function tupleItems(value: PyValue): Tuple | undefined {
  if (isTuple(value)) return value;
  return value instanceof PyInstance && isTuple(value.wrapped) ? value.wrapped : undefined;
}

/** The built-in value that an object of a subclass stands for, or else the value itself. */
export function unwrap(value: PyValue): PyValue {
  return value instanceof PyInstance ? (value.wrapped ?? value) : value;
}

/** The result of a special method of the program's own, if `value` has one that does not decline. */
export function special(host: Host, value: PyValue, name: string, args?: Tuple): PyValue | undefined {
  return value instanceof PyInstance ? value.special(host, name, args) : undefined;
}
