import type { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import type { Copier } from "../operations/copying.ts";
import type { PyError } from "./errors.ts";
import { noteCreation } from "./probe.ts";
import type { PyClass } from "./types.ts";

/**
 * `None` is `null`. An int is a `number` while it is a safe integer (never -0), and a `bigint` only beyond that.
 * A tuple is an array that nobody changes, and a process id is a `Name`. `undefined` is never a value.
 */
export type PyValue = null | boolean | Int | string | Name | Tuple | PyObject;
export type Int = number | bigint;
export type Tuple = readonly PyValue[];
export type Keywords = ReadonlyMap<string, PyValue>;

export type BinaryOperator = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "<<" | ">>" | "&" | "|" | "^" | "@";
export type UnaryOperator = "-" | "+" | "~" | "abs";
export type Ordering = "<" | "<=" | ">" | ">=";
export type Comparison = Ordering | "==" | "!=" | "is" | "is not" | "in" | "not in";

export const isTuple = Array.isArray as (value: unknown) => value is Tuple;

/**
 * Any value that is not a JavaScript primitive, a tuple or a process id. A class defines the operations that it
 * has; one that returns `undefined` declines, as with `NotImplemented`. Programs reach only what these methods and
 * the tables of native methods hand out, never a JavaScript property.
 */
export abstract class PyObject {
  constructor() {
    noteCreation(this);
  }

  abstract get type(): PyClass;

  truth?(host: Host): boolean;
  length?(host: Host): number;
  iterate?(host: Host): PyIterator;
  /** The elements all at once, making no choice of order. The caller must not change or keep the array. */
  elements?(host: Host): Tuple;
  reversed?(host: Host): PyIterator;
  contains?(host: Host, item: PyValue): boolean;
  getItem?(host: Host, key: PyValue): PyValue;
  setItem?(host: Host, key: PyValue, value: PyValue): void;
  deleteItem?(host: Host, key: PyValue): void;

  /** Asked before the native methods of `type`. */
  getAttribute?(host: Host, name: string): PyValue | undefined;
  /** Deletes the attribute if `value` is `undefined`. */
  setAttribute?(host: Host, name: string, value: PyValue | undefined): void;
  /** What this gives when it is found in the class `owner`, through `instance` or through the class itself. */
  bind?(host: Host, instance: PyValue | undefined, owner: PyClass): PyValue;
  call?(host: Host, args: Tuple, keywords?: Keywords): PyValue;

  /** For what stands for a class without being one: the base that it gives, and its answer to `issubclass`. */
  asBase?(): PyValue;
  hasSubclass?(host: Host, type: PyClass): boolean;

  /** With `reflected`, this is the right operand. */
  binary?(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined;
  inPlace?(host: Host, operator: BinaryOperator, other: PyValue): PyValue | undefined;
  unary?(host: Host, operator: UnaryOperator): PyValue | undefined;
  equals?(host: Host, other: PyValue): boolean | undefined;
  order?(host: Host, operator: Ordering, other: PyValue): boolean | undefined;
  /** For `is`, in a class whose shape keeps no identity. */
  isSame?(other: PyObject): boolean;
  /** A 32-bit number that equal values share, or `undefined` if this can't be hashed. Programs never see it. */
  hash?(host: Host): number | undefined;

  /** For a class of the library: its place among its like, wherever a set is put in a fixed order. */
  sortKey?(): string;

  repr?(host: Host): string;
  str?(host: Host): string;
  format?(host: Host, spec: string): string;
  /** Without this, copies share the object. */
  copy?(copier: Copier): PyValue;
}

let iteratorsMade = 0;

/** An iterator is plain data with a shape, because a loop can pause. */
export abstract class PyIterator extends PyObject {
  /** Tells which of two was made first within a step. It is no part of a state. */
  readonly serial: number = PyIterator.nextSerial();

  /** The value of its `StopIteration`, just after `next` has found the end. It is no part of a state. */
  declare result: PyValue | undefined;

  static nextSerial(): number {
    return iteratorsMade++;
  }

  /** The next element, or `undefined` at the end. */
  abstract next(host: Host): PyValue | undefined;

  override iterate(host: Host): PyIterator {
    host.uses?.(this);
    return this;
  }
}

/** The machine extends this with a frame. */
export abstract class PyGenerator extends PyIterator {
  /** Like `next`, where the `yield` that it stands at gives `input`, or raises it. */
  abstract resume(host: Host, input: PyValue | PyError): PyValue | undefined;
}
