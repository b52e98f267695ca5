import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import type { Implementation } from "../../model/callables.ts";
import { raise } from "../../model/errors.ts";
import type { Library, Members } from "../../model/members.ts";
import type { PyValue, Tuple } from "../../model/object.ts";
import { TYPES } from "../../model/types.ts";
import { truth } from "../../operations/comparison.ts";
import { iterate } from "../../operations/iteration.ts";
import { Reading } from "../../values/reading.ts";
import { checkSize } from "../../values/sequences.ts";
import { absolute, type Entry, workingFolder } from "./file-system.ts";
import { close, open } from "./io.ts";
import { expand, inAnyOrder, matchesGlob } from "./listing.ts";
import { expandUser, HOME, onEntry, rename, stat } from "./os.ts";
import { PyPath, pathValue } from "./path-object.ts";
import { join, partsOf, pathText } from "./paths.ts";

function joined(host: Host, parts: Tuple): PyPath {
  const texts = parts.map((part) => pathText(host, part));
  checkSize(
    host,
    texts.reduce((sum, text) => sum + text.length, 0),
  );
  return new PyPath(texts.reduce(join, ""));
}

function withName(self: PyPath, name: string): PyPath {
  if (self.name === "" || name === "" || name.includes("/")) raise("ValueError", `Invalid name '${name}'`);
  return new PyPath(join(self.parent.text, name));
}

function purePathClass(): Members {
  return {
    "~__fspath__(self)": (_host, self: PyPath) => pathValue(self.text),
    "as_posix(self)": (_host, self: PyPath) => pathValue(self.text),
    "is_absolute(self)": (_host, self: PyPath) => self.text.startsWith("/"),
    "~joinpath(self, *parts)": (host, self: PyPath, parts: Tuple) => joined(host, [self, ...parts]),
    "with_name(self, name)": (_host, self: PyPath, name: PyValue) => withName(self, asString(name)),
    "with_suffix(self, suffix)": (_host, self: PyPath, suffix: PyValue) =>
      /^(\..+)?$/s.test(asString(suffix))
        ? withName(self, self.stem + asString(suffix))
        : raise("ValueError", "Invalid suffix"),
    "relative_to(self, *other)": (host, self: PyPath, other: Tuple) => {
      const [own, start] = [self.parts, joined(host, other).parts];
      if (start.some((part, index) => own[index] !== part)) raise("ValueError", `'${self.text}' is not in that folder`);
      return joined(host, own.slice(start.length));
    },
    "match(self, pattern)": (host, self: PyPath, pattern: PyValue) => {
      const [own, wanted] = [self.parts.reverse(), joined(host, [pattern]).parts.reverse()];
      return wanted.every((part, index) => index < own.length && matchesGlob(host, own[index], part));
    },
  };
}

function pathClass(): Members {
  const paths = (host: Host, sorted: readonly string[]): PyValue =>
    iterate(
      host,
      inAnyOrder(host, sorted).map((path) => new PyPath(path as string)),
    );
  const glob =
    (start: readonly string[]): Implementation =>
    (host, self: PyPath, pattern: PyValue) => {
      const parts = [...start, ...partsOf(asString(pattern))];
      return paths(host, expand(host, self.text, parts.at(-1) === "**" ? [...parts, ""] : parts, true, true));
    };
  const reader =
    (mode: string): Implementation =>
    (host, self: PyPath, encoding) =>
      open(host, self, mode, -1, encoding).read(host, -1, false);
  const writer =
    (mode: string): Implementation =>
    (host, self: PyPath, data: PyValue, encoding) => {
      const file = open(host, self, mode, -1, encoding);
      file.flushing = "exit";
      const length = file.write(host, data);
      close(host, file);
      return length ?? new Reading("int", true);
    };
  const toAbsolute = (host: Host, self: PyPath): PyValue => new PyPath(absolute(host, self.text));
  return {
    "~new(*parts)": joined,
    "cwd()": (host) => new PyPath(workingFolder(host)),
    "home()": () => new PyPath(HOME),
    "absolute(self)": (host, self: PyPath) => new PyPath(join(workingFolder(host), self.text)),
    "resolve(self, strict!)": toAbsolute,
    "expanduser(self)": (_host, self: PyPath) => new PyPath(expandUser(self.text)),
    "exists(self)": onEntry((_host, entry) => entry.exists),
    "is_file(self)": onEntry((_host, entry) => entry.is("file")),
    "is_dir(self)": onEntry((_host, entry) => entry.is("folder")),
    "stat(self)": onEntry(stat),
    "iterdir(self)": onEntry((host, entry) =>
      paths(
        host,
        entry.list().map((name) => join(entry.text, name)),
      ),
    ),
    "glob(self, pattern)": glob([]),
    "rglob(self, pattern)": glob(["**"]),
    "open(self, mode?, buffering?, encoding?, errors?, newline?)": (
      host,
      self: PyPath,
      mode,
      buffering,
      encoding,
      _errors,
      newline,
    ) => open(host, self, mode, buffering, encoding, newline),
    "read_text(self, encoding?, errors?)": reader("r"),
    "read_bytes(self)": reader("rb"),
    "~write_text(self, data, encoding?, errors?)": writer("w"),
    "~write_bytes(self, data)": writer("wb"),
    "touch(self, mode?, exist_ok?)": onEntry((host, entry: Entry, _mode, mayExist = true) => {
      if (!truth(host, mayExist)) entry.requireAbsence();
      if (!entry.isKnownFolder) entry.touch();
    }),
    "mkdir(self, mode?, parents?, exist_ok?)": onEntry((host, entry, _mode, parents = false, mayExist = false) =>
      entry.makeFolder(truth(host, parents), truth(host, mayExist)),
    ),
    "rmdir(self)": onEntry((_host, entry) => entry.removeFolder()),
    "unlink(self, missing_ok?)": onEntry((host, entry, mayLack = false) => {
      if (!truth(host, mayLack) || entry.exists) entry.remove();
    }),
    "rename(self, target)": onEntry(rename),
    "replace(self, target)": onEntry(rename),
  };
}

export function pathlibLibrary(): Library {
  const path = TYPES.PosixPath;
  return {
    pathlib: () => ({ Path: path, PosixPath: path, PurePath: path, PurePosixPath: path }),
    PurePosixPath: purePathClass,
    PosixPath: pathClass,
  };
}
