// The methods of `str` that replace single characters.
import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import type { PyValue } from "../model/object.ts";
import { getItem } from "../operations/items.ts";
import { characterOf } from "../text/format.ts";
import { joined } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { asInt, asInteger } from "../values/numbers.ts";
import { reserve } from "../values/sequences.ts";
import { asString } from "./strings.ts";

const codesOf = (text: PyValue): number[] => Array.from(asString(text), (letter) => letter.codePointAt(0) as number);

export function makeTranslation(host: Host, from: PyValue, to?: PyValue, dropped: PyValue = ""): PyDict {
  const table = new PyDict();
  if (to === undefined) {
    if (!(from instanceof PyDict)) raise("TypeError", "if you give only one argument to maketrans it must be a dict");
    for (const [key, value] of from.entries()) {
      const codes = typeof key === "string" ? codesOf(key) : [asInt(host, key)];
      if (codes.length !== 1) raise("ValueError", "string keys in translate table must be of length 1");
      table.set(host, codes[0], value);
    }
    return table;
  }
  const [old, fresh] = [codesOf(from), codesOf(to)];
  if (old.length !== fresh.length) raise("ValueError", "the first two maketrans arguments must have equal length");
  for (const [index, code] of old.entries()) table.set(host, code, fresh[index]);
  for (const code of codesOf(dropped)) table.set(host, code, null);
  return table;
}

export function translate(host: Host, self: string, table: PyValue): string {
  const replacement = (code: number): string => {
    const found = unless("LookupError", () => getItem(host, table, code));
    if (found === null || typeof found === "string") return found ?? "";
    return characterOf(asInt(host, found ?? code));
  };
  return joined(host, codesOf(self), replacement, "");
}

export function expandTabs(host: Host, self: string, tabsize: PyValue = 8): string {
  const size = asInteger(host, tabsize);
  reserve(host, self.length + Math.max(0, size) * (self.split("\t").length - 1));
  let column = 0;
  const expanded = (letter: string): string => {
    const text = letter !== "\t" ? letter : size > 0 ? " ".repeat(size - (column % size)) : "";
    column = letter === "\n" || letter === "\r" ? 0 : column + (letter === "\t" ? text.length : 1);
    return text;
  };
  return joined(host, Array.from(self), expanded, "");
}
