import type { HeapShape, Shape, Value, ValueShape } from "../value.ts";

/** The first byte of an encoded value. The last three start ranges that hold a small number in the byte itself. */
export const Tag = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  positive: 4,
  negative: 5,
  double: 6,
  bigint: 7,
  string: 8,
  pooled: 9,
  name: 10,
  array: 11,
  seen: 12,
  object: 13,
  smallInt: 16,
  smallObject: 128,
  smallPooled: 192,
} as const;

export const SMALL_INTS = Tag.smallObject - Tag.smallInt;
export const SMALL_INDEXES = Tag.smallPooled - Tag.smallObject;

/** A shape in a form that is the same for all, so that the codec's reads of it stay fast. */
export class Layout {
  readonly unordered: boolean;
  readonly heap: HeapShape<unknown> | undefined;
  readonly value: ValueShape<unknown> | undefined;

  constructor(
    readonly index: number,
    readonly shape: Shape,
  ) {
    this.unordered = shape.unordered === true;
    this.heap = "blank" in shape ? shape : undefined;
    this.value = "build" in shape ? shape : undefined;
  }
}

/** An object decoded without its front end. It encodes as the original did. */
export class RawNode {
  constructor(
    readonly layout: Layout,
    readonly parts: Value[],
  ) {}
}
