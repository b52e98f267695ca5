import { refused } from "../builtins/functions.ts";
import type { Library, Members } from "../builtins/registry.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { ANNOTATED, lookup, makeClass } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, ValueInstance } from "../model/instance.ts";
import { PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { equals } from "../operations/comparison.ts";
import { toArray, unpack } from "../operations/iteration.ts";
import { preview } from "../text/show.ts";
import { PyDict } from "../values/dict.ts";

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
  if (args.length !== 1) host.unsupported(`making an enumeration by a call of '${type.name}'`);
  const found = enumMembers(host, type)?.find(
    (member) => equals(host, member, args[0]) || equals(host, valueIn(member), args[0]),
  );
  return found ?? raise("ValueError", `${preview(args[0])} is not a valid ${type.name}`);
}

/** `Enum(name, names)`, where `names` is a text of names, a mapping, or a collection of names or of pairs. */
function enumerationMaker(base: PyClass): () => Members {
  return () => ({
    "new(value, names, *, module?, qualname?, type!, start?)": (
      host,
      name: PyValue,
      names: PyValue,
      _module,
      _qualname,
      _type,
      start = 1,
    ) => {
      const listed =
        typeof names === "string"
          ? names.split(/[\s,]+/).filter(Boolean)
          : names instanceof PyDict
            ? names.entries()
            : toArray(host, names);
      const attributes = new Map<string, PyValue>();
      for (const [index, item] of listed.entries()) {
        const [key, value] = typeof item === "string" ? [item, binary(host, "+", start, index)] : unpack(host, item, 2);
        if (attributes.has(asString(key))) raise("TypeError", `Attempted to reuse key: '${key}'`);
        attributes.set(asString(key), value);
      }
      return makeClass(host, asString(name), `enum.${asString(name)}`, [base], attributes);
    },
  });
}

export function enumLibrary(): Library {
  return {
    Enum: enumerationMaker(TYPES.Enum),
    IntEnum: enumerationMaker(TYPES.IntEnum),
    enum: () => ({
      ...refused("enum.", "Flag IntFlag StrEnum"),
      Enum: TYPES.Enum,
      IntEnum: TYPES.IntEnum,
      "auto()": () => new PyInstance(TYPES.auto),
      "unique(enumeration)": (_host, enumeration: PyValue) => enumeration,
    }),
  };
}
