import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { OWN_WORDING } from "../model/errors.ts";
import type { PyInstance } from "../model/instance.ts";
import { isTuple, type PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { checkRecursion } from "../model/recursion.ts";
import { TYPES, typeName, UserClass } from "../model/types.ts";
import { isHashing } from "../operations/hashing.ts";
import { checkSize } from "../values/sequences.ts";
import { withStandIn } from "../values/stand-ins.ts";

export function str(host: Host, value: PyValue): string {
  if (typeof value === "string") return value;
  return (value as PyObject | null)?.str?.(host) ?? repr(host, value);
}

export function repr(host: Host, value: PyValue): string {
  if (value === null) return "None";
  if (typeof value === "string") return quote(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value !== "object") return String(value);
  if (isTuple(value))
    return `(${joined(host, value, (item) => repr(host, item), ", ")}${value.length === 1 ? "," : ""})`;
  if (!(value instanceof Name)) {
    if (value.repr) return value.repr(host);
    return withStandIn(host, `<${value.type.name} object>`);
  }
  if (host.textUse !== "hidden" && !isHashing()) host.breaksSymmetry("a process id is turned into text");
  return host.nameOf(value);
}

export function ascii(host: Host, value: PyValue): string {
  return repr(host, value).replace(/[^\0-\x7f]/gu, escaped);
}

const ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
  ["\\", "\\\\"],
  ["'", "\\'"],
]);

function escaped(character: string): string {
  const code = character.codePointAt(0) as number;
  const [letter, width] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
  return ESCAPES.get(character) ?? `\\${letter}${code.toString(16).padStart(width, "0")}`;
}

export function quote(text: string, isAscii = false): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const isPrintable = (character: string): boolean => character > "~" && !isAscii && !/[\p{C}\p{Z}]/u.test(character);
  const body = text.replace(/[^ -~]|[\\']/gu, (character) =>
    isPrintable(character) || (character === "'" && mark === '"') ? character : escaped(character),
  );
  return mark + body + mark;
}

/** Stops as soon as the text is too long, rather than after making all of it. */
export function joined<T>(host: Host, items: readonly T[], render: (item: T) => string, separator: string): string {
  host.work(items.length);
  let text = "";
  for (let index = 0; index < items.length; index++) {
    text += index === 0 ? render(items[index]) : separator + render(items[index]);
    checkSize(host, text.length);
  }
  return text;
}

export function joinText(host: Host, values: Tuple, separator: string): string {
  return joined(host, values, (value) => str(host, value), separator);
}

/** The objects whose text is being made. It is empty between steps. */
const inProgress = new Set<PyObject>();

/** The parts of `owner` with commas between, or dots if `owner` is inside itself. */
export function guardingCycles<T>(
  host: Host,
  owner: PyObject,
  parts: readonly T[],
  render: (part: T) => string,
): string {
  if (inProgress.has(owner)) return "...";
  checkRecursion(host, inProgress.size, inProgress.size);
  inProgress.add(owner);
  try {
    return joined(host, parts, render, ", ");
  } finally {
    inProgress.delete(owner);
  }
}

export function isBeingShown(owner: PyObject): boolean {
  return inProgress.has(owner);
}

export function reprItems(host: Host, owner: PyObject, items: Tuple): string {
  return guardingCycles(host, owner, items, (item) => repr(host, item));
}

export function fieldsOf(instance: PyInstance): readonly string[] | undefined {
  return instance.type.mro.map((type) => (type instanceof UserClass ? type.fields : undefined)).find(Boolean);
}

function exceptionArguments(instance: PyInstance): Tuple | undefined {
  const args = instance.attributes.get("args");
  return isTuple(args) && instance.type.inherits(TYPES.BaseException) ? args : undefined;
}

/** A collection whose text has the name of its class shows that of the subclass. */
function reprOfSubclass(host: Host, name: string, wrapped: PyValue): string {
  const [text, base] = [repr(host, wrapped), typeName(wrapped)];
  if (text.startsWith(`${base}(`)) return name + text.slice(base.length);
  return base === "set" ? `${name}(${text})` : text;
}

export function defaultRepr(host: Host, instance: PyInstance): string {
  const { type, wrapped, attributes } = instance;
  const record = (name: string, entries: readonly (readonly [string, PyValue])[]): string =>
    `${name}(${guardingCycles(host, instance, entries, ([field, value]) => `${field}=${repr(host, value)}`)})`;
  const fields = fieldsOf(instance);
  const args = exceptionArguments(instance);
  if (fields)
    return record(
      type.name,
      fields.map((field, index) => [field, (wrapped as Tuple)[index]]),
    );
  if (args) return `${type.name}(${reprItems(host, instance, args)})`;
  if (type.inherits(TYPES.Enum))
    return `<${type.name}.${attributes.get("name")}: ${repr(host, attributes.get("value") ?? null)}>`;
  if (wrapped !== undefined) return reprOfSubclass(host, type.name, wrapped);
  if (type.inherits(TYPES.SimpleNamespace)) {
    const sorted = [...attributes].sort(([a], [b]) => (a < b ? -1 : 1));
    return record(type === TYPES.SimpleNamespace ? "namespace" : type.name, sorted);
  }
  // Python gives the address, which tells a reader of a trace nothing.
  if (host.textUse === "hidden") return record(type.name, [...attributes]);
  return withStandIn(host, `<${type.key} object>`);
}

export function defaultStr(host: Host, instance: PyInstance): string {
  const { type, wrapped } = instance;
  const args = exceptionArguments(instance);
  if (args && (instance.attributes.has(OWN_WORDING) || type.inherits(TYPES.UnicodeError)))
    return withStandIn(host, joinText(host, args, " "));
  if (args?.length === 1) return type.inherits(TYPES.KeyError) ? repr(host, args[0]) : str(host, args[0]);
  if (args) return args.length === 0 ? "" : repr(host, args);
  if (type.inherits(TYPES.Enum)) return `${type.name}.${instance.attributes.get("name")}`;
  return typeof wrapped === "string" ? wrapped : instance.repr(host);
}
