import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { Unsupported } from "../model/module.ts";
import { type Comparison, type Int, isTuple, type Ordering, PyObject, type PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { Draw } from "../values/draw.ts";
import { numberOf } from "../values/numbers.ts";
import { equalItems, orderItems } from "../values/sequences.ts";
import { Unknown } from "../values/unknown.ts";
import { isSameObject } from "./identity.ts";
import { contains } from "./items.ts";

const MIRRORED: Readonly<Record<Ordering, Ordering>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

export function truth(host: Host, value: PyValue): boolean {
  if (typeof value !== "object" || value === null) return Boolean(value);
  if (isTuple(value)) return value.length > 0;
  if (value instanceof Name) return true;
  return value.truth ? value.truth(host) : value.length?.(host) !== 0;
}

export function compare(host: Host, operator: Comparison, a: PyValue, b: PyValue): boolean {
  switch (operator) {
    case "==":
      return equals(host, a, b);
    case "!=":
      return differs(host, a, b);
    case "is":
      return isSameObject(host, a, b);
    case "is not":
      return !isSameObject(host, a, b);
    case "in":
      return contains(host, b, a);
    case "not in":
      return !contains(host, b, a);
    default:
      return order(host, operator, a, b);
  }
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
  return (
    (a instanceof PyObject ? a.equals?.(host, b) : undefined) ??
    (b instanceof PyObject ? b.equals?.(host, a) : undefined) ??
    identical(host, a, b)
  );
}

/** How a collection compares its elements. */
export function sameOrEqual(host: Host, a: PyValue, b: PyValue): boolean {
  return a === b || equals(host, a, b);
}

function differs(host: Host, a: PyValue, b: PyValue): boolean {
  const answer =
    (a instanceof PyInstance ? a.special(host, "__ne__", [b]) : undefined) ??
    (b instanceof PyInstance ? b.special(host, "__ne__", [a]) : undefined);
  return answer === undefined ? !equals(host, a, b) : truth(host, answer);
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
    if (a !== b) host.breaksSymmetry("process ids are ordered");
    return orderNumbers(operator, a.index, b.index);
  }
  const answer =
    (a instanceof PyObject ? a.order?.(host, operator, b) : undefined) ??
    (b instanceof PyObject ? b.order?.(host, MIRRORED[operator], a) : undefined);
  if (answer !== undefined) return answer;
  if (a instanceof Name ? isTuple(b) : isTuple(a) && b instanceof Name)
    host.unsupported("ordering a process id and a tuple");
  return raise("TypeError", `'${operator}' not supported between instances of '${typeName(a)}' and '${typeName(b)}'`);
}
