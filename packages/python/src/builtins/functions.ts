import type { Host } from "../host.ts";
import { type Implementation, Native } from "../model/callables.ts";
import { isInstance, isSubclass } from "../model/classes.ts";
import { raise, unless } from "../model/errors.ts";
import { PyInstance, special, unwrap } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import { catalog } from "../model/members.ts";
import { PyModule, Unsupported } from "../model/module.ts";
import { type Int, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { probe } from "../model/probe.ts";
import { ELLIPSIS, EXCEPTION_NAMES, NOT_IMPLEMENTED, PyClass, TYPES, type TypeName, typeName } from "../model/types.ts";
import { extreme, sortedItems, sumOf } from "../operations/aggregates.ts";
import { binary, unary } from "../operations/arithmetic.ts";
import { deleteAttribute, getAttribute, setAttribute } from "../operations/attributes.ts";
import { truth } from "../operations/comparison.ts";
import { isHashing, visibleHash } from "../operations/hashing.ts";
import { length } from "../operations/items.ts";
import { iterate, iterateBlind, reversed } from "../operations/iteration.ts";
import { characterOf, format } from "../text/format.ts";
import { ascii, joinText, repr } from "../text/repr.ts";
import { PyBytes } from "../values/bytes.ts";
import { LibraryIterator, ProtocolIterator } from "../values/iterators.ts";
import { PyList } from "../values/list.ts";
import { asInt, bitLength, normalizeInt } from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { characters } from "../values/sequences.ts";
import { PySet } from "../values/set.ts";
import { timedText } from "../values/stand-ins.ts";
import { Unknown } from "../values/unknown.ts";
import { round } from "./conversions.ts";
import { procedure } from "./lists.ts";
import { orStop } from "./objects.ts";
import { asString } from "./strings.ts";

const CLASSES =
  "bool bytes classmethod dict float frozenset int list object property range set slice staticmethod str super tuple type";
const REFUSED =
  "__import__ bytearray breakpoint compile complex dir eval exec globals help input locals memoryview " +
  "BlockingIOError BrokenPipeError BufferError ConnectionAbortedError ConnectionRefusedError ConnectionResetError " +
  "FloatingPointError IndentationError InterruptedError " +
  "ProcessLookupError ReferenceError StopAsyncIteration BytesWarning ChildProcessError ImportWarning " +
  "PendingDeprecationWarning SyntaxWarning TabError UnicodeTranslateError UnicodeWarning copyright credits license";

/** Members that exist only to be refused by name, so that `import *` and the compiler know them. */
export function refused(prefix: string, names: string): Members {
  return Object.fromEntries(names.split(" ").map((name) => [name, new Unsupported(`'${prefix}${name}'`)]));
}

export function iterators(host: Host, iterables: Tuple): Tuple {
  return iterables.map((iterable) => iterate(host, iterable));
}

function extremeOf(which: "min" | "max"): Implementation {
  return (host, values: Tuple, key, fallback) => {
    if (values.length === 0) raise("TypeError", `${which} expected at least 1 argument, got 0`);
    if (values.length > 1 && fallback !== undefined)
      raise("TypeError", `Cannot specify a default for ${which}() with multiple positional arguments`);
    return extreme(host, which, values.length === 1 ? values[0] : values, key, fallback);
  };
}

function hasOne(host: Host, iterable: PyValue, wanted: boolean): boolean {
  const runsCode = iterable instanceof PySet && iterable.items.some((item) => item instanceof PyInstance);
  const blind = runsCode
    ? probe(() => unless("BaseException", () => iterable.items.map((item) => truth(host, item))))
    : undefined;
  if (blind) return blind.includes(wanted);
  const iterator = runsCode ? iterate(host, iterable) : iterateBlind(host, iterable);
  for (let item = iterator.next(host); item !== undefined; item = iterator.next(host)) {
    host.work(1);
    if (truth(host, item) === wanted) return true;
  }
  return false;
}

function next(host: Host, iterator: PyValue, fallback?: PyValue): PyValue {
  if (iterator instanceof PyIterator) {
    const item = iterator.next(host);
    return orStop(iterator, item === undefined ? fallback : item);
  }
  if (!(iterator instanceof PyInstance && iterator.defines(host, "__next__")))
    raise("TypeError", `'${typeName(iterator)}' object is not an iterator`);
  const take = (): PyValue => iterator.special(host, "__next__") as PyValue;
  const item = fallback === undefined ? take() : unless("StopIteration", take);
  return item === undefined ? (fallback as PyValue) : item;
}

export function isCallable(host: Host, object: PyValue): boolean {
  if (object instanceof Unknown) object.steer();
  return object instanceof PyInstance
    ? object.defines(host, "__call__")
    : object instanceof PyObject && object.call !== undefined;
}

function iter(host: Host, object: PyValue, sentinel?: PyValue): PyValue {
  if (sentinel !== undefined) {
    if (!isCallable(host, object)) raise("TypeError", "iter(v, w): v must be callable");
    return new LibraryIterator("callable_iterator", [object, sentinel]);
  }
  const iterator = iterate(host, object);
  return iterator instanceof ProtocolIterator ? iterator.source : iterator;
}

function divmod(host: Host, a: PyValue, b: PyValue): PyValue {
  const own = special(host, a, "__divmod__", [b]) ?? special(host, b, "__rdivmod__", [a]);
  if (own !== undefined) return own;
  const [x, y] = [unwrap(a), unwrap(b)];
  if (x instanceof PyInstance || y instanceof PyInstance)
    raise("TypeError", "unsupported operand type(s) for divmod()");
  return [binary(host, "//", x, y), binary(host, "%", x, y)];
}

function modularPower(host: Host, base: Int, exponent: Int, modulus: Int): PyValue {
  if (modulus === 0) raise("ValueError", "pow() 3rd argument cannot be 0");
  if (exponent < 0) host.unsupported("'pow' with a negative exponent and a modulus");
  host.work(bitLength(exponent) * (1 + (bitLength(modulus) >> 6)));
  let result = 1n;
  for (const bit of exponent.toString(2))
    result = (result * result * (bit === "1" ? BigInt(base) : 1n)) % BigInt(modulus);
  return binary(host, "%", normalizeInt(result), modulus);
}

function print(
  host: Host,
  values: Tuple,
  sep: PyValue = null,
  end: PyValue = null,
  file: PyValue = null,
  flush: PyValue = false,
): void {
  const [separator, ending] = [asString(sep ?? " "), asString(end ?? "\n")];
  const render = (): string => joinText(host, values, separator) + ending;
  if (file === null || (file instanceof PyModule && /^sys\.std(out|err)$/.test(file.name))) host.print(render);
  else catalog.printToFile(host, file, values, render, truth(host, flush));
}

export function builtinsModule(): Members {
  const inBase =
    (kind: string): Implementation =>
    (host, value: PyValue) =>
      format(host, asInt(host, value), `#${kind}`);
  const attribute = (host: Host, object: PyValue, name: PyValue): PyValue | undefined =>
    unless("AttributeError", () => {
      if (object instanceof Unknown) object.steer();
      const value = getAttribute(host, object, asString(name));
      return value instanceof Unsupported ? value.refuse(host) : value;
    });
  return {
    ...Object.fromEntries(
      [...(CLASSES.split(" ") as TypeName[]), ...EXCEPTION_NAMES].map((name) => [name, TYPES[name]]),
    ),
    ...refused("", REFUSED),
    IOError: TYPES.OSError,
    EnvironmentError: TYPES.OSError,
    Ellipsis: ELLIPSIS,
    NotImplemented: NOT_IMPLEMENTED,
    __debug__: true,
    "~abs(x)": (host, x: PyValue) => unary(host, "abs", x),
    "all(iterable)": (host, iterable: PyValue) => !hasOne(host, iterable, false),
    "any(iterable)": (host, iterable: PyValue) => hasOne(host, iterable, true),
    "~ascii(object)": (host, value: PyValue) => timedText(() => ascii(host, value)),
    "bin(x)": inBase("b"),
    "callable(object)": isCallable,
    "chr(code)": (host, code: PyValue) => characterOf(asInt(host, code)),
    "delattr(object, name)": procedure((host, object: PyValue, name: PyValue) =>
      deleteAttribute(host, object, asString(name)),
    ),
    "divmod(a, b)": divmod,
    "enumerate(iterable, start?)": (host, iterable: PyValue, start = 0) =>
      new LibraryIterator("enumerate", [iterate(host, iterable), asInt(host, start)]),
    "exit(code?)": (_host, code) => (code === undefined ? raise("SystemExit") : raise("SystemExit", code)),
    "quit(code?)": (_host, code) => (code === undefined ? raise("SystemExit") : raise("SystemExit", code)),
    "filter(function, iterable)": (host, test: PyValue, iterable: PyValue) =>
      new LibraryIterator("filter", [test, iterate(host, iterable), true]),
    "~format(value, spec?)": (host, value: PyValue, spec = "") => timedText(() => format(host, value, asString(spec))),
    "getattr(object, name, default?)": (host, object: PyValue, name: PyValue, fallback) => {
      if (fallback === undefined) return getAttribute(host, object, asString(name));
      const value = attribute(host, object, name);
      return value === undefined ? fallback : value;
    },
    "hasattr(object, name)": (host, object: PyValue, name: PyValue) => attribute(host, object, name) !== undefined,
    "hash(object)": visibleHash,
    "hex(x)": inBase("x"),
    "id(object)": (host) =>
      isHashing() ? 0 : host.textUse === "state" ? host.unsupported("'id'") : new Reading("int", true),
    "~isinstance(object, classinfo)": isInstance,
    "issubclass(class, classinfo)": (host, type: PyValue, filter: PyValue) =>
      type instanceof PyClass
        ? isSubclass(host, type, filter)
        : type instanceof Native || type instanceof PyModule
          ? host.unsupported(`a '${typeName(type)}' object as a class`)
          : raise("TypeError", "issubclass() arg 1 must be a class"),
    "iter(object, sentinel?)": iter,
    "len(object)": length,
    "map(function, *iterables)": (host, callee: PyValue, iterables: Tuple) =>
      iterables.length === 0
        ? raise("TypeError", "map() must have at least two arguments.")
        : new LibraryIterator("map", [callee, iterators(host, iterables)]),
    "~max(*values, key?, default?)": extremeOf("max"),
    "~min(*values, key?, default?)": extremeOf("min"),
    "next(iterator, default?)": next,
    "oct(x)": inBase("o"),
    "ord(character)": (_host, character: PyValue) => {
      const text = character instanceof PyBytes ? character.data : asString(character);
      const size = characters(text).length;
      return size === 1
        ? (text.codePointAt(0) as number)
        : raise("TypeError", `ord() expected a character, but string of length ${size} found`);
    },
    "pow(base, exp, mod?)": (host, base: PyValue, exponent: PyValue, modulus = null) =>
      modulus === null
        ? binary(host, "**", base, exponent)
        : (special(host, base, "__pow__", [exponent, modulus]) ??
          modularPower(host, asInt(host, base), asInt(host, exponent), asInt(host, modulus))),
    "~print(*values, sep?, end?, file?, flush?)": procedure(print),
    "~repr(object)": (host, value: PyValue) => timedText(() => repr(host, value)),
    "reversed(sequence)": reversed,
    "~round(number, ndigits?)": round,
    "~setattr(object, name, value)": procedure((host, object: PyValue, name: PyValue, value: PyValue) =>
      setAttribute(host, object, asString(name), value),
    ),
    "sorted(iterable, *, key?, reverse?)": (host, iterable: PyValue, key, reverse = false) =>
      new PyList(sortedItems(host, iterable, key, truth(host, reverse))),
    "sum(iterable, start?)": (host, iterable: PyValue, start = 0) =>
      typeof start === "string" || start instanceof PyBytes
        ? raise("TypeError", `sum() can't sum ${typeName(start)} [use join instead]`)
        : sumOf(host, iterable, start),
    "vars(object?)": (host, object) =>
      object === undefined ? host.unsupported("'vars' without an argument") : getAttribute(host, object, "__dict__"),
    "zip(*iterables, strict?)": (host, iterables: Tuple, strict = false) =>
      new LibraryIterator("zip", [iterators(host, iterables), truth(host, strict)]),
  };
}
