// The functions of `os`, `os.path` and `shutil` that concern files.
import { refused } from "../../builtins/functions.ts";
import { procedure } from "../../builtins/lists.ts";
import type { Host } from "../../host.ts";
import type { Implementation } from "../../model/callables.ts";
import { unless } from "../../model/errors.ts";
import type { Members } from "../../model/members.ts";
import type { PyValue, Tuple } from "../../model/object.ts";
import { TYPES } from "../../model/types.ts";
import { truth } from "../../operations/comparison.ts";
import { toArray } from "../../operations/iteration.ts";
import { PyList } from "../../values/list.ts";
import { asInteger } from "../../values/numbers.ts";
import { Reading } from "../../values/reading.ts";
import { checkSize } from "../../values/sequences.ts";
import { inert } from "../logging.ts";
import { record } from "../record.ts";
import { absolute, Entry, workingFolder } from "./file-system.ts";
import { inAnyOrder, Walk } from "./listing.ts";
import { pathValue } from "./path-object.ts";
import { join, normalize, pathText, relative, split, splitExtension } from "./paths.ts";

/** A user's home, which lies outside every grant. */
export const HOME = "/<home>";

export function expandUser(path: string): string {
  return path.replace(/^~(?=\/|$)/, HOME);
}

/** A function of one path, which may be followed by other arguments. */
export function onEntry(
  action: (host: Host, entry: Entry, ...args: (PyValue | undefined)[]) => unknown,
): Implementation {
  return (host, path = ".", ...args) => (action(host, new Entry(host, path), ...args) as PyValue | undefined) ?? null;
}

function sizeOf(_host: Host, entry: Entry): PyValue {
  if (entry.is("folder")) return new Reading("int", true);
  entry.require("file");
  const [[bytes, vague, pickles]] = entry.read();
  return vague === false && pickles.length === 0 ? bytes.length : new Reading("int", true);
}

export function stat(host: Host, entry: Entry): PyValue {
  const time = new Reading("float", true);
  return record("stat_result", { st_size: sizeOf(host, entry), st_atime: time, st_mtime: time, st_ctime: time });
}

export function rename(host: Host, entry: Entry, target: PyValue = null): void {
  entry.renameTo(new Entry(host, target));
}

export function pathModule(): Members {
  const onText =
    (compute: (path: string, host: Host) => string): Implementation =>
    (host, path: PyValue) =>
      pathValue(compute(pathText(host, path), host));
  const toAbsolute = onText((path, host) => absolute(host, path));
  const timeOf = onEntry((_host, entry) =>
    entry.exists ? new Reading("float", true) : entry.fail("FileNotFoundError"),
  );
  return {
    ...refused("os.path.", "commonpath expandvars islink ismount samefile"),
    sep: "/",
    pardir: "..",
    curdir: ".",
    "~join(first, *rest)": (host, first: PyValue, rest: Tuple) => {
      const parts = [first, ...rest].map((part) => pathText(host, part));
      checkSize(
        host,
        parts.reduce((sum, part) => sum + part.length, 0),
      );
      return pathValue(parts.reduce(join));
    },
    "~split(path)": (host, path: PyValue) => split(pathText(host, path)).map(pathValue),
    "~splitext(path)": (host, path: PyValue) => splitExtension(pathText(host, path)).map(pathValue),
    "~dirname(path)": onText((path) => split(path)[0]),
    "~basename(path)": onText((path) => split(path)[1]),
    "~normpath(path)": onText(normalize),
    "~normcase(path)": onText((path) => path),
    "~expanduser(path)": onText(expandUser),
    "~abspath(path)": toAbsolute,
    "~realpath(path)": toAbsolute,
    "isabs(path)": (host, path: PyValue) => pathText(host, path).startsWith("/"),
    "relpath(path, start?)": (host, path: PyValue, start = ".") =>
      relative(absolute(host, pathText(host, start ?? ".")), absolute(host, pathText(host, path))),
    "commonprefix(list)": (host, list: PyValue) => {
      const [first = "", ...others] = toArray(host, list).map((path) => pathText(host, path));
      host.work(first.length * others.length);
      let length = 0;
      while (length < first.length && others.every((other) => other[length] === first[length])) length++;
      return first.slice(0, length);
    },
    "~exists(path)": onEntry((_host, entry) => entry.exists),
    "~lexists(path)": onEntry((_host, entry) => entry.exists),
    "~isfile(path)": onEntry((_host, entry) => entry.is("file")),
    "~isdir(path)": onEntry((_host, entry) => entry.is("folder")),
    "~getsize(path)": onEntry(sizeOf),
    "~getmtime(path)": timeOf,
    "~getctime(path)": timeOf,
  };
}

/** The model has no permissions: whatever exists may be read and written. */
export function fileFunctions(): Members {
  const remove = onEntry((_host, entry) => entry.remove());
  return {
    ...refused("os.", "chdir close fdopen link open read scandir symlink write"),
    ...inert("fsync fdatasync sync"),
    ...{ F_OK: 0, X_OK: 1, W_OK: 2, R_OK: 4, SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2, devnull: "/dev/null" },
    error: TYPES.OSError,
    "getcwd()": workingFolder,
    "~fspath(path)": (host, path: PyValue) => pathValue(pathText(host, path)),
    "~access(path, mode)": onEntry((host, entry, mode = 0) =>
      asInteger(host, mode) & 1 && entry.is("file")
        ? host.unsupported("asking whether a file can be run")
        : entry.exists,
    ),
    "~listdir(path?)": onEntry((host, entry) => new PyList(inAnyOrder(host, entry.list()))),
    "~walk(top, topdown!, onerror!, followlinks!)": (host, top: PyValue) => new Walk([pathText(host, top)]),
    "~stat(path)": onEntry(stat),
    "~mkdir(path, mode?)": onEntry((_host, entry) => entry.makeFolder(false, false)),
    "~makedirs(name, mode?, exist_ok?)": onEntry((host, entry, _mode, mayExist = false) =>
      entry.makeFolder(true, truth(host, mayExist)),
    ),
    "~rmdir(path)": onEntry((_host, entry) => entry.removeFolder()),
    "~remove(path)": remove,
    "~unlink(path)": remove,
    "~rename(src, dst)": onEntry(rename),
    "~replace(src, dst)": onEntry(rename),
  };
}

function removeTree(folder: Entry): true {
  for (const entry of folder.list().map((name) => folder.child(name))) {
    if (entry.is("folder")) removeTree(entry);
    else entry.remove();
  }
  folder.removeFolder();
  return true;
}

export function shutilModule(): Members {
  const transfer = (method: "copyTo" | "renameTo", entersFolder: boolean): Implementation =>
    onEntry((host, source, given = null) => {
      const named = new Entry(host, given);
      const target = entersFolder && named.isKnownFolder ? named.child(split(source.path)[1]) : named;
      source[method](target);
      return pathValue(target.text);
    });
  return {
    "~copyfile(src, dst)": transfer("copyTo", false),
    "~copy(src, dst)": transfer("copyTo", true),
    "~copy2(src, dst)": transfer("copyTo", true),
    "~move(src, dst)": transfer("renameTo", true),
    "~rmtree(path, ignore_errors?, onerror!)": procedure((host, path: PyValue, ignoresErrors = false) => {
      const remove = (): true => removeTree(new Entry(host, path));
      return truth(host, ignoresErrors) ? unless("OSError", remove) : remove();
    }),
  };
}
