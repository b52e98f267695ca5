import type { Value } from "@allways/kernel";
import { Event } from "./events.ts";
import { Applied } from "./native.ts";
import { Unknown } from "./unknown-value.ts";
import { Closure, partsOf } from "./values.ts";

export function unknownsIn(root: Value): Unknown[] {
  const found = new Set([root]);
  for (const value of found) {
    let parts = partsOf(value);
    if (value instanceof Closure) parts = value.captured;
    else if (value instanceof Applied) parts = value.given;
    else if (value instanceof Event) parts = [value.subject, value.detail];
    for (const part of parts) if (typeof part === "object") found.add(part);
  }
  return [...found].filter((value) => value instanceof Unknown);
}

/**
 * A value that passes between threads or through a cell is copied, and a copy does not hear of a test of another. So of
 * all the copies of an unknown number just one stays exact: call this on each that is left behind or read again.
 */
export function loosen(value: Value): Value {
  for (const unknown of unknownsIn(value)) unknown.isLoose = true;
  return value;
}
