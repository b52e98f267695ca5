import { refused } from "../../builtins/functions.ts";
import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import { raise } from "../../model/errors.ts";
import { unwrap } from "../../model/instance.ts";
import type { Library, Members } from "../../model/members.ts";
import { PyObject, type PyValue, type Tuple } from "../../model/object.ts";
import { TYPES, typeName } from "../../model/types.ts";
import { call } from "../../operations/calling.ts";
import { iterate } from "../../operations/iteration.ts";
import { PyBytes } from "../../values/bytes.ts";
import { PyDict } from "../../values/dict.ts";
import { settle } from "../../values/draw.ts";
import { PyList } from "../../values/list.ts";
import { asInteger } from "../../values/numbers.ts";
import { checkSize } from "../../values/sequences.ts";
import { type Match, Pattern } from "./pattern.ts";
import { CONTROLS, Flag } from "./syntax.ts";

type Method = (host: Host, pattern: Pattern, ...args: PyValue[]) => PyValue;

function compile(host: Host, source: PyValue, given: PyValue = 0): Pattern {
  const flags = asInteger(host, given);
  if (source instanceof Pattern)
    return flags === 0 ? source : raise("ValueError", "cannot process flags argument with a compiled pattern");
  if (flags & Flag.LOCALE) host.unsupported("a regular expression that depends on the locale");
  const text = source instanceof PyBytes ? source.data : unwrap(source);
  if (typeof text !== "string") raise("TypeError", `a pattern must be a string, not '${typeName(source)}'`);
  const pattern = new Pattern(text, flags, source instanceof PyBytes);
  pattern.expression(host);
  return pattern;
}

/** The text that a replacement template gives for each match. */
function parseTemplate(host: Host, pattern: Pattern, template: string): (match: Match) => string {
  const { groupCount, groupNames } = pattern.expression(host);
  const tokens = template.matchAll(/\\(?:g<([^<>]*)>|(0[0-7]{0,2}|[0-3][0-7]{2})|(\d\d?)|(.?))|[^\\]+/gs);
  const pieces = Array.from(tokens, ([token, name, octal, number, letter]): string | number => {
    const reference = name ?? number;
    if (reference !== undefined && !/^\d+$/.test(reference))
      return groupNames.get(reference) ?? raise("IndexError", `unknown group name '${reference}'`);
    if (reference !== undefined)
      return Number(reference) <= groupCount ? Number(reference) : raise("PatternError", "invalid group reference");
    if (octal !== undefined) return String.fromCharCode(Number(`0o${octal}`));
    if (letter === undefined || letter === "\\") return letter ?? token;
    if (letter in CONTROLS) return String.fromCharCode(CONTROLS[letter]);
    return /^[a-z]?$/i.test(letter) ? raise("PatternError", `bad escape ${token}`) : token;
  });
  return (match) =>
    pieces.reduce((text: string, piece) => {
      host.work(1);
      checkSize(host, text.length);
      return text + (typeof piece === "string" ? piece : (match.groupText(host, piece) ?? ""));
    }, "");
}

/** Calls `visit` for each of the first `most` matches, or for all if that is 0, and gives the text after them. */
function cut(
  host: Host,
  pattern: Pattern,
  subject: PyValue,
  most: PyValue,
  visit: (before: string, match: Match) => void,
): string {
  const text = pattern.textOf(subject);
  let left = asInteger(host, most) || Infinity;
  let previous: Match | undefined;
  for (const match of left > 0 ? pattern.matches(host, "search", text) : []) {
    visit(match.slice(previous?.marks[1] ?? 0, match.marks[0]), match);
    previous = match;
    if (--left === 0) break;
  }
  return previous ? previous.slice(previous.marks[1]) : text;
}

function substitute(host: Host, pattern: Pattern, replacement: PyValue, subject: PyValue, most: PyValue = 0): Tuple {
  const replace =
    replacement instanceof PyObject && replacement.call && unwrap(replacement) === replacement
      ? (match: Match) => pattern.textOf(settle(host, call(host, replacement, [match])) ?? pattern.wrap(""))
      : parseTemplate(host, pattern, pattern.textOf(replacement));
  let [text, count] = ["", 0];
  const rest = cut(host, pattern, subject, most, (before, match) => {
    text += before + replace(match);
    checkSize(host, text.length);
    count++;
  });
  return [pattern.wrap(text + rest), count];
}

