import { Halt, type Value } from "@allways/kernel";
import { type Instruction, Op, type Operand } from "./code.ts";
import { builtIn, raise } from "./constructors.ts";
import { FAILURE_STATUS } from "./events.ts";
import { type Context, Native } from "./native.ts";
import { show } from "./show.ts";
import { clockResult } from "./timers.ts";
import { Real, UNKNOWN_TEXT, Unknown, Word } from "./values.ts";

/** The widest range whose values are all tried. */
const WIDEST_DRAW = 256;

const DRAWS = /^Random\./;
const FORMATS = /\b(toString|fmt)$/;
const COMPARES = /(^|\.)([<>=!]?=|<>?|>|compare|isFinite|isNan)$/;
const ORDERS = /^([<>]=?|=|<>)$/;
const DIVIDES = /(^|\.)(div|mod|quot)$|Int\w*\.rem$/;
const CONVERTS = /^(Int|Word)\w*\.(to|from)(Int|Large)\w*$|^abs$/;
const ROUNDS_DOWN = /^Real\.(floor|trunc)$/;
const CALCULATES = /^((Int\w*|LargeInt|Real|Math|Time|Word\w*)\.|[-+*/~]$|(div|mod|abs)$)/;

function unqualified(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

type Range = readonly [low: number, high: number];

/** One of `count` integers from `low`, or an unknown one if there are too many to try. */
export function draw(low: number, count: number, context: Context): Value {
  const { maxDraws = Number.POSITIVE_INFINITY } = context.runtime.model;
  const tried = Math.min(count, maxDraws);
  if (tried > WIDEST_DRAW) return new Unknown("draw", low, low + count - 1);
  const valueAt = (choice: number): number => low + Math.round((choice * (count - 1)) / Math.max(1, tried - 1));
  const value = valueAt(context.choose(tried, (choice) => `draws ${valueAt(choice)}`));
  if (tried < count) context.port.approximates(`a draw from ${count} values takes ${tried} of them`, true, context.at);
  return value;
}

function describe({ source }: Unknown): string {
  return source === "clock" ? "a reading of the clock" : "a random number from a wide range";
}

/** The real that lies `places` above a positive one. */
function beside(real: number, places: bigint): number {
  const reals = Float64Array.of(real);
  new BigInt64Array(reals.buffer)[0] += places;
  return reals[0];
}

/** The parts of a draw's range below a known number, at it and above it. Gives nothing for any other pair. */
function partsAround({ source, low, high }: Unknown, other: Value): Range[] | undefined {
  const within = (from: number, to: number): Range => [Math.max(low, from), Math.min(to, high)];
  if (source === "draw" && typeof other === "number")
    return [within(low, other - 1), within(other, other), within(other + 1, high)].filter(([from, to]) => from <= to);
  if (source !== "fraction" || !(other instanceof Real)) return undefined;
  if (!(low <= other.value && other.value < high)) return [[low, high]];
  const above = beside(Math.abs(other.value), 1n);
  return [within(low, other.value), within(other.value, above), within(above, high)].filter(([from, to]) => from < to);
}

/** Each result that a comparison of a plain draw with a known number can have, and the range that it leaves. */
function exactResults(
  native: Native,
  operands: readonly Value[],
  unknown: Unknown,
  context: Context,
): Map<Value, Range> | undefined {
  const other = operands.find((operand) => operand !== unknown);
  const parts = partsAround(unknown, other);
  if (parts === undefined) return undefined;
  const results = new Map<Value, Range>();
  for (const [from, to] of parts) {
    const sample = typeof other === "number" ? Math.max(from, Math.min(other, to)) : new Real(from);
    const known = operands.map((operand) => (operand === unknown ? sample : operand));
    const result = native.run(known, context);
    results.set(result, [results.get(result)?.[0] ?? from, to]);
  }
  return results;
}

/** To try every result adds runs and loses none, so it is a gap only where a verdict says that some run exists. */
function triesAll(what: string, context: Context): void {
  const { visible, expressions } = context.runtime.demand;
  const listsRuns = visible.prints || visible.labels.length > 0;
  if (listsRuns || expressions.some(({ option }) => option === "--sometimes")) {
    context.port.approximates(`each result of ${what} is tried`, false, context.at);
  }
}

/** Whether an operand comes straight from a draw, by way of library calls and of slots that nothing else reads. */
function isOwnDraw(instructions: readonly Instruction[], constants: readonly Value[], operand: Operand): boolean {
  const writerOf = (slot: Operand): Instruction | undefined => {
    const writers = instructions.filter(({ result }) => slot >= 0 && result === slot);
    return writers.length === 1 ? writers[0] : undefined;
  };
  const writer = writerOf(operand);
  if (!writer || instructions.flatMap(({ operands }) => operands).filter((read) => read === operand).length > 1)
    return false;
  if (writer.op === Op.Tuple) return writer.operands.some((part) => isOwnDraw(instructions, constants, part));
  if (writer.op !== Op.Call) return false;
  const partial = writerOf(writer.a);
  const callee = constants[~(partial?.op === Op.Call ? partial : writer).a];
  return callee instanceof Native && (DRAWS.test(callee.name) || isOwnDraw(instructions, constants, writer.b));
}

/** A copy or a sum of a draw does not hear of a test of it, so a second use may contradict the first. */
function isOnlyUse({ thread }: Context): boolean {
  const frame = thread.frames.at(-1);
  if (!frame) return false;
  const { instructions, constants } = frame.code;
  return instructions[frame.pc - 1].operands.some((operand) => isOwnDraw(instructions, constants, operand));
}

function compare(native: Native, operands: readonly Value[], unknown: Unknown, context: Context): Value {
  const exact = ORDERS.test(unqualified(native.name)) ? exactResults(native, operands, unknown, context) : undefined;
  const every = native.name.endsWith(".compare") ? ["LESS", "EQUAL", "GREATER"].map(builtIn) : [false, true];
  const results = exact ? [...exact.keys()] : every;
  const choice = context.choose(results.length, (index) => `compares ${describe(unknown)}: ${show(results[index])}`);
  if (!exact || (results.length > 1 && !isOnlyUse(context))) triesAll(`comparing ${describe(unknown)}`, context);
  if (exact) [unknown.low, unknown.high] = exact.get(results[choice]) as Range;
  return results[choice];
}

/** Follows the usual ways to narrow a draw: `n mod 6` and `floor (x * 6.0)`. Gives nothing for any other sum. */
function narrowed(name: string, operands: readonly Value[], unknown: Unknown, context: Context): Value {
  const other = operands.find((operand) => operand !== unknown);
  if (unknown.source === "fraction") {
    if (ROUNDS_DOWN.test(name)) {
      const least = Math.floor(unknown.low);
      const value = draw(least, Math.ceil(unknown.high) - least, context);
      if (!isOnlyUse(context)) triesAll(`rounding ${describe(unknown)}`, context);
      return value;
    }
    if (
      unqualified(name) !== "*" ||
      !(other instanceof Real && other.value > 0 && Number.isFinite(unknown.high * other.value))
    )
      return undefined;
    return new Unknown("fraction", unknown.low * other.value, beside(beside(unknown.high, -1n) * other.value, 1n));
  }
  const isDraw = unknown.source === "draw";
  if (isDraw && CONVERTS.test(name)) return new Unknown("draw");
  const count = other instanceof Word ? Number(other.value) : other;
  if (!/\bmod$/.test(name) || operands[0] !== unknown || typeof count !== "number" || count <= 0) return undefined;
  const value = unknown.residue?.[0] === count ? unknown.residue[1] : draw(0, count, context);
  if (typeof value !== "number") return isDraw ? value : undefined;
  if (isDraw) unknown.residue = [count, value];
  if (!isDraw || !isOnlyUse(context)) triesAll(`dividing ${describe(unknown)}`, context);
  return other instanceof Word ? new Word(BigInt(value), other.bits) : value;
}

function checkDivisor(divisor: Value, context: Context): void {
  if (divisor === 0 || (divisor instanceof Word && divisor.value === 0n)) raise("Div");
  if (divisor instanceof Unknown && divisor.low <= 0) {
    context.port.approximates(`a divisor made from ${describe(divisor)} is taken not to be 0`, false, context.at);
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
  const name = native?.name ?? "";
  const operands = Array.isArray(argument) ? argument : [argument];
  if (native && found.source === "quiescence") return testStatus(native, argument, context);
  if (FORMATS.test(name)) return UNKNOWN_TEXT;
  if (native && COMPARES.test(name)) return compare(native, operands, found, context);
  if (DIVIDES.test(name)) checkDivisor(operands[1], context);
  if (CALCULATES.test(name)) {
    const unknown = found.source === "clock" ? clockResult(unqualified(name), operands) : new Unknown("random");
    return narrowed(name, operands, found, context) ?? unknown;
  }
  const hint = found.source === "clock" ? "" : "; --max-draws N narrows it";
  throw new Halt("limit", `the run depends on ${describe(found)}${hint}`, context.at);
}
