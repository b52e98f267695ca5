import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import type { Library } from "../model/members.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call, callMethod } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import { contains } from "../operations/items.ts";
import { toArray } from "../operations/iteration.ts";
import type { PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";

/** One call of `add_argument`. */
interface Argument {
  readonly names: readonly string[];
  readonly isFlag: boolean;
  readonly destination: string;
  /** How many words it takes. */
  readonly least: number;
  readonly most: number;
  setting(name: string): PyValue;
}

const SETTINGS = ["action", "choices", "const", "default", "dest", "help", "metavar", "nargs", "required", "type"];
const PARSER_SETTINGS = ["add_help", "description", "epilog", "formatter_class", "prog", "usage"];

function checkSettings(host: Host, settings: PyDict, known: readonly string[]): void {
  const unknown = settings.keys.find((key) => !known.includes(key as string));
  if (unknown !== undefined) host.unsupported(`the option '${unknown}' of 'argparse'`);
}

function argumentOf(host: Host, [given, settings]: readonly [Tuple, PyDict]): Argument {
  const names = given.map(asString);
  const setting = (name: string): PyValue => settings.get(host, name) ?? null;
  const [action, nargs] = [setting("action") ?? "store", setting("nargs") ?? 1];
  if (!["store", "store_true", "store_false", "store_const"].includes(action as string))
    host.unsupported("this 'action' of 'argparse'");
  if (typeof nargs !== "number" && !["?", "*", "+"].includes(nargs as string))
    host.unsupported("this 'nargs' of 'argparse'");
  const spelling =
    names.find((name) => name.startsWith("--")) ?? names[0] ?? raise("TypeError", "an argument needs a name");
  const isFlag = spelling.startsWith("-");
  const destination = asString(
    setting("dest") ?? (isFlag ? spelling.replace(/^-+/, "").replaceAll("-", "_") : spelling),
  );
  const [least, most] =
    action !== "store"
      ? [0, 0]
      : typeof nargs === "number"
        ? [nargs, nargs]
        : [nargs === "+" ? 1 : 0, nargs === "?" ? 1 : Infinity];
  return { names, isFlag, destination, least, most, setting };
}

/** Python prints this and exits. That would end every run at once, and the check would pass for no good reason. */
function reject(message: string): never {
  return raise("ValueError", `argparse rejects the program's arguments: ${message}`);
}

function convert(host: Host, argument: Argument, word: string): PyValue {
  const [type, choices] = [argument.setting("type"), argument.setting("choices")];
  const value = type === null ? word : unless("ValueError", () => call(host, type, [word]));
  return value !== undefined && (choices === null || contains(host, choices, value))
    ? value
    : reject(`invalid value '${word}' for ${argument.names[0]}`);
}

function fallback(host: Host, argument: Argument): PyValue {
  const [action, given] = [argument.setting("action"), argument.setting("default")];
  if (given === null && (action === "store_true" || action === "store_false")) return action === "store_false";
  if (given === null && !argument.isFlag && argument.most === Infinity) return new PyList();
  return typeof given === "string" && argument.setting("type") !== null
    ? call(host, argument.setting("type"), [given])
    : given;
}

function valueFrom(host: Host, argument: Argument, words: readonly string[]): PyValue {
  const [action, nargs] = [argument.setting("action"), argument.setting("nargs")];
  if (words.length < argument.least) reject(`${argument.names[0]} needs a value`);
  if (action === "store_true" || action === "store_false") return action === "store_true";
  if (words.length === 0 && !argument.isFlag) return fallback(host, argument);
  if (words.length === 0 && nargs !== "*") return argument.setting("const");
  const values = words.map((word) => convert(host, argument, word));
  return nargs === null || nargs === "?" ? values[0] : new PyList(values);
}

const looksLikeFlag = (word: string): boolean => /^-[^\d.]/.test(word);

function parse(host: Host, self: PyInstance, given: PyValue = null): PyValue {
  const declared = toArray(host, getAttribute(host, self, "_arguments")).map((entry) =>
    argumentOf(host, entry as [Tuple, PyDict]),
  );
  const typed = given === null ? host.argv.slice(1) : toArray(host, given).map(asString);
  const words = typed.flatMap((word) => /^(--[^=]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  const values = new Map<string, PyValue>(declared.map((argument) => [argument.destination, fallback(host, argument)]));
  const missing = new Set(declared.filter((argument) => truth(host, argument.setting("required"))));
  const loose: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!looksLikeFlag(word)) {
      loose.push(word);
      continue;
    }
    const flag = declared.find(({ names }) => names.includes(word)) ?? reject(`unrecognized argument '${word}'`);
    const available = words.some(looksLikeFlag) ? words.findIndex(looksLikeFlag) : words.length;
    values.set(flag.destination, valueFrom(host, flag, words.splice(0, Math.min(available, flag.most))));
    missing.delete(flag);
  }
  const positional = declared.filter(({ isFlag }) => !isFlag);
  for (const [index, argument] of positional.entries()) {
    const spare = positional.slice(index + 1).reduce((count, { least }) => count - least, loose.length);
    values.set(
      argument.destination,
      valueFrom(host, argument, loose.splice(0, Math.min(Math.max(spare, argument.least), argument.most))),
    );
  }
  if (loose.length > 0) reject(`unrecognized argument '${loose[0]}'`);
  for (const argument of missing) reject(`${argument.names[0]} is required`);
  const namespace = new PyInstance(TYPES.SimpleNamespace);
  for (const [name, value] of values) namespace.attributes.set(name, value);
  return namespace;
}

export function argparseLibrary(): Library {
  return {
    argparse: () => ({
      ArgumentParser: TYPES.ArgumentParser,
      ArgumentDefaultsHelpFormatter: TYPES.object,
      RawTextHelpFormatter: TYPES.object,
    }),
    ArgumentParser: () => ({
      "__init__(self, prog?, **settings)": procedure(
        (host, self: PyInstance, _prog: PyValue | undefined, settings: PyDict) => {
          checkSettings(host, settings, PARSER_SETTINGS);
          self.attributes.set("_arguments", new PyList());
        },
      ),
      "add_argument(self, *names, **settings)": (host, self: PyInstance, names: Tuple, settings: PyDict) => {
        checkSettings(host, settings, SETTINGS);
        return callMethod(host, getAttribute(host, self, "_arguments"), "append", [[names, settings]]);
      },
      "parse_args(self, args?, namespace!)": parse,
    }),
  };
}
