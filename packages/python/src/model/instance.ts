import type { Host } from "../host.ts";
import { binary, inPlace, unary } from "../operations/arithmetic.ts";
import { call } from "../operations/calling.ts";
import { equals, order, truth } from "../operations/comparison.ts";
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
import { raise } from "./errors.ts";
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
import { NOT_IMPLEMENTED, type PyClass, TYPES, typeName } from "./types.ts";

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
    return method !== undefined && !(method instanceof Native);
  }

  /** The result of a special method of the program's own, or `undefined` if there is none or it declines. */
  special(host: Host, name: string, args: Tuple = [], keywords?: Keywords): PyValue | undefined {
    const method = lookup(host, this.type, name);
    if (method === undefined || method instanceof Native) return undefined;
    const result = call(host, bind(host, method, this, this.type), args, keywords);
    return result === NOT_IMPLEMENTED ? undefined : result;
  }

  private builtinPart(complaint: string): PyValue {
    return this.wrapped ?? raise("TypeError", `'${this.type.name}' object ${complaint}`);
  }

  private text(host: Host, name: string, args?: Tuple): string | undefined {
    const text = this.special(host, name, args);
    if (text === undefined || typeof text === "string") return text;
    if (text instanceof TimedText) return text.str(host);
    return raise("TypeError", `${name} returned non-string (type ${typeName(text)})`);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    const own = this.attributes.get(name);
    if (own !== undefined) return own;
    const found = lookup(host, this.type, name);
    if (found !== undefined) return bind(host, found, this, this.type);
    if (name === "__dict__") return new AttributeDict(this);
    return name === "__class__" ? this.type : this.special(host, "__getattr__", [name]);
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    const found = lookup(host, this.type, name);
    if (found instanceof Property) found.assign(host, this, value);
    else if (name === "__class__" || name === "__dict__") host.unsupported(`assigning to '${name}'`);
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
      const slots = ownAttribute(host, type, "__slots__");
      return (
        slots === undefined || name.includes("__") || contains(host, slots, name) || contains(host, slots, "__dict__")
      );
    });
  }

  override truth(host: Host): boolean {
    const answer = this.special(host, "__bool__") ?? this.special(host, "__len__") ?? this.wrapped;
    return answer === undefined || truth(host, answer);
  }

  override length(host: Host): number {
    const size = this.special(host, "__len__");
    return size === undefined ? length(host, this.builtinPart("has no len()")) : asInteger(host, size);
  }

  override iterate(host: Host): PyIterator {
    const iterator = this.special(host, "__iter__");
    if (iterator instanceof PyIterator) return iterator;
    if (iterator instanceof PyInstance && iterator.defines(host, "__next__")) return new ProtocolIterator(iterator);
    if (iterator !== undefined) raise("TypeError", `iter() returned non-iterator of type '${typeName(iterator)}'`);
    if (this.wrapped === undefined && this.defines(host, "__getitem__")) return new IndexingIterator(this, 0);
    return iterate(host, this.builtinPart("is not iterable"));
  }

  override reversed(host: Host): PyIterator {
    const iterator = this.special(host, "__reversed__");
    if (iterator !== undefined) return iterate(host, iterator);
    if (this.wrapped !== undefined) return reversed(host, this.wrapped);
    return reversed(
      host,
      Array.from({ length: this.length(host) }, (_, index) => this.getItem(host, index)),
    );
  }

  override contains(host: Host, item: PyValue): boolean {
    const answer = this.special(host, "__contains__", [item]);
    return answer === undefined ? contains(host, this.wrapped ?? elements(host, this), item) : truth(host, answer);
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
    return result === undefined ? raise("TypeError", `'${this.type.name}' object is not callable`) : result;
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

  override equals(host: Host, other: PyValue): boolean | undefined {
    const answer = this.special(host, "__eq__", [other]);
    if (answer !== undefined) return truth(host, answer);
    if (this.type === TYPES.SimpleNamespace && other instanceof PyInstance && other.type === this.type) {
      return equals(host, this.toDict(), other.toDict());
    }
    return this.wrapped === undefined ? undefined : equals(host, this.wrapped, other);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    const answer = this.special(host, `__${OPERATOR_NAMES[operator]}__`, [other]);
    if (answer !== undefined) return truth(host, answer);
    return this.wrapped === undefined ? undefined : order(host, operator, this.wrapped, other);
  }

  override hash(host: Host): number | undefined {
    if (lookup(host, this.type, "__hash__") === null) return undefined;
    return hashOf(host, whileHashing(() => this.special(host, "__hash__")) ?? this.wrapped ?? null);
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
