import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import type { PyInstance } from "../model/instance.ts";
import {
  type BinaryOperator,
  type Keywords,
  type PyIterator,
  PyObject,
  type PyValue,
  type Tuple,
  type UnaryOperator,
} from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { call, callMethod } from "../operations/calling.ts";
import { order, sameOrEqual } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { hashOf } from "../operations/hashing.ts";
import { stableSort } from "../operations/sorting.ts";
import { guardingCycles, isBeingShown, repr } from "../text/repr.ts";
import { walkDict } from "./dict-view.ts";
import { settle } from "./draw.ts";
import { appendKey, dropIndex, findKey, type KeyTable } from "./keys.ts";
import { checkSize, equalItems } from "./sequences.ts";

export class PyDict extends PyObject implements KeyTable {
  index: Map<number, number[]> | undefined = undefined;
  scanned = 0;

  /** The dict keeps both arrays. The keys must be distinct. */
  constructor(
    public keys: PyValue[] = [],
    public values: PyValue[] = [],
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.dict;
  }

  /** An empty dict of the same kind. */
  blank(): PyDict {
    return new PyDict();
  }

  /** Raises if this dict is read-only. */
  checkWritable(): void {}

  /** What `this[key]` gives for a key that is absent. */
  missing(_host: Host, key: PyValue): PyValue {
    return raise("KeyError", key);
  }

  find(host: Host, key: PyValue): number {
    return findKey(host, this, this.keys, key);
  }

  get(host: Host, key: PyValue): PyValue | undefined {
    const position = this.find(host, key);
    return position < 0 ? undefined : this.values[position];
  }

  set(host: Host, given: PyValue, value: PyValue): void {
    this.checkWritable();
    const key = settle(host, given);
    const position = this.find(host, key);
    if (position >= 0 && this.values[position] === value) return;
    beforeWrite(host, this);
    if (position >= 0) this.values[position] = value;
    else {
      appendKey(host, this, this.keys, key);
      checkSize(host, this.values.push(value));
    }
  }

  setAll(host: Host, source: PyDict): this {
    host.work(source.keys.length);
    const size = source.keys.length;
    for (const [key, value] of source.entries()) {
      this.set(host, key, value);
      if (source.keys.length !== size) raise("RuntimeError", "dict mutated during update");
    }
    return this;
  }

  /** Takes out the entry at `position`, and gives it. */
  removeAt(host: Host, position: number): Tuple {
    this.checkWritable();
    beforeWrite(host, this);
    host.work((this.keys.length - position) >> 3);
    dropIndex(this);
    return [this.keys.splice(position, 1)[0], this.values.splice(position, 1)[0]];
  }

  entries(): Tuple[] {
    return this.keys.map((key, position) => [key, this.values[position]]);
  }

  toKeywords(): Keywords {
    const name = (key: PyValue): string =>
      typeof key === "string" ? key : raise("TypeError", "keywords must be strings");
    return new Map(this.keys.map((key, position) => [name(key), this.values[position]]));
  }

  override length(): number {
    return this.keys.length;
  }

  override iterate(): PyIterator {
    return walkDict(this, "keys", 1);
  }

  override reversed(): PyIterator {
    return walkDict(this, "keys", -1);
  }

  override elements(): Tuple {
    return this.keys;
  }

  override contains(host: Host, key: PyValue): boolean {
    return this.find(host, key) >= 0;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    const position = this.find(host, key);
    return position < 0 ? this.missing(host, key) : this.values[position];
  }

  override setItem(host: Host, key: PyValue, value: PyValue): void {
    this.set(host, key, value);
  }

  override deleteItem(host: Host, key: PyValue): void {
    this.checkWritable();
    const position = this.find(host, key);
    if (position >= 0) this.removeAt(host, position);
    else if (!(this instanceof Counter)) raise("KeyError", key);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (operator !== "|" || reflected || !(other instanceof PyDict)) return undefined;
    return this.blank().setAll(host, this).setAll(host, other);
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    if (operator === "|") callMethod(host, this, "update", [other]);
    return operator === "|" ? this : undefined;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    if (!(other instanceof PyDict)) return undefined;
    if (this.keys.length !== other.keys.length) return false;
    if (this instanceof OrderedDict && other instanceof OrderedDict && !equalItems(host, this.keys, other.keys))
      return false;
    host.work(this.keys.length);
    return this.keys.every((key, position) => {
      const value = other.get(host, key);
      return value !== undefined && sameOrEqual(host, this.values[position], value);
    });
  }

  override hash(_host: Host): number | undefined {
    return undefined;
  }

  override repr(host: Host): string {
    return this.reprEntries(host, this.entries());
  }

  protected reprEntries(host: Host, entries: readonly Tuple[]): string {
    const entry = ([key, value]: Tuple): string => `${repr(host, key)}: ${repr(host, value)}`;
    return `{${guardingCycles(host, this, entries, entry)}}`;
  }

