import { Halt, Name, type Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { builtIn, NONE, optionOf, raise, SOME } from "../machine/constructors.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { Char, Data, itemsOf, Real, Time, UNKNOWN_TEXT, Word, WrongKind } from "../machine/values.ts";

/** What a structure of the library can hold. A string is the full name of another member that this one stands for.
 * A native is `called` by its full name, unless it gives another. */
export type Member =
  | Primitive
  | string
  | { readonly run: Primitive; readonly curried?: number; readonly called?: string }
  | { readonly constant: Value }
  | { readonly tag: Value }
  /** A constructor of the top level that is a native. */
  | { readonly sameAs: "::" | "ref" };

export type Members = Readonly<Record<string, Member>>;

/** Checks that a value is of some kind, and gives it as the host sees it. */
export type Reader<T> = (value: Value) => T;

function wrong(expected: string, found: Value): never {
  throw new WrongKind(expected, found);
}

export const any: Reader<Value> = (value) => value;
export const bool: Reader<boolean> = (value) => (typeof value === "boolean" ? value : wrong("a Boolean", value));
export const char: Reader<number> = (value) => (value instanceof Char ? value.code : wrong("a character", value));
export const real: Reader<number> = (value) => (value instanceof Real ? value.value : wrong("a real", value));
export const word: Reader<Word> = (value) => (value instanceof Word ? value : wrong("a word", value));
export const time: Reader<bigint> = (value) => (value instanceof Time ? value.nanoseconds : wrong("a time", value));
export const list: Reader<Value[]> = itemsOf;
export const unit: Reader<void> = (value) => void parts(value, 0);

export const big: Reader<bigint> = (value) => {
  return typeof value === "number" || typeof value === "bigint" ? BigInt(value) : wrong("an integer", value);
};

export const int: Reader<number> = (value) => (typeof value === "number" ? value : Number(big(value)));

/** A string that is only passed on, and so may hold an unknown part. */
export const text: Reader<string> = (value) => (typeof value === "string" ? value : wrong("a string", value));

/** A string that is looked into. */
export const string: Reader<string> = (value) =>
  text(value).includes(UNKNOWN_TEXT) ? wrong("a string", value) : text(value);

export const option: Reader<Value> = (value) => {
  if (value instanceof Data && value.tag === SOME) return value.argument;
  return value === NONE ? undefined : wrong("an option", value);
};

function named(expected: string, ...kinds: string[]): Reader<Name> {
  return (value) => (value instanceof Name && kinds.includes(value.kind) ? value : wrong(expected, value));
}

export const channel = named("a channel", "channel");
export const thread = named("a thread", "process");
export const cell = named("a ref, variable or mailbox", "cell", "watched");

export function parts(value: Value, size: number): readonly Value[] {
  if (Array.isArray(value) && value.length === size) return value;
  return wrong(size === 0 ? "()" : size === 2 ? "a pair" : `a tuple of ${size}`, value);
}

/** To read a list is to walk it. */
function paid<T>(read: Reader<T>, value: Value, context: Context): T {
  const result = read(value);
  if ((read as Reader<unknown>) === list) context.spend((result as Value[]).length);
  return result;
}

export function on<A>(read: Reader<A>, run: (a: A, context: Context) => Value): Primitive {
  return (argument, context) => run(paid(read, argument, context), context);
}

export function on2<A, B>(readA: Reader<A>, readB: Reader<B>, run: (a: A, b: B, context: Context) => Value): Primitive {
  return (argument, context) => {
    const pair = parts(argument, 2);
    return run(paid(readA, pair[0], context), paid(readB, pair[1], context), context);
  };
}

export function on3<A, B, C>(
  readA: Reader<A>,
  readB: Reader<B>,
  readC: Reader<C>,
  run: (a: A, b: B, c: C, context: Context) => Value,
): Primitive {
  return (argument, context) => {
    const [a, b, c] = parts(argument, 3);
    return run(readA(a), readB(b), readC(c), context);
  };
}

export function curried(count: number, run: Primitive): Member {
  return { curried: count, run };
}

/** The library's constructors of these names. */
export function tags(names: string): Members {
  return Object.fromEntries(names.split(" ").map((name) => [name, { tag: builtIn(name) }]));
}

/** Members that stand for those of the same names in another structure, or with "" at the top level. */
export function from(structure: string, names: string): Members {
  return Object.fromEntries(names.split(" ").map((name) => [name, structure ? `${structure}.${name}` : name]));
}

export function order(sign: number): Value {
  return builtIn(sign < 0 ? "LESS" : sign > 0 ? "GREATER" : "EQUAL");
}

export function sign<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number.NaN;
}

/** `compare` and the four comparisons, for values that `read` turns into something ordered. */
export function comparisons<T>(read: Reader<T>): Members {
  return { ...from("", "< <= > >="), compare: on2(read, read, (a, b) => order(sign(a, b))) };
}

/** What the Basis gives as `maxLen`. Our own limit is lower, and ends the search where this raises `Size`. */
export const LONGEST_SEQUENCE = 2 ** 31 - 1;

export function checkSize(size: number, context: Context): number {
  if (size < 0 || size > LONGEST_SEQUENCE) raise("Size");
  if (size > LIMITS.collectionSize) {
    throw new Halt("limit", `a string, list or array has more than ${LIMITS.collectionSize} elements`, context.at);
  }
  return size;
}

export function checkIndex(index: number, size: number): number {
  return index >= 0 && index < size ? index : raise("Subscript");
}

/** Reads the start of a text. It gives the value, and how many characters that took. */
export type Parser = (text: string, context: Context) => readonly [value: Value, length: number] | undefined;

/** `fromString`, and the `parse` that a structure's `scan` is made of. */
export function parsing(parse: Parser): Members {
  return {
    parse: on(string, (value, context) => optionOf(parse(value, context))),
    fromString: on(string, (value, context) => optionOf(parse(value, context)?.[0])),
  };
}
