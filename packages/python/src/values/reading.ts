import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue, type UnaryOperator } from "../model/object.ts";
import { type PyClass, TYPES, typeOf } from "../model/types.ts";
import { format } from "../text/format.ts";
import { Draw } from "./draw.ts";
import { numberOf, PyFloat } from "./numbers.ts";
import { negated, Sign, signsOfProduct, signsOfSum } from "./signs.ts";
import { admitDifference, TIME_STAND_IN, withStandIn } from "./stand-ins.ts";

export type ReadingType = "float" | "int" | "Moment";

/** Guesses would contradict each other here, and so show runs that can't happen, such as an echo that differs. */
function cutAtTimestamps(host: Host): never {
  return host.limit("Two clock readings are compared with each other, and allways does not know which is which.");
}

function signsOf(value: PyValue): Sign {
  if (value instanceof Reading) return value.signs;
  if (value instanceof Draw) return Sign.Any;
  const number = numberOf(value) ?? Number.NaN;
  return number > 0 ? Sign.Positive : number < 0 ? Sign.Negative : number === 0 ? Sign.Zero : Sign.Any;
}

function isNumber(value: PyValue): boolean {
  const type = typeOf(value);
  return type.inherits(TYPES.int) || type.inherits(TYPES.float);
}

/**
 * A number that depends on the machine or the moment, such as a clock's. Only its possible signs are kept, so it
 * splits next to no states. Arithmetic gives another; whatever needs the number itself is a guess, and says so.
 */
export class Reading extends PyObject {
  /** `isRaw`: it comes straight from its source, so it is above zero. */
  constructor(
    readonly kind: ReadingType = "float",
    readonly isRaw = false,
    readonly signs: Sign = isRaw ? Sign.Positive : kind === "float" ? Sign.Nonzero : Sign.Any,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES[this.kind];
  }

  /** A reading that may be this one or `other`. */
  or(other: Reading): Reading {
    return new Reading(this.kind, false, this.signs | other.signs);
  }

  /** This with fewer digits, which may leave none. */
  rounded(kind: ReadingType): Reading {
    return new Reading(kind, this.isRaw, this.signs | Sign.Zero);
  }

  /** Call this where a number with one of these signs would make `operation` raise. */
  assumeNot(host: Host, signs: Sign, operation: string): void {
    const risk = this.signs & signs;
    if (risk === 0) return;
    const what = risk === Sign.Zero ? "zero" : "negative";
    host.approximates(
      `${operation} raises if a number computed from a clock is ${what}, and that was not tried`,
      false,
    );
  }

  private guess(host: Host): boolean {
    admitDifference(host, "a test of a clock reading went both ways, whatever the time");
    return host.choose(2, (choice) => `the test of a clock reading is ${choice === 1 ? "true" : "false"}`) === 1;
  }

  private combinesWith(other: PyValue): boolean {
    return other instanceof Reading || isNumber(other);
  }

  override length(host: Host): never {
    return this.notACollection(host);
  }

  override iterate(host: Host): never {
    return this.notACollection(host);
  }

  override getItem(host: Host): never {
    return this.notACollection(host);
  }

  private notACollection(host: Host): never {
    if (this.kind === "Moment") host.unsupported("using a date or a time as a tuple");
    return raise("TypeError", `'${this.kind}' object is not a collection`);
  }

  override truth(host: Host): boolean {
    return this.isRaw || this.guess(host);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (!this.combinesWith(other) || operator === "@") return undefined;
    const [a, b] = reflected ? [other, this] : [this, other];
    if (operator === "/" || operator === "//" || operator === "%") {
      if (numberOf(b) === 0) raise("ZeroDivisionError", "division by zero");
      if (b instanceof Reading && b.kind !== "Moment") b.assumeNot(host, Sign.Zero, "a division");
    }
    if (!isNumber(a) || !isNumber(b)) return momentBinary(operator, a, b);
    const isInt = typeOf(a).inherits(TYPES.int) && typeOf(b).inherits(TYPES.int);
    if (!isInt && /[&|^<>]/.test(operator)) return undefined;
    if (/[<>]/.test(operator) && b instanceof Reading) b.assumeNot(host, Sign.Negative, "a shift");
    if (operator === "**" && a instanceof Reading && signsOf(b) & Sign.Negative)
      a.assumeNot(host, Sign.Zero, "a power");
    return new Reading(isInt && operator !== "/" ? "int" : "float", false, signsOfResult(operator, a, b));
  }

