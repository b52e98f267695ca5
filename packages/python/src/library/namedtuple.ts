import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type PyInstance, tupleItems, ValueInstance } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import { namedTupleClass } from "../model/named-tuples.ts";
import type { PyValue } from "../model/object.ts";
import type { PyClass } from "../model/types.ts";
import { toArray } from "../operations/iteration.ts";
import { fieldsOf } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";

const KEYWORD =
  /^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield)$/;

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
