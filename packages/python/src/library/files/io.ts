import { refused } from "../../builtins/functions.ts";
import { procedure } from "../../builtins/lists.ts";
import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import { environmentOf } from "../../model/environment.ts";
import { raise } from "../../model/errors.ts";
import { builtin, type Library, type Members } from "../../model/members.ts";
import type { PyValue } from "../../model/object.ts";
import { TYPES } from "../../model/types.ts";
import { toArray } from "../../operations/iteration.ts";
import { PyList } from "../../values/list.ts";
import { asInteger } from "../../values/numbers.ts";
import { Reading } from "../../values/reading.ts";
import { Entry, NO_DATA } from "./file-system.ts";
import { MemoryStream } from "./memory-stream.ts";
import { AT_END, type Flushing, OpenFile } from "./open-file.ts";
import type { Stream } from "./streams.ts";

/** The calls that write to a file and keep no reference to it. */
const WRITERS = [".write", ".writelines", ".dump", "print"];

function newlineOf(value: PyValue): string | null {
  const newline = value === null ? null : asString(value);
  return [null, "", "\n", "\r", "\r\n"].includes(newline) ? newline : raise("ValueError", "illegal newline value");
}

export function open(
  host: Host,
  path: PyValue,
  givenMode: PyValue = "r",
  buffering: PyValue = -1,
  encoding: PyValue = null,
  newline: PyValue = null,
): OpenFile {
  const mode = asString(givenMode);
  const letters = [...mode.replace("U", mode.includes("r") ? "" : "r")].sort().join("");
  if (!/^\+?(a[bt]?|b?[rwx]|rt|t[wx])$/.test(letters)) raise("ValueError", `invalid mode: '${mode}'`);
  if (mode.includes("b") && (encoding ?? newline) !== null)
    raise("ValueError", "binary mode doesn't take an encoding or newline argument");
  const size = asInteger(host, buffering);
  if (size === 0 && !mode.includes("b")) raise("ValueError", "can't have unbuffered text I/O");
  const entry = new Entry(host, path);
  const { store, contentFact } = entry;
  const isDropped = WRITERS.includes(environmentOf(host).consumer() ?? "");
  const flushing: Flushing = size === 0 || isDropped ? "write" : size === 1 ? "line" : "collection";
  const shownMode = mode.replace("U", mode.includes("r") ? "" : "r");
  const file = new OpenFile(entry.text, shownMode, asString(encoding ?? "utf-8"), newlineOf(newline), flushing);
  if (letters.includes("r")) entry.require("file");
  else if (letters.includes("x")) entry.requireAbsence();
  if (!letters.includes("r")) entry.touch();
  if (letters.includes("w")) entry.rewrite(() => NO_DATA);
  // A file that is opened to be read is read only when the program asks, and one to be written may never be.
  const content = store.peek(contentFact);
  if (content) file.opened = file.isReadable ? content : [NO_DATA, content[1], 0, -1];
  if (letters.includes("a")) file.position = content ? content[0][0].length : AT_END;
  return file;
}

export function close(host: Host, self: Stream): void {
  if (self.isClosed) return;
  self.flush(host);
  host.changes?.(self);
  self.isClosed = true;
  if (self instanceof OpenFile) [self.position, self.buffered, self.opened] = [0, NO_DATA, null];
}

function seek(host: Host, self: Stream, given: PyValue, whence: PyValue = 0): PyValue {
  self.checkOpen();
  const offset = asInteger(host, given);
  if (whence !== 0 && offset !== 0 && !self.isBinary) raise("UnsupportedOperation", "can't do nonzero relative seeks");
  if (whence === 2) self.seek(host, undefined);
  const position = offset + (whence === 0 ? 0 : self.tell(host));
  if (position < 0) raise("ValueError", `negative seek position ${position}`);
  self.seek(host, position);
  return position;
}

function streamClass(): Members {
  const checked = (self: Stream): Stream => {
    self.checkOpen();
    return self;
  };
  const sizeOf = (host: Host, size: PyValue = null): number => (size === null ? -1 : asInteger(host, size));
  return {
    "__enter__(self)": (host, self: Stream) => {
      host.changes?.(self);
      if (self instanceof OpenFile && self.flushing === "collection") self.flushing = "exit";
      return checked(self);
    },
    "~__exit__(self, *exception)": procedure(close),
    "__next__(self)": (host, self: Stream) => self.next(host) ?? raise("StopIteration"),
    "close(self)": procedure(close),
    "flush(self)": procedure((host, self: Stream) => checked(self).flush(host)),
    "isatty(self)": () => false,
    "seekable(self)": () => true,
    "readable(self)": (_host, self: Stream) => !(self instanceof OpenFile) || self.isReadable,
    "writable(self)": (_host, self: Stream) => !(self instanceof OpenFile) || self.isWritable,
    // Its only use here is as the argument of `os.fsync`.
    "fileno(self)": () => new Reading("int", true),
    "read(self, size?)": (host, self: Stream, size) => self.read(host, sizeOf(host, size), false),
    "readline(self, size?)": (host, self: Stream, size) => self.read(host, sizeOf(host, size), true),
    "readlines(self, hint!)": (host, self: Stream) => new PyList(toArray(host, self)),
    "~write(self, text)": (host, self: Stream, text: PyValue) => self.write(host, text) ?? new Reading("int", true),
    "writelines(self, lines)": procedure((host, self: Stream, lines: PyValue) => {
      for (const line of toArray(host, lines)) self.write(host, line);
    }),
    "seek(self, offset, whence?)": seek,
    "tell(self)": (host, self: Stream) => checked(self).tell(host),
    "truncate(self, size?)": (host, self: Stream, given = null) => {
      const size = given === null ? checked(self).tell(host) : asInteger(host, given);
      checked(self).truncate(host, size < 0 ? raise("ValueError", "negative size value") : size);
      return size;
    },
  };
}

function inMemory(host: Host, isBinary: boolean, initial: PyValue = null, newline: PyValue = "\n"): PyValue {
  const stream = new MemoryStream(isBinary, newlineOf(newline));
  if (initial !== null) stream.write(host, initial);
  stream.seek(host, 0);
  return stream;
}

export function ioLibrary(): Library {
  const getValue = { "getvalue(self)": (host: Host, self: MemoryStream) => self.value(host) };
  return {
    io: () => ({
      ...refused("io.", "BufferedReader BufferedWriter FileIO RawIOBase TextIOBase"),
      open: builtin("open") as PyValue,
      IOBase: TYPES.IOBase,
      TextIOWrapper: TYPES.TextIOWrapper,
      StringIO: TYPES.StringIO,
      BytesIO: TYPES.BytesIO,
      UnsupportedOperation: TYPES.UnsupportedOperation,
      ...{ SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2, DEFAULT_BUFFER_SIZE: 8192 },
    }),
    IOBase: streamClass,
    StringIO: () => ({
      ...getValue,
      "~new(initial_value?, newline?)": (host, initial, newline) => inMemory(host, false, initial, newline),
    }),
    BytesIO: () => ({ ...getValue, "~new(initial_bytes?)": (host, initial) => inMemory(host, true, initial) }),
  };
}
