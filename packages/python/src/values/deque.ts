import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type BinaryOperator, type Ordering, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import type { Copier } from "../operations/copying.ts";
import { forEach } from "../operations/iteration.ts";
import { reprItems } from "../text/repr.ts";
import { checkSize, equalItems, isIndex, orderItems, position, repeated } from "./sequences.ts";

/** Stands for a deque's contents from the start of a walk to the next change. A counter would never repeat a state. */
export class Version {
  /** More than one iterator has held it. */
  isShared = false;
}

export class Deque extends PyObject {
  version: Version | null = null;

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
    beforeWrite(host, this);
    this.version = null;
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
    return this.walk(0, 1);
  }

  override reversed(): PyIterator {
    return this.walk(this.items.length - 1, -1);
  }

  private walk(start: number, step: number): PyIterator {
    if (this.version) this.version.isShared = true;
    this.version ??= new Version();
    return new DequeIterator(this, start, step, this.version);
  }

  override elements(): Tuple {
    return this.items;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    return this.items[position(host, key, this.items.length, "deque")];
  }

  override setItem(host: Host, key: PyValue, value: PyValue): void {
    const index = position(host, key, this.items.length, "deque");
    // This is the one change that a walk allows.
    beforeWrite(host, this);
    this.items[index] = value;
  }

  override deleteItem(host: Host, key: PyValue): void {
    this.writable(host).splice(position(host, key, this.items.length, "deque"), 1);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "maxlen" ? this.capacity : undefined;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    if (operator === "*" && isIndex(other))
      return new Deque([], this.capacity).extend(host, repeated(host, this.items, other));
    return operator === "+" && other instanceof Deque
      ? new Deque([...this.items], this.capacity).extend(host, other)
      : undefined;
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    if (operator === "*") {
      const items = repeated(host, this.items, other);
      this.writable(host).length = 0;
      return this.extend(host, items);
    }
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
    public step: number,
    public version: Version | null,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    if (this.deque === null) return undefined;
    beforeWrite(host, this);
    if (this.deque.version !== this.version) raise("RuntimeError", "deque mutated during iteration");
    const item = this.deque.items[this.position];
    this.position += this.step;
    if (item !== undefined) return item;
    if (!this.version?.isShared) this.deque.version = null;
    [this.deque, this.version] = [null, null];
    return undefined;
  }
}
