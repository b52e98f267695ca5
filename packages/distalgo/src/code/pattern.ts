import { Name } from "@allways/kernel";
import type { PyValue } from "@allways/python";

/**
 * `tuple` and `list` fail on a value of another shape, while `unpack` raises as Python's assignment does.
 * `equal` compares with a register, which an earlier part of the same pattern may have bound. With `orMember`, a
 * collection that holds the register's value matches too.
 */
export type Pattern =
  | { readonly kind: "any" }
  | { readonly kind: "self" }
  | { readonly kind: "constant"; readonly value: PyValue }
  | { readonly kind: "bind" | "equal"; readonly register: number; readonly orMember?: boolean }
  | { readonly kind: "tuple" | "list" | "unpack"; readonly items: readonly Pattern[] };

export const ANY: Pattern = { kind: "any" };

export function registersOf(pattern: Pattern, kind: "bind" | "equal"): number[] {
  if ("items" in pattern) return pattern.items.flatMap((item) => registersOf(item, kind));
  return pattern.kind === kind ? [pattern.register] : [];
}

export function firstPart(pattern: Pattern): Pattern {
  return ("items" in pattern && pattern.items[0]) || pattern;
}

/** The string with which a message must start, to match this pattern for `(message, peer, clock)`. */
export function tagOf(pattern: Pattern): string | undefined {
  const first = firstPart(firstPart(pattern));
  return first.kind === "constant" && typeof first.value === "string" ? first.value : undefined;
}

/** A quick test that a message can't match a pattern with this `tagOf`. */
export function hasOtherTag(message: PyValue | undefined, tag: string | undefined): boolean {
  return tag !== undefined && Array.isArray(message) && typeof message[0] === "string" && message[0] !== tag;
}

/** False only if no values of the variables would make `value` match. `undefined` stands for any value. */
export function mayMatch(pattern: Pattern, value: PyValue | undefined): boolean {
  if (typeof value === "string" && pattern.kind === "constant") return value === pattern.value;
  // An object can define what it equals, and a named tuple is a tuple.
  if (
    value === undefined ||
    (typeof value === "object" && value && !Array.isArray(value) && !(value instanceof Name))
  ) {
    return true;
  }
  switch (pattern.kind) {
    case "constant":
      return isNumeric(value) && isNumeric(pattern.value) ? mayBeEqual(value, pattern.value) : value === pattern.value;
    case "self":
      return value instanceof Name;
    case "list":
      return false;
    case "tuple": {
      const { items } = pattern;
      if (!Array.isArray(value) || value.length !== items.length) return false;
      for (let index = 0; index < items.length; index++) if (!mayMatch(items[index], value[index])) return false;
      return true;
    }
    default:
      return true;
  }
}

function isNumeric(value: PyValue): boolean {
  return value !== null && typeof value !== "string" && !Array.isArray(value) && !(value instanceof Name);
}

function mayBeEqual(a: PyValue, b: PyValue): boolean {
  return typeof a === "object" || typeof b === "object" || Number(a) === Number(b);
}
