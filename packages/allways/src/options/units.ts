import type { ValueType } from "./table.ts";

const NUMBER = String.raw`(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)`;
const SECONDS_IN = new Map(Object.entries({ ms: 0.001, s: 1, sec: 1, m: 60, min: 60, h: 3600, d: 86_400 }));
const MEGABYTES_IN = new Map(Object.entries({ m: 1, g: 2 ** 10, t: 2 ** 20 }));

function numberIn(digits: string): number {
  return Number(digits.replaceAll("_", ""));
}

/** Reads `5m` or `1h30m`. */
function seconds(word: string): number | undefined {
  const terms = [...word.matchAll(new RegExp(`(${NUMBER}) ?([a-z]+) ?`, "gy"))];
  if (terms.map(([term]) => term).join("") !== word) return undefined;
  const total = terms.reduce((sum, [, amount, unit]) => sum + numberIn(amount) * (SECONDS_IN.get(unit) ?? NaN), 0);
  return total > 0 ? total : undefined;
}

/** Reads `2GB`, `2g` or `1.5GiB`. */
function megabytes(word: string): number | undefined {
  const [, amount, unit] = new RegExp(`^(${NUMBER}) ?([mgt])(?:i?b)?$`).exec(word.toLowerCase()) ?? [];
  return amount === undefined ? undefined : Math.round(numberIn(amount) * (MEGABYTES_IN.get(unit) ?? NaN));
}

/** A word of the command line as a value of this type. One that does not read as such stays a string. */
export function typedValue({ kind }: ValueType, word: string): unknown {
  if (kind !== "integer" && kind !== "seconds" && kind !== "megabytes") return word;
  if (new RegExp(`^-?${NUMBER}(e\\d+)?$`).test(word)) return numberIn(word);
  return (kind === "seconds" ? seconds(word) : kind === "megabytes" ? megabytes(word) : undefined) ?? word;
}
