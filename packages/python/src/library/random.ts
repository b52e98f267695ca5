import { Name } from "@allways/kernel";
import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { type Members, nativeNamed } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import type { Int, PyValue, Tuple } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { call } from "../operations/calling.ts";
import { order } from "../operations/comparison.ts";
import { getItem, length, setItem } from "../operations/items.ts";
import { elements, toArray } from "../operations/iteration.ts";
import { described, preview } from "../text/show.ts";
import { PyDict } from "../values/dict.ts";
import { Draw, Outcomes, SAMPLES, settle } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { asFloat, asInt, asInteger, checkBits, normalizeInt, PyFloat } from "../values/numbers.ts";
import { PyRange } from "../values/range.ts";
import { Reading } from "../values/reading.ts";
import { checkSize } from "../values/sequences.ts";
import { PySet } from "../values/set.ts";

/** The orders of eight things. A draw with more results than this is sampled even if the user has set no limit. */
const MOST_RESULTS = 40_320;

function isNarrowed(host: Host, count: bigint): boolean {
  return count > (host.maxDraws ?? MOST_RESULTS);
}

/** Chooses one of `count` results now. */
function pick<T extends PyValue>(host: Host, source: string, count: bigint, resultOf: (index: bigint) => T): T {
  const tried = isNarrowed(host, count) ? BigInt(host.maxDraws ?? SAMPLES) : count;
  if (tried < count)
    host.approximates(`${source} was narrowed to ${tried} of its results`, host.maxDraws !== undefined);
  if (tried === 1n) return resultOf(0n);
  const result = (choice: number): T => resultOf((BigInt(choice) * (count - 1n)) / (tried - 1n));
  return result(host.choose(Number(tried), (choice) => `${source} gives ${described(host, result(choice))}`, true));
}

function integerBetween(host: Host, source: string, low: Int, high: Int): PyValue {
  if (low > high) raise("ValueError", `empty range for ${source}`);
  if (low === high) return low;
  if (typeof low === "number" && typeof high === "number" && Number.isSafeInteger(high - low)) {
    return new Draw(new Outcomes(source, low, high), [], TYPES.int);
  }
  return pick(host, source, BigInt(high) - BigInt(low) + 1n, (index) => normalizeInt(BigInt(low) + index));
}

function randrange(host: Host, first: PyValue, second: PyValue = null, third: PyValue = 1): PyValue {
  const [start, stop, step] = (second === null ? [0, first, 1] : [first, second, third]).map((bound) =>
    asInt(host, bound),
  );
  const source = `randrange(${start}, ${stop}${step === 1 ? "" : `, ${step}`})`;
  if (step === 0) raise("ValueError", "zero step for randrange()");
  const last = binary(host, "//", binary(host, "-", binary(host, "-", stop, start), step > 0 ? 1 : -1), step) as Int;
  return binary(host, "+", start, binary(host, "*", integerBetween(host, source, 0, last), step));
}

/**
 * Python's floats from 0 to 1 are the multiples of 2**-53. Zero itself is left out: it is as good as never drawn,
 * and programs rely on `random() > 0` when a rate is 0.
 */
function fraction(host: Host, source: string): PyValue {
  return binary(host, "/", new Draw(new Outcomes(source, 1, 2 ** 53 - 1), [], TYPES.int), new PyFloat(2 ** 53));
}

function uniform(host: Host, source: string, low: number, high: number): PyValue {
  if (low === high) return new PyFloat(low);
  return binary(host, "+", new PyFloat(low), binary(host, "*", new PyFloat(high - low), fraction(host, source)));
}

/** Only which values are possible matters, and the Box-Muller method gives none further out than this. */
const WIDEST_DEVIATION = 8.6;

function gauss(host: Host, mu: PyValue = 0, sigma: PyValue = 1): PyValue {
  const reach = WIDEST_DEVIATION * asFloat(host, sigma);
  return uniform(host, "gauss()", asFloat(host, mu) - reach, asFloat(host, mu) + reach);
}

/** Any `count` of the items, in any order. */
function arrangement(host: Host, source: string, population: PyValue, count: number): PyList {
  const size = length(host, population);
  if (count < 0 || count > size) raise("ValueError", "Sample larger than population or is negative");
  checkBits(host, count * Math.log2(size + 1));
  let ways = 1n;
  for (let taken = 0; taken < count; taken++) ways *= BigInt(size - taken);
  // If every result is tried, the order of a set can't show.
  const items = isNarrowed(host, ways) ? toArray(host, population) : elements(host, population);
  return pick(host, source, ways, (index) => {
    const [left, chosen] = [[...items], new PyList()];
    for (let [rest, radix] = [index, ways]; chosen.items.length < count; rest %= radix) {
      radix /= BigInt(left.length);
      chosen.items.push(left.splice(Number(rest / radix), 1)[0]);
    }
    return chosen;
  });
}

