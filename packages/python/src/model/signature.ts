import type { Host } from "../host.ts";
import { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { raise } from "./errors.ts";
import type { Keywords, PyValue, Tuple } from "./object.ts";

/**
 * How a native is called, written much as in Python: `sorted(iterable, *, key?, reverse?)`. The implementation gets
 * one argument for each parameter, and `undefined` for an optional one that is left out. A parameter with `!` is one
 * that Python has and we refuse. A first parameter `self` or `cls` makes it a method. A leading `~` lets random draws
 * in as they are; otherwise they are settled first.
 */
export interface Signature {
  readonly name: string;
  readonly isLazy: boolean;
  readonly receiver: "self" | "cls" | undefined;
  readonly parameters: readonly string[];
  readonly required: readonly number[];
  readonly refused: readonly number[];
  readonly positionalCount: number;
  /** How many of the first parameters no keyword can name. */
  readonly positionalOnly: number;
  /** The positions of `*args` and `**keywords`, or -1. */
  readonly rest: number;
  readonly restKeywords: number;
}

export function parseSignature(text: string): Signature {
  const [head, list] = text.slice(0, -1).split("(");
  const written = list === "" ? [] : list.split(", ");
  const firstStar = written.findIndex((parameter) => parameter.startsWith("*"));
  const parameters = written.filter((parameter) => parameter !== "*");
  const [first] = parameters;
  return {
    name: head.replace("~", ""),
    isLazy: head.startsWith("~"),
    receiver: first === "self" || first === "cls" ? first : undefined,
    parameters: parameters.map((parameter) => parameter.replace(/[?!]/, "")),
    required: parameters.flatMap((parameter, index) => (/^\w+$/.test(parameter) ? [index] : [])),
    refused: parameters.flatMap((parameter, index) => (parameter.endsWith("!") ? [index] : [])),
    positionalCount: firstStar < 0 ? parameters.length : firstStar,
    positionalOnly: first === "self" || first === "cls" ? 1 : 0,
    rest: parameters.findIndex((parameter) => /^\*\w/.test(parameter)),
    restKeywords: parameters.findIndex((parameter) => parameter.startsWith("**")),
  };
}

/** The modules and classes that CPython writes in C, whose functions mostly take no positional argument by name. */
const POSITIONAL_OWNERS =
  /^(builtins|object|bool|int|float|str|bytes|tuple|list|dict|set|frozenset|range|slice|deque|math|operator|time)$/;
const TAKE_NAMES =
  /^(builtins\.(enumerate|round|pow|open|exit|quit)|(str|bytes|deque)\.(new|__init__)|(str|bytes)\.(r?split|splitlines|..code|expandtabs)|int\.\w+_bytes)$/;
const TAKE_NAMES_AFTER_ONE = /^(builtins\.sum|int\.new)$/;

/** The signature of a member of the module or class `owner`. */
export function parseMemberSignature(owner: string, text: string): Signature {
  const signature = parseSignature(text);
  const name = `${owner}.${signature.name}`;
  if (!POSITIONAL_OWNERS.test(owner) || TAKE_NAMES.test(name)) return signature;
  return { ...signature, positionalOnly: TAKE_NAMES_AFTER_ONE.test(name) ? 1 : signature.positionalCount };
}

/** Of a constructor that takes each of these fields by position or by name. */
export function signatureOf(name: string, parameters: readonly string[], required: readonly number[]): Signature {
  return { ...parseSignature("~f()"), name, parameters, required, positionalCount: parameters.length };
}

/** Whether this many positional arguments need no binding. */
export function fitsAsGiven(
  { required, refused, positionalCount, rest, restKeywords }: Signature,
  count: number,
): boolean {
  const isPlain = rest < 0 && restKeywords < 0 && refused.length === 0;
  return isPlain && count <= positionalCount && (required.length === 0 || required[required.length - 1] < count);
}

export function bindArguments(
  host: Host,
  signature: Signature,
  args: Tuple,
  keywords?: Keywords,
): (PyValue | undefined)[] {
  const { name, parameters, positionalCount, rest, restKeywords } = signature;
  const bound: (PyValue | undefined)[] = args.slice(0, positionalCount);
  if (rest >= 0) bound[rest] = args.slice(positionalCount);
  else if (args.length > positionalCount) {
    const hidden = signature.receiver === undefined ? 0 : 1;
    raise("TypeError", `${name}() takes at most ${positionalCount - hidden} arguments (${args.length - hidden} given)`);
  }
  const extra = restKeywords < 0 ? undefined : new PyDict();
  if (extra) bound[restKeywords] = extra;
  if (keywords) {
    for (const [keyword, given] of keywords) {
      const value = signature.isLazy ? given : settle(host, given);
      const position = keyword.startsWith("*") ? -1 : parameters.indexOf(keyword, signature.positionalOnly);
      if (position >= 0) {
        if (bound[position] !== undefined)
          raise("TypeError", `${name}() got multiple values for argument '${keyword}'`);
        bound[position] = value;
      } else if (extra) extra.set(host, keyword, value);
      else raise("TypeError", `${name}() got an unexpected keyword argument '${keyword}'`);
    }
  }
  for (const position of signature.required) {
    if (bound[position] === undefined)
      raise("TypeError", `${name}() missing required argument '${parameters[position]}'`);
  }
  for (const position of signature.refused) {
    if ((bound[position] ?? null) !== null) host.unsupported(`the argument '${parameters[position]}' of '${name}'`);
  }
  return bound;
}
