import type { Host } from "../host.ts";
import { PyIterator, PyObject, type PyValue } from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { contains } from "../operations/items.ts";
import { Draw } from "./draw.ts";
import { numberOf } from "./numbers.ts";
import { PySlice, position } from "./sequences.ts";

export class PyRange extends PyObject {
  constructor(
    readonly start: number,
    readonly stop: number,
    readonly step: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.range;
  }

  override length(host: Host): number {
    if (Math.abs(this.stop) === Number.MAX_SAFE_INTEGER) host.unsupported("this use of a range that ends beyond 2**53");
    return this.size;
  }

  private get size(): number {
    return Math.max(0, Math.ceil((this.stop - this.start) / this.step));
  }

  override iterate(): PyIterator {
    return new RangeIterator(this.start, this.stop, this.step);
  }

  override reversed(host: Host): PyIterator {
    return new RangeIterator(this.start + (this.length(host) - 1) * this.step, this.start - this.step, -this.step);
  }

  override contains(host: Host, item: PyValue): boolean {
    const value = numberOf(item instanceof Draw ? item.settle(host) : item);
    if (value === undefined) return item instanceof PyObject && contains(host, this.iterate(), item);
    const index = (Number(value) - this.start) / this.step;
    return Number.isInteger(index) && index >= 0 && index < this.size;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    if (!(key instanceof PySlice))
      return this.start + position(host, key, this.length(host), "range object") * this.step;
    const { start, stop, step } = key.over(host, this.length(host));
    return new PyRange(this.start + start * this.step, this.start + stop * this.step, this.step * step);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "stop") this.length(host);
    return name === "start" || name === "stop" || name === "step" ? this[name] : undefined;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    if (!(other instanceof PyRange)) return undefined;
    const size = this.length(host);
    return (
      size === other.length(host) &&
      (size === 0 || (this.start === other.start && (size === 1 || this.step === other.step)))
    );
  }

  override repr(host: Host): string {
    if (host.textUse !== "hidden") this.length(host);
    return `range(${this.start}, ${this.stop}${this.step === 1 ? "" : `, ${this.step}`})`;
  }
}

export class RangeIterator extends PyIterator {
  constructor(
    public current: number,
    public stop: number,
    public step: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  get isSpent(): boolean {
    return this.step > 0 ? this.current >= this.stop : this.current <= this.stop;
  }

  next(host: Host): PyValue | undefined {
    const { current } = this;
    if (this.isSpent) return undefined;
    beforeWrite(host, this);
    this.current += this.step;
    return current;
  }
}
