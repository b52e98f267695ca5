import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { lookup } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { OPERATOR_NAMES, PyInstance } from "../model/instance.ts";
import { type BinaryOperator, isTuple, PyObject, type PyValue, type UnaryOperator } from "../model/object.ts";
import { typeName, typeOf } from "../model/types.ts";
import { percentFormat } from "../text/percent.ts";
import { asInteger, floatBinary, intBinary, intOf, numberOf, PyFloat, toFloat } from "../values/numbers.ts";
import { checkSize, concatenated, isIndex, repeated, reserve } from "../values/sequences.ts";
import { timedText } from "../values/stand-ins.ts";
import { Unknown } from "../values/unknown.ts";
import { takesPrecedence } from "./rich-comparison.ts";

export function binary(host: Host, operator: BinaryOperator, a: PyValue, b: PyValue): PyValue {
  const result =
    typeof a === "number" && typeof b === "number"
      ? intBinary(host, operator, a, b)
      : mixedBinary(host, operator, a, b);
  if (result !== undefined) return result;
  if (operator === "+" && (a instanceof Name ? isTuple(b) : isTuple(a) && b instanceof Name)) refuseIdAsTuple(host);
  if (operator === "+" && ["str", "list", "tuple"].includes(typeName(a))) {
    raise("TypeError", `can only concatenate ${typeName(a)} (not "${typeName(b)}") to ${typeName(a)}`);
  }
  const symbol = operator === "**" ? "** or pow()" : operator;
  return raise("TypeError", `unsupported operand type(s) for ${symbol}: '${typeName(a)}' and '${typeName(b)}'`);
}

/** DistAlgo's ids happen to be tuples of host names and ports, so this would work there and give nonsense. */
export function refuseIdAsTuple(host: Host): never {
  return host.unsupported("using a process id as a collection");
}

function mixedBinary(host: Host, operator: BinaryOperator, a: PyValue, b: PyValue): PyValue | undefined {
  if (b instanceof PyInstance && takesPrecedence(b, a)) {
    const name = `__r${OPERATOR_NAMES[operator]}__`;
    const overrides = lookup(host, b.type, name) !== lookup(host, typeOf(a), name);
    const result = overrides ? b.special(host, name, [a]) : undefined;
    if (result !== undefined) return result;
  }
  const x = numberOf(a);
  const y = numberOf(b);
  if (x !== undefined && y !== undefined) {
    if (a instanceof PyFloat || b instanceof PyFloat) return floatBinary(host, operator, toFloat(x), toFloat(y));
    const result = intBinary(host, operator, x, y);
    return typeof a === "boolean" && typeof b === "boolean" && "&|^".includes(operator) ? result === 1 : result;
  }
  if (typeof a === "string" && operator === "%") return timedText(() => percentFormat(host, a, b));
  if (operator === "+" && isTuple(a) && isTuple(b)) return concatenated(host, a, b);
  if (operator === "+" && typeof a === "string" && typeof b === "string") {
    checkSize(host, a.length + b.length);
    // The first look into the result copies it.
    host.work((a.length + b.length) >> 7);
    return a + b;
  }
  if (b instanceof Unknown && !(a instanceof PyInstance)) return b.derived;
  const direct = a instanceof PyObject ? a.binary?.(host, operator, b, false) : undefined;
  if (direct !== undefined) return direct;
  if (a instanceof PyInstance && b instanceof PyInstance && a.type.isSame(b.type)) return undefined;
  const reflected = b instanceof PyObject ? b.binary?.(host, operator, a, true) : undefined;
  if (reflected !== undefined) return reflected;
  return operator === "*" ? (repeat(host, a, b) ?? repeat(host, b, a)) : undefined;
}

function repeat(host: Host, sequence: PyValue, times: PyValue): PyValue | undefined {
  if (!isIndex(times)) return undefined;
  if (isTuple(sequence)) return repeated(host, sequence, times);
  if (typeof sequence !== "string") return undefined;
  const count = sequence === "" ? 0 : Math.max(0, asInteger(host, times));
  reserve(host, sequence.length * count);
  return sequence.repeat(count);
}

/** `a += b` and the like. `operator` has no `=`. */
export function inPlace(host: Host, operator: BinaryOperator, a: PyValue, b: PyValue): PyValue {
  const result = a instanceof PyObject ? a.inPlace?.(host, operator, b) : undefined;
  return result === undefined ? binary(host, operator, a, b) : result;
}

export function unary(host: Host, operator: UnaryOperator, value: PyValue): PyValue {
  const int = intOf(value);
  if (int !== undefined) {
    if (operator === "+" || (operator === "abs" && int >= 0)) return int;
    return binary(host, "-", operator === "~" ? -1 : 0, int);
  }
  if (value instanceof PyFloat && operator !== "~") {
    return operator === "+" ? value : new PyFloat(operator === "-" ? -value.value : Math.abs(value.value));
  }
  const result = value instanceof PyObject ? value.unary?.(host, operator) : undefined;
  if (result !== undefined) return result;
  return raise(
    "TypeError",
    `bad operand type for ${operator === "abs" ? "abs()" : `unary ${operator}`}: '${typeName(value)}'`,
  );
}
