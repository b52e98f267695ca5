import type { Int } from "../model/object.ts";

/* JavaScript's `toFixed` and `toExponential` round a tie up, and Python rounds it to even. So these work exactly. */

/** A finite number as a fraction. */
export function fractionOf(value: Int): [bigint, bigint] {
  let [scaled, shift] = [value, 0n];
  while (typeof scaled === "number" && !Number.isInteger(scaled)) {
    scaled *= 2;
    shift++;
  }
  return [BigInt(scaled), 1n << shift];
}

/** The integer nearest to |value| times 10 to the `places`. */
export function scaledMagnitude(value: Int, places: number): bigint {
  let [top, bottom] = fractionOf(value < 0 ? -value : value);
  if (places >= 0) top *= 10n ** BigInt(places);
  else bottom *= 10n ** BigInt(-places);
  const quotient = top / bottom;
  const twice = 2n * (top % bottom);
  return twice > bottom || (twice === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

export function fixed(magnitude: number, places: number): string {
  const digits = scaledMagnitude(magnitude, places)
    .toString()
    .padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The digits of a number, and the power of ten of the first. */
export interface Digits {
  readonly digits: string;
  readonly exponent: number;
}

/** The fewest digits that read back as this number. */
function shortestDigits(magnitude: number): Digits {
  const [mantissa, exponent] = magnitude.toExponential().split("e");
  return { digits: mantissa.replace(".", ""), exponent: Number(exponent) };
}

export function significantDigits(magnitude: number, count: number): Digits {
  if (magnitude === 0) return { digits: "0".repeat(count), exponent: 0 };
  for (let exponent = shortestDigits(magnitude).exponent - 1; ; exponent++) {
    const digits = scaledMagnitude(magnitude, count - 1 - exponent).toString();
    if (digits.length <= count) return { digits, exponent };
  }
}

export function scientific({ digits, exponent }: Digits): string {
  const power = `${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${power}`;
}

export function positional({ digits, exponent }: Digits): string {
  if (exponent < 0) return `0.${"0".repeat(-exponent - 1)}${digits}`;
  const whole = digits.slice(0, exponent + 1).padEnd(exponent + 1, "0");
  return digits.length > whole.length ? `${whole}.${digits.slice(whole.length)}` : whole;
}

export function withPoint(text: string): string {
  return /^\d+$/.test(text) ? `${text}.0` : text;
}

export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${floatRepr(-value)}`;
  if (value === Infinity) return "inf";
  const shortest = shortestDigits(value);
  return shortest.exponent < -4 || shortest.exponent >= 16 ? scientific(shortest) : withPoint(positional(shortest));
}
