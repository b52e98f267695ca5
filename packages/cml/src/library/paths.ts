import type { Value } from "@allways/kernel";
import { optionOf, raise } from "../machine/constructors.ts";
import { fieldOf, listOf, recordOf } from "../machine/values.ts";
import { bool, list, type Members, on, on2, option, type Reader, string, tags } from "./members.ts";

// The Basis's OS.Path, for Unix: there are no volumes, and an arc is anything between slashes.

function field<T>(label: string, read: Reader<T>): Reader<T> {
  return (record) => read(fieldOf(record, label));
}

const isAbsolute = (path: string): boolean => path.startsWith("/");

function arcsOf(path: string): string[] {
  return path === "" ? [] : path.slice(Number(isAbsolute(path))).split("/");
}

function validArc(arc: string): string {
  return arc.includes("/") ? raise("InvalidArc") : arc;
}

export function canonical(path: string): string {
  const kept: string[] = [];
  for (const arc of arcsOf(path)) {
    if (arc === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (arc !== "" && arc !== "." && !(arc === ".." && isAbsolute(path))) kept.push(arc);
  }
  return isAbsolute(path) ? `/${kept.join("/")}` : kept.join("/") || ".";
}

export function splitDirFile(path: string): { dir: string; file: string } {
  const slash = path.lastIndexOf("/");
  return { dir: slash === 0 ? "/" : path.slice(0, Math.max(0, slash)), file: path.slice(slash + 1) };
}

function splitBaseExt(path: string): { base: string; ext?: string } {
  const dot = path.lastIndexOf(".");
  const hasExtension = dot > path.lastIndexOf("/") + 1 && dot < path.length - 1;
  return hasExtension ? { base: path.slice(0, dot), ext: path.slice(dot + 1) } : { base: path };
}

function concat(first: string, second: string): string {
  if (isAbsolute(second)) raise("Path");
  return first === "" || first.endsWith("/") ? first + second : `${first}/${second}`;
}

function parentOf(path: string): string {
  const { dir, file } = splitDirFile(path);
  if (path === "/") return path;
  if (file === "" || file === "..") return concat(path, "..");
  return file === "." ? `${path}.` : dir || ".";
}

function relative(path: string, base: string): string {
  const [from, to] = [canonical(base) === "/" ? [] : arcsOf(canonical(base)), path === "/" ? [] : arcsOf(path)];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  const arcs = [...from.slice(shared).map(() => ".."), ...to.slice(shared)];
  return (arcs[0] === "" ? [".", ...arcs] : arcs).join("/") || ".";
}

export function paths(): Members {
  const base: Reader<string> = (record) => {
    const path = field("relativeTo", string)(record);
    return isAbsolute(path) ? path : raise("Path");
  };
  return {
    ...tags("Path InvalidArc"),
    parentArc: { constant: ".." },
    currentArc: { constant: "." },
    fromString: on(string, (path) => recordOf({ isAbs: isAbsolute(path), vol: "", arcs: listOf(arcsOf(path)) })),
    toString: (record: Value) => {
      const [isAbs, arcs] = [field("isAbs", bool)(record), field("arcs", list)(record).map(string)];
      if (fieldOf(record, "vol") !== "" || (!isAbs && arcs[0] === "")) raise("Path");
      return (isAbs ? "/" : "") + arcs.map(validArc).join("/");
    },
    validVolume: on(field("vol", string), (volume) => volume === ""),
    getVolume: () => "",
    getParent: on(string, parentOf),
    splitDirFile: on(string, (path) => recordOf(splitDirFile(path))),
    joinDirFile: (record) => concat(field("dir", string)(record), validArc(field("file", string)(record))),
    dir: on(string, (path) => splitDirFile(path).dir),
    file: on(string, (path) => splitDirFile(path).file),
    splitBaseExt: on(string, (path) =>
      recordOf({ base: splitBaseExt(path).base, ext: optionOf(splitBaseExt(path).ext) }),
    ),
    joinBaseExt: (record) => {
      const extension = string(field("ext", option)(record) ?? "");
      return field("base", string)(record) + (extension && `.${extension}`);
    },
    base: on(string, (path) => splitBaseExt(path).base),
    ext: on(string, (path) => optionOf(splitBaseExt(path).ext)),
    mkCanonical: on(string, canonical),
    isCanonical: on(string, (path) => path === canonical(path)),
    mkAbsolute: (record) => {
      const [from, path] = [base(record), field("path", string)(record)];
      return isAbsolute(path) ? path : canonical(concat(from, path));
    },
    mkRelative: (record) => {
      const [from, path] = [base(record), field("path", string)(record)];
      return isAbsolute(path) ? relative(path, from) : path;
    },
    isAbsolute: on(string, isAbsolute),
    isRelative: on(string, (path) => !isAbsolute(path)),
    isRoot: on(string, (path) => path === "/"),
    concat: on2(string, string, concat),
    fromUnixPath: string,
    toUnixPath: string,
  };
}
