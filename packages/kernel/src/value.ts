import type { Name } from "./name.ts";

/**
 * Plain data that the kernel can encode, copy and rename. An array is a value: it has no identity, so two
 * references to one array come back as two arrays. Any other object needs a `Shape` for its class.
 */
export type Value = undefined | null | boolean | number | bigint | string | Name | readonly Value[] | object;

interface ShapeBase<T> {
  /** The exact class of the objects; a subclass needs a shape of its own. */
  readonly type: abstract new (
    ...args: never[]
  ) => T;
  /** Whether the parts are a set or a bag. They are then sorted, and come back in that order. */
  readonly unordered?: boolean;
  /**
   * All that the object holds. Unless `whole` is set, leave out what can't affect the rest of the run, such as
   * dead variables. Counterexamples run with `whole`, so that they can show it. Must not change the object.
   */
  parts(value: T, whole: boolean): readonly Value[];
}

/** An immutable object, equal to any other with the same parts. It can be on a cycle only through a heap object. */
export interface ValueShape<T> extends ShapeBase<T> {
  /** May keep `parts`. A heap object among them may still be blank, if it is on a cycle through this one. */
  build(parts: Value[]): T;
}

/** An object with identity: aliasing and cycles survive encoding. */
export interface HeapShape<T> extends ShapeBase<T> {
  blank(): T;
  /** May keep `parts`. A heap object among them may still be blank, if it is on a cycle through this one. */
  fill(blank: T, parts: Value[]): void;
}

export type Shape<T = unknown> = ValueShape<T> | HeapShape<T>;

type Class<T> = new (...args: never[]) => T;

/** The shape of an immutable class whose constructor takes just these fields, in this order. */
export function valueShape<T>(type: Class<T>, ...fields: (keyof T)[]): Shape<T> {
  return {
    type,
    parts: (object) => fields.map((field) => object[field] as Value),
    build: (parts) => new type(...(parts as never[])),
  };
}

/** The shape of a mutable class that holds just these fields. Its constructor must not look at its arguments. */
export function heapShape<T>(type: Class<T>, ...fields: (keyof T)[]): Shape<T> {
  return {
    type,
    parts: (object) => fields.map((field) => object[field] as Value),
    blank: () => new type(),
    fill(object, parts) {
      for (let index = 0; index < fields.length; index++) object[fields[index]] = parts[index] as T[keyof T];
    },
  };
}

/** The shape of objects that the program's text fixes, such as code. Only the position in `table` is stored. */
export function constantShape<T extends { readonly index: number }>(
  type: ShapeBase<T>["type"],
  table: readonly T[],
): Shape<T> {
  return { type, parts: (constant) => [constant.index], build: ([index]) => table[index as number] };
}
