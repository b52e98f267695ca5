import type { Host } from "../host.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES, typeOf } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { callMethod } from "../operations/calling.ts";
import { equals, order } from "../operations/comparison.ts";
import { hashOf } from "../operations/hashing.ts";
import { contains, getItem, length } from "../operations/items.ts";
import { elements } from "../operations/iteration.ts";
import { format } from "../text/format.ts";
import { quote, repr } from "../text/repr.ts";
import { show } from "../text/show.ts";
import { PyBytes } from "./bytes.ts";
import { Steered, type Unknown } from "./unknown.ts";

export const TIME_STAND_IN = "<time>";

/** The `timedText` in progress. There is none between steps. */
let making: { hasReading: boolean } | undefined;

/** Makes a string, which is a `TimedText` if a clock reading went into it, and unknown if an unknown value did. */
export function timedText(render: () => string): string | TimedText | Unknown {
  const outer = making;
  const own = { hasReading: false };
  making = own;
  try {
    const text = render();
    return own.hasReading ? new TimedText(text) : text;
  } catch (error) {
    if (error instanceof Steered) return error.unknown;
    throw error;
  } finally {
    making = outer;
  }
}

function admitGuess(host: Host, text: string): void {
  const what = text.includes(TIME_STAND_IN)
    ? `the program looked at text in which '${TIME_STAND_IN}' stands for a clock reading`
    : "the program looked at text that differs in Python: an address, or a built-in exception's message";
  admitDifference(host, what);
}

/** From here on the run is not Python's, so it shows neither that the program is right nor that it is wrong. */
export function admitDifference(host: Host, what: string): void {
  host.approximates(what, false);
  host.overapproximates?.(what);
}

/** Call this when `text`, which has a stand-in for a reading or is in our own words, goes into the text that is being made. */
export function withStandIn(host: Host, text: string): string {
  if (host.textUse !== "state") return text;
  if (making) making.hasReading = true;
  else admitGuess(host, text);
  return text;
}

/** Text or bytes that we don't know exactly. They can be kept, sent and printed; to look into them is a guess. */
export abstract class StandIn extends PyObject {
  /** Admits the guess, and gives a plain value. */
  abstract settle(host: Host): PyValue;

  override truth(): boolean {
    return true;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue {
    const own = this.settle(host);
    return reflected ? binary(host, operator, other, own) : binary(host, operator, own, other);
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
    return typeOf(other).inherits(this.type) && equals(host, this.settle(host), other);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean {
    return order(host, operator, this.settle(host), other);
  }

  override hash(host: Host): number {
    return hashOf(host, this.settle(host));
  }
}

/** A string in which `TIME_STAND_IN` stands for a clock reading, or that is in our own words and not Python's. */
export class TimedText extends StandIn {
  constructor(readonly text: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.str;
  }

  settle(host: Host): string {
    admitGuess(host, this.text);
    return this.text;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue {
    const text = other instanceof TimedText ? other.text : other;
    if (operator !== "+" || typeof text !== "string") return super.binary(host, operator, other, reflected);
    const [first, second] = reflected ? [text, this.text] : [this.text, text];
    return new TimedText(binary(host, "+", first, second) as string);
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

/** What `pickle.dumps` gives. Nothing changes `content`, which is a copy of its own. */
export class Pickle extends StandIn {
  constructor(readonly content: PyValue) {
    super();
  }

  get type(): PyClass {
    return TYPES.bytes;
  }

  settle(host: Host): PyValue {
    host.approximates("the program looked at the bytes of a pickle, which are not the ones that Python makes", false);
    const text = show(this.content, (process) => {
      host.breaksSymmetry("a process id is pickled");
      return `<process:${process.index}>`;
    });
    return callMethod(host, text, "encode", []);
  }

  override equals(host: Host, other: PyValue): boolean {
    if (other instanceof PyBytes) admitDifference(host, "the program compared a pickle with other bytes");
    return super.equals(host, other);
  }

  override repr(host: Host): string {
    return host.textUse === "hidden" ? `<pickle of ${repr(host, this.content)}>` : repr(host, this.settle(host));
  }
}