function split(host: Host, pattern: Pattern, subject: PyValue, most: PyValue = 0): PyValue {
  const parts = new PyList();
  const rest = cut(host, pattern, subject, most, (before, match) =>
    parts.extend(host, [pattern.wrap(before), ...match.groups(host)]),
  );
  parts.append(host, pattern.wrap(rest));
  return parts;
}

function finders(): Record<string, Method> {
  const finder =
    (
      anchoring: "search" | "match" | "fullmatch",
      take: (host: Host, matches: Generator<Match, undefined>) => PyValue,
    ): Method =>
    (host, pattern, subject, from = 0, to = Number.MAX_SAFE_INTEGER) =>
      take(host, pattern.matches(host, anchoring, pattern.textOf(subject), asInteger(host, from), asInteger(host, to)));
  const first = (_host: Host, matches: Generator<Match, undefined>): PyValue => matches.next().value ?? null;
  const found = (host: Host, match: Match): PyValue => {
    const groups = match.groups(host, match.pattern.wrap(""));
    return groups.length > 1 ? groups : (groups[0] ?? match.getItem(host, 0));
  };
  return {
    search: finder("search", first),
    match: finder("match", first),
    fullmatch: finder("fullmatch", first),
    findall: finder("search", (host, matches) => new PyList(Array.from(matches, (match) => found(host, match)))),
    finditer: finder("search", (host, matches) => iterate(host, [...matches])),
  };
}

const sub: Method = (host, pattern, ...[replacement, subject, most]) =>
  substitute(host, pattern, replacement, subject, most)[0];

function escapeText(_host: Host, value: PyValue): PyValue {
  const escaped = (text: string): string => text.replace(/[()[\]{}?*+\-|^$\\.&~# \t-\r]/g, "\\$&");
  return value instanceof PyBytes ? new PyBytes(escaped(value.data)) : escaped(asString(value));
}

function reModule(): Members {
  /** A method of patterns as a function. Its flags come last, after `count` other arguments. */
  const withFlags =
    (method: Method, count: number) =>
    (host: Host, source: PyValue, ...args: PyValue[]): PyValue =>
      method(host, compile(host, source, args[count]), ...args.slice(0, count));
  return {
    ...refused("re.", "DEBUG Scanner RegexFlag template"),
    ...Flag,
    ...{ I: 2, L: 4, M: 8, S: 16, U: 32, X: 64, A: 256 },
    error: TYPES.PatternError,
    Pattern: TYPES.Pattern,
    Match: TYPES.Match,
    ...Object.fromEntries(
      Object.entries(finders()).map(([name, method]) => [`${name}(pattern, string, flags?)`, withFlags(method, 1)]),
    ),
    "compile(pattern, flags?)": compile,
    "escape(pattern)": escapeText,
    "purge()": () => null,
    "split(pattern, string, maxsplit?, flags?)": withFlags(split, 2),
    "sub(pattern, repl, string, count?, flags?)": withFlags(sub, 3),
    "subn(pattern, repl, string, count?, flags?)": withFlags(substitute, 3),
  };
}

function matchClass(): Members {
  return {
    "group(self, *groups)": (host, self: Match, groups: Tuple) =>
      groups.length > 1 ? groups.map((group) => self.getItem(host, group)) : self.getItem(host, groups[0] ?? 0),
    "groups(self, default?)": (host, self: Match, fallback) => self.groups(host, fallback),
    "groupdict(self, default?)": (host, self: Match, fallback = null) => {
      const names = [...self.pattern.expression(host).groupNames.keys()];
      return new PyDict(
        names,
        names.map((name) => self.getItem(host, name) ?? fallback),
      );
    },
    "span(self, group?)": (host, self: Match, group = 0) => self.span(host, group),
    "start(self, group?)": (host, self: Match, group = 0) => self.span(host, group)[0],
    "end(self, group?)": (host, self: Match, group = 0) => self.span(host, group)[1],
    "expand(self, template)": (host, self: Match, template: PyValue) =>
      self.pattern.wrap(parseTemplate(host, self.pattern, self.pattern.textOf(template))(self)),
  };
}

export function reLibrary(): Library {
  return {
    re: reModule,
    Match: matchClass,
    Pattern: () => ({
      ...Object.fromEntries(
        Object.entries(finders()).map(([name, method]) => [`${name}(self, string, pos?, endpos?)`, method]),
      ),
      "split(self, string, maxsplit?)": split,
      "sub(self, repl, string, count?)": sub,
      "subn(self, repl, string, count?)": substitute,
    }),
  };
}
