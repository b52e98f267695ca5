import type { Host } from "../host.ts";
import { binary } from "../operations/arithmetic.ts";
import { equals } from "../operations/comparison.ts";
import { preview } from "../text/show.ts";
import { numberOf } from "../values/numbers.ts";
import { lookup } from "./classes.ts";
import { raise } from "./errors.ts";
import { PyInstance, ValueInstance } from "./instance.ts";
import { PyObject, type PyValue, type Tuple } from "./object.ts";
import { PyClass, TYPES } from "./types.ts";

/** No program can spell this attribute. */
const MEMBERS = "members()";

const valueIn = (member: PyValue): PyValue => (member as PyInstance).attributes.get("value") ?? null;

/** Turns the plain attributes of a new class into its members. */
export function defineMembers(host: Host, type: PyClass, attributes: Map<string, PyValue>): void {
  if (attributes.has("__init__") || attributes.has("__new__")) host.unsupported("an enumeration with a constructor");
  const hook = [...attributes.keys()].find((name) => /^_[^_].*[^_]_$/.test(name));
  if (hook) host.unsupported(`'${hook}' in an enumeration`);
  if (type.bases.some((base) => enumMembers(host, base)?.length)) raise("TypeError", "Cannot extend enumerations");
  const mixin = type.inherits(TYPES.IntEnum)
    ? TYPES.int
    : type.mro.find(({ key }) => /^(int|float|str|tuple)$/.test(key));
  const members: PyValue[] = [];
  const autos = new Map<PyValue, PyValue>();
  let previous: PyValue = 0;
  for (const [name, given] of attributes) {
    if (name.startsWith("__") || name.endsWith("()") || (given instanceof PyObject && given.bind)) continue;
    if (given instanceof PyInstance && given.type === TYPES.auto && !autos.has(given))
      autos.set(given, binary(host, "+", previous, 1));
    const written = autos.get(given) ?? given;
    const value: PyValue = mixin ? mixin.call(host, [written]) : written;
    let member = members.find((earlier) => equals(host, valueIn(earlier), value));
    if (member === undefined) {
      member = new ValueInstance(type, mixin && value);
      (member as PyInstance).attributes.set("name", name).set("value", value);
      members.push(member);
    }
    attributes.set(name, member);
    if (numberOf(value) !== undefined) previous = value;
  }
  attributes.set(MEMBERS, members);
}

/** `enum.unique`. */
export function checkUnique(host: Host, type: PyValue): PyValue {
  const attributes = type instanceof PyClass ? host.classes.classes.get(type.key) : undefined;
  for (const [name, member] of attributes ?? host.unsupported("'unique' other than as a decorator")) {
    if (member instanceof ValueInstance && member.attributes.get("name") !== name)
      raise("ValueError", `duplicate values found: ${name} -> ${member.attributes.get("name")}`);
  }
  return type;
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
