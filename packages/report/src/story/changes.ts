import type { Change } from "@allways/kernel";
import { clip } from "./words.ts";

/** Up to this length, both values are easier to read than their difference. */
const SHORT = 44;
const LONGEST_VALUE = 240;
const CONTEXT = 24;

/** The elements of a value that is written as a list or a set. */
function elementsOf(text: string): string[] | undefined {
  if (text === "set()") return [];
  if (!/^(\[.*\]|\{.*\})$/s.test(text)) return undefined;
  const inside = text.slice(1, -1);
  const elements: string[] = [];
  let depth = 0;
  let start = 0;
  let quote: string | undefined;
  for (let index = 0; index < inside.length; index++) {
    const character = inside[index];
    if (quote !== undefined) {
      if (character === "\\") index++;
      else if (character === quote) quote = undefined;
    } else if (character === "'" || character === '"') quote = character;
    else if ("([{".includes(character)) depth++;
    else if (")]}".includes(character) && --depth < 0) return undefined;
    else if (character === "," && depth === 0) {
      elements.push(inside.slice(start, index).trim());
      start = index + 1;
    }
  }
  if (depth !== 0 || quote !== undefined) return undefined;
  return inside.trim() === "" ? [] : [...elements, inside.slice(start).trim()];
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

/** "clock: 1 → 2", "peers = {Node#2}" or "queue gains 7". A variable that left its scope is not worth a word. */
export function changeText({ name, before, after }: Change): string | undefined {
  if (after === undefined) return undefined;
  if (before === undefined) return `${name} = ${clip(after, LONGEST_VALUE)}`;
  const membership = before.length + after.length > SHORT ? membershipChange(before, after) : undefined;
  return membership === undefined ? `${name}: ${replacement(before, after)}` : `${name} ${membership}`;
}
