import { Halt, type Value } from "@allways/kernel";
import { clockOrderings, clockResult, noteTimePassed, type Sign } from "./clock.ts";
import { builtIn, raise } from "./constructors.ts";
import { draw, imageOf, partsAround, pickRemainder, type Range } from "./draws.ts";
import { FAILURE_STATUS } from "./events.ts";
import type { Context, Native } from "./native.ts";
import { show } from "./show.ts";
import { Real, UNKNOWN_TEXT, Unknown, Word } from "./values.ts";

export { draw } from "./draws.ts";

// What the library's functions give when an argument is unknown. Each result that may be possible is tried, so no run
// is lost. A result that is not sure to be possible is reported, and a counterexample that needs it is `incomplete`.

const FORMATS = /\b(toString|fmt)$/;
const DIVIDES = /(^|\.)(div|mod|quot)$|Int\w*\.rem$/;
const ROUNDS_DOWN = /^Real\.(floor|trunc)$/;
const CALCULATES = /^((Int\w*|LargeInt|Real|Math|Time|Word\w*)\.|[-+*/~]$|(div|mod|abs)$)/;

/** What each comparison gives when its first operand is below, equal to and above its second. */
const COMPARISONS: ReadonlyMap<string, readonly Value[]> = new Map(
  Object.entries({
    "<": [true, false, false],
    "<=": [true, true, false],
    ">": [false, false, true],
    ">=": [false, true, true],
    "=": [false, true, false],
    "==": [false, true, false],
    "<>": [true, false, true],
    "!=": [true, false, true],
    compare: ["LESS", "EQUAL", "GREATER"].map(builtIn),
  }),
);

function doubt(doing: string, { description }: Unknown, { port, at }: Context): void {
  port.overapproximates(`each result of ${doing} ${description} is tried, though some may be impossible`, at);
}

function chooseResult<T extends { readonly result: Value }>(
  options: readonly T[],
  unknown: Unknown,
  context: Context,
): T {
  return options[
    context.choose(options.length, (index) => `compares ${unknown.description}: ${show(options[index].result)}`)
  ];
}

/** Compares a plain draw with a known number, and narrows it to the part of its range that gives the result. */
function compareExactly(
  results: readonly Value[],
  parts: readonly Range[],
  operands: readonly Value[],
  unknown: Unknown,
  context: Context,
): Value {
  const other = operands.find((operand) => operand !== unknown);
  const known = other instanceof Real ? other.value : (other as number);
  const options: { readonly result: Value; range: Range }[] = [];
  for (const [low, high] of parts) {
    const sign = Math.sign(low - known) * (operands[0] === unknown ? 1 : -1);
    const result = Number.isNaN(sign) ? results[0] === results[2] && results[0] : results[sign + 1];
    const last = options.at(-1);
    const adjoins = last !== undefined && last.range[1] + (other instanceof Real ? 0 : 1) === low;
    if (adjoins && last.result === result) last.range = [last.range[0], high];
    else options.push({ result, range: [low, high] });
  }
  const { result, range } = chooseResult(options, unknown, context);
  if (unknown.isLoose && options.length > 1) doubt("comparing", unknown, context);
  [unknown.low, unknown.high] = range;
  return result;
}

/** Two draws that nothing else ties together can lie either way if their ranges overlap. */
function areIndependent([a, b]: readonly Value[]): boolean {
  const isPlain = (one: Value): one is Unknown =>
    one instanceof Unknown && (one.source === "draw" || one.source === "fraction") && !one.isLoose && !one.residue;
  return isPlain(a) && isPlain(b) && a !== b && a.low < b.high && b.low < a.high;
}

function compare(results: readonly Value[], operands: readonly Value[], unknown: Unknown, context: Context): Value {
  const parts = operands.includes(unknown)
    ? partsAround(
        unknown,
        operands.find((operand) => operand !== unknown),
      )
    : undefined;
  if (parts) return compareExactly(results, parts, operands, unknown, context);
  const { possible, certain, later } = clockOrderings(operands[0], operands[1]);
  const resultOf = (sign: Sign): Value => results[sign + 1];
  const options = [false, true, ...(COMPARISONS.get("compare") ?? [])].filter((one) =>
    possible.map(resultOf).includes(one),
  );
  const { result } = chooseResult(
    options.map((one) => ({ result: one })),
    unknown,
    context,
  );
  if (options.length === 1) return result;
  if (!certain.map(resultOf).includes(result) && !areIndependent(operands)) doubt("comparing", unknown, context);
  if (unknown.source === "clock" && (certain.length === 0 || result === resultOf(later)))
    noteTimePassed(operands, context);
  // What was known before the present reading is no less exact for having been compared with it.
  const tested = certain.length > 0 ? [operands[later > 0 ? 0 : 1]] : operands;
  for (const operand of tested) if (operand instanceof Unknown) operand.isLoose = true;
  return result;
}

function roundDown(unknown: Unknown, context: Context): Value {
  const least = Math.floor(unknown.low);
  const count = Math.ceil(unknown.high) - least;
  const value = draw(least, count, context);
  if (typeof value !== "number") return derive(unknown, value as Unknown);
  if (unknown.isLoose && count > 1) doubt("rounding", unknown, context);
  [unknown.low, unknown.high] = [Math.max(unknown.low, value), Math.min(unknown.high, value + 1)];
  return value;
}

