import { refused } from "../../builtins/functions.ts";
import type { Members } from "../../builtins/registry.ts";
import type { Host } from "../../host.ts";
import type { PyValue, Tuple } from "../../model/object.ts";
import { callMethod } from "../../operations/calling.ts";
import { timedText } from "../../values/stand-ins.ts";

/** The built-in functions that the library's modules provide. */
export function fileBuiltins(): Members {
  return refused("", "open");
}

/** `print(*values, file=file)`, where `render` gives the text. */
export function printToFile(host: Host, file: PyValue, _values: Tuple, render: () => string, flushes: boolean): void {
  callMethod(host, file, "write", [timedText(render)]);
  if (flushes) callMethod(host, file, "flush", []);
}
