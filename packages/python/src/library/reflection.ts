import type { Library } from "../builtins/registry.ts";
import { asString } from "../builtins/strings.ts";
import { raise } from "../model/errors.ts";
import type { PyValue } from "../model/object.ts";
import { environmentOf } from "./environment.ts";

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
