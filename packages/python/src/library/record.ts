import { ValueInstance } from "../model/instance.ts";
import { namedTupleClass } from "../model/named-tuples.ts";
import type { PyValue } from "../model/object.ts";

/** A named tuple of a class of its own. */
export function record(name: string, fields: Record<string, PyValue>): PyValue {
  return new ValueInstance(namedTupleClass(name, Object.keys(fields)), Object.values(fields));
}
