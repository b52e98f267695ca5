import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type BinaryOperator, type Ordering, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import type { Copier } from "../operations/copying.ts";
import { forEach } from "../operations/iteration.ts";
import { reprItems } from "../text/repr.ts";
import { checkSize, equalItems, orderItems, position } from "./sequences.ts";

export class Deque extends PyObject {
  constructor(
    public items: PyValue[] = [],
    public capacity: number | null = null,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.deque;
  }

  writable(host: Host): PyValue[] {
    host.changes?.(this);
    return this.items;
  }

  append(host: Host, item: PyValue): void {
    checkSize(host, this.writable(host).push(item));
    if (this.capacity !== null && this.items.length > this.capacity) this.items.shift();
  }

  prepend(host: Host, item: PyValue): void {
    host.work(this.items.length >> 4);
    checkSize(host, this.writable(host).unshift(item));
    if (this.capacity !== null && this.items.length > this.capacity) this.items.pop();
  }

  extend(host: Host, iterable: PyValue): this {
    forEach(host, iterable, (item) => this.append(host, item));
    return this;
  }

  override length(): number {
    return this.items.length;
  }

  override iterate(): PyIterator {
    return new DequeIterator(this, 0, this.items.length);
  }

  override elements(): Tuple {
    return this.items;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    return this.items[position(host, key, this.items.length, "deque")];
  }

  override setItem(host: Host, key: PyValue, value: PyValue): void {
    this.writable(host)[position(host, key, this.items.length, "deque")] = value;
  }

  override deleteItem(host: Host, key: PyValue): void {
    this.writable(host).splice(position(host, key, this.items.length, "deque"), 1);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "maxlen" ? this.capacity : undefined;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    if (operator === "*") host.unsupported("multiplying a deque");
    return operator === "+" && other instanceof Deque
      ? new Deque([...this.items], this.capacity).extend(host, other)
      : undefined;
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    return operator === "+" ? this.extend(host, other) : undefined;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    return other instanceof Deque ? equalItems(host, this.items, other.items) : undefined;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof Deque ? orderItems(host, operator, this.items, other.items) : undefined;
  }

  override hash(): undefined {
    return undefined;
  }

  override repr(host: Host): string {
    return `deque([${reprItems(host, this, this.items)}]${this.capacity === null ? "" : `, maxlen=${this.capacity}`})`;
  }

  override copy(copier: Copier): PyValue {
    const deque = copier.remember(this, new Deque([], this.capacity));
    deque.items = this.items.map((item) => copier.copy(item));
    return deque;
  }
}

export class DequeIterator extends PyIterator {
  constructor(
    public deque: Deque | null,
    public position: number,
    public size: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    if (this.deque === null) return undefined;
    host.changes?.(this);
    if (this.deque.items.length !== this.size) raise("RuntimeError", "deque mutated during iteration");
    if (this.position < this.size) return this.deque.items[this.position++];
    this.deque = null;
    return undefined;
  }
}