  override copy(copier: Copier): PyValue {
    const isFrozen = this instanceof FrozenDict || (copier.freezes && this.type === TYPES.dict);
    const dict = copier.remember(this, isFrozen ? new FrozenDict() : this.blank());
    dict.keys = this.keys.map((key) => copier.copy(key));
    dict.values = this.values.map((value) => copier.copy(value));
    return dict;
  }
}

/** A dict in a history. */
export class FrozenDict extends PyDict {
  override get type(): PyClass {
    return TYPES.frozendict;
  }

  override checkWritable(): void {
    raise("AttributeError", "A frozendict cannot be modified.");
  }

  override hash(host: Host): number {
    return this.entries().reduce((hash, entry) => (hash + hashOf(host, entry)) | 0, 2);
  }

  override repr(host: Host): string {
    return `frozendict(${super.repr(host)})`;
  }
}

/** An object's `__dict__`: a view that has no entries of its own. */
export class AttributeDict extends PyDict {
  constructor(readonly instance: PyInstance) {
    super();
    Object.defineProperties(this, {
      keys: { get: () => [...instance.attributes.keys()] },
      values: { get: () => [...instance.attributes.values()] },
    });
  }

  override find(host: Host, key: PyValue): number {
    dropIndex(this);
    return super.find(host, key);
  }

  override set(host: Host, key: PyValue, value: PyValue): void {
    if (typeof key !== "string") host.unsupported("a key of '__dict__' that is not a string");
    this.instance.store(host, key, value);
  }

  override removeAt(host: Host, position: number): Tuple {
    const entry = this.entries()[position];
    this.instance.store(host, entry[0] as string, undefined);
    return entry;
  }

  override isSame(other: PyObject): boolean {
    return other instanceof AttributeDict && other.instance === this.instance;
  }
}

export class DefaultDict extends PyDict {
  constructor(public factory: PyValue = null) {
    super();
  }

  override get type(): PyClass {
    return TYPES.defaultdict;
  }

  override blank(): PyDict {
    return new DefaultDict(this.factory);
  }

  override missing(host: Host, key: PyValue): PyValue {
    if (this.factory === null) return super.missing(host, key);
    const value = call(host, this.factory, []);
    this.set(host, key, value);
    return value;
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "default_factory" ? this.factory : undefined;
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    if (name !== "default_factory")
      raise("AttributeError", `'collections.defaultdict' object has no attribute '${name}'`);
    beforeWrite(host, this);
    this.factory = value ?? null;
  }

  override repr(host: Host): string {
    return `defaultdict(${repr(host, this.factory)}, ${super.repr(host)})`;
  }
}

export class OrderedDict extends PyDict {
  override get type(): PyClass {
    return TYPES.OrderedDict;
  }

  override blank(): PyDict {
    return new OrderedDict();
  }

  override repr(host: Host): string {
    if (this.keys.length === 0) return "OrderedDict()";
    if (isBeingShown(this)) return "...";
    return `OrderedDict([${guardingCycles(host, this, this.entries(), (entry) => repr(host, entry))}])`;
  }
}

export class Counter extends PyDict {
  override get type(): PyClass {
    return TYPES.Counter;
  }

  override blank(): PyDict {
    return new Counter();
  }

  override missing(): PyValue {
    return 0;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyDict | undefined {
    if (reflected || !(other instanceof Counter) || !["+", "-", "|", "&"].includes(operator)) return undefined;
    const result = new Counter();
    for (const key of this.keys.concat(other.keys)) {
      const [a, b] = [this.getItem(host, key), other.getItem(host, key)];
      const isSum = operator === "+" || operator === "-";
      const count = isSum ? binary(host, operator, a, b) : order(host, operator === "|" ? "<" : ">", a, b) ? b : a;
      if (order(host, ">", count, 0)) result.set(host, key, count);
    }
    return result;
  }

  override unary(host: Host, operator: UnaryOperator): PyValue | undefined {
    if (operator === "+") return this.binary(host, "+", new Counter(), false);
    return operator === "-" ? new Counter().binary(host, "-", this, false) : undefined;
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    const result = this.binary(host, operator, other, false);
    if (result === undefined) return undefined;
    beforeWrite(host, this);
    [this.keys, this.values] = [result.keys, result.values];
    dropIndex(this);
    return this;
  }

  override repr(host: Host): string {
    if (this.keys.length === 0) return "Counter()";
    return `Counter(${this.reprEntries(host, unless("TypeError", () => this.mostCommon(host)) ?? this.entries())})`;
  }

  mostCommon(host: Host): Tuple[] {
    const precedes = (a: Tuple, b: Tuple): boolean => order(host, "<", a[1], b[1]);
    host.work(this.keys.length * 4);
    return stableSort(this.entries().reverse(), precedes).reverse();
  }
}
