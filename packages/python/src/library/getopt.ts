import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { newException, PyError } from "../model/errors.ts";
import type { Members } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { toArray } from "../operations/iteration.ts";
import { PyList } from "../values/list.ts";

function fail(dashes: string, option: string, fault: string): never {
  const message = `option ${dashes}${option} ${fault}`;
  const exception = newException("GetoptError", message);
  exception.attributes.set("msg", message).set("opt", option);
  throw new PyError(exception);
}

/** Reads `--name` or `--name=value`. A name may be cut short, and a value may be the next of `words`. */
function longOption(word: string, words: string[], known: readonly string[]): [string, string] {
  const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) as (string | undefined)[] as [string, string, string?];
  const candidates = known.filter((option) => option.startsWith(name));
  const exact = [name, `${name}=`].find((option) => candidates.includes(option));
  if (candidates.length === 0) fail("--", name, "not recognized");
  if (exact === undefined && candidates.length > 1) fail("--", name, "not a unique prefix");
  const option = exact ?? candidates[0];
  if (!option.endsWith("="))
    return attached === undefined ? [`--${option}`, ""] : fail("--", option, "must not have an argument");
  const full = option.slice(0, -1);
  return [`--${full}`, attached ?? words.shift() ?? fail("--", full, "requires argument")];
}

function shortOptions(word: string, words: string[], known: string): [string, string][] {
  const options: [string, string][] = [];
  for (let at = 1; at < word.length; at++) {
    const letter = word[at];
    const position = letter === ":" ? -1 : known.indexOf(letter);
    if (position < 0) fail("-", letter, "not recognized");
    if (known[position + 1] === ":")
      return [
        ...options,
        [`-${letter}`, word.slice(at + 1) || (words.shift() ?? fail("-", letter, "requires argument"))],
      ];
    options.push([`-${letter}`, ""]);
  }
  return options;
}

function parse(host: Host, args: PyValue, short: string, long: PyValue, mixes: boolean): PyValue {
  const words = toArray(host, args).map(asString);
  const known = typeof long === "string" ? [long] : toArray(host, long).map(asString);
  const [options, operands] = [new PyList(), new PyList()];
  for (let word = words.shift(); word !== undefined && word !== "--"; word = words.shift()) {
    host.work(1 + known.length + (words.length >> 4));
    if (word.startsWith("--")) options.append(host, longOption(word, words, known));
    else if (word.startsWith("-") && word !== "-") options.extend(host, shortOptions(word, words, short));
    else {
      operands.append(host, word);
      if (!mixes) break;
    }
  }
  operands.extend(host, words);
  return [options, operands];
}

export function getoptModule(): Members {
  return {
    GetoptError: TYPES.GetoptError,
    error: TYPES.GetoptError,
    "getopt(args, shortopts, longopts?)": (host, args: PyValue, short: PyValue, long = []) =>
      parse(host, args, asString(short), long, false),
    "gnu_getopt(args, shortopts, longopts?)": (host, args: PyValue, short: PyValue, long = []) =>
      parse(host, args, asString(short).replace(/^\+/, ""), long, !asString(short).startsWith("+")),
  };
}
