import type { Host } from "../host.ts";
import { unless } from "../model/errors.ts";
import { Unsupported } from "../model/module.ts";
import {
  type BinaryOperator,
  type Int,
  type Ordering,
  PyObject,
  type PyValue,
  type UnaryOperator,
} from "../model/object.ts";
import { type PyClass, typeOf } from "../model/types.ts";
import { binary, unary } from "../operations/arithmetic.ts";
import { call } from "../operations/calling.ts";
import { equals, order, truth } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { hashOf } from "../operations/hashing.ts";
import { format } from "../text/format.ts";
import { repr } from "../text/repr.ts";
import { numberOf, PyFloat } from "./numbers.ts";
import { Reading } from "./reading.ts";
import { StandIn } from "./stand-ins.ts";

/** A draw with more values than this is sampled even if the user has set no limit. */
const MOST_VALUES = 1024;
export const SAMPLES = 3;
const LONGEST_DERIVATION = 8;

/** The outcomes of one random draw that are still possible: the integers from `low` to `high`. */
export class Outcomes {
  /** `source` is the call that drew it, such as `randint(1, 100)`. */
  constructor(
    public source: string,
    public low: number,
    public high: number,
  ) {}
}

/** A monotone function: an operator with its other operand and whether that is on the left, or a native to call. */
type Derivation = readonly [BinaryOperator, PyValue, boolean] | readonly [PyValue];

/**
 * A random number that has not been chosen yet: a monotone function of an interval of outcomes. A comparison only
 * splits the interval, so a draw tested against a rate has two results, and one that nothing looks at has one.
 */
export class Draw extends PyObject {
  constructor(
    readonly outcomes: Outcomes,
    readonly derivations: readonly Derivation[],
    private readonly ownType: PyClass,
  ) {
    super();
  }

  get type(): PyClass {
    return this.ownType;
  }

  private valueAt(host: Host, outcome: number): PyValue {
    let value: PyValue = outcome;
    for (const step of this.derivations) {
      if (step.length === 1) value = call(host, step[0], [value]);
      else value = step[2] ? binary(host, step[0], step[1], value) : binary(host, step[0], value, step[1]);
    }
    return value;
  }

  /** The last outcome from `low` on that `classify` puts with `low`. Each class must be an interval. */
  private endOfRun(host: Host, low: number, classify: (value: Int) => Int): number {
    const classAt = (outcome: number): Int => classify(numberOf(this.valueAt(host, outcome)) as Int);
    const wanted = classAt(low);
    let [inside, last] = [low, this.outcomes.high];
    if (classAt(last) === wanted) return last;
    if (classAt(low + 1) !== wanted) return low;
    while (inside < last) {
      host.work(1);
      const middle = inside + Math.ceil((last - inside) / 2);
      if (classAt(middle) === wanted) inside = middle;
      else last = middle - 1;
    }
    return inside;
  }

  /** The intervals on which `classify` is constant, but no more than `most` + 1 of them. */
  private runs(host: Host, classify: (value: Int) => Int, most: number): [number, number][] {
    const runs: [number, number][] = [];
    for (let low = this.outcomes.low; low <= this.outcomes.high && runs.length <= most; ) {
      const high = this.endOfRun(host, low, classify);
      runs.push([low, high]);
      low = high + 1;
    }
    return runs;
  }

  private narrowToOneOf(host: Host, runs: readonly (readonly [number, number])[]): PyValue {
    const { outcomes } = this;
    const explain = (choice: number): string => `${outcomes.source} gives ${this.describe(host, ...runs[choice])}`;
    [outcomes.low, outcomes.high] = runs[runs.length === 1 ? 0 : host.choose(runs.length, explain, true)];
    return this.valueAt(host, outcomes.low);
  }

  /** Chooses just enough to compare this with `bound`, and gives a value that compares in the same way. */
  private standIn(host: Host, bound: Int, operator: Ordering | "=="): PyValue {
    const sign = (value: Int): number => (value < bound ? -1 : value > bound ? 1 : 0);
    const withEqual = { "==": 0, "<": 1, ">=": 1, ">": -1, "<=": -1 }[operator];
    return this.narrowToOneOf(
      host,
      this.runs(host, (value) => sign(value) || withEqual, 3),
    );
  }

  settle(host: Host): PyValue {
    const { low, high, source } = this.outcomes;
    const most = host.maxDraws ?? MOST_VALUES;
    const runs = this.isContinuous(host) ? undefined : this.runs(host, (value) => value, most);
    if (runs && runs.length <= most) return this.narrowToOneOf(host, runs);
    const count = host.maxDraws ?? SAMPLES;
    host.approximates(`${source} was narrowed to ${count} of its values`, host.maxDraws !== undefined);
    return this.narrowToOneOf(
      host,
      spread(low, high, count).map((outcome) => [outcome, outcome]),
    );
  }

