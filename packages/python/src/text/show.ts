import { Name, type Structure } from "@allways/kernel";
import type { Host } from "../host.ts";
import { ClassTable } from "../model/classes.ts";
import { OWN_WORDING, PyError } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { canonicalOrder } from "../operations/canonical.ts";
import { Deque } from "../values/deque.ts";
import { PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { PySet } from "../values/set.ts";
import { fieldsOf, repr } from "./repr.ts";

type NameOf = (process: Name) => string;

class Unshowable {}

function giveUp(): never {
  throw new Unshowable();
}

/** A value in Python's notation, for a report. It runs none of the program's code and changes nothing. */
export function show(value: PyValue, nameOf: NameOf): string {
  const ignore = (): void => {};
  const host: Host = {
    self: Name.root,
    argv: [],
    setOrder: "any",
    maxDraws: undefined,
    classes: new ClassTable(),
    textUse: "hidden",
    nameOf,
    describe: nameOf,
    breaksSymmetry: ignore,
    approximates: ignore,
    work: ignore,
    call: giveUp,
    print: giveUp,
    choose: giveUp,
    unsupported: giveUp,
    limit: giveUp,
  };
  try {
    return repr(host, value);
  } catch (error) {
    if (error instanceof Unshowable || error instanceof PyError || error instanceof RangeError)
      return `<${typeName(value)}>`;
    throw error;
  }
}

/** For explaining a choice. */
export function described(host: Host, value: PyValue): string {
  return show(value, (process) => host.describe(process));
}

/** For the message of an exception. It tells no processes apart, so it keeps symmetry. */
export function preview(value: PyValue): string {
  return show(value, () => "<process>");
}

export function structureOf(value: PyValue, nameOf: NameOf, enclosing: Tuple = []): Structure {
  if (typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint") return { int: String(value) };
  if (value instanceof Name) return nameOf(value);
  if (enclosing.includes(value)) return { opaque: "..." };
  const part = (item: PyValue): Structure => structureOf(item, nameOf, [...enclosing, value]);
  if (isTuple(value)) return { tuple: value.map(part) };
  if (value instanceof PyList || value instanceof Deque) return { list: value.items.map(part) };
  if (value instanceof PySet) return { set: canonicalOrder(undefined, value.items).map(part) };
  if (value instanceof PyDict) return { map: value.entries().map(([key, item]) => [part(key), part(item)]) };
  if (!(value instanceof PyInstance) || value.type.inherits(TYPES.Enum)) return { opaque: show(value, nameOf) };
  const fields = fieldsOf(value);
  if (fields) return { record: fields.map((field, index) => [field, part((value.wrapped as Tuple)[index])]) };
  if (value.wrapped !== undefined) return part(value.wrapped);
  return {
    record: [...value.attributes].filter(([name]) => name !== OWN_WORDING).map(([name, item]) => [name, part(item)]),
  };
}
