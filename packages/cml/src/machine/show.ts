import { Name, type Namer, type Structure, type Value } from "@allways/kernel";
import { SIMPLE_ESCAPES } from "../syntax/scanner.ts";
import { Event } from "./events.ts";
import {
  Char,
  Cons,
  Constructor,
  Data,
  itemsOf,
  Real,
  SmlArray,
  SmlRecord,
  Time,
  UNKNOWN_TEXT,
  Unknown,
  Vector,
  Word,
} from "./values.ts";

const DEEPEST = 8;
const MOST_ITEMS = 40;
const REAL_DIGITS = 12;
const KIND_WORDS = { process: "thread", channel: "channel", cell: "cell", watched: "ref" };

export function withTilde(number: string | number | bigint): string {
  return String(number).replaceAll("-", "~");
}

export function realText(value: number, digits: number = REAL_DIGITS): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "~inf";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size !== 0 && (size >= 10 ** digits || size < 1e-4))
    return withTilde(rounded.toExponential().replace(/e\+?/, "E"));
  if (Object.is(value, -0)) return "~0.0";
  return withTilde(Number.isInteger(rounded) ? rounded.toFixed(1) : rounded);
}

/** A tie is rounded to the even digit. */
export function timeText({ nanoseconds }: Time, digits = 3): string {
  const scaled = (nanoseconds < 0n ? -nanoseconds : nanoseconds) * 10n ** BigInt(digits);
  const half = scaled % 2_000_000_000n === 500_000_000n ? 0n : 500_000_000n;
  const units = String((scaled + half) / 1_000_000_000n).padStart(digits + 1, "0");
  return (nanoseconds < 0n ? "~" : "") + (digits > 0 ? `${units.slice(0, -digits)}.${units.slice(-digits)}` : units);
}

/** As it would be written between quotes. */
export function escaped(text: string): string {
  return text.replace(/[^ !#-[\]-~\ufffc]/g, (character) => {
    const code = character.charCodeAt(0);
    for (const [letter, meaning] of SIMPLE_ESCAPES) if (meaning === character) return `\\${letter}`;
    if (code < 32) return `\\^${String.fromCharCode(code + 64)}`;
    return code < 256 ? `\\${code}` : `\\u${code.toString(16).toUpperCase().padStart(4, "0")}`;
  });
}

function showAtom(value: Value, namer: Namer | undefined): string {
  if (typeof value === "number" || typeof value === "bigint") return withTilde(value);
  if (typeof value === "string") return `"${escaped(value).replaceAll(UNKNOWN_TEXT, "?")}"`;
  if (typeof value === "boolean") return String(value);
  if (value === undefined) return "empty";
  if (value instanceof Constructor) return value.name;
  if (value instanceof Name) return namer?.nameOf(value) ?? `<${KIND_WORDS[value.kind]}>`;
  if (value instanceof SmlArray) return showAtom(value.cell, namer);
  if (value instanceof Real) return realText(value.value);
  if (value instanceof Char) return `#"${escaped(String.fromCharCode(value.code))}"`;
  if (value instanceof Word) return `0wx${value.value.toString(16).toUpperCase()}`;
  if (value instanceof Time) return `${timeText(value)} s`;
  if (value instanceof Unknown && value.source === "quiescence") return "OS.Process.failure";
  if (value instanceof Unknown) return value.source === "clock" ? "<clock>" : "<random>";
  return value instanceof Event ? "<event>" : "fn";
}

/** A value in SML's notation, cut short if it is large. */
export function show(value: Value, namer?: Namer, depth = 0): string {
  if (depth > DEEPEST) return "…";
  const inner = (item: Value): string => show(item, namer, depth + 1);
  const items = (all: readonly Value[]): string => {
    const more = all.length > MOST_ITEMS ? [`… ${all.length - MOST_ITEMS} more`] : [];
    return [...all.slice(0, MOST_ITEMS).map(inner), ...more].join(", ");
  };
  if (Array.isArray(value)) return `(${items(value)})`;
  if (value === null || value instanceof Cons) return `[${items(itemsOf(value))}]`;
  if (value instanceof Vector) return `#[${items(value.items)}]`;
  if (value instanceof SmlRecord) {
    return `{${value.labels.map((label, index) => `${label} = ${inner(value.values[index])}`).join(", ")}}`;
  }
  if (!(value instanceof Data)) return showAtom(value, namer);
  const argument = value.tag.isLocal ? (value.argument as Value[])[1] : value.argument;
  if (value.tag.isLocal && Array.isArray(argument) && argument.length === 0) return value.tag.name;
  return `${value.tag.name} ${argument instanceof Data ? `(${inner(argument)})` : inner(argument)}`;
}

export function structureOf(value: Value, namer: Namer, depth = 0): Structure {
  const inner = (item: Value): Structure => structureOf(item, namer, depth + 1);
  if (typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint") return { int: String(value) };
  if (depth > DEEPEST) return { opaque: "…" };
  if (Array.isArray(value)) return { tuple: value.map(inner) };
  if (value === null || value instanceof Cons) return { list: itemsOf(value).map(inner) };
  if (value instanceof Vector) return { list: value.items.map(inner) };
  if (value instanceof SmlRecord) return { record: value.labels.map((label, at) => [label, inner(value.values[at])]) };
  if (value instanceof Data)
    return {
      record: [
        ["tag", value.tag.name],
        ["value", inner(value.argument)],
      ],
    };
  return { opaque: show(value, namer) };
}