  /** Whether there are far too many values to list. Finding that out by listing them would be slow. */
  private isContinuous(host: Host): boolean {
    const { low, high } = this.outcomes;
    if (high - low < 2 ** 32) return false;
    const stride = Math.floor((high - low) / 2 ** 24);
    return [low, low + stride * 2 ** 23, high - stride].every(
      (outcome) => !equals(host, this.valueAt(host, outcome), this.valueAt(host, outcome + stride)),
    );
  }

  /** This draw after a further monotone step, or `undefined` if that is not sure to give finite numbers. */
  derive(host: Host, step: Derivation): Draw | undefined {
    if (this.derivations.length >= LONGEST_DERIVATION) return undefined;
    const derivations = [...this.derivations, step];
    const trial = new Draw(this.outcomes, derivations, this.type);
    const ends = unless("Exception", () =>
      [this.outcomes.low, this.outcomes.high].map((end) => trial.valueAt(host, end)),
    );
    if (!ends?.every((end) => Number.isFinite(Number(numberOf(end))))) return undefined;
    return new Draw(this.outcomes, derivations, typeOf(ends[0]));
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue {
    const mixed =
      other instanceof Reading && "+-*".includes(operator) && other.binary(host, operator, this, !reflected);
    if (mixed) return mixed;
    const isMonotone = ["+", "-", "*"].includes(operator) || (!reflected && (operator === "/" || operator === "//"));
    const isOpen = this.outcomes.low < this.outcomes.high;
    const derived =
      isOpen && isMonotone && numberOf(other) !== undefined && this.derive(host, [operator, other, reflected]);
    if (derived) return derived;
    return reflected
      ? binary(host, operator, other, this.settle(host))
      : binary(host, operator, this.settle(host), other);
  }

  override unary(host: Host, operator: UnaryOperator): PyValue {
    const isAlreadyPositive =
      operator === "abs" &&
      [this.outcomes.low, this.outcomes.high].every((end) => order(host, ">", this.valueAt(host, end), 0));
    if (operator === "+" || isAlreadyPositive) return this;
    return operator === "-" ? binary(host, "*", this, -1) : unary(host, operator, this.settle(host));
  }

  override truth(host: Host): boolean {
    return truth(host, this.standIn(host, 0, "=="));
  }

  override equals(host: Host, other: PyValue): boolean {
    if (other === null || typeof other === "string") return false;
    const bound = numberOf(other);
    return equals(host, bound === undefined ? this.settle(host) : this.standIn(host, bound, "=="), other);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean {
    const bound = numberOf(other);
    return order(host, operator, bound === undefined ? this.settle(host) : this.standIn(host, bound, operator), other);
  }

  override hash(host: Host): number {
    return hashOf(host, this.settle(host));
  }

  private describe(host: Host, low: number, high: number): string {
    const ends = [low, high].map((outcome) => this.valueAt(host, outcome));
    if (equals(host, ends[0], ends[1])) return repr(host, ends[0]);
    if (order(host, ">", ends[0], ends[1])) ends.reverse();
    const rounded = ends.map((end) =>
      repr(host, end instanceof PyFloat ? new PyFloat(Number(end.value.toFixed(9))) : end),
    );
    return `<${rounded.join(" to ")}>`;
  }

  override repr(host: Host): string {
    return host.textUse === "hidden"
      ? this.describe(host, this.outcomes.low, this.outcomes.high)
      : repr(host, this.settle(host));
  }

  override format(host: Host, spec: string): string {
    return host.textUse === "hidden" ? this.repr(host) : format(host, this.settle(host), spec);
  }

  /** Two copies could not be narrowed together, so a draw is chosen before it leaves its process. */
  override copy(copier: Copier): PyValue {
    return this.settle(copier.host);
  }
}

/** `count` integers from `low` to `high` at even distances, with both ends if there is room. */
function spread(low: number, high: number, count: number): number[] {
  return Array.from(
    { length: count },
    (_, index) => low + (index === 0 ? 0 : Math.round((high - low) * (index / (count - 1)))),
  );
}

/** The plain value that a lazy one stands for. */
export function settle(host: Host, value: PyValue): PyValue {
  if (typeof value !== "object") return value;
  if (value instanceof Unsupported) value.refuse(host);
  return value instanceof Draw || value instanceof StandIn ? value.settle(host) : value;
}
