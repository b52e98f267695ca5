import { refused } from "../builtins/functions.ts";
import { asString } from "../builtins/strings.ts";
import { makeClass } from "../model/classes.ts";
import { checkUnique } from "../model/enumerations.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { toArray, unpack } from "../operations/iteration.ts";
import { PyDict } from "../values/dict.ts";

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
      "unique(enumeration)": checkUnique,
    }),
  };
}
