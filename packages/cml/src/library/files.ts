import type { FileStatus, GrantedFolder, Value } from "@allways/kernel";
import { quote, refuse, type Span } from "@allways/syntax";
import { NONE, optionOf } from "../machine/constructors.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { Call } from "../machine/thread.ts";
import { UNIT } from "../machine/values.ts";
import { fromBytes, toBytes } from "../syntax/utf8.ts";
import { any, char, checkSize, int, type Members, on, on2, on3, string, text } from "./members.ts";
import { canonical, splitDirFile } from "./paths.ts";
import { print } from "./system.ts";

// The natives under io.sml. A standard stream is its name. Any other output stream is the functions that write to it,
// flush it and close it.

const [WRITE, FLUSH, CLOSE] = [0, 1, 2];
/** Every function that can tell what a file holds, or whether it exists, calls this native. */
const READER = "Disk.read";

function onStream(operation: number, stream: Value, argument: Value): Value {
  return Array.isArray(stream) ? new Call(stream[operation], argument) : UNIT;
}

function write(stream: Value, value: string, context: Context): Value {
  return typeof stream === "string" ? print(value, context) : onStream(WRITE, stream, value);
}

/** Standard error is printed like standard output. */
export function textIo(): Members {
  return {
    stdIn: { constant: "stdIn" },
    stdOut: { constant: "stdOut" },
    stdErr: { constant: "stdErr" },
    print: on(text, print),
    output: on2(any, text, write),
    output1: on2(any, char, (stream, code, context) => write(stream, String.fromCharCode(code), context)),
    flushOut: (stream) => onStream(FLUSH, stream, UNIT),
    closeOut: (stream) => onStream(CLOSE, stream, UNIT),
    getOutstream: any,
  };
}

/** Printing is never buffered here, so only a file's mode would matter. */
export function streamIo(): Members {
  return {
    setBufferMode: on2(any, any, (stream, _, { at }) => {
      return typeof stream === "string" ? UNIT : refuse("unsupported", "a file's buffer mode can't be set", at as Span);
    }),
  };
}

export function disk(_intBits: number, folder: GrantedFolder | undefined): Members {
  const contents = new Map<string, string>();
  const statusOf = (path: string): FileStatus => {
    return (
      folder?.stat(fromBytes(path)) ?? {
        kind: "refused",
        reason: `the program looks for ${quote(path)}, which it has not written`,
      }
    );
  };
  const isHidden = (path: string): boolean => statusOf(path).kind === "refused";
  /** A byte is a character. */
  const read: Primitive = on(string, (path, { at }) => {
    const status = statusOf(path);
    if (status.kind === "refused")
      refuse(
        "file",
        status.reason,
        at as Span,
        "a program can read only the files under the folder that --files names",
      );
    if (status.kind === "folder")
      refuse("unsupported", `the program takes the folder ${quote(path)} for a file`, at as Span);
    if (status.kind !== "file") return NONE;
    if (!contents.has(path))
      contents.set(path, Array.from(folder?.read(fromBytes(path)) ?? [], (byte) => String.fromCharCode(byte)).join(""));
    return optionOf(contents.get(path));
  });
  return {
    read,
    /** To append to a file is not to read it, though what it held is kept if that may be known. */
    readToAppend: (path, context) => (isHidden(string(path)) ? NONE : read(path, context)),
    isHidden: on(string, isHidden),
    keyOf: on(string, (path) =>
      canonical(folder && path.startsWith("/") ? toBytes(folder.pathOf(fromBytes(path))) : path),
    ),
    canCreate: on(string, (path) => {
      const parent = statusOf(splitDirFile(path).dir || ".").kind;
      return statusOf(path).kind !== "folder" && (parent === "folder" || parent === "refused");
    }),
    /** The library is compiled as it is named, so a program that has no reader can't see what it wrote. */
    isEverRead: (_, { runtime }) => runtime.natives.some(({ name }) => name === READER),
    overwritten: on3(text, int, text, (old, start, added, context) => {
      context.spend(checkSize(start + added.length, context) / 16);
      return old.slice(0, start).padEnd(start, "\0") + added + old.slice(start + added.length);
    }),
    /** It counts an unknown part as one character, where `String.size` would end the search. */
    sizeOf: on(text, (value) => value.length),
    lineEnd: on2(string, int, (value, start) => value.indexOf("\n", start) + 1),
    isStandard: (stream) => typeof stream === "string",
    readsStandardInput: (_, context) => {
      context.port.approximates("standard input is taken to be empty", false, context.at);
      return UNIT;
    },
  };
}
