import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import type { Library, Members } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import { PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { PyList } from "../values/list.ts";
import { Unknown } from "../values/unknown.ts";
import { writeUnknown } from "./files/unknown-content.ts";

/** A logger, handler or formatter. Log lines steer nothing, so these keep nothing, and the text of a log is unknown. */
export class LoggingPart extends PyObject {
  get type(): PyClass {
    return TYPES.Logger;
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    if (name === "handlers") return new PyList();
    if (name === "logger" || name === "parent" || name === "root") return this;
    return /^(extra|getEffectiveLevel|isEnabledFor|level|name)$/.test(name) ? new Unknown("logging()") : undefined;
  }

  override setAttribute(host: Host, name: string): void {
    if (!["propagate", "disabled", "level", "handlers", "extra", "terminator"].includes(name))
      host.unsupported(`setting '${name}' on a logger`);
  }

  override isSame(other: PyObject): boolean {
    return other instanceof LoggingPart;
  }
}

/** Functions, or methods if `receiver` is given, that take anything and give `result`. */
export function inert(names: string, result: PyValue = null, receiver = ""): Members {
  return Object.fromEntries(names.split(" ").map((name) => [`~${name}(${receiver}*args, **keywords)`, () => result]));
}

/** Functions that take anything and give an unknown value. */
export function unknowns(module: string, names: string): Members {
  return Object.fromEntries(
    names.split(" ").map((name) => [`~${name}(*args, **keywords)`, () => new Unknown(`${module}()`)]),
  );
}

const WRITERS = "debug info warn warning error exception critical fatal log";

/** Whether `receiver.method(…)` only writes a log line, so that its arguments go nowhere. */
export function writesLog(receiver: PyValue | undefined, method: string): boolean {
  const isLogger = receiver instanceof LoggingPart || (receiver instanceof PyModule && receiver.name === "logging");
  return isLogger && WRITERS.split(" ").includes(method);
}

function handler(host: Host, target?: PyValue): PyValue {
  writeUnknown(host, target, new Unknown("logging()"));
  return new LoggingPart();
}

export function loggingLibrary(): Library {
  return {
    logging: () => ({
      NOTSET: 0,
      DEBUG: 10,
      INFO: 20,
      WARN: 30,
      WARNING: 30,
      ERROR: 40,
      CRITICAL: 50,
      FATAL: 50,
      ...inert(`${WRITERS} disable addLevelName captureWarnings shutdown`),
      ...inert("getLogger Filter Formatter LoggerAdapter NullHandler", new LoggingPart()),
      ...unknowns("logging", "getLevelName"),
      "~basicConfig(*, filename?, stream?, **options)": procedure((host, path, stream) =>
        handler(host, path ?? stream),
      ),
      "~FileHandler(filename, *args, **options)": handler,
      "~StreamHandler(stream?)": handler,
      root: new LoggingPart(),
    }),
    "logging.config": () => inert("dictConfig fileConfig"),
    "logging.handlers": () => ({
      "~RotatingFileHandler(filename, *args, **options)": handler,
      "~TimedRotatingFileHandler(filename, *args, **options)": handler,
    }),
    Logger: () => ({
      ...inert(`${WRITERS} setLevel addHandler removeHandler setFormatter addFilter flush close`, null, "self, "),
      ...inert("hasHandlers", false, "self, "),
      ...inert("getChild", new LoggingPart(), "self, "),
    }),
    traceback: () => ({
      ...inert("print_exc print_stack print_tb print_exception"),
      ...unknowns("traceback", "format_exc format_stack format_tb format_exception"),
    }),
  };
}
