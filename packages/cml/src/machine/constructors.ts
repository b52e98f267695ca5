import type { Value } from "@allways/kernel";
import { Constructor, Data, Raised } from "./values.ts";

const NULLARY = `NONE LESS EQUAL GREATER BIN OCT DEC HEX EXACT Bind Match Div Overflow Subscript Size Empty Option Chr
  Domain Span Put Time UnequalLengths Unordered NotFound TO_NEAREST TO_NEGINF TO_POSINF TO_ZERO
  ClosedStream Path InvalidArc BadFormat BadFmtList`;
const UNARY = "SOME Fail SCI FIX GEN Io SysErr Impossible Unimplemented";

/** The library's constructors. A program numbers its own after these. */
export const BUILT_IN_CONSTRUCTORS: readonly Constructor[] = `${NULLARY} ${UNARY}`
  .split(/\s+/)
  .map((name, index) => new Constructor(index, name, UNARY.split(" ").includes(name)));

export function builtIn(name: string): Constructor {
  return BUILT_IN_CONSTRUCTORS.find((candidate) => candidate.name === name) as Constructor;
}

export const NONE = builtIn("NONE");
export const SOME = builtIn("SOME");

export function optionOf(value: Value): Value {
  return value === undefined ? NONE : new Data(SOME, value);
}

export function raise(name: string, argument?: Value): never {
  throw new Raised(argument === undefined ? builtIn(name) : new Data(builtIn(name), argument));
}
