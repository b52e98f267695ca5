import type { Host } from "../host.ts";
import { PyDict } from "../values/dict.ts";
import { Partial, Property } from "./callables.ts";
import { ANNOTATED } from "./classes.ts";
import { raise } from "./errors.ts";
import { membersOf, nativeNamed } from "./members.ts";
import type { Keywords, PyValue, Tuple } from "./object.ts";
import { bindArguments, signatureOf } from "./signature.ts";
import { type PyClass, TYPES, UserClass } from "./types.ts";

/** The class holds all there is to know about it, so it means the same in every process. */
export function namedTupleClass(name: string, fields: readonly string[], defaults: Tuple = []): PyClass {
  return new UserClass(`__main__.${name}#${fields.join()}`, name, [TYPES.tuple], fields, defaults);
}

export function namedTupleItems(host: Host, type: UserClass, args: Tuple, keywords?: Keywords): Tuple {
  const { name, fields = [], defaults } = type;
  if (keywords === undefined && args.length === fields.length) return [...args];
  const required = fields.length - defaults.length;
  const given = bindArguments(host, signatureOf(name, fields, [...fields.keys()].slice(0, required)), args, keywords);
  return fields.map((_, index) => (given[index] === undefined ? defaults[index - required] : given[index]));
}

/** The base of a class that is declared with `typing.NamedTuple`. It takes the defaults out of `attributes`. */
export function declaredTupleClass(name: string, attributes: Map<string, PyValue>): PyClass {
  const fields = (attributes.get(ANNOTATED) ?? []) as readonly string[];
  const defaults = fields.filter((field) => attributes.has(field)).map((field) => attributes.get(field) as PyValue);
  if (!fields.slice(fields.length - defaults.length).every((field) => attributes.delete(field)))
    raise("TypeError", "Non-default namedtuple field cannot follow default field");
  return namedTupleClass(name, fields, defaults);
}

export function namedTupleAttribute({ fields, defaults }: UserClass, name: string): PyValue | undefined {
  if (fields === undefined) return undefined;
  if (name === "_fields") return fields;
  if (name === "_field_defaults") return new PyDict(fields.slice(fields.length - defaults.length), [...defaults]);
  const index = fields.indexOf(name);
  if (index >= 0) return new Property(new Partial(nativeNamed("operator", "_itemgetter"), [[index]]), null, null);
  return membersOf("namedtuple").get(name);
}
