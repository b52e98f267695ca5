// Paths as text, with POSIX's rules.
import { decode } from "../../builtins/bytes.ts";
import type { Host } from "../../host.ts";
import { raise } from "../../model/errors.ts";
import { PyInstance, unwrap } from "../../model/instance.ts";
import type { PyValue } from "../../model/object.ts";
import { typeName } from "../../model/types.ts";
import { PyBytes } from "../../values/bytes.ts";
import { TimedText } from "../../values/stand-ins.ts";
import { PyPath } from "./path-object.ts";

/** A string or a path object as text. A clock reading in it stays as its stand-in. */
export function pathText(host: Host, given: PyValue): string {
  const value = (given instanceof PyInstance ? given.special(host, "__fspath__") : undefined) ?? unwrap(given);
  if (value instanceof PyPath || value instanceof TimedText) return value.text;
  if (value instanceof PyBytes) return decode(host, value);
  if (typeof value === "number") host.unsupported("a file descriptor");
  if (typeof value === "string") return value;
  return raise("TypeError", `expected str, bytes or os.PathLike object, not ${typeName(value)}`);
}

export function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

export function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of partsOf(path)) {
    if (part === ".." && (parts.length > 0 ? parts.at(-1) !== ".." : path.startsWith("/"))) parts.pop();
    else parts.push(part);
  }
  return (path.startsWith("/") ? "/" : "") + parts.join("/") || ".";
}

export function join(path: string, part: string): string {
  return part.startsWith("/") ? part : path === "" || path.endsWith("/") ? path + part : `${path}/${part}`;
}

/** The folder and the last name. */
export function split(path: string): [string, string] {
  const cut = path.lastIndexOf("/") + 1;
  let end = cut;
  while (path[end - 1] === "/") end--;
  return [path.slice(0, end || cut), path.slice(cut)];
}

export function splitExtension(path: string): [string, string] {
  const cut = split(path)[1].replace(/^\.+/, "").includes(".") ? path.lastIndexOf(".") : path.length;
  return [path.slice(0, cut), path.slice(cut)];
}

/** Both paths are absolute and normal. */
export function relative(from: string, to: string): string {
  const [start, end] = [partsOf(from), partsOf(to)];
  let common = 0;
  while (common < start.length && start[common] === end[common]) common++;
  return [...start.slice(common).fill(".."), ...end.slice(common)].join("/") || ".";
}
