import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { BoundMethod } from "../model/callables.ts";
import { ValueInstance } from "../model/instance.ts";
import { isTuple, PyObject, type PyValue } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { PyBytes } from "../values/bytes.ts";
import { Draw } from "../values/draw.ts";
import { PyFloat } from "../values/numbers.ts";
import { PyRange } from "../values/range.ts";
import { Reading } from "../values/reading.ts";
import { StandIn } from "../values/stand-ins.ts";
import { equals, identical } from "./comparison.ts";

/** Whether Python may hold several objects with this content, which a state does not tell apart. */
function mayHaveTwins(value: PyValue): boolean {
  // CPython keeps one object for each small int, and for the empty string and tuple.
  if (typeof value === "number") return value < -5 || value > 256;
  if (typeof value === "string" || isTuple(value)) return value.length > 0;
  if (!(value instanceof PyObject)) return typeof value === "bigint" || value instanceof Name;
  if (value instanceof ValueInstance) return !value.type.inherits(TYPES.Enum);
  return [PyFloat, PyBytes, PyRange, BoundMethod, Reading, StandIn].some((type) => value instanceof type);
}

function haveSameContent(host: Host, a: PyValue, b: PyValue): boolean {
  if (isTuple(a)) {
    host.work(a.length);
    return isTuple(b) && a.length === b.length && a.every((item, at) => haveSameContent(host, item, b[at]));
  }
  if (identical(host, a, b)) return true;
  if (!(a instanceof PyObject && b instanceof PyObject && mayHaveTwins(a) && a.type.isSame(b.type))) return false;
  if (a instanceof ValueInstance)
    return b instanceof ValueInstance && haveSameContent(host, a.wrapped ?? null, b.wrapped ?? null);
  return a instanceof Reading || a instanceof StandIn
    ? a.constructor === b.constructor
    : !(a instanceof PyFloat) && equals(host, a, b);
}

/** `a is b`. For equal numbers, strings, tuples and ids it depends on how they were made, so both answers are tried. */
export function isSameObject(host: Host, a: PyValue, b: PyValue): boolean {
  if (b === null && !(a instanceof PyObject)) return a === null;
  if (!haveSameContent(host, a, b)) return false;
  if (host.isInProperty || !mayHaveTwins(a instanceof Draw ? a.settle(host) : a)) return true;
  const what = `'is' between equal values of type ${typeName(a)} was tried both ways ('==' is exact)`;
  if (host.overapproximates) host.overapproximates(what);
  else host.approximates(what, false);
  return host.choose(2, (choice) => `'is' finds ${choice === 0 ? "one object" : "two equal objects"}`) === 0;
}
