import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { getAttribute } from "../operations/attributes.ts";
import { getItem } from "../operations/items.ts";
import { checkSize } from "../values/sequences.ts";
import { format } from "./format.ts";
import { ascii, repr, str } from "./repr.ts";

/** A doubled brace, a field with its name, conversion and specification, or a stray brace. */
const PIECE = /\{\{|\}\}|\{((?:[^{}!:[]|\[[^\]]*\])*)(?:!([^{}:]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/g;
const ACCESSOR = /\.([^.[]*)|\[([^\]]*)\]/g;

/** `template.format(*args, **mapping)`. */
export function fillTemplate(host: Host, template: string, args: Tuple | undefined, mapping: PyValue): string {
  let automatic = 0;
  let isManual = false;
  let size = 0;

  function argument(name: string): PyValue {
    if (!/^\d*$/.test(name)) return getItem(host, mapping, name);
    if (!args) raise("ValueError", "Format string contains positional fields");
    if (Number(name) >= 2 ** 63) raise("ValueError", "Too many decimal digits in format string");
    const index = name === "" ? automatic++ : Number(name);
    isManual ||= name !== "";
    if (isManual && automatic > 0)
      raise("ValueError", "cannot switch between automatic field numbering and manual field specification");
    return index < args.length
      ? args[index]
      : raise("IndexError", `Replacement index ${index} out of range for positional args tuple`);
  }

  function field(path: string, conversion: string | undefined, spec: string): string {
    const name = path.replace(/[.[].*/s, "");
    let value = argument(name);
    if (path.slice(name.length).replace(ACCESSOR, "") !== "")
      raise("ValueError", "Only '.' or '[' may follow ']' in format field specifier");
    for (const [, attribute, key] of path.slice(name.length).matchAll(ACCESSOR)) {
      if ((attribute ?? key) === "") raise("ValueError", "Empty attribute in format string");
      value =
        key === undefined
          ? getAttribute(host, value, attribute)
          : getItem(host, value, /^\d+$/.test(key) ? Number(key) : key);
    }
    if (conversion !== undefined) {
      if (!"sra".includes(conversion)) raise("ValueError", `Unknown conversion specifier ${conversion}`);
      value = (conversion === "s" ? str : conversion === "r" ? repr : ascii)(host, value);
    }
    const text = format(host, value, fill(spec));
    size += text.length;
    checkSize(host, size);
    return text;
  }

  function fill(text: string): string {
    host.work(text.length);
    return text.replace(PIECE, (piece, path: string | undefined, conversion: string | undefined, spec = "") => {
      if (path !== undefined) return field(path, conversion, spec);
      return piece.length === 2 ? piece[0] : raise("ValueError", `Single '${piece}' encountered in format string`);
    });
  }

  return fill(template);
}
