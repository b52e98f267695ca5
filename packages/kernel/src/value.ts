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

/** The shape of a class whose own fields are all values. It covers each field of `make()`, so none can be forgotten. */
export function recordShape<T extends object>(make: () => T, identity: "heap" | "value"): Shape<T> {
  const sample = make();
  const type = sample.constructor as ShapeBase<T>["type"];
  const keys = Object.keys(sample);
  const parts = (record: T): Value[] => keys.map((key) => (record as Record<string, Value>)[key]);
  const fill = (record: T, values: Value[]): T => {
    for (let index = 0; index < keys.length; index++) (record as Record<string, Value>)[keys[index]] = values[index];
    return record;
  };
  return identity === "heap"
    ? { type, parts, blank: make, fill }
    : { type, parts, build: (values) => fill(make(), values) };
}

/** The shape of objects that the program's text fixes, such as code. Only the position in `table` is stored. */
export function constantShape<T extends { readonly index: number }>(
  type: ShapeBase<T>["type"],
  table: readonly T[],
): Shape<T> {
  return { type, parts: (constant) => [constant.index], build: ([index]) => table[index as number] };
}
