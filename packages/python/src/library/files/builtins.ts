import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import { environmentOf } from "../../model/environment.ts";
import { PyInstance } from "../../model/instance.ts";
import type { Members } from "../../model/members.ts";
import type { PyValue, Tuple } from "../../model/object.ts";
import { callMethod } from "../../operations/calling.ts";
import { timedText } from "../../values/stand-ins.ts";
import { open } from "./io.ts";
import { Stream } from "./streams.ts";

/** The built-in functions that the library's modules provide. */
export function fileBuiltins(): Members {
  return {
    "~open(file, mode?, buffering?, encoding?, errors?, newline?, closefd!, opener!)": (
      host,
      path: PyValue,
      mode,
      buffering,
      encoding,
      _errors,
      newline,
    ) => open(host, path, mode, buffering, encoding, newline),
    "eval(source, globals!, locals!)": (host, source: PyValue) => {
      const [environment, text] = [environmentOf(host), asString(source).trim()];
      const value = environment.definition(text) ?? environment.literal(text);
      return value === undefined
        ? host.unsupported("'eval' of anything but a literal or the name of a class or function")
        : value;
    },
    "__import__(name, globals!, locals!, fromlist!, level!)": (host, name: PyValue) => {
      const environment = environmentOf(host);
      environment.importModule(asString(name));
      return environment.importModule(asString(name).split(".")[0]);
    },
  };
}

/**
 * Whether these values need not be turned into text for `file`, because nothing reads it. That leaves their draws
 * open and keeps symmetry. The program's own `__str__` is run all the same, since it may fail.
 */
export function goesNowhere(host: Host, file: PyValue, values: Tuple): boolean {
  if (!(file instanceof Stream) || file.isClosed || file.isBinary || file.keepsWrites(host)) return false;
  return !values.some(
    (value) => value instanceof PyInstance && (value.defines(host, "__str__") || value.defines(host, "__repr__")),
  );
}

/** `print(*values, file=file)`, where `render` gives the text. */
export function printToFile(host: Host, file: PyValue, values: Tuple, render: () => string, flushes: boolean): void {
  if (!goesNowhere(host, file, values)) callMethod(host, file, "write", [timedText(render)]);
  if (flushes) callMethod(host, file, "flush", []);
}
