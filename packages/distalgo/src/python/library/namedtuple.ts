import { type Members, membersOf, nativeNamed } from "../builtins/registry.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { Partial, Property } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { type PyInstance, tupleItems, ValueInstance } from "../model/instance.ts";
import type { Keywords, PyValue, Tuple } from "../model/object.ts";
import { bindArguments, parseSignature } from "../model/signature.ts";
import { type PyClass, TYPES, UserClass } from "../model/types.ts";
import { toArray } from "../operations/iteration.ts";
import { fieldsOf } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";

/** The class holds all there is to know about it, so it means the same in every process. */
export function namedTupleClass(name: string, fields: readonly string[]): PyClass {
  return new UserClass(`__main__.${name}#${fields.join()}`, name, [TYPES.tuple], fields);
}

export function namedTuple(host: Host, name: PyValue, names: PyValue, options: PyDict): PyClass {
  if (options.keys.length > 0) host.unsupported(`the option '${options.keys[0]}' of 'namedtuple'`);
  const fields = typeof names === "string" ? names.split(/[\s,]+/).filter(Boolean) : toArray(host, names).map(asString);
  const bad = fields.find((field, index) => !/^\p{L}[\p{L}\p{N}_]*$/u.test(field) || fields.indexOf(field) < index);
  if (bad !== undefined)
    raise("ValueError", `Field names must be distinct identifiers that don't start with an underscore: '${bad}'`);
  return namedTupleClass(asString(name), fields);
}

export function namedTupleItems(host: Host, { name, fields = [] }: UserClass, args: Tuple, keywords?: Keywords): Tuple {
  if (keywords === undefined && args.length === fields.length) return [...args];
  const signature = {
    ...parseSignature(`~f(${fields.join(", ")})`),
    name,
    receiver: undefined,
    required: [...fields.keys()],
  };
  return bindArguments(host, signature, args, keywords) as Tuple;
}

export function namedTupleAttribute({ fields }: UserClass, name: string): PyValue | undefined {
  if (fields === undefined) return undefined;
  if (name === "_fields") return fields;
  const index = fields.indexOf(name);
  if (index >= 0) return new Property(new Partial(nativeNamed("operator", "_itemgetter"), [[index]]), null, null);
  return membersOf("namedtuple").get(name);
}

export function namedTupleMethods(): Members {
  const toDict = (self: PyInstance): PyDict => new PyDict([...(fieldsOf(self) ?? [])], [...(tupleItems(self) ?? [])]);
  return {
    "_make(cls, iterable)": (host, cls: PyClass, iterable: PyValue) => cls.call(host, toArray(host, iterable)),
    "_asdict(self)": (_host, self: PyInstance) => toDict(self),
    "_replace(self, **changes)": (host, self: PyInstance, changes: PyDict) => {
      const fields = toDict(self);
      if (!changes.keys.every((key) => fields.contains(host, key))) raise("ValueError", "Got unexpected field names");
      return new ValueInstance(self.type, fields.setAll(host, changes).values);
    },
  };
}
