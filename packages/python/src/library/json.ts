import { decode } from "../builtins/bytes.ts";
import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import { type Members, nativeNamed } from "../model/members.ts";
import { isTuple, type PyValue, type Tuple } from "../model/object.ts";
import { TYPES, typeName, typeOf } from "../model/types.ts";
import { sortedItems } from "../operations/aggregates.ts";
import { binary } from "../operations/arithmetic.ts";
import { call, callMethod } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import { unpack } from "../operations/iteration.ts";
import { joined, repr, str } from "../text/repr.ts";
import { PyBytes } from "../values/bytes.ts";
import { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { Reading } from "../values/reading.ts";
import { TIME_STAND_IN, TimedText, timedText } from "../values/stand-ins.ts";
import { itemGetter } from "./functional.ts";

const CONSTANTS = new Map([
  ["None", "null"],
  ["True", "true"],
  ["False", "false"],
  ["nan", "NaN"],
  ["inf", "Infinity"],
  ["-inf", "-Infinity"],
]);

function dumps(host: Host, root: PyValue, options: PyDict): string {
  const unknown = options.keys.find(
    (key) => !["indent", "separators", "sort_keys", "default", "ensure_ascii"].includes(key as string),
  );
  if (unknown !== undefined) host.unsupported(`the option '${unknown}' of 'json.dumps'`);
  const option = (name: string): PyValue => options.get(host, name) ?? null;
  const indent =
    option("indent") === null
      ? undefined
      : asString(typeof option("indent") === "string" ? option("indent") : binary(host, "*", " ", option("indent")));
  const [comma, colon] = unpack(host, option("separators") ?? [indent === undefined ? ", " : ",", ": "], 2).map(
    asString,
  );
  const isAscii = truth(host, option("ensure_ascii") ?? true);

  function quoted(text: string): string {
    const json = JSON.stringify(text);
    return isAscii
      ? json.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      : json;
  }

  function scalar(value: PyValue): string | undefined {
    if (value !== null && !typeOf(value).inherits(TYPES.int) && typeOf(value) !== TYPES.float) return undefined;
    const text = repr(host, value);
    return CONSTANTS.get(text) ?? text;
  }

  function write(given: PyValue, enclosing: Tuple): string {
    const value = unwrap(given);
    if (typeOf(value) === TYPES.str) return quoted(str(host, value));
    if (enclosing.includes(value)) raise("ValueError", "Circular reference detected");
    const inner = (item: PyValue): string => write(item, [...enclosing, value]);
    const lineAt = (depth: number): string => (indent === undefined ? "" : `\n${indent.repeat(depth)}`);
    const block = <T>(brackets: string, items: readonly T[], render: (item: T) => string): string => {
      const line = lineAt(enclosing.length + 1);
      return items.length === 0
        ? brackets
        : brackets[0] + line + joined(host, items, render, comma + line) + lineAt(enclosing.length) + brackets[1];
    };
    if (isTuple(value) || value instanceof PyList) return block("[]", isTuple(value) ? value : value.items, inner);
    if (value instanceof PyDict) {
      const entries = truth(host, option("sort_keys"))
        ? (sortedItems(host, value.entries(), itemGetter([0])) as Tuple[])
        : value.entries();
      return block("{}", entries, ([key, item]) => {
        const name = typeOf(unwrap(key)) === TYPES.str ? str(host, unwrap(key)) : scalar(unwrap(key));
        return (
          quoted(name ?? raise("TypeError", `keys must be str, int, float, bool or None, not ${typeName(key)}`)) +
          colon +
          inner(item)
        );
      });
    }
    const text = scalar(value);
    if (text !== undefined) return text;
    if (option("default") !== null) return write(call(host, option("default"), [value]), enclosing);
    if (typeOf(value) === TYPES.ProcessId) host.unsupported("a process id in JSON");
    return raise("TypeError", `Object of type ${typeName(value)} is not JSON serializable`);
  }

  return write(root, []);
}

function textOf(host: Host, source: PyValue): string {
  return source instanceof PyBytes ? decode(host, source) : asString(source);
}

/** `JSON.parse` would lose the order of keys, big ints and the point in `1.0`, so it only checks the syntax. */
function loads(host: Host, source: PyValue): PyValue {
  const isTimed = source instanceof TimedText;
  const text = isTimed ? source.text : textOf(host, settle(host, source));
  host.work(text.length);
  try {
    JSON.parse(isTimed ? text.replaceAll(TIME_STAND_IN, "0") : text);
  } catch {
    if (/NaN|Infinity/.test(text)) host.unsupported("reading NaN or Infinity from JSON");
    raise("JSONDecodeError", "Expecting value");
  }
  const tokens = text.match(/"(?:[^"\\]|\\.)*"|[-+.\w<>]+|[[\]{}]/g) as string[];
  let position = 0;

  function read(): PyValue {
    const token = tokens[position++];
    if (isTimed && token.includes(TIME_STAND_IN))
      return token.startsWith('"') ? new TimedText(JSON.parse(token)) : new Reading();
    if (/^[-\d]/.test(token)) return (/^-?\d+$/.test(token) ? TYPES.int : TYPES.float).call(host, [token]);
    if (token !== "[" && token !== "{") return JSON.parse(token);
    const container = token === "[" ? new PyList() : new PyDict();
    while (tokens[position] !== "]" && tokens[position] !== "}") {
      if (container instanceof PyList) container.append(host, read());
      else container.set(host, read(), read());
    }
    position++;
    return container;
  }

  return read();
}

export function jsonModule(): Members {
  return {
    ...refused("json.", "JSONDecoder JSONEncoder"),
    JSONDecodeError: TYPES.JSONDecodeError,
    "~dump(obj, fp, **options)": procedure((host, value: PyValue, file: PyValue, options: PyDict) =>
      callMethod(host, file, "write", [timedText(() => dumps(host, value, options))]),
    ),
    "load(fp, **options)": (host, file: PyValue, options: PyDict) =>
      call(host, nativeNamed("json", "loads"), [callMethod(host, file, "read", [])], options.toKeywords()),
    "~dumps(obj, **options)": (host, value: PyValue, options: PyDict) => timedText(() => dumps(host, value, options)),
    "~loads(s, *, cls!, object_hook!, object_pairs_hook!, parse_constant!, parse_float!, parse_int!, strict!)": loads,
  };
}
