import { refused } from "../builtins/functions.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import type { Members } from "../model/members.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { sortedItems } from "../operations/aggregates.ts";
import { binary } from "../operations/arithmetic.ts";
import { elements } from "../operations/iteration.ts";
import { fractionOf } from "../text/decimal.ts";
import type { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { asFloat, divideInts, normalizeInt, numberOf, PyFloat } from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { mostCommon } from "./collections.ts";

type Fraction = readonly [bigint, bigint];

/** The data as integers over one denominator. Python's statistics are exact, so the order of a set can't show. */
function scaled(host: Host, data: Tuple): { terms: bigint[]; unit: bigint } {
  host.work(data.length * 16);
  const fractions = data.map((item) => {
    const number =
      numberOf(item) ?? raise("TypeError", `can't convert type '${typeName(item)}' to numerator/denominator`);
    return typeof number === "bigint" || Number.isFinite(number)
      ? fractionOf(number)
      : host.unsupported("statistics of an infinite number");
  });
  // Each denominator is a power of two.
  const unit = fractions.reduce((largest, [, bottom]) => (largest % bottom === 0n ? largest : bottom), 1n);
  return { terms: fractions.map(([top, bottom]) => top * (unit / bottom)), unit };
}

const total = (terms: readonly bigint[]): bigint => terms.reduce((sum, term) => sum + term, 0n);

function mean(host: Host, data: Tuple): Fraction {
  const { terms, unit } = scaled(host, data);
  return [total(terms), unit * BigInt(data.length)];
}

function variance(host: Host, data: Tuple, lostDegrees: bigint): Fraction {
  const { terms, unit } = scaled(host, data);
  const count = BigInt(data.length);
  return [
    count * total(terms.map((term) => term * term)) - total(terms) ** 2n,
    unit * unit * count * (count - lostDegrees),
  ];
}

function toNumber([top, bottom]: Fraction, data: Tuple): PyValue {
  const isInt = top % bottom === 0n && !data.some((item) => item instanceof PyFloat);
  return isInt ? normalizeInt(top / bottom) : new PyFloat(divideInts(normalizeInt(top), normalizeInt(bottom)));
}

function statistic(least: number, compute: (host: Host, data: Tuple) => PyValue): Implementation {
  return (host, iterable: PyValue) => {
    const data = elements(host, iterable).map((item) => settle(host, item));
    if (data.length < least)
      raise("StatisticsError", `requires at least ${least === 1 ? "one data point" : "two data points"}`);
    return data.some((item) => item instanceof Reading) ? new Reading() : compute(host, data);
  };
}

export function statisticsModule(): Members {
  const spread = (lost: bigint, isRoot: boolean): Implementation =>
    statistic(Number(lost) + 1, (host, data) => {
      const value = toNumber(variance(host, data, lost), data);
      return isRoot ? new PyFloat(Math.sqrt(asFloat(host, value))) : value;
    });
  const middle = (pick: (host: Host, low: PyValue, high: PyValue) => PyValue): Implementation =>
    statistic(1, (host, data) => {
      const sorted = sortedItems(host, data);
      const half = sorted.length >> 1;
      return sorted.length % 2 === 1 ? sorted[half] : pick(host, sorted[half - 1], sorted[half]);
    });
  return {
    ...refused("statistics.", "harmonic_mean median_grouped"),
    StatisticsError: TYPES.StatisticsError,
    "mean(data)": statistic(1, (host, data) => toNumber(mean(host, data), data)),
    "variance(data, xbar!)": spread(1n, false),
    "pvariance(data, mu!)": spread(0n, false),
    "stdev(data, xbar!)": spread(1n, true),
    "pstdev(data, mu!)": spread(0n, true),
    "median(data)": middle((host, low, high) => binary(host, "/", binary(host, "+", low, high), 2)),
    "median_low(data)": middle((_host, low) => low),
    "median_high(data)": middle((_host, _low, high) => high),
    "mode(data)": (host, data: PyValue) => {
      const [first, second] = mostCommon(host, TYPES.Counter.call(host, [elements(host, data)]) as PyDict);
      if (first === undefined) raise("StatisticsError", "no mode for empty data");
      return first[1] === second?.[1] ? raise("StatisticsError", "no unique mode") : first[0];
    },
  };
}
