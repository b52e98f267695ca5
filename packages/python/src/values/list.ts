import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import {
  type BinaryOperator,
  type Ordering,
  type PyIterator,
  PyObject,
  type PyValue,
  type Tuple,
} from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import type { Copier } from "../operations/copying.ts";
import { hashOf } from "../operations/hashing.ts";
import { forEach, toArray } from "../operations/iteration.ts";
import { reprItems } from "../text/repr.ts";
import { SequenceIterator } from "./iterators.ts";
import {
  checkSize,
  concatenated,
  equalItems,
  indexOfItem,
  isIndex,
  orderItems,
  PySlice,
  position,
  repeated,
} from "./sequences.ts";

export class PyList extends PyObject {
  /** The list keeps `items`. */
  constructor(public items: PyValue[] = []) {
    super();
  }

  get type(): PyClass {
    return TYPES.list;
  }

  /** The items, for changing them at once. */
  writable(host: Host): PyValue[] {
    beforeWrite(host, this);
    return this.items;
  }

  replace(host: Host, items: PyValue[]): void {
    // In place, since whatever is searching or sorting the list must notice.
    const own = this.writable(host);
    own.length = 0;
    for (const item of items) own.push(item);
  }

  append(host: Host, item: PyValue): void {
    checkSize(host, this.writable(host).push(item));
  }

  extend(host: Host, iterable: PyValue): void {
    if (this instanceof FrozenList) this.writable();
    forEach(host, iterable, (item) => this.append(host, item));
  }

  override length(): number {
    return this.items.length;
  }

  override iterate(): PyIterator {
    return new SequenceIterator(this, 0, 1);
  }

  override reversed(): PyIterator {
    return new SequenceIterator(this, this.items.length - 1, -1);
  }

  override elements(): Tuple {
    return this.items;
  }

  override contains(host: Host, item: PyValue): boolean {
    return indexOfItem(host, this.items, item) >= 0;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    if (key instanceof PySlice) return new PyList(key.pick(host, this.items));
    return this.items[position(host, key, this.items.length, "list")];
  }

  override setItem(host: Host, key: PyValue, value: PyValue): void {
    if (!(key instanceof PySlice)) {
      const index = position(host, key, this.items.length, "list", "assignment index");
      this.writable(host)[index] = value;
      return;
    }
    const fresh = toArray(host, value);
    const { items } = this;
    const { start, step, count } = key.over(host, items.length);
    if (step === 1)
      this.replace(host, concatenated(host, items.slice(0, start).concat(fresh), items.slice(start + count)));
    else if (fresh.length === count)
      for (const [index, item] of fresh.entries()) this.writable(host)[start + index * step] = item;
    else raise("ValueError", `attempt to assign sequence of size ${fresh.length} to extended slice of size ${count}`);
  }

  override deleteItem(host: Host, key: PyValue): void {
    const { items } = this;
    host.work(items.length >> 4);
    if (key instanceof PySlice) {
      const doomed = new Set(key.pick(host, [...items.keys()]));
      this.replace(
        host,
        items.filter((_, index) => !doomed.has(index)),
      );
    } else this.writable(host).splice(position(host, key, items.length, "list", "assignment index"), 1);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (operator === "*" && isIndex(other)) return new PyList(repeated(host, this.items, other));
    if (operator !== "+" || reflected || !(other instanceof PyList)) return undefined;
    return new PyList(concatenated(host, this.items, other.items));
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    if (operator === "+") this.extend(host, other);
    else if (operator === "*") this.replace(host, repeated(host, this.items, other));
    else return undefined;
    return this;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    return other instanceof PyList ? equalItems(host, this.items, other.items) : undefined;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof PyList ? orderItems(host, operator, this.items, other.items) : undefined;
  }

  override hash(_host: Host): number | undefined {
    return undefined;
  }

  override repr(host: Host): string {
    return `[${reprItems(host, this, this.items)}]`;
  }

  override copy(copier: Copier): PyValue {
    const list = copier.remember(this, copier.freezes || this instanceof FrozenList ? new FrozenList() : new PyList());
    list.items = this.items.map((item) => copier.copy(item));
    return list;
  }
}

/** A list in a history. */
export class FrozenList extends PyList {
  override get type(): PyClass {
    return TYPES.frozenlist;
  }

  override writable(): never {
    return raise("AttributeError", "A frozenlist cannot be modified.");
  }

  override hash(host: Host): number {
    return hashOf(host, this.items);
  }

  override repr(host: Host): string {
    return `frozenlist(${super.repr(host)})`;
  }
}

/** `sys.argv`. Each use makes one afresh, so a change to it would be lost. */
export class ArgumentList extends PyList {
  override writable(host: Host): never {
    return host.unsupported("changing 'sys.argv'");
  }
}
