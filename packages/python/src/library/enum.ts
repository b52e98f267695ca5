import { refused } from "../builtins/functions.ts";
import type { Library } from "../builtins/registry.ts";
import type { Host } from "../host.ts";
import { ANNOTATED, lookup } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, ValueInstance } from "../model/instance.ts";
import { PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { equals } from "../operations/comparison.ts";
import { preview } from "../text/show.ts";

/** No program can spell this attribute. */
const MEMBERS = "members()";

const valueIn = (member: PyValue): PyValue => (member as PyInstance).attributes.get("value") ?? null;

/** Turns the plain attributes of a new class into its members. */
export function defineMembers(host: Host, type: PyClass, attributes: Map<string, PyValue>): void {
  if (attributes.has("__init__") || attributes.has("__new__")) host.unsupported("an enumeration with a constructor");
  const wraps = [TYPES.IntEnum, TYPES.int, TYPES.str].some((base) => type.inherits(base));
  const members: PyValue[] = [];
  let previous: PyValue = 0;
  for (const [name, given] of attributes) {
    if (name.startsWith("__") || name === ANNOTATED || (given instanceof PyObject && given.bind)) continue;
    const value: PyValue =
      given instanceof PyInstance && given.type === TYPES.auto ? binary(host, "+", previous, 1) : given;
    let member = members.find((earlier) => equals(host, valueIn(earlier), value));
    if (member === undefined) {
      member = new ValueInstance(type, wraps ? value : undefined);
      (member as PyInstance).attributes.set("name", name).set("value", value);
      members.push(member);
    }
    attributes.set(name, member);
    if (typeof value === "number") previous = value;
  }
  attributes.set(MEMBERS, members);
}

export function enumMembers(host: Host, type: PyClass): Tuple | undefined {
  return lookup(host, type, MEMBERS) as Tuple | undefined;
}

export function memberNamed(host: Host, type: PyClass, name: PyValue): PyValue {
  const member = typeof name === "string" ? lookup(host, type, name) : undefined;
  return member instanceof ValueInstance ? member : raise("KeyError", name);
}

export function memberWithValue(host: Host, type: PyClass, args: Tuple): PyValue {
  if (args.length !== 1) host.unsupported("making an enumeration by a call");
  const found = enumMembers(host, type)?.find(
    (member) => equals(host, member, args[0]) || equals(host, valueIn(member), args[0]),
  );
  return found ?? raise("ValueError", `${preview(args[0])} is not a valid ${type.name}`);
}

export function enumLibrary(): Library {
  return {
    enum: () => ({
      ...refused("enum.", "Flag IntFlag StrEnum"),
      Enum: TYPES.Enum,
      IntEnum: TYPES.IntEnum,
      "auto()": () => new PyInstance(TYPES.auto),
      "unique(enumeration)": (_host, enumeration: PyValue) => enumeration,
    }),
  };
}
