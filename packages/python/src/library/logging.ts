import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import { PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES, typeOf } from "../model/types.ts";
import type { PyDict } from "../values/dict.ts";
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

/** Where the names that the program gives to levels are kept, among the attributes of classes. */
const LEVEL_NAMES = "logging";
/** The last three are DistAlgo's. */
const LEVELS = "NOTSET DEBUG INFO WARN WARNING ERROR CRITICAL FATAL OUTPUT USRERR USRDBG";

function checkLevel(host: Host, level: PyValue): void {
  if (level instanceof Unknown || typeOf(level).inherits(TYPES.int)) return;
  if (typeof level !== "string") raise("TypeError", "Level not an integer or a valid string");
  const isAdded = [host.classes, host.loadedClasses].some((table) => table?.classes.get(LEVEL_NAMES)?.has(level));
  if (!isAdded && !LEVELS.split(" ").includes(level)) raise("ValueError", `Unknown level: '${level}'`);
}

/** The functions that write a line, or the methods if `receiver` is given. They only check their arguments. */
function writers(receiver: string): Members {
  const writer =
    (name: string): Implementation =>
    (host, ...args) => {
      const level = name === "log" ? (args.at(-4) as PyValue) : 0;
      if (!(level instanceof Unknown || typeOf(level).inherits(TYPES.int)))
        raise("TypeError", "level must be an integer");
      const keyword = (args.at(-1) as PyDict).keys.find((key) => !/^(exc_info|extra|stack_info)$/.test(key as string));
      if (keyword === undefined) return null;
      if (/^(debug|info|log)$/.test(name)) {
        // Python looks at the keywords only if the level is enabled, and we don't keep levels.
        const guess = `a bad keyword of '${name}' was taken to raise, whatever the logger's level`;
        host.approximates(guess, false);
        host.overapproximates?.(guess);
      }
      return raise("TypeError", `_log() got an unexpected keyword argument '${keyword}'`);
    };
  const signature = (name: string): string =>
    `~${name}(${receiver}${name === "log" ? "level, " : ""}msg, *args, **keywords)`;
  return Object.fromEntries(WRITERS.split(" ").map((name) => [signature(name), writer(name)]));
}

function basicConfig(host: Host, path?: PyValue, stream?: PyValue, level: PyValue = null, options?: PyValue): void {
  handler(host, path ?? stream);
  if (level !== null) checkLevel(host, level);
  const other = (options as PyDict).keys.find(
    (key) => !/^(datefmt|filemode|format|handlers|style)$/.test(key as string),
  );
  if (other !== undefined) raise("ValueError", `Unrecognised argument(s): ${other}`);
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
      ...writers(""),
      ...inert("disable captureWarnings shutdown"),
      "addLevelName(level, levelName)": procedure((host, level: PyValue, name: PyValue) =>
        host.classes.attributesOf(LEVEL_NAMES).set(asString(name), level),
      ),
      ...inert("getLogger Filter Formatter LoggerAdapter NullHandler", new LoggingPart()),
      ...unknowns("logging", "getLevelName"),
      "~basicConfig(*, filename?, stream?, level?, **options)": procedure(basicConfig),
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
      ...writers("self, "),
      ...inert("addHandler removeHandler setFormatter addFilter removeFilter flush close", null, "self, "),
      "~setLevel(self, level)": procedure((host, _self, level: PyValue) => checkLevel(host, level)),
      ...inert("hasHandlers", false, "self, "),
      ...inert("getChild", new LoggingPart(), "self, "),
    }),
    traceback: () => ({
      ...inert("print_exc print_stack print_tb print_exception"),
      ...unknowns("traceback", "format_exc format_stack format_tb format_exception"),
    }),
  };
}