/** The result is now the one to test: a test of either would not be heard of by the other. */
function derive(operand: Unknown, result: Unknown): Unknown {
  result.isLoose ||= operand.isLoose || operand.residue !== undefined;
  result.isDerived = true;
  operand.isLoose = true;
  return result;
}

function remainderOf(unknown: Unknown, divisor: number, context: Context): Value {
  const exact = unknown.source === "draw" ? pickRemainder(unknown, divisor, context) : undefined;
  if (exact && unknown.isLoose && exact[1] > 1) doubt("dividing", unknown, context);
  if (exact) return exact[0];
  const value = draw(0, divisor, context);
  const isFree =
    unknown.source !== "random" && !unknown.isLoose && !unknown.residue && unknown.high - unknown.low >= divisor;
  if (value instanceof Unknown) return Object.assign(derive(unknown, value), { isLoose: !isFree });
  const { visible, expressions } = context.runtime.demand;
  // A remainder of the clock is a way to toss a coin, which can break a property but is no witness that a run exists.
  const listsRuns = visible.prints || visible.labels.length > 0 || expressions.some(({ role }) => role === "sometimes");
  if (!isFree || (unknown.source === "clock" && listsRuns)) doubt("dividing", unknown, context);
  unknown.isLoose = true;
  return value;
}

function calculate(
  name: string,
  operator: string,
  operands: readonly Value[],
  unknown: Unknown,
  context: Context,
): Value {
  const divisor = operands[1] instanceof Word ? Number(operands[1].value) : operands[1];
  if (
    operator === "mod" &&
    operands[0] === unknown &&
    typeof divisor === "number" &&
    divisor > 0 &&
    unknown.source !== "fraction"
  ) {
    const value = remainderOf(unknown, divisor, context);
    return operands[1] instanceof Word && typeof value === "number" ? new Word(BigInt(value), operands[1].bits) : value;
  }
  if (unknown.source === "clock") return clockResult(operator, operands);
  if (unknown.source === "fraction" && ROUNDS_DOWN.test(name)) return roundDown(unknown, context);
  if (operator === "*" && !/^(Word|IntInf|LargeInt)/.test(name)) checkProduct(operands, unknown, context);
  const image = imageOf(operator, operands, unknown);
  return image ? derive(unknown, new Unknown(unknown.source, ...image)) : new Unknown("random");
}

/** A sum overflows only for a few values of a wide draw, but a product can do so for most. */
function checkProduct(operands: readonly Value[], { description }: Unknown, { runtime, port, at }: Context): void {
  const magnitude = (value: Value): number => {
    if (typeof value === "number") return Math.abs(value);
    return value instanceof Unknown && value.source === "draw" ? Math.max(-value.low, value.high) : 0;
  };
  const [a, b] = operands.map(magnitude);
  if (a > 1 && b > 1 && a * b >= 2 ** ((runtime.model.intBits ?? 63) - 1))
    port.approximates(`a product of ${description} is taken not to overflow`, false, at);
}

function checkDivisor(divisor: Value, context: Context): void {
  if (divisor === 0 || (divisor instanceof Word && divisor.value === 0n)) raise("Div");
  if (divisor instanceof Unknown && divisor.low <= 0) {
    context.port.approximates(`a divisor made from ${divisor.description} is taken not to be 0`, false, context.at);
  }
}

/** A program that looks at the status of a quiet end may pass it on in words of its own. */
function testStatus(native: Native, argument: Value, context: Context): Value {
  const known = (value: Value): Value => (isQuiescence(value) ? FAILURE_STATUS : value);
  context.thread.hasTestedStatus = true;
  return native.run(Array.isArray(argument) ? argument.map(known) : known(argument), context);
}

export function isQuiescence(status: Value): boolean {
  return status instanceof Unknown && status.source === "quiescence";
}

/** What a native gives when it `found` a value that is not known. Gives nothing if the value is simply wrong. */
export function withUnknown(native: Native | undefined, argument: Value, found: Value, context: Context): Value {
  if (typeof found === "string" && found.includes(UNKNOWN_TEXT)) {
    throw new Halt("limit", "the run depends on text made from the clock or a random number", context.at);
  }
  if (!(found instanceof Unknown)) return undefined;
  if (native && found.source === "quiescence") return testStatus(native, argument, context);
  const name = native?.name ?? "";
  const operator = name.slice(name.lastIndexOf(".") + 1);
  const operands = Array.isArray(argument) ? argument : [argument];
  if (FORMATS.test(name)) return UNKNOWN_TEXT;
  const results = COMPARISONS.get(operator) ?? (/^is(Finite|Nan)$/.test(operator) ? [true, false, true] : undefined);
  if (results) return compare(results, operands, found, context);
  if (DIVIDES.test(name)) checkDivisor(operands[1], context);
  if (CALCULATES.test(name)) return calculate(name, operator, operands, found, context);
  const hint = found.source === "clock" ? "" : "; --max-draws N narrows it";
  throw new Halt("limit", `the run depends on ${found.description}${hint}`, context.at);
}
