// Listing folders: `os.listdir`, `os.walk`, `glob` and `fnmatch`.

import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import { environmentOf } from "../../model/environment.ts";
import type { Library } from "../../model/members.ts";
import { PyIterator, type PyValue } from "../../model/object.ts";
import { type PyClass, TYPES } from "../../model/types.ts";
import { truth } from "../../operations/comparison.ts";
import { iterate, toArray } from "../../operations/iteration.ts";
import { PyList } from "../../values/list.ts";
import { setOf } from "../../values/set.ts";
import { Pattern } from "../re/pattern.ts";
import { Flag } from "../re/syntax.ts";
import { Entry } from "./file-system.ts";
import { join, pathText } from "./paths.ts";

/** Every order of this many names is tried. */
const MOST_PERMUTED = 5;
const ORDER_BLIND = ["sorted", "len", "set", "frozenset", "in"];

/** A system lists a folder in no particular order, just as Python walks a set. */
export function inAnyOrder(host: Host, sorted: readonly string[]): PyValue[] {
  if (host.setOrder === "sorted" || ORDER_BLIND.includes(environmentOf(host).consumer() ?? "")) return [...sorted];
  if (sorted.length <= MOST_PERMUTED) return toArray(host, setOf(host, sorted));
  host.approximates(
    `a listing of over ${MOST_PERMUTED} files was tried in sorted order only, as --set-order sorted allows`,
    false,
  );
  return [...sorted];
}

export function matchesGlob(host: Host, name: string, glob: string): boolean {
  host.work((glob.length ** 2) >> 6);
  const source = glob.replace(/\[(!?)(\][^\]]*|[^\]]+)\]|\W/gu, (token, negation?: string, members?: string) => {
    if (members !== undefined) return `[${negation && "^"}${members.replace(/[\\^[\]]/g, "\\$&")}]`;
    return token === "*" ? ".*" : token === "?" ? "." : `\\${token}`;
  });
  return new Pattern(source, Flag.DOTALL, false).matches(host, "fullmatch", name).next().value !== undefined;
}

/** The paths under `start` that match the parts of a pattern, sorted. */
export function expand(
  host: Host,
  start: string,
  parts: readonly string[],
  isRecursive: boolean,
  showsHidden: boolean,
): string[] {
  const folder = new Entry(host, start || ".");
  const [part, ...rest] = parts;
  if (part === undefined) return folder.exists ? [start] : [];
  const below = (path: string, left: readonly string[]): string[] => expand(host, path, left, isRecursive, showsHidden);
  if (!/[*?[]/.test(part)) return below(join(start, part), rest);
  if (!folder.is("folder")) return [];
  const names = folder.list().filter((name) => showsHidden || part.startsWith(".") || !name.startsWith("."));
  if (part !== "**" || !isRecursive)
    return names.filter((name) => matchesGlob(host, name, part)).flatMap((name) => below(join(start, name), rest));
  const deeper = (name: string): string[] => {
    if (!folder.child(name).is("folder")) return rest.length === 0 ? [join(start, name)] : [];
    return below(join(start, name), parts);
  };
  return [...below(start, rest), ...names.flatMap(deeper)].filter((path) => path !== "");
}

function glob(host: Host, pattern: PyValue, recursive: PyValue = false): PyValue[] {
  const text = pathText(host, pattern);
  const start = text.startsWith("/") ? "/" : "";
  return text === ""
    ? []
    : inAnyOrder(host, expand(host, start, text.slice(start.length).split("/"), truth(host, recursive), false));
}

/** What `os.walk` gives. It goes into the folders that are left in the list that it gave last. */
export class Walk extends PyIterator {
  last: readonly [string, PyList] | null = null;

  /** `pending` has the next folder last. */
  constructor(public pending: readonly string[]) {
    super();
  }

  get type(): PyClass {
    return TYPES.generator;
  }

  next(host: Host): PyValue | undefined {
    host.changes?.(this);
    const [above, below] = this.last ?? ["", new PyList()];
    const pending = [...this.pending, ...below.items.map((name) => join(above, asString(name))).reverse()];
    const path = pending.pop();
    [this.pending, this.last] = [pending, null];
    if (path === undefined) return undefined;
    const top = new Entry(host, path);
    if (!top.is("folder")) return this.next(host);
    const names = inAnyOrder(host, top.list()) as string[];
    const folders = names.filter((name) => top.child(name).is("folder"));
    this.last = [path, new PyList(folders)];
    return [...this.last, new PyList(names.filter((name) => !folders.includes(name)))];
  }
}

export function listingLibrary(): Library {
  const fnmatch = (host: Host, name: PyValue, pattern: PyValue): boolean =>
    matchesGlob(host, pathText(host, name), asString(pattern));
  return {
    glob: () => ({
      "glob(pathname, *, recursive?)": (host, pattern: PyValue, recursive) =>
        new PyList(glob(host, pattern, recursive)),
      "iglob(pathname, *, recursive?)": (host, pattern: PyValue, recursive) =>
        iterate(host, glob(host, pattern, recursive)),
      "escape(pathname)": (host, path: PyValue) => pathText(host, path).replace(/[*?[]/g, "[$&]"),
    }),
    fnmatch: () => ({
      "fnmatch(name, pat)": fnmatch,
      "fnmatchcase(name, pat)": fnmatch,
      "filter(names, pat)": (host, names: PyValue, pattern: PyValue) =>
        new PyList(toArray(host, names).filter((name) => fnmatch(host, name, pattern))),
    }),
  };
}
