import { Halt, type Value } from "@allways/kernel";
import { builtIn } from "./constructors.ts";
import type { Context, Native } from "./native.ts";
import { Real, UNKNOWN_TEXT, Unknown } from "./values.ts";

/** The widest range whose values are all tried. */
export const WIDEST_DRAW = 256;

const FORMATS = /\b(toString|fmt)$/;
const COMPARES = /(^|\.)([<>=!]+|isFinite|isNan)$/;
const CALCULATES = /^((Int|LargeInt|IntInf|Real|Math|Time|Date|Word\d*)\.|[-+*/~]$|(div|mod|abs)$)/;

/** One of `count` integers from `low`, or an unknown one if there are too many to try. */
export function draw(low: number, count: number, context: Context): Value {
  const { maxDraws = Number.POSITIVE_INFINITY } = context.runtime.model;
  const tried = Math.min(count, maxDraws);
  if (tried > WIDEST_DRAW) return new Unknown("random");
  const valueAt = (choice: number): number => low + Math.round((choice * (count - 1)) / Math.max(1, tried - 1));
  const value = valueAt(context.choose(tried, (choice) => `draws ${valueAt(choice)}`));
  if (tried < count) context.port.approximates(`a draw from ${count} values takes ${tried} of them`, true, context.at);
  return value;
}

function describe({ source }: Unknown): string {
  return source === "clock" ? "a reading of the clock" : "a random number from a wide range";
}

function guess(options: readonly Value[], unknown: Unknown, isExact: boolean, context: Context): Value {
  const words = ["false", "true", "LESS", "EQUAL", "GREATER"].slice(options.length === 2 ? 0 : 2);
  const choice = context.choose(options.length, (index) => `compares ${describe(unknown)}: ${words[index]}`);
  if (!isExact) context.port.approximates(`each result of comparing ${describe(unknown)} is tried`, false, context.at);
  return options[choice];
}

/** What a native gives when it `found` a value that is not known. Gives nothing if the value is simply wrong. */
export function withUnknown(native: Native | undefined, argument: Value, found: Value, context: Context): Value {
  if (typeof found === "string" && found.includes(UNKNOWN_TEXT)) {
    throw new Halt("limit", "the run depends on text made from the clock or a random number", context.at);
  }
  if (!(found instanceof Unknown)) return undefined;
  const name = native?.name ?? "";
  const [, right] = Array.isArray(argument) ? argument : [];
  if (FORMATS.test(name)) return UNKNOWN_TEXT;
  if (name.endsWith(".compare")) return guess(["LESS", "EQUAL", "GREATER"].map(builtIn), found, false, context);
  if (COMPARES.test(name)) {
    const isRate = found.source === "fraction" && right instanceof Real && right.value > 0 && right.value < 1;
    return guess([false, true], found, isRate, context);
  }
  if (found.source === "draw" && /\bmod$/.test(name) && typeof right === "number" && right > 0) {
    return draw(0, right, context);
  }
  if (CALCULATES.test(name)) return new Unknown(found.source === "clock" ? "clock" : "random");
  const hint = found.source === "clock" ? "" : "; --max-draws N narrows it";
  throw new Halt("limit", `the run depends on ${describe(found)}${hint}`, context.at);
}
