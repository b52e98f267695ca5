import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import { type BinaryOperator, type Ordering, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { canonicalOrder } from "../operations/canonical.ts";
import { isAlike, orderNumbers } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { hashOf } from "../operations/hashing.ts";
import { elements } from "../operations/iteration.ts";
import { isBeingShown, reprItems } from "../text/repr.ts";
import { described } from "../text/show.ts";
import { settle } from "./draw.ts";
import { appendKey, dropIndex, findKey, type KeyTable } from "./keys.ts";
import { checkSize } from "./sequences.ts";
import { earliest, type ForgottenOrder, PartialOrder, type Precedence } from "./set-order.ts";

/** A set has no order until a program looks. Then it is chosen one element at a time, and kept until the set grows. */
export class PySet extends PyObject implements KeyTable {
  /** How many of the first `items` are in an order that the program has seen. The order of the rest means nothing. */
  observed = 0;
  /** What else is known of the order. */
  constraint: PartialOrder | ForgottenOrder | undefined = undefined;
  index: Map<number, number[]> | undefined = undefined;
  scanned = 0;

  /** The set keeps `items`, which must be distinct. */
  constructor(public items: PyValue[] = []) {
    super();
  }

  get type(): PyClass {
    return TYPES.set;
  }

  /** Whether some of the order is still open. */
  get isOpen(): boolean {
    return this.observed < this.items.length - 1;
  }

  /** A set of the same class as this. */
  like(items: PyValue[]): PySet {
    return new PySet(items);
  }

  private find(host: Host, item: PyValue): number {
    const set = item instanceof PyInstance && item.defines(host, "__hash__") ? item : unwrap(item);
    return findKey(host, this, this.items, set instanceof PySet ? new FrozenSet(set.items) : item);
  }

  has(host: Host, item: PyValue): boolean {
    return this.find(host, item) >= 0;
  }

  /** The member that equals `item`. */
  memberLike(host: Host, item: PyValue): PyValue | undefined {
    return this.items[this.find(host, item)];
  }

  add(host: Host, item: PyValue): void {
    const member = settle(host, item);
    if (findKey(host, this, this.items, member) >= 0) return;
    beforeWrite(host, this);
    appendKey(host, this, this.items, member);
    this.observed = 0;
    this.constraint = undefined;
    checkSize(host, this.items.length);
  }

  addAll(host: Host, items: Tuple): this {
    host.work(items.length);
    for (const item of items) this.add(host, item);
    return this;
  }

  delete(host: Host, item: PyValue): boolean {
    const position = this.find(host, item);
    if (position >= 0) this.removeAt(host, position);
    return position >= 0;
  }

  /** The others stay in their order, as they do in a hash table. */
  removeAt(host: Host, position: number): void {
    const observed = this.observed - Number(position < this.observed);
    host.work(this.items.length >> 3);
    const known = this.constraint;
    const isRemoved = (member: PyValue): boolean => this.find(host, member) === position;
    const constraint = known instanceof PartialOrder ? known.without(isRemoved) : known;
    this.replace(host, this.items.toSpliced(position, 1));
    this.constraint = this.items.length > 1 ? constraint : undefined;
    this.observed = Math.max(0, Math.min(observed, this.items.length - 1));
  }

  replace(host: Host, items: PyValue[]): void {
    beforeWrite(host, this);
    this.items = items;
    this.observed = 0;
    this.constraint = undefined;
    dropIndex(this);
  }

  /** The element at `position` in the order of iteration. */
  at(host: Host, position: number): PyValue {
    if (this.isOpen && this.observed <= position) {
      if (host.setOrder === "sorted") {
        this.items = canonicalOrder(host, this.items);
        this.observed = this.items.length - 1;
      }
      while (this.isOpen && this.observed <= position) this.observeNext(host);
      if (!this.isOpen) this.constraint = undefined;
      dropIndex(this);
    }
    return this.items[position];
  }

  private observeNext(host: Host): void {
    const first = this.observed;
    const candidates = this.mayComeFirst(host, this.items.slice(first));
    host.work(candidates.length >> 3);
    const explain = (choice: number): string =>
      `the ${first === 0 ? "first" : "next"} element of the set is ${described(host, candidates[choice])}`;
    const chosen = candidates[host.choose(candidates.length, explain)];
    const position = this.items.findIndex((item, at) => at >= first && Object.is(item, chosen));
    this.items[position] = this.items[first];
    this.items[first] = chosen;
    this.observed++;
    if (this.constraint) dropIndex(this);
  }

  private mayComeFirst(host: Host, members: Tuple): Tuple {
    return earliest(host, this.constraint, members, (member) => this.memberLike(host, member) as PyValue);
  }

  /** Which of these members iteration meets first. The set keeps the answer, and leaves the rest of its order open. */
  firstOf(host: Host, members: Tuple, explain: (member: PyValue) => string): PyValue {
    const seen = this.items.slice(0, this.observed).find((item) => members.includes(item));
    if (seen !== undefined) return seen;
    const candidates = this.mayComeFirst(host, members);
    const first = candidates[host.choose(candidates.length, (choice) => explain(candidates[choice]))];
    const learnt = candidates.filter((other) => other !== first).map((other): Precedence => [first, other]);
    const known = this.constraint instanceof PartialOrder ? this.constraint.pairs : [];
    if (learnt.length > 0) this.constraint = new PartialOrder([...known, ...learnt]);
    return first;
  }

  inOrder(host: Host): Tuple {
    this.at(host, this.items.length - 1);
    return this.items;
  }

  isSubsetOf(host: Host, other: PySet): boolean {
    host.work(this.items.length);
    return this.items.length <= other.items.length && this.items.every((item) => other.has(host, item));
  }

  /** The members of `this operator other`. */
  combine(host: Host, operator: BinaryOperator, other: PySet): PyValue[] | undefined {
    host.work(this.items.length + other.items.length);
    const without = (a: PySet, b: PySet): PyValue[] => a.items.filter((item) => !b.has(host, item));
    switch (operator) {
      case "|":
        return this.items.concat(without(other, this));
      case "&":
        // Of two equal members, Python keeps the one from the smaller set.
        return other.items.length > this.items.length
          ? this.items.filter((item) => other.has(host, item))
          : other.items.filter((item) => this.has(host, item));
      case "-":
        return without(this, other);
      case "^":
        return without(this, other).concat(without(other, this));
      default:
        return undefined;
    }
  }

  override length(): number {
    return this.items.length;
  }

  override iterate(): PyIterator {
    return new SetIterator(this, 0, this.items.length);
  }

  override elements(): Tuple {
    return this.items;
  }

  override contains(host: Host, item: PyValue): boolean {
    return this.has(host, item);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    const items = other instanceof PySet && !reflected ? this.combine(host, operator, other) : undefined;
    if (items) checkSize(host, items.length);
    return items && this.like(items);
  }

  override inPlace(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined {
    const items =
      other instanceof PySet && !(this instanceof FrozenSet) ? this.combine(host, operator, other) : undefined;
    if (items === undefined) return undefined;
    checkSize(host, items.length);
    if (
      items.length !== this.items.length ||
      items.some((item) => !isAlike(item, this.memberLike(host, item) ?? [item]))
    )
      this.replace(host, items);
    return this;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    return other instanceof PySet
      ? this.items.length === other.items.length && this.isSubsetOf(host, other)
      : undefined;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    if (!(other instanceof PySet)) return undefined;
    if (!orderNumbers(operator, this.items.length, other.items.length)) return false;
    return operator.startsWith("<") ? this.isSubsetOf(host, other) : other.isSubsetOf(host, this);
  }

  override hash(_host: Host): number | undefined {
    return undefined;
  }

  override repr(host: Host): string {
    if (this.items.length === 0) return `${this.type.name}()`;
    if (isBeingShown(this)) return `${this.type.name}(...)`;
    const items = host.textUse === "hidden" ? canonicalOrder(undefined, this.items) : this.inOrder(host);
    const text = `{${reprItems(host, this, items)}}`;
    return this instanceof FrozenSet ? `frozenset(${text})` : text;
  }

  override copy(copier: Copier): PyValue {
    const set = copier.remember(this, copier.freezes ? new FrozenSet() : this.like([]));
    set.items = this.items.map((item) => copier.copy(item));
    return set;
  }
}

export class FrozenSet extends PySet {
  override get type(): PyClass {
    return TYPES.frozenset;
  }

  override like(items: PyValue[]): PySet {
    return new FrozenSet(items);
  }

  override hash(host: Host): number {
    return this.items.reduce<number>((hash, item) => (hash + hashOf(host, item)) | 0, 1);
  }
}

export function setOf(host: Host, items: Tuple): PySet {
  return new PySet().addAll(host, items);
}

/** The iterable itself if it is a set, or else a set of its elements. */
export function asSet(host: Host, iterable: PyValue): PySet {
  return iterable instanceof PySet ? iterable : setOf(host, elements(host, iterable));
}

export class SetIterator extends PyIterator {
  constructor(
    public set: PySet | null,
    public position: number,
    public size: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    if (this.set === null) return undefined;
    beforeWrite(host, this);
    if (this.set.items.length !== this.size) raise("RuntimeError", "Set changed size during iteration");
    if (this.position < this.size) return this.set.at(host, this.position++);
    this.set = null;
    return undefined;
  }
}
