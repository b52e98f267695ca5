import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { isTuple, PyObject, type PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { settle } from "../values/draw.ts";
import { normalizeInt, numberOf, PyFloat } from "../values/numbers.ts";

/** A number that equal values share. It only speeds up searches, so it may depend on which process is which. */
export function hashOf(host: Host, value: PyValue): number {
  if (typeof value === "number" && (value | 0) === value && value >= 0) return value;
  if (typeof value === "string") {
    host.work(value.length >> 3);
    let hash = 0;
    for (let index = 0; index < value.length; index++) hash = (Math.imul(hash, 31) + value.charCodeAt(index)) | 0;
    return hash;
  }
  if (isTuple(value)) {
    host.work(value.length);
    let hash = value.length;
    for (const item of value) hash = (Math.imul(hash, 1_000_003) + hashOf(host, item)) | 0;
    return hash;
  }
  if (value instanceof Name) return value.id | 0;
  if (value instanceof PyObject && !(value instanceof PyFloat)) {
    return value.hash ? (value.hash(host) ?? raise("TypeError", `unhashable type: '${typeName(value)}'`)) : 0;
  }
  const number = Number(numberOf(value));
  return (number % 2 ** 32) ^ ((number % 1) * 2 ** 30) ^ (number / 2 ** 32);
}

/** How many `__hash__` methods are running for a set or dict. It is zero between steps. */
let hashingDepth = 0;

/** Runs a `__hash__` whose result the program will not see, so that any number will do for `hash()` inside it. */
export function whileHashing<T>(action: () => T): T {
  hashingDepth++;
  try {
    return action();
  } finally {
    hashingDepth--;
  }
}

export function isHashing(): boolean {
  return hashingDepth > 0;
}

const HASH_MODULUS = 2n ** 61n - 1n;

/** The built-in `hash`. Only that of an int is the same in every run of every Python. */
export function visibleHash(host: Host, value: PyValue): PyValue {
  const own =
    value instanceof PyInstance && value.hash(host) !== undefined ? value.special(host, "__hash__") : undefined;
  const number = numberOf(settle(host, own ?? value));
  if (typeof number === "bigint" || Number.isInteger(number)) {
    const hash = normalizeInt(BigInt(number as number) % HASH_MODULUS);
    return hash === -1 ? -2 : hash;
  }
  if (!isHashing() && host.textUse !== "hidden") {
    host.breaksSymmetry("a hash is computed");
    host.approximates(`hash() of a '${typeName(value)}' gave one of the numbers that it can give`, false);
  }
  return hashOf(host, value);
}
