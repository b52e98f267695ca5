import { type Members, membersOf, nativeNamed } from "../builtins/registry.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { Partial, Property } from "../model/callables.ts";
import { ANNOTATED } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { type PyInstance, tupleItems, ValueInstance } from "../model/instance.ts";
import type { Keywords, PyValue, Tuple } from "../model/object.ts";
import { bindArguments, signatureOf } from "../model/signature.ts";
import { type PyClass, TYPES, UserClass } from "../model/types.ts";
import { toArray } from "../operations/iteration.ts";
import { fieldsOf } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";

const KEYWORD =
  /^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield)$/;

/** The class holds all there is to know about it, so it means the same in every process. */
export function namedTupleClass(name: string, fields: readonly string[], defaults: Tuple = []): PyClass {
  return new UserClass(`__main__.${name}#${fields.join()}`, name, [TYPES.tuple], fields, defaults);
}

export function namedTuple(host: Host, name: PyValue, names: PyValue, options: PyDict): PyClass {
  const unknown = options.keys.find((key) => key !== "defaults");
  if (unknown !== undefined) host.unsupported(`the option '${unknown}' of 'namedtuple'`);
  const fields = typeof names === "string" ? names.split(/[\s,]+/).filter(Boolean) : toArray(host, names).map(asString);
  const bad = fields.find((field, index) => !/^\p{L}[\p{L}\p{N}_]*$/u.test(field) || fields.indexOf(field) < index);
  if (bad !== undefined)
    raise("ValueError", `Field names must be distinct identifiers that don't start with an underscore: '${bad}'`);
  if (![asString(name), ...fields].every((word) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(word) && !KEYWORD.test(word)))
    raise("ValueError", "Type names and field names must be valid identifiers, and no keywords");
  const defaults = toArray(host, options.get(host, "defaults") ?? []);
  if (defaults.length > fields.length) raise("TypeError", "Got more default values than field names");
  return namedTupleClass(asString(name), fields, defaults);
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

export function namedTupleMethods(): Members {
  const toDict = (self: PyInstance): PyDict => new PyDict([...(fieldsOf(self) ?? [])], [...(tupleItems(self) ?? [])]);
  return {
    "_make(cls, iterable)": (host, cls: PyClass, iterable: PyValue) => {
      const made = new ValueInstance(cls, toArray(host, iterable));
      if (tupleItems(made)?.length !== fieldsOf(made)?.length)
        raise("TypeError", `Expected ${fieldsOf(made)?.length} arguments`);
      return made;
    },
    "_asdict(self)": (_host, self: PyInstance) => toDict(self),
    "_replace(self, **changes)": (host, self: PyInstance, changes: PyDict) => {
      const fields = toDict(self);
      if (!changes.keys.every((key) => fields.contains(host, key))) raise("ValueError", "Got unexpected field names");
      return new ValueInstance(self.type, fields.setAll(host, changes).values);
    },
  };
}
