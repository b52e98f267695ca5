import { lazily } from "../builtins/conversions.ts";
import { refused } from "../builtins/functions.ts";
import { type Members, nativeNamed } from "../builtins/registry.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import type { Int, PyValue, Tuple } from "../model/object.ts";
import { binary } from "../operations/arithmetic.ts";
import { toArray } from "../operations/iteration.ts";
import { settle } from "../values/draw.ts";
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

function domainError(): never {
  return raise("ValueError", "math domain error");
}

function real(compute: (...args: number[]) => number): Implementation {
  return (host, ...given) => {
    if (given.some((arg) => arg instanceof Reading)) return new Reading();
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
    intOf(settle(host, value)) ??
    wholeToInt(toWhole(asFloat(host, value)));
}

/** Ints too big for a float have logarithms all the same. */
function logarithm(host: Host, value: PyValue, log: (value: number) => number): number {
  const excess = typeof value === "bigint" ? Math.max(0, bitLength(value) - 1000) : 0;
  const number = excess > 0 ? Number((value as bigint) >> BigInt(excess)) : asFloat(host, value);
  return number <= 0 ? domainError() : log(number) + excess * log(2);
}

function gcd(a: bigint, b: bigint): bigint {
  let [x, y] = [a < 0n ? -a : a, b < 0n ? -b : b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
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
    ...refused("math.", "acosh asinh atanh erf erfc frexp fsum gamma isqrt ldexp lgamma log1p modf remainder"),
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
      real((a, b) =>
        (a < 0 && !Number.isInteger(b)) || (a === 0 && b < 0)
          ? Number.NaN
          : asFloat(host, binary(host, "**", new PyFloat(a), new PyFloat(b))),
      )(host, x, y),
    "~log(x, base?)": (host, x: PyValue, base) =>
      (base === undefined ? lazily(host, x, nativeNamed("math", "log"), "float") : undefined) ??
      binary(
        host,
        "/",
        new PyFloat(logarithm(host, x, Math.log)),
        new PyFloat(base === undefined ? 1 : logarithm(host, base, Math.log)),
      ),
    "log2(x)": (host, x: PyValue) => new PyFloat(logarithm(host, x, Math.log2)),
    "log10(x)": (host, x: PyValue) => new PyFloat(logarithm(host, x, Math.log10)),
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
      return (
        x === y ||
        (Number.isFinite(x - y) && Math.abs(x - y) <= Math.max(ratio * Math.max(Math.abs(x), Math.abs(y)), margin))
      );
    },
    "gcd(*integers)": (host, integers: Tuple) =>
      normalizeInt(integers.map((int) => BigInt(asInt(host, int))).reduce(gcd, 0n)),
    "factorial(n)": (host, n: PyValue) => fallingProduct(host, asInt(host, n), asInteger(host, n)),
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
