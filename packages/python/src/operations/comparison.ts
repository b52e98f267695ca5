import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, unwrap } from "../model/instance.ts";
import { Unsupported } from "../model/module.ts";
import { type Comparison, type Int, isTuple, type Ordering, PyObject, type PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { Draw } from "../values/draw.ts";
import { numberOf, PyFloat } from "../values/numbers.ts";
import { equalItems, orderItems } from "../values/sequences.ts";
import { Unknown } from "../values/unknown.ts";
import { isSameObject } from "./identity.ts";
import { contains } from "./items.ts";
import { type RichOperator, richCompare } from "./rich-comparison.ts";

export const MIRRORED: Readonly<Record<Ordering, Ordering>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

export function truth(host: Host, value: PyValue): boolean {
  if (typeof value !== "object" || value === null) return Boolean(value);
  if (isTuple(value)) return value.length > 0;
  if (value instanceof Name) return true;
  return value.truth ? value.truth(host) : value.length?.(host) !== 0;
}

/** The result is a bool, unless a special method of the program gives something else. */
export function compare(host: Host, operator: Comparison, a: PyValue, b: PyValue): PyValue {
  switch (operator) {
    case "==":
      return hasInstance(a, b) ? compareInstances(host, operator, a, b) : equals(host, a, b);
    case "!=":
      return hasInstance(a, b) ? compareInstances(host, operator, a, b) : !equals(host, a, b);
    case "is":
      return isSameObject(host, a, b);
    case "is not":
      return !isSameObject(host, a, b);
    case "in":
      return contains(host, b, a);
    case "not in":
      return !contains(host, b, a);
    default:
      return hasInstance(a, b) ? compareInstances(host, operator, a, b) : order(host, operator, a, b);
  }
}

function hasInstance(a: PyValue, b: PyValue): boolean {
  return (typeof a === "object" && a instanceof PyInstance) || (typeof b === "object" && b instanceof PyInstance);
}

function compareInstances(host: Host, operator: RichOperator, a: PyValue, b: PyValue): PyValue {
  const answer = richCompare(host, operator, a, b);
  if (answer !== undefined) return answer;
  const [x, y] = [unwrap(a), unwrap(b)];
  // Draws, readings, views and the like know more kinds of operand than their own.
  if (!hasInstance(x, y)) return compare(host, operator, x, y);
  if (operator === "==" || operator === "!=") return identical(host, a, b) === (operator === "==");
  if (a instanceof Unsupported) a.refuse(host);
  if (b instanceof Unsupported) b.refuse(host);
  return cannotOrder(operator, a, b);
}

/** Identity, where values that have none in a state are the same if their parts are. */
export function identical(host: Host, a: PyValue, b: PyValue): boolean {
  if (a === b) return true;
  if (isTuple(a)) {
    host.work(a.length);
    return isTuple(b) && a.length === b.length && a.every((item, index) => identical(host, item, b[index]));
  }
  if (a instanceof Unknown) a.steer();
  if (b instanceof Unknown) b.steer();
  if (a instanceof Unsupported) a.refuse(host);
  if (b instanceof Unsupported) b.refuse(host);
  if (a instanceof Draw || b instanceof Draw) return typeName(a) === typeName(b) && equals(host, a, b);
  return a instanceof PyObject && b instanceof PyObject && a.isSame?.(b) === true;
}

/** Whether no program can tell the values apart, other than with `is`. */
export function isAlike(a: PyValue, b: PyValue): boolean {
  if (a === b) return true;
  if (isTuple(a)) return isTuple(b) && a.length === b.length && a.every((item, index) => isAlike(item, b[index]));
  return a instanceof PyObject && b instanceof PyObject && a.isSame?.(b) === true;
}

export function equals(host: Host, a: PyValue, b: PyValue): boolean {
  if (typeof a === typeof b && typeof a !== "object") return a === b;
  if (isTuple(a) && isTuple(b)) return equalItems(host, a, b);
  if (a instanceof Name && b instanceof Name) return a === b;
  const x = numberOf(a);
  const y = x === undefined ? undefined : numberOf(b);
  if (x !== undefined && y !== undefined) return x <= y && x >= y;
  if (hasInstance(a, b)) return truth(host, compareInstances(host, "==", a, b));
  return (
    (a instanceof PyObject ? a.equals?.(host, b) : undefined) ??
    (b instanceof PyObject ? b.equals?.(host, a) : undefined) ??
    identical(host, a, b)
  );
}

/** How a collection compares its elements. */
export function sameOrEqual(host: Host, a: PyValue, b: PyValue): boolean {
  // Only its identity makes a NaN equal to anything.
  if (typeof a === "object" && a instanceof PyFloat && Number.isNaN(a.value)) return isSameObject(host, a, b);
  return a === b || equals(host, a, b);
}

export function orderNumbers(operator: Ordering, a: Int, b: Int): boolean {
  switch (operator) {
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
  }
}

/** Negative, zero or positive, by code points. */
export function compareStrings(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

export function order(host: Host, operator: Ordering, a: PyValue, b: PyValue): boolean {
  if (typeof a === "number" && typeof b === "number") return orderNumbers(operator, a, b);
  if (isTuple(a) && isTuple(b)) return orderItems(host, operator, a, b);
  const x = numberOf(a);
  const y = numberOf(b);
  if (x !== undefined && y !== undefined) return orderNumbers(operator, x, y);
  if (typeof a === "string" && typeof b === "string") return orderNumbers(operator, compareStrings(a, b), 0);
  if (a instanceof Name && b instanceof Name) {
    if (a !== b) host.breaksSymmetry("process ids are ordered", [a, b]);
    return orderNumbers(operator, a.index, b.index);
  }
  if (hasInstance(a, b)) return truth(host, compareInstances(host, operator, a, b));
  const answer =
    (a instanceof PyObject ? a.order?.(host, operator, b) : undefined) ??
    (b instanceof PyObject ? b.order?.(host, MIRRORED[operator], a) : undefined);
  if (answer !== undefined) return answer;
  if (a instanceof Name ? isTuple(b) : isTuple(a) && b instanceof Name)
    host.unsupported("ordering a process id and a tuple");
  return cannotOrder(operator, a, b);
}

function cannotOrder(operator: Ordering, a: PyValue, b: PyValue): never {
  return raise("TypeError", `'${operator}' not supported between instances of '${typeName(a)}' and '${typeName(b)}'`);
}
