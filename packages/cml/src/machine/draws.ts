import type { Value } from "@allways/kernel";
import type { Context } from "./native.ts";
import { Unknown } from "./unknown-value.ts";
import { Real } from "./values.ts";

// A draw from a wide range is a set of values, an interval with a congruence, that each test splits.

/** The widest range whose values are all tried. */
const WIDEST_DRAW = 256;

export type Range = readonly [low: number, high: number];

function pick(count: number, valueAt: (index: number) => number, context: Context): number {
  const tried = Math.min(count, context.runtime.model.maxDraws ?? count);
  const spread = (choice: number): number => valueAt(Math.round((choice * (count - 1)) / Math.max(1, tried - 1)));
  const value = spread(context.choose(tried, (choice) => `draws ${spread(choice)}`));
  if (tried < count) context.port.approximates(`a draw from ${count} values takes ${tried} of them`, true, context.at);
  return value;
}

function isTooWide(count: number, { runtime }: Context): boolean {
  return Math.min(count, runtime.model.maxDraws ?? count) > WIDEST_DRAW;
}

/** One of `count` integers from `low`, or an unknown one if there are too many to try. */
export function draw(low: number, count: number, context: Context): Value {
  return isTooWide(count, context)
    ? new Unknown("draw", low, low + count - 1)
    : pick(count, (index) => low + index, context);
}

/** The real that lies `places` above a positive one. */
export function beside(real: number, places: bigint): number {
  const reals = Float64Array.of(real);
  new BigInt64Array(reals.buffer)[0] += places;
  return reals[0];
}

function modulo(a: number, b: number): number {
  return ((a % b) + b) % b;
}

function hasMember([low, high]: Range, [modulus, remainder]: Range = [1, 0]): boolean {
  return low <= high && (high - low >= modulus || low + modulo(remainder - low, modulus) <= high);
}

/** The parts of a draw's range below a known number, at it and above it. Gives nothing for any other pair. */
export function partsAround({ source, low, high, residue }: Unknown, other: Value): Range[] | undefined {
  const within = (from: number, to: number): Range => [Math.max(low, from), Math.min(to, high)];
  if (source === "draw" && typeof other === "number") {
    return [within(low, other - 1), within(other, other), within(other + 1, high)].filter((part) =>
      hasMember(part, residue),
    );
  }
  if (source !== "fraction" || !(other instanceof Real)) return undefined;
  if (!(low <= other.value && other.value < high)) return [[low, high]];
  const above = beside(Math.abs(other.value), 1n);
  return [within(low, other.value), within(other.value, above), within(above, high)].filter(([from, to]) => from < to);
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * Picks a remainder that agrees with all that is known of a draw, and says how many there were to pick from. Gives
 * nothing if there are too many, or if the congruence would be too large to keep.
 */
export function pickRemainder(
  unknown: Unknown,
  divisor: number,
  context: Context,
): readonly [remainder: number, ways: number] | undefined {
  const [modulus, known] = unknown.residue ?? [1, 0];
  const steps = divisor / greatestCommonDivisor(modulus, divisor);
  if (steps > WIDEST_DRAW || !Number.isSafeInteger(modulus * steps)) return undefined;
  const classes = Array.from({ length: steps }, (_, step): Range => [modulus * steps, known + step * modulus])
    .filter((residue) => hasMember([unknown.low, unknown.high], residue))
    .sort((a, b) => (a[1] % divisor) - (b[1] % divisor));
  const remainder =
    classes.length === 1
      ? classes[0][1] % divisor
      : pick(classes.length, (index) => classes[index][1] % divisor, context);
  unknown.residue = classes.find(([, member]) => member % divisor === remainder);
  return [remainder, classes.length];
}

/** The range of a simple function of a draw, if it takes every value in it. */
export function imageOf(operator: string, operands: readonly Value[], unknown: Unknown): Range | undefined {
  const { source, low, high } = unknown;
  const other = operands.find((operand) => operand !== unknown);
  if (source === "fraction") {
    const isScaling =
      operator === "*" && other instanceof Real && other.value > 0 && Number.isFinite(high * other.value);
    return isScaling ? [low * other.value, beside(beside(high, -1n) * other.value, 1n)] : undefined;
  }
  if (source !== "draw") return undefined;
  if (operator === "abs") return [Math.max(0, low, -high), Math.max(-low, high)];
  if (/^(to|from)(Int|Large)/.test(operator))
    return low >= 0 || high - low === Number.POSITIVE_INFINITY ? [low, high] : undefined;
  // A counter that starts from a draw must not take a new range at each turn.
  if (typeof other !== "number" || unknown.isDerived) return undefined;
  if (operator === "+") return [low + other, high + other];
  if (operator !== "-") return undefined;
  return operands[0] === unknown ? [low - other, high - other] : [other - high, other - low];
}
