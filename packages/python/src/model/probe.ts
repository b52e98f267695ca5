// A probe runs code only to learn its result. It is abandoned just before the code would have any effect.
import type { Host } from "../host.ts";
import type { PyObject } from "./object.ts";

const ABANDONED: unique symbol = Symbol("probe abandoned");

/** The objects that the innermost probe has made, which it may change. There is no probe between steps. */
let fresh: Set<object> | undefined;

export function noteCreation(object: object): void {
  fresh?.add(object);
}

export function isProbing(): boolean {
  return fresh !== undefined;
}

/** Call this before any effect other than a write to an object. */
export function beforeEffect(): void {
  if (fresh) throw ABANDONED;
}

/** Every mutator calls this just before it changes `object`. */
export function beforeWrite(host: Host, object: PyObject): void {
  if (fresh && !fresh.has(object)) throw ABANDONED;
  host.changes?.(object);
}

/** The result of `action`, or `undefined` if it would have had an effect. */
export function probe<T>(action: () => T): T | undefined {
  const outer = fresh;
  const own = new Set<object>();
  fresh = own;
  try {
    return action();
  } catch (error) {
    if (error === ABANDONED) return undefined;
    throw error;
  } finally {
    fresh = outer;
    if (outer) for (const object of own) outer.add(object);
  }
}