function choice(host: Host, sequence: PyValue): PyValue {
  const size = length(host, sequence);
  if (size === 0) raise("IndexError", "Cannot choose from an empty sequence");
  if (sequence instanceof PySet) raise("TypeError", `'${typeName(sequence)}' object is not subscriptable`);
  if (sequence instanceof PyRange) return randrange(host, sequence.start, sequence.stop, sequence.step);
  return pick(host, "choice()", BigInt(size), (index) => getItem(host, sequence, Number(index)));
}

function choices(host: Host, population: PyValue, weights: PyValue = null, k: PyValue = 1): PyValue {
  const items = toArray(host, population);
  const shares: Tuple = weights === null ? items.map(() => 1) : toArray(host, weights);
  if (shares.length !== items.length) raise("ValueError", "The number of weights does not match the population");
  const possible = items.filter((_, index) => order(host, ">", shares[index], 0));
  checkSize(host, asInteger(host, k));
  return new PyList(Array.from({ length: asInteger(host, k) }, () => choice(host, possible)));
}

/** An end of a range. Python 3.7 takes a float with no fraction here. */
function bound(host: Host, value: PyValue): Int {
  if (!(value instanceof PyFloat)) return asInt(host, value);
  return Number.isSafeInteger(value.value)
    ? value.value + 0
    : raise("ValueError", "non-integer argument for randrange()");
}

/**
 * Main's first seed only picks one of the runs. Any other may be there to repeat a sequence, or to agree with another
 * process on one, and then a counterexample with different draws is not real.
 */
function noteSeed(host: Host, seed: PyValue = null): void {
  if (seed === null || seed instanceof Reading) return;
  const isSeeded = [host.classes, host.loadedClasses].some((table) => table?.classes.get("random")?.has("seeded"));
  if (isSeeded || host.self !== Name.root)
    host.overapproximates?.("random numbers were drawn freely after a fixed seed");
  else host.classes.attributesOf("random").set("seeded", true);
}

/** A number that the user narrows by its place is chosen there, since the place is not known later. */
export function randomModule(): Members {
  const chosenInPlace =
    (draw: Implementation): Implementation =>
    (host, ...args) => {
      const result = draw(host, ...args);
      return host.environment?.drawLimit() === undefined ? result : settle(host, result);
    };
  return Object.fromEntries(
    Object.entries(draws()).map(([key, member]) => [
      key,
      typeof member === "function" ? chosenInPlace(member) : member,
    ]),
  );
}

function draws(): Members {
  return {
    ...refused(
      "random.",
      "betavariate gammavariate getstate lognormvariate paretovariate setstate triangular weibullvariate",
    ),
    // Every result is tried, so all generators and all seeds are alike.
    "~Random(x?)": (host, seed) => {
      noteSeed(host, seed);
      return new PyModule("random");
    },
    "~SystemRandom(x?)": () => new PyModule("random"),
    "~seed(a?, version?)": procedure(noteSeed),
    "random()": (host) => fraction(host, "random()"),
    "uniform(a, b)": (host, a: PyValue, b: PyValue) =>
      uniform(host, `uniform(${preview(a)}, ${preview(b)})`, asFloat(host, a), asFloat(host, b)),
    "expovariate(lambd)": (host, rate: PyValue) =>
      binary(
        host,
        "/",
        call(host, nativeNamed("math", "log"), [fraction(host, "expovariate()")]),
        new PyFloat(-asFloat(host, rate)),
      ),
    "gauss(mu?, sigma?)": gauss,
    "normalvariate(mu?, sigma?)": gauss,
    "randint(a, b)": (host, a: PyValue, b: PyValue) => {
      const [low, high] = [bound(host, a), bound(host, b)];
      return integerBetween(host, `randint(${low}, ${high})`, low, high);
    },
    "randrange(start, stop?, step?)": (host, start: PyValue, stop = null, step = 1) =>
      randrange(host, bound(host, start), stop === null ? null : bound(host, stop), bound(host, step)),
    "getrandbits(k)": (host, k: PyValue) =>
      integerBetween(host, `getrandbits(${asInt(host, k)})`, 0, binary(host, "-", binary(host, "<<", 1, k), 1) as Int),
    "choice(seq)": choice,
    "choices(population, weights?, *, k?, cum_weights!)": choices,
    "sample(population, k)": (host, population: PyValue, k: PyValue) => {
      if (population instanceof PyDict)
        raise("TypeError", "Population must be a sequence or set.  For dicts, use list(d).");
      return arrangement(host, "sample()", population, asInteger(host, k));
    },
    "shuffle(x, random!)": procedure((host, list: PyValue) => {
      const { items } = arrangement(host, "shuffle()", list, length(host, list));
      if (items.length > 1) for (const [index, item] of items.entries()) setItem(host, list, index, item);
    }),
  };
}
