import { Halt, type Shape, type Structure } from "@allways/kernel";
import {
  calculate,
  INTEGER_TOO_BIG,
  type Integer,
  type IntegerOperation,
  isInteger,
  LIMITS,
  type Span,
} from "@allways/syntax";
import type { ClassInfo } from "../compile/classes.ts";
import type { Constant } from "../syntax/ast.ts";

/** `null` is nil. */
export type Datum = Integer | boolean | null | Sequence | Instance;

export class Sequence {
  /** Both count the sequences within it. */
  readonly size: number = 0;
  readonly depth: number = 1;

  constructor(readonly items: readonly Datum[]) {
    for (const item of items) {
      this.size += item instanceof Sequence ? item.size : 1;
      if (item instanceof Sequence) this.depth = Math.max(this.depth, item.depth + 1);
    }
  }
}

/** A sequence of one is just its item. */
export function sequenceOf(items: readonly Datum[], at?: Span): Datum {
  if (items.length === 1) return items[0];
  const sequence = new Sequence(items);
  if (sequence.size > LIMITS.collectionSize) {
    throw new Halt("limit", `a sequence has more than ${LIMITS.collectionSize} items`, at);
  }
  if (sequence.depth > LIMITS.expressionDepth) {
    throw new Halt("limit", `sequences are nested more than ${LIMITS.expressionDepth} deep`, at);
  }
  return sequence;
}

export function constantValue(constant: Constant): Datum {
  return Array.isArray(constant) ? sequenceOf(constant.map(constantValue)) : (constant as Datum);
}

export function objectName(className: string, number: number): string {
  return number === 0 ? className : `${className}#${number}`;
}

export class Instance {
  constructor(
    public info: ClassInfo,
    /** The lowest that no live object of its class had when it was made. The first Main has 0. */
    public number: number,
    /** `undefined` is the nil that a variable starts with, where a property can tell it from an assigned one. */
    public fields: (Datum | undefined)[],
  ) {}

  get name(): string {
    return objectName(this.info.name, this.number);
  }

  /** The name of a fragment in traces and for fairness. */
  strand(fragment: number): string {
    return `${this.name}.${fragment + 1}`;
  }
}

/** `print` gives an object's class, and a trace its name. */
export function show(value: Datum, objects: "class" | "name" = "name"): string {
  if (value instanceof Instance) return objects === "name" ? value.name : value.info.name;
  if (value instanceof Sequence) return `<${value.items.map((item) => show(item, objects)).join(", ")}>`;
  return value === null ? "nil" : value === true ? "tt" : value === false ? "ff" : String(value);
}

const LONGEST_BRIEF = 200;

export function brief(value: Datum): string {
  if (value instanceof Sequence && value.size > LONGEST_BRIEF) return `<… ${value.size} items>`;
  const text = show(value);
  return text.length > LONGEST_BRIEF ? `${text.slice(0, LONGEST_BRIEF)}…` : text;
}

export function structureOf(value: Datum): Structure {
  if (value instanceof Sequence && value.size <= LONGEST_BRIEF) return { tuple: value.items.map(structureOf) };
  if (isInteger(value)) return { int: String(value) };
  return typeof value === "boolean" ? value : { opaque: brief(value) };
}

export function fault(message: string, at: Span): never {
  throw new Halt("exception", message, at);
}

const ARITHMETIC = new Set(["add", "sub", "div", "mod"]);
const COMPARISONS = new Set(["equal", "less", "greater"]);
const LOGICAL = new Set(["and", "or", "not"]);

/** Sends a message to a standard object (section 5.2.1 of the paper), or to nil or a sequence, which know none. */
export function sendStandard(message: string, [receiver, ...rest]: readonly Datum[], at: Span): Datum {
  const [argument] = rest;
  const logical = typeof receiver === "boolean" && LOGICAL.has(message);
  if (!logical && !(isInteger(receiver) && (ARITHMETIC.has(message) || COMPARISONS.has(message)))) {
    fault(`${brief(receiver)} does not understand the message ${message}`, at);
  }
  const fits =
    message === "not"
      ? rest.length === 0
      : rest.length === 1 && (logical ? typeof argument === "boolean" : isInteger(argument));
  if (!fits) {
    const wanted = message === "not" ? "no argument" : logical ? "one boolean" : "one integer";
    fault(`${brief(receiver)} ! ${message}(${rest.map(brief).join(", ")}) needs ${wanted}`, at);
  }
  if (logical) return message === "not" ? !receiver : message === "and" ? receiver && argument : receiver || argument;
  const [a, b] = [receiver as Integer, argument as Integer];
  if (COMPARISONS.has(message)) return message === "equal" ? a === b : message === "less" ? a < b : a > b;
  if (b === 0 && (message === "div" || message === "mod")) fault(`${brief(a)} ${message} 0 divides by zero`, at);
  const result = calculate(message as IntegerOperation, a, b);
  if (result === undefined) throw new Halt("limit", INTEGER_TOO_BIG, at);
  return result;
}

export function valueShapes(classes: readonly ClassInfo[]): Shape[] {
  const sequence: Shape<Sequence> = {
    type: Sequence,
    parts: ({ items }) => items,
    build: (items) => new Sequence(items as Datum[]),
  };
  const instance: Shape<Instance> = {
    type: Instance,
    parts: ({ info, number, fields }) => [info.index, number, fields],
    blank: () => new Instance(classes[0], 0, []),
    fill(blank, [info, number, fields]) {
      [blank.info, blank.number, blank.fields] = [classes[info as number], number as number, fields as Datum[]];
    },
  };
  return [sequence, instance];
}
