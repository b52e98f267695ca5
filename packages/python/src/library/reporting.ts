// `pprint` and `warnings`.
import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { PyInstance } from "../model/instance.ts";
import type { Library } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { callMethod } from "../operations/calling.ts";
import { repr } from "../text/repr.ts";
import type { PyDict } from "../values/dict.ts";
import { Unknown } from "../values/unknown.ts";
import { inert, unknowns } from "./logging.ts";

const LINE_WIDTH = 80;

/** We don't lay text out as `pprint` does, which differs from `repr` only for a long value or a dict or set. */
function prettyPrint(host: Host, value: PyValue, stream: PyValue = null, layout: Tuple = [], options?: PyDict): void {
  if (stream !== null && !(stream instanceof PyModule)) callMethod(host, stream, "write", [new Unknown("pprint()")]);
  else
    host.print(() => {
      const text = repr(host, value);
      const isPlain = text.length <= LINE_WIDTH && !/\{.*,/s.test(text) && layout.length === 0 && !options?.keys.length;
      if (host.textUse !== "hidden" && !isPlain)
        host.approximates("the layout of what 'pprint' prints was left out", false);
      return `${text}\n`;
    });
}

/** Warnings are dropped, so a filter that would raise them, or a list that would record them, is refused. */
function filter(host: Host, action: PyValue): PyValue {
  return action === "error" ? host.unsupported("turning warnings into exceptions") : null;
}

export function reportingLibrary(): Library {
  return {
    pprint: () => ({
      "~pprint(object, stream?, *layout, **options)": procedure(prettyPrint),
      ...unknowns("pprint", "pformat saferepr"),
      "PrettyPrinter(indent?, width?, depth?, stream!, **options)": () => new PyModule("pprint"),
    }),
    warnings: () => ({
      ...inert("warn resetwarnings"),
      "filterwarnings(action, *args, **options)": filter,
      "simplefilter(action, *args, **options)": filter,
      "catch_warnings(*, record?, module!)": (host, records = false) =>
        records === false ? new PyInstance(TYPES.catch_warnings) : host.unsupported("recording warnings"),
    }),
    catch_warnings: () => inert("__enter__ __exit__", null, "self, "),
  };
}
