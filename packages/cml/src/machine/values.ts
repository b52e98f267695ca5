import type { Name, Value } from "@allways/kernel";
import type { Code } from "./code.ts";

export { Unknown } from "./unknown-value.ts";

// An int is a number, or a bigint if it is not a safe integer. Tuples are arrays and `nil` is null. Channels, threads,
// refs, synchronisation variables and mailboxes are the kernel's names. No SML value is `undefined`.

export const UNIT: readonly Value[] = [];

export class Real {
  constructor(readonly value: number) {}
}

export class Char {
  constructor(readonly code: number) {}
}

export const WORD_BITS = 63;

export class Word {
  readonly value: bigint;

  constructor(
    value: bigint,
    readonly bits: number,
  ) {
    this.value = BigInt.asUintN(bits, value);
  }
}

export class Time {
  constructor(readonly nanoseconds: bigint) {}
}

/** Stands in a string where an `Unknown` was formatted. */
export const UNKNOWN_TEXT = "\ufffc";

export class Cons {
  constructor(
    readonly head: Value,
    readonly tail: List,
  ) {}
}

export type List = Cons | null;

export class Vector {
  constructor(readonly items: readonly Value[]) {}
}

/** Its cell holds all the elements. */
export class SmlArray {
  constructor(
    readonly cell: Name,
    readonly length: number,
  ) {}
}

export class SmlRecord {
  constructor(
    /** Sorted, and joined by spaces. */
    readonly layout: string,
    readonly values: readonly Value[],
  ) {}

  get labels(): string[] {
    return this.layout.split(" ");
  }
}

/** Of a datatype or an exception. It is itself the value, if it takes no argument. */
export class Constructor {
  constructor(
    readonly index: number,
    readonly name: string,
    readonly takesArgument: boolean,
    /** A function declares it anew on each call. Its argument is a pair of that call's mark and the real one. */
    readonly isLocal = false,
  ) {}
}

export class Data {
  constructor(
    readonly tag: Constructor,
    readonly argument: Value,
  ) {}
}

export class Closure {
  constructor(
    readonly code: Code,
    readonly captured: readonly Value[],
  ) {}
}

/** A raised SML exception, on its way through native code. */
export class Raised {
  constructor(readonly exception: Value) {}
}

/** A value that is not what an operation needs. */
export class WrongKind {
  constructor(
    readonly expected: string,
    readonly found: Value,
  ) {}
}

export function integer(value: bigint): number | bigint {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : value;
}

export function listOf(items: readonly Value[], tail: List = null): List {
  let list = tail;
  for (let index = items.length - 1; index >= 0; index--) list = new Cons(items[index], list);
  return list;
}

export function itemsOf(list: Value): Value[] {
  if (list !== null && !(list instanceof Cons)) throw new WrongKind("a list", list);
  const items: Value[] = [];
  for (let rest = list; rest !== null; rest = rest.tail) items.push(rest.head);
  return items;
}

/** What a tuple, record, list, vector or constructed value is made of. */
export function partsOf(value: Value): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof SmlRecord) return value.values;
  if (value instanceof Cons) return itemsOf(value);
  if (value instanceof Vector) return value.items;
  return value instanceof Data ? [value.argument] : [];
}

export function recordOf(fields: Readonly<Record<string, Value>>): SmlRecord {
  const labels = Object.keys(fields).sort();
  return new SmlRecord(
    labels.join(" "),
    labels.map((label) => fields[label]),
  );
}

export function fieldOf(record: Value, label: string): Value {
  let field: Value;
  if (record instanceof SmlRecord) field = record.values[record.labels.indexOf(label)];
  else if (Array.isArray(record)) field = record[Number(label) - 1];
  if (field === undefined) throw new WrongKind(`a record with the field ${label}`, record);
  return field;
}

/** Only MLton has a default of 32 bits. Where it and SML/NJ differ otherwise, that width chooses its way too. */
export function followsMlton(intBits: number): boolean {
  return intBits === 32;
}
