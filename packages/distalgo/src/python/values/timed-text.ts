import type { Host } from "../host.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { equals, order } from "../operations/comparison.ts";
import { hashOf } from "../operations/hashing.ts";
import { contains, getItem, length } from "../operations/items.ts";
import { elements } from "../operations/iteration.ts";
import { format } from "../text/format.ts";
import { quote } from "../text/repr.ts";

export const TIME_STAND_IN = "<time>";

/** The `timedText` in progress. There is none between steps. */
let making: { hasReading: boolean } | undefined;

/** Makes a string, which is a `TimedText` if a clock reading went into it. */
export function timedText(render: () => string): string | TimedText {
  const outer = making;
  const own = { hasReading: false };
  making = own;
  try {
    const text = render();
    return own.hasReading ? new TimedText(text) : text;
  } finally {
    making = outer;
  }
}

function admitGuess(host: Host): void {
  host.approximates(`the program looked at text in which '${TIME_STAND_IN}' stands for a clock reading`, false);
}

/** Call this when `text`, which has a stand-in for a reading, goes into the text that is being made. */
export function withStandIn(host: Host, text: string): string {
  if (host.textUse !== "state") return text;
  if (making) making.hasReading = true;
  else admitGuess(host);
  return text;
}

/** A string with a stand-in for a clock reading. It can be kept, added to and printed; to look into it is a guess. */
export class TimedText extends PyObject {
  constructor(readonly text: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.str;
  }

  settle(host: Host): string {
    admitGuess(host);
    return this.text;
  }

  override truth(): boolean {
    return true;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue {
    const isJoined = operator === "+" && (typeof other === "string" || other instanceof TimedText);
    const own = isJoined ? this.text : this.settle(host);
    const operand = isJoined && other instanceof TimedText ? other.text : other;
    const result = reflected ? binary(host, operator, operand, own) : binary(host, operator, own, operand);
    return isJoined ? new TimedText(result as string) : result;
  }

  override length(host: Host): number {
    return length(host, this.settle(host));
  }

  override elements(host: Host): Tuple {
    return elements(host, this.settle(host));
  }

  override contains(host: Host, item: PyValue): boolean {
    return contains(host, this.settle(host), item);
  }

  override getItem(host: Host, key: PyValue): PyValue {
    return getItem(host, this.settle(host), key);
  }

  override equals(host: Host, other: PyValue): boolean {
    return (typeof other === "string" || other instanceof TimedText) && equals(host, this.settle(host), other);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean {
    return order(host, operator, this.settle(host), other);
  }

  override hash(host: Host): number {
    return hashOf(host, this.settle(host));
  }

  override str(host: Host): string {
    return withStandIn(host, this.text);
  }

  override repr(host: Host): string {
    return quote(this.str(host));
  }

  override format(host: Host, spec: string): string {
    return format(host, this.str(host), spec);
  }
}
