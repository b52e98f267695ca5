import { lazily } from "../builtins/conversions.ts";
import { refused } from "../builtins/functions.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { special, unwrap } from "../model/instance.ts";
import { type Members, nativeNamed } from "../model/members.ts";
import type { Int, PyValue, Tuple } from "../model/object.ts";
import { binary } from "../operations/arithmetic.ts";
import { toArray } from "../operations/iteration.ts";
import { Draw, settle } from "../values/draw.ts";
import {
  asFloat,
  asInt,
  asInteger,
  bitLength,
  hasMinusSign,
  intOf,
  normalizeInt,
  PyFloat,
  wholeToInt,
} from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { Sign } from "../values/signs.ts";

function domainError(): never {
  return raise("ValueError", "math domain error");
}

/** The functions that raise for no number of the size of a duration. */
const TOTAL: readonly unknown[] = [
  Math.abs,
  Math.sin,
  Math.cos,
  Math.tan,
  Math.atan,
  Math.tanh,
  Math.atan2,
  Math.hypot,
];

function ofReading(host: Host, reading: Reading, compute: unknown): Reading {
  if (compute === Math.sqrt) reading.assumeNot(host, Sign.Negative, "sqrt()");
  else if (!TOTAL.includes(compute))
    host.approximates("a function of 'math' was taken not to raise for a number computed from a clock", false);
  const isSize = compute === Math.sqrt || compute === Math.abs;
  return new Reading("float", false, isSize ? (reading.signs & Sign.Zero) | Sign.Positive : Sign.Any);
}

function real(compute: (...args: number[]) => number): Implementation {
  return (host, ...given) => {
    const reading = given.find((arg) => arg instanceof Reading);
    if (reading) return ofReading(host, reading, compute);
    const args = given.map((arg) => asFloat(host, arg as PyValue));
    const result = compute(...args);
    if (Number.isNaN(result) && !args.some(Number.isNaN)) domainError();
    if (Math.abs(result) === Infinity && args.every(Number.isFinite)) raise("OverflowError", "math range error");
    return new PyFloat(result);
  };
}

function rounding(name: string, toWhole: (value: number) => number): Implementation {
  return (host, value: PyValue) =>
    lazily(host, value, nativeNamed("math", name), "int") ??
    special(host, value, `__${name}__`) ??
    intOf(unwrap(settle(host, value))) ??
    wholeToInt(toWhole(asFloat(host, value)));
}

/** Ints too big for a float have logarithms all the same. */
function logarithm(host: Host, value: PyValue, log: (value: number) => number): PyValue {
  if (value instanceof Reading) {
    value.assumeNot(host, Sign.Negative | Sign.Zero, "a logarithm");
    return new Reading();
  }
  const excess = typeof value === "bigint" ? Math.max(0, bitLength(value) - 1000) : 0;
  const number = excess > 0 ? Number((value as bigint) >> BigInt(excess)) : asFloat(host, value);
  return number <= 0 ? domainError() : new PyFloat(log(number) + excess * log(2));
}

