import { asString } from "../builtins/strings.ts";
import { environmentOf } from "../model/environment.ts";
import { raise } from "../model/errors.ts";
import type { Library } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";

export function reflectionLibrary(): Library {
  return {
    ast: () => ({
      "literal_eval(node_or_string)": (host, text: PyValue) => {
        const value = typeof text === "string" ? environmentOf(host).literal(text) : undefined;
        return value === undefined ? raise("ValueError", "malformed node or string") : value;
      },
    }),
    importlib: () => ({
      "import_module(name, package!)": (host, name: PyValue) => environmentOf(host).importModule(asString(name)),
      "invalidate_caches()": () => null,
    }),
  };
}
