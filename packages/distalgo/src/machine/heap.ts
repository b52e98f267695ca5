// Walks over the machine's data by way of its shapes, as the kernel's codec does.
import { Name, type Shape, type Value } from "@allways/kernel";
import type { Unit } from "../code/unit.ts";

function isObject(value: Value): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Name);
}

function shapeOf({ shapes }: Unit, object: object): Shape {
  const shape = shapes.get(object.constructor);
  if (shape === undefined) throw new Error(`${object.constructor.name} has no shape`);
  return shape;
}

/** The objects that `roots` lead to, leaving out what a state would forget. */
export function reachableFrom(unit: Unit, roots: readonly Value[]): Set<object> {
  const reached = new Set<object>();
  const pending = [...roots];
  while (pending.length > 0) {
    const value = pending.pop();
    if (!isObject(value) || reached.has(value)) continue;
    reached.add(value);
    for (const part of Array.isArray(value) ? value : shapeOf(unit, value).parts(value, false)) pending.push(part);
  }
  return reached;
}

/** An exact copy, with the `given` copies of some objects. Unlike Python's, it keeps frames, draws and set orders. */
export function clone<T extends Value>(unit: Unit, root: T, given: Iterable<readonly [object, Value]> = []): T {
  const copies = new Map<object, Value>(given);
  const copy = (value: Value): Value => {
    if (!isObject(value)) return value;
    if (Array.isArray(value)) return value.map(copy);
    const known = copies.get(value);
    if (known !== undefined) return known;
    const shape = shapeOf(unit, value);
    if ("build" in shape) return shape.build(shape.parts(value, true).map(copy)) as Value;
    const blank = shape.blank() as Value;
    copies.set(value, blank);
    shape.fill(blank, shape.parts(value, true).map(copy));
    return blank;
  };
  return copy(root) as T;
}

/** Values with the same text are the same to the rest of a run, aliasing included. */
export function canonicalText(unit: Unit, root: Value): string {
  const numbers = new Map<object, number>();
  const numbered: object[] = [];
  /** The order in which objects get their numbers must not depend on how a set stores its members. */
  const sorted = (parts: readonly Value[]): string[] => {
    const before = numbered.length;
    let hasObjects = false;
    const keyed = parts.map((part) => {
      const key = text(part);
      hasObjects ||= numbered.length > before;
      while (numbered.length > before) numbers.delete(numbered.pop() as object);
      return { key, part };
    });
    keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    return keyed.map(({ key, part }) => (hasObjects ? text(part) : key));
  };
  const text = (value: Value): string => {
    if (typeof value === "string") return `"${value.length}:${value}`;
    if (value instanceof Name) return `@${value.id}`;
    if (!isObject(value)) return Object.is(value, -0) ? "-0" : String(value);
    if (Array.isArray(value)) return `[${value.map(text).join()}]`;
    if (numbers.has(value)) return `#${numbers.get(value)}`;
    const shape = shapeOf(unit, value);
    if ("blank" in shape) numbers.set(value, numbered.push(value));
    const parts = shape.parts(value, false);
    return `${typeNumber(shape)}(${(shape.unordered ? sorted(parts) : parts.map(text)).join()})`;
  };
  return text(root);
}

const typeNumbers = new Map<unknown, number>();

function typeNumber({ type }: Shape): number {
  if (!typeNumbers.has(type)) typeNumbers.set(type, typeNumbers.size);
  return typeNumbers.get(type) as number;
}