function gcd(a: bigint, b: bigint): bigint {
  let [x, y] = [a < 0n ? -a : a, b < 0n ? -b : b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
}

/** By Newton's method, from above. */
function integerRoot(host: Host, n: Int): Int {
  if (n < 0) raise("ValueError", "isqrt() argument must be nonnegative");
  host.work(bitLength(n));
  let root = 1n << BigInt((bitLength(n) >> 1) + 1);
  while (root * root > n) root = (root + BigInt(n) / root) >> 1n;
  return normalizeInt(root);
}

/** n (n - 1) … down to `count` factors. */
function fallingProduct(host: Host, n: Int, count: number): PyValue {
  if (n < 0 || count < 0) raise("ValueError", "not defined for negative values");
  let product: PyValue = 1;
  for (let taken = 0; taken < count && product !== 0; taken++)
    product = binary(host, "*", product, binary(host, "-", n, taken));
  return product;
}

export function mathModule(): Members {
  const direct = ["sqrt", "exp", "expm1", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const;
  return {
    ...refused("math.", "acosh asinh atanh erf erfc frexp fsum gamma ldexp lgamma log1p modf remainder"),
    ...Object.fromEntries(direct.map((name) => [`${name}(x)`, real(Math[name])])),
    pi: new PyFloat(Math.PI),
    tau: new PyFloat(2 * Math.PI),
    e: new PyFloat(Math.E),
    inf: new PyFloat(Infinity),
    nan: new PyFloat(Number.NaN),
    "~floor(x)": rounding("floor", Math.floor),
    "~ceil(x)": rounding("ceil", Math.ceil),
    "~trunc(x)": rounding("trunc", Math.trunc),
    "fabs(x)": real(Math.abs),
    "atan2(y, x)": real(Math.atan2),
    "hypot(x, y)": real(Math.hypot),
    "fmod(x, y)": real((x, y) => x % y),
    "copysign(x, y)": real((x, y) => (hasMinusSign(y) ? -Math.abs(x) : Math.abs(x))),
    "degrees(x)": real((x) => x * (180 / Math.PI)),
    "radians(x)": real((x) => x * (Math.PI / 180)),
    "pow(x, y)": (host, x: PyValue, y: PyValue) =>
      x instanceof Reading && typeof y === "number"
        ? binary(host, "*", binary(host, "**", x, y), new PyFloat(1))
        : real((a, b) =>
            (Number.isFinite(a) && Number.isFinite(b) && a < 0 && !Number.isInteger(b)) || (a === 0 && b < 0)
              ? Number.NaN
              : asFloat(host, binary(host, "**", new PyFloat(a), new PyFloat(b))),
          )(host, x, y),
    "~log(x, base?)": (host, x: PyValue, base) =>
      (base === undefined && x instanceof Draw ? x.derive(host, [nativeNamed("math", "log")]) : undefined) ??
      binary(host, "/", logarithm(host, x, Math.log), base === undefined ? 1 : logarithm(host, base, Math.log)),
    "log2(x)": (host, x: PyValue) => logarithm(host, x, Math.log2),
    "log10(x)": (host, x: PyValue) => logarithm(host, x, Math.log10),
    "isnan(x)": (host, x: PyValue) => Number.isNaN(asFloat(host, x)),
    "isinf(x)": (host, x: PyValue) => Math.abs(asFloat(host, x)) === Infinity,
    "isfinite(x)": (host, x: PyValue) => Number.isFinite(asFloat(host, x)),
    "isclose(a, b, *, rel_tol?, abs_tol?)": (
      host,
      a: PyValue,
      b: PyValue,
      relative = new PyFloat(1e-9),
      absolute = 0,
    ) => {
      const [x, y, ratio, margin] = [a, b, relative, absolute].map((value) => asFloat(host, value));
      if (ratio < 0 || margin < 0) raise("ValueError", "tolerances must be non-negative");
      return (
        x === y ||
        (Number.isFinite(x - y) && Math.abs(x - y) <= Math.max(ratio * Math.max(Math.abs(x), Math.abs(y)), margin))
      );
    },
    "gcd(*integers)": (host, integers: Tuple) =>
      normalizeInt(integers.map((int) => BigInt(asInt(host, int))).reduce(gcd, 0n)),
    "lcm(*integers)": (host, integers: Tuple) =>
      integers.reduce<PyValue>((multiple, each) => {
        const [a, b] = [BigInt(multiple as Int), BigInt(asInt(host, each))];
        return a * b === 0n ? 0 : binary(host, "*", multiple, normalizeInt((b < 0n ? -b : b) / gcd(a, b)));
      }, 1),
    "isqrt(n)": (host, n: PyValue) => integerRoot(host, asInt(host, n)),
    "dist(p, q)": (host, p: PyValue, q: PyValue) => {
      const [from, to] = [p, q].map((point) => toArray(host, point).map((each) => asFloat(host, each)));
      if (from.length !== to.length) raise("ValueError", "both points must have the same number of dimensions");
      return new PyFloat(from.reduce((size, each, index) => Math.hypot(size, each - to[index]), 0));
    },
    "factorial(n)": (host, given: PyValue) => {
      if (given instanceof PyFloat && !Number.isInteger(given.value))
        raise("ValueError", "factorial() only accepts integral values");
      const n = given instanceof PyFloat ? wholeToInt(given.value) : asInt(host, given);
      if (n >= 2 ** 63) raise("OverflowError", "factorial() argument is too large");
      return fallingProduct(host, n, Number(n));
    },
    "perm(n, k?)": (host, n: PyValue, k = null) => fallingProduct(host, asInt(host, n), asInteger(host, k ?? n)),
    "comb(n, k)": (host, n: PyValue, k: PyValue) =>
      binary(
        host,
        "//",
        fallingProduct(host, asInt(host, n), asInteger(host, k)),
        fallingProduct(host, asInt(host, k), asInteger(host, k)),
      ),
    "prod(iterable, *, start?)": (host, iterable: PyValue, start = 1) =>
      toArray(host, iterable).reduce((total, item) => binary(host, "*", total, item), start),
  };
}
