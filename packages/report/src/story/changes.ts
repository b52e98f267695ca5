import type { Change, TraceStep } from "@allways/kernel";
import { clip } from "./words.ts";

/** Up to this length, both values are easier to read than their difference. */
const SHORT = 32;
const LONGEST_VALUE = 240;
const CONTEXT = 24;
const MOST_ENTRIES = 4;

/** Splits at each separator that is outside quotes and brackets. Gives nothing if those don't pair up. */
function splitOutside(text: string, separator: string): string[] | undefined {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  let quote: string | undefined;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (quote !== undefined) {
      if (character === "\\") index++;
      else if (character === quote) quote = undefined;
    } else if (character === "'" || character === '"') quote = character;
    else if ("([{<".includes(character)) depth++;
    else if (")]}".includes(character) || (character === ">" && text[index - 1] !== "-")) {
      if (--depth < 0) return undefined;
    } else if (depth === 0 && text.startsWith(separator, index)) {
      parts.push(text.slice(start, index));
      start = index + separator.length;
    }
  }
  return depth === 0 && quote === undefined ? [...parts, text.slice(start)] : undefined;
}

/** The elements of a value that is written as a list, a set or a map. */
function elementsOf(text: string): string[] | undefined {
  if (text === "set()" || text === "[]" || text === "{}") return [];
  return /^(\[.*\]|\{.*\})$/s.test(text) ? splitOutside(text.slice(1, -1), ", ") : undefined;
}

/** The entries of a value that is written as a map. */
function entriesOf(text: string): Map<string, string> | undefined {
  const entries = new Map<string, string>();
  for (const element of elementsOf(text) ?? []) {
    const pair = [": ", " |-> "].map((arrow) => splitOutside(element, arrow)).find((parts) => parts?.length === 2);
    if (pair === undefined) return undefined;
    entries.set(pair[0], pair[1]);
  }
  return entries.size > 0 ? entries : undefined;
}

/** "flag[1]: false → true", where a map keeps its keys and most of its values. */
function entryChanges(name: string, before: string, after: string): string | undefined {
  const old = entriesOf(before);
  const now = entriesOf(after);
  if (old === undefined || old.size !== now?.size || [...now.keys()].some((key) => !old.has(key))) return undefined;
  const changed = [...now].filter(([key, value]) => old.get(key) !== value);
  if (changed.length === 0 || changed.length > MOST_ENTRIES) return undefined;
  return changed.map(([key, value]) => difference(`${name}[${key}]`, old.get(key) ?? "", value)).join("; ");
}

function without(elements: readonly string[], others: readonly string[]): string[] {
  const excluded = new Set(others);
  return elements.filter((element) => !excluded.has(element));
}

/** "gains x" or "loses y", where that says all there is to say. */
function membershipChange(before: string, after: string): string | undefined {
  const old = elementsOf(before);
  const now = elementsOf(after);
  if (old === undefined || now === undefined) return undefined;
  if (after.startsWith("[")) {
    const appended = now.length > old.length && old.every((element, index) => element === now[index]);
    return appended ? `gains ${clip(now.slice(old.length).join(", "), LONGEST_VALUE)}` : undefined;
  }
  const lost = without(old, now);
  const gained = without(now, old);
  if (lost.length === old.length && old.length > 0) return undefined;
  const parts = [];
  if (lost.length > 0) parts.push(`loses ${clip(lost.join(", "), LONGEST_VALUE)}`);
  if (gained.length > 0) parts.push(`gains ${clip(gained.join(", "), LONGEST_VALUE)}`);
  return parts.length > 0 ? parts.join(" and ") : undefined;
}

/** Long values are cut so that the first place where they differ stays in view. */
function replacement(before: string, after: string): string {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const from = same > LONGEST_VALUE - CONTEXT ? same - CONTEXT : 0;
  const shown = (value: string): string => clip(from > 0 ? `…${value.slice(from)}` : value, LONGEST_VALUE);
  return `${shown(before)} → ${shown(after)}`;
}

function difference(name: string, before: string, after: string): string {
  const entries = entryChanges(name, before, after);
  if (entries !== undefined) return entries;
  const membership = before.length + after.length > SHORT ? membershipChange(before, after) : undefined;
  return membership === undefined ? `${name}: ${replacement(before, after)}` : `${name} ${membership}`;
}

/**
 * "clock: 1 → 2", "peers = {Node#2}" or "queue gains 7". Gives nothing for a variable that left its scope, or for
 * a new one that holds the channel which is named after it.
 */
export function changeText({ name, before, after }: Change): string | undefined {
  if (after === undefined || (before === undefined && after === name)) return undefined;
  return before === undefined ? `${name} = ${clip(after, LONGEST_VALUE)}` : difference(name, before, after);
}

/** What a step changes in those that take it, which leaves out the first values of processes that it makes. */
export function moversChanges({ changes, process, partner }: TraceStep): string[] {
  return changes
    .filter((change) => change.process === process || change.process === partner?.process)
    .flatMap((change) => changeText(change) ?? []);
}
