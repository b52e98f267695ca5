import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES, typeOf } from "../model/types.ts";
import { numberOf } from "./numbers.ts";
import { TIME_STAND_IN, withStandIn } from "./stand-ins.ts";

export type ReadingType = "float" | "int" | "Moment";

/** Guesses would contradict each other here, and so show runs that can't happen, such as an echo that differs. */
function cutAtTimestamps(host: Host): never {
  return host.limit("Two clock readings are compared with each other, and allways does not know which is which.");
}

/**
 * A number that depends on the machine or the moment, such as a clock's. All readings are encoded alike, so they
 * split no states. Arithmetic gives another; whatever needs the number itself is a guess, and says so.
 */
export class Reading extends PyObject {
  /** `isRaw`: it comes straight from its source, so it is above zero. */
  constructor(
    readonly kind: ReadingType = "float",
    readonly isRaw = false,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES[this.kind];
  }

  private guess(host: Host): boolean {
    host.approximates("a test of a clock reading went both ways, whatever the time", false);
    return host.choose(2, (choice) => `the test of a clock reading is ${choice === 1 ? "true" : "false"}`) === 1;
  }

  private combinesWith(other: PyValue): boolean {
    const type = typeOf(other);
    return other instanceof Reading || type.inherits(TYPES.int) || type.inherits(TYPES.float);
  }

  override truth(host: Host): boolean {
    return this.isRaw || this.guess(host);
  }

  override binary(_host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (!this.combinesWith(other)) return undefined;
    const divides = operator === "/" || operator === "//" || operator === "%";
    if (divides && !reflected && numberOf(other) === 0) raise("ZeroDivisionError", "division by zero");
    if (this.kind === "Moment") return new Reading("Moment");
    return new Reading(this.kind === "int" && operator !== "/" && typeOf(other).inherits(TYPES.int) ? "int" : "float");
  }

  override unary(): PyValue {
    return new Reading(this.kind);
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

  override format(host: Host): string {
    return this.repr(host);
  }
}
