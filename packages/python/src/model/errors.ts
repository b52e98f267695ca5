import type { Host } from "../host.ts";
import { str } from "../text/repr.ts";
import { Unknown } from "../values/unknown.ts";
import { PyInstance } from "./instance.ts";
import { Unsupported } from "./module.ts";
import { isTuple, type PyValue, type Tuple } from "./object.ts";
import { type ExceptionName, PyClass, TYPES } from "./types.ts";

/** A Python exception on its way up. It is no `Error`, so throwing it captures no stack. */
export class PyError {
  constructor(readonly exception: PyInstance) {}
}

/** Marks an exception whose message is in our words, which need not be Python's. No program can spell it. */
export const OWN_WORDING = "wording()";
const LOOSELY_WORDED = /^(Type|Value|Runtime|Overflow|Unicode\w*)Error$/;

export function newException(name: ExceptionName, ...args: PyValue[]): PyInstance {
  const exception = new PyInstance(TYPES[name]);
  exception.attributes.set("args", args);
  return exception;
}

export function raise(name: ExceptionName, ...args: PyValue[]): never {
  const exception = newException(name, ...args);
  if (LOOSELY_WORDED.test(name)) exception.attributes.set(OWN_WORDING, true);
  throw new PyError(exception);
}

/** The attributes that an exception has without their being stored. */
export function exceptionAttribute({ type, attributes }: PyInstance, name: string): PyValue | undefined {
  if (name === "__cause__") return null;
  const isArgument = type.inherits(name === "value" ? TYPES.StopIteration : TYPES.SystemExit);
  if (!isArgument || (name !== "value" && name !== "code")) return undefined;
  const args = attributes.get("args") as Tuple;
  return name === "code" && args.length > 1 ? args : (args[0] ?? null);
}

/** Runs `action`, and gives `undefined` if it raises an exception of this class. */
export function unless<T>(name: ExceptionName, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof PyError && error.exception.type.inherits(TYPES[name])) return undefined;
    throw error;
  }
}

/** What `raise value` raises. */
export function toException(host: Host, value: PyValue): PyInstance {
  if (value instanceof Unsupported) value.refuse(host);
  if (value instanceof Unknown) value.steer();
  const made = value instanceof PyClass && value.inherits(TYPES.BaseException) ? value.call(host, []) : value;
  if (made instanceof PyInstance && made.type.inherits(TYPES.BaseException)) return made;
  return raise("TypeError", "exceptions must derive from BaseException");
}

export function exceptionMatches(host: Host, exception: PyInstance, filter: PyValue): boolean {
  if (isTuple(filter)) return filter.some((option) => exceptionMatches(host, exception, option));
  if (filter instanceof PyClass && filter.inherits(TYPES.BaseException)) return exception.type.inherits(filter);
  // What is left out raises nothing, so its own exceptions never come.
  if (filter instanceof Unknown) return false;
  if (filter instanceof Unsupported) filter.refuse(host);
  return raise("TypeError", "catching classes that do not inherit from BaseException is not allowed");
}

/** The last line of a traceback. */
export function describeException(host: Host, exception: PyInstance): string {
  const args = exception.attributes.get("args") as Tuple;
  const message =
    unless("Exception", () => str(host, exception.attributes.has(OWN_WORDING) ? (args[0] ?? "") : exception)) ?? "";
  return message === "" ? exception.type.name : `${exception.type.name}: ${message}`;
}
