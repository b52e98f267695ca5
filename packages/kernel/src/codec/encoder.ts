import { Halt } from "../machine.ts";
import { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { type Layout, RawNode, SMALL_INDEXES, SMALL_INTS, Tag } from "./format.ts";

const MOST_BYTES = 1 << 24;
/** A name is listed again unless it is among this many of the latest. */
const RECENT_NAMES = 8;
/** Up to this many heap objects, a scan finds one sooner than a map does. */
const FEW_OBJECTS = 24;
const FEW_PARTS = 48;
/** How far a sort key follows heap objects. Further would cost exponential time on dense graphs. */
const KEY_DEPTH = 3;

/** Writes values canonically: equal data gives equal bytes, whatever its history. */
export class Encoder {
  bytes: Uint8Array = new Uint8Array(1024);
  length: number = 0;
  /** The first `nameCount` are the names written since `reset`, perhaps with repeats. */
  readonly names: Name[] = [];
  nameCount: number = 0;

  private readonly layouts = new Map<unknown, Layout>();
  private readonly pool = new Map<string, number>();
  private readonly seen: object[] = [];
  private readonly seenAt = new Map<object, number>();
  private readonly double = new Float64Array(1);
  private readonly doubleBytes = new Uint8Array(this.double.buffer);
  private spare = new Uint8Array(1024);
  private whole = false;
  /** How many more heap objects deep a sort key may go. */
  private keyDepth = Number.POSITIVE_INFINITY;
  private heapVisits = 0;

  constructor(layouts: readonly Layout[], strings: readonly string[]) {
    for (const layout of layouts) this.layouts.set(layout.shape.type, layout);
    for (const [index, text] of strings.entries()) if (!this.pool.has(text)) this.pool.set(text, index);
  }

  reset(): void {
    this.length = 0;
    this.nameCount = 0;
  }

  mention(name: Name): void {
    const { names, nameCount } = this;
    for (let at = Math.max(0, nameCount - RECENT_NAMES); at < nameCount; at++) if (names[at] === name) return;
    names[this.nameCount++] = name;
  }

  /** Appends a value that shares no heap object with what came before. */
  value(value: Value, whole: boolean = false): void {
    this.whole = whole;
    this.keyDepth = Number.POSITIVE_INFINITY;
    try {
      this.write(value);
    } catch (error) {
      throw error instanceof RangeError ? new Halt("limit", "a value is nested too deeply to store") : error;
    } finally {
      this.forgetFrom(0);
    }
  }

  /** Appends bytes that are already encoded. */
  copy(from: Uint8Array, start: number, length: number): void {
    this.reserve(length);
    const { bytes } = this;
    for (let index = 0; index < length; index++) bytes[this.length + index] = from[start + index];
    this.length += length;
  }

  natural(value: number): void {
    if (value < 128) {
      this.byte(value);
      return;
    }
    this.reserve(8);
    let rest = value;
    for (; rest > 127; rest = Math.floor(rest / 128)) this.bytes[this.length++] = 128 | (rest % 128);
    this.bytes[this.length++] = rest;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    if (this.length + count > MOST_BYTES)
      throw new Halt("limit", `a process holds over ${MOST_BYTES >> 20} MB of data`);
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  private byte(value: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = value;
  }

  private tagged(tag: number, value: number): void {
    this.byte(tag);
    this.natural(value);
  }

  /** Loops on the last part, so that a long linked list needs no stack. */
  private write(first: Value): void {
    const { keyDepth } = this;
    for (let value = first; ; ) {
      if (typeof value !== "object" || value === null) {
        this.scalar(value);
        break;
      }
      const parts = this.open(value);
      if (parts === undefined || parts.length === 0) break;
      const last = parts.length - 1;
      for (let index = 0; index < last; index++) {
        const part = parts[index];
        if (typeof part === "object" && part !== null) this.write(part);
        else this.scalar(part);
      }
      value = parts[last];
    }
    this.keyDepth = keyDepth;
  }

  /** Writes an object's head, and returns the parts that are left to write. */
  private open(value: object): readonly Value[] | undefined {
    if (Array.isArray(value)) {
      this.tagged(Tag.array, value.length);
      return value;
    }
    if (value instanceof Name) {
      this.tagged(Tag.name, value.id);
      this.mention(value);
      return undefined;
    }
    const raw = value instanceof RawNode;
    const layout = raw ? value.layout : this.layouts.get(value.constructor);
    if (layout === undefined) throw new Error(`a state holds a ${value.constructor?.name}, which has no shape`);
    if (layout.heap !== undefined && !this.enter(value)) return undefined;
    const parts = raw ? value.parts : layout.shape.parts(value, this.whole);
    if (layout.index < SMALL_INDEXES) this.byte(Tag.smallObject + layout.index);
    else this.tagged(Tag.object, layout.index);
    this.natural(parts.length);
    if (!layout.unordered || parts.length < 2) return parts;
    this.unordered(parts);
    return undefined;
  }

  /** Numbers a heap object as it is first reached. Otherwise writes that number and returns false. */
  private enter(value: object): boolean {
    const { seen } = this;
    let number = seen.length <= FEW_OBJECTS ? seen.indexOf(value) : (this.seenAt.get(value) ?? -1);
    if (number < 0) {
      this.heapVisits++;
      if (this.keyDepth-- > 0) {
        seen.push(value);
        if (seen.length === FEW_OBJECTS + 1) for (const [at, object] of seen.entries()) this.seenAt.set(object, at);
        else if (seen.length > FEW_OBJECTS) this.seenAt.set(value, seen.length - 1);
        return true;
      }
      number = seen.length;
    }
    this.tagged(Tag.seen, number);
    return false;
  }

  private forgetFrom(count: number): void {
    const { seen } = this;
    if (seen.length > FEW_OBJECTS) {
      if (count <= FEW_OBJECTS) this.seenAt.clear();
      else for (let at = count; at < seen.length; at++) this.seenAt.delete(seen[at]);
    }
    while (seen.length > count) seen.pop();
  }

  /** Sorts parts by their own bytes. Those are final unless they number heap objects, which depends on the order. */
  private unordered(parts: readonly Value[]): void {
    const { keyDepth, heapVisits } = this;
    const seenBefore = this.seen.length;
    const starts = [this.length];
    let sorted = true;
    this.keyDepth = Math.min(keyDepth, KEY_DEPTH);
    for (let index = 0; index < parts.length; index++) {
      this.write(parts[index]);
      if (this.seen.length > seenBefore) this.forgetFrom(seenBefore);
      starts.push(this.length);
      if (sorted && index > 0) sorted = this.compare(starts, index - 1, index) <= 0;
    }
    this.keyDepth = keyDepth;
    const rewrite = this.heapVisits !== heapVisits && keyDepth === Number.POSITIVE_INFINITY;
    if (sorted && !rewrite) return;
    const order = this.sortedOrder(starts);
    if (rewrite) {
      this.length = starts[0];
      for (const index of order) this.write(parts[index]);
    } else this.rearrange(starts, order);
  }

  /** A decoded set is sorted but for what was added since, so a short one is sorted by insertion. */
  private sortedOrder(starts: readonly number[]): number[] {
    const order: number[] = [];
    for (let next = 0; next + 1 < starts.length; next++) {
      let at = next;
      if (starts.length <= FEW_PARTS)
        for (; at > 0 && this.compare(starts, order[at - 1], next) > 0; at--) order[at] = order[at - 1];
      order[at] = next;
    }
    return starts.length <= FEW_PARTS ? order : order.sort((a, b) => this.compare(starts, a, b));
  }

  private compare(starts: readonly number[], a: number, b: number): number {
    const { bytes } = this;
    const lengthA = starts[a + 1] - starts[a];
    const lengthB = starts[b + 1] - starts[b];
    for (let at = 0, end = Math.min(lengthA, lengthB); at < end; at++) {
      const difference = bytes[starts[a] + at] - bytes[starts[b] + at];
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  }

  private rearrange(starts: readonly number[], order: readonly number[]): void {
    if (this.spare.length < this.length) this.spare = new Uint8Array(this.bytes.length);
    const { bytes, spare } = this;
    for (let at = starts[0]; at < this.length; at++) spare[at] = bytes[at];
    let to = starts[0];
    for (const index of order) for (let at = starts[index]; at < starts[index + 1]; at++) bytes[to++] = spare[at];
  }

  private scalar(value: Value): void {
    if (typeof value === "number") this.number(value);
    else if (typeof value === "string") this.string(value);
    else if (value === undefined) this.byte(Tag.undefined);
    else if (value === null) this.byte(Tag.null);
    else if (typeof value === "boolean") this.byte(value ? Tag.true : Tag.false);
    else if (typeof value === "bigint") this.text(Tag.bigint, value.toString(16));
    else throw new Error(`a state holds a ${typeof value}, which is not plain data`);
  }

  private number(value: number): void {
    if (!Number.isSafeInteger(value) || (value === 0 && 1 / value < 0)) {
      this.double[0] = Number.isNaN(value) ? Number.NaN : value;
      this.byte(Tag.double);
      this.copy(this.doubleBytes, 0, 8);
    } else if (value < 0) this.tagged(Tag.negative, -value);
    else if (value < SMALL_INTS) this.byte(Tag.smallInt + value);
    else this.tagged(Tag.positive, value);
  }

  private string(value: string): void {
    const index = this.pool.get(value);
    if (index === undefined) this.text(Tag.string, value);
    else if (index < SMALL_INDEXES) this.byte(Tag.smallPooled + index);
    else this.tagged(Tag.pooled, index);
  }

  private text(tag: number, text: string): void {
    this.tagged(tag, text.length);
    for (let index = 0; index < text.length; index++) this.natural(text.charCodeAt(index));
  }
}
