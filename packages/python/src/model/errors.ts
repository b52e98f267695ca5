import type { Host } from "../host.ts";
import { str } from "../text/repr.ts";
import { Unknown } from "../values/unknown.ts";
import { PyInstance } from "./instance.ts";
import { Unsupported } from "./module.ts";
import { isTuple, type PyValue } from "./object.ts";
import { type ExceptionName, PyClass, TYPES } from "./types.ts";

/** A Python exception on its way up. It is no `Error`, so throwing it captures no stack. */
export class PyError {
  constructor(readonly exception: PyInstance) {}
}

export function newException(name: ExceptionName, ...args: PyValue[]): PyInstance {
  const exception = new PyInstance(TYPES[name]);
  exception.attributes.set("args", args);
  return exception;
}

export function raise(name: ExceptionName, ...args: PyValue[]): never {
  throw new PyError(newException(name, ...args));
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
  const message = unless("Exception", () => str(host, exception)) ?? "";
  return message === "" ? exception.type.name : `${exception.type.name}: ${message}`;
}