  override unary(_host: Host, operator: UnaryOperator): PyValue | undefined {
    if (operator === "~") return this.kind === "int" ? new Reading("int") : undefined;
    const { signs } = this;
    const size = (signs & Sign.Zero) | Sign.Positive;
    return new Reading(this.kind, false, operator === "+" ? signs : operator === "-" ? negated(signs) : size);
  }

  override equals(host: Host, other: PyValue): boolean {
    if (other instanceof Reading) cutAtTimestamps(host);
    return this.combinesWith(other) && !this.isSurelyAbove(other) && this.guess(host);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    if (this.isRaw && other instanceof Reading && other.isRaw) cutAtTimestamps(host);
    if (this.isSurelyAbove(other)) return operator.startsWith(">");
    return this.combinesWith(other) ? this.guess(host) : undefined;
  }

  private isSurelyAbove(other: PyValue): boolean {
    return this.isRaw && (numberOf(other) ?? 1) <= 0;
  }

  override repr(host: Host): string {
    return withStandIn(host, TIME_STAND_IN);
  }

  override format(host: Host, spec: string): string {
    // A specification that does not suit the type raises, whatever the number.
    if (this.kind !== "Moment") format(host, this.kind === "int" ? 1 : new PyFloat(1), spec);
    return this.repr(host);
  }
}

/** A date or a duration can be scaled by a number, but not added to one. */
function momentBinary(operator: BinaryOperator, a: PyValue, b: PyValue): Reading | undefined {
  if (!isNumber(a) && !isNumber(b)) {
    if (operator === "/" || operator === "//") return new Reading(operator === "/" ? "float" : "int");
    return "+-%".includes(operator) ? new Reading("Moment") : undefined;
  }
  return operator === "*" || (isNumber(b) && operator.startsWith("/")) ? new Reading("Moment") : undefined;
}

function signsOfResult(operator: BinaryOperator, a: PyValue, b: PyValue): Sign {
  const [x, y] = [signsOf(a), signsOf(b)];
  const square = (x & Sign.Zero) | Sign.Positive;
  switch (operator) {
    case "+":
    case "-": {
      // Time passes between any two readings, so a sum with an unrounded one is taken never to be exactly zero.
      const isFine = [a, b].some((each) => each instanceof Reading && !(each.signs & Sign.Zero));
      return signsOfSum(x, operator === "+" ? y : negated(y)) & (isFine ? Sign.Nonzero : Sign.Any);
    }
    case "*":
      return signsOfProduct(x, y);
    case "/":
      return signsOfProduct(x, y & Sign.Nonzero);
    case "//":
      return signsOfProduct(x, y) | Sign.Zero;
    case "%":
      return y | Sign.Zero;
    case "**":
      return !(x & Sign.Negative) || (typeof b === "number" && b % 2 === 0) ? square : x | Sign.Positive;
    default:
      return Sign.Any;
  }
}

/** The lesser or greater of two numbers, if one is a reading. */
export function extremeReading(which: "min" | "max", a: PyValue, b: PyValue): Reading | undefined {
  const reading = a instanceof Reading ? a : b;
  if (!(reading instanceof Reading) || ![a, b].every((each) => each instanceof Reading || isNumber(each)))
    return undefined;
  const flip = which === "max" ? (signs: Sign): Sign => signs : negated;
  const [x, y] = [flip(signsOf(a)), flip(signsOf(b))];
  // The signs are bits in rising order, and the result has none below the lowest of either.
  const signs = (x | y) & -Math.max(x & -x, y & -y);
  return new Reading(typeOf(a) === typeOf(b) ? reading.kind : "float", false, flip(signs));
}
