import { closeSync, openSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { refuse } from "@allways/syntax";
import { isSourceFile } from "../languages.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is too large",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ERR_INVALID_ARG_VALUE: "it is not a valid path",
};

/** Runs `action`, and words a failure of the file system as a diagnostic. */
export function onDisk<Result>(verb: "read" | "write", path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    refuse("file", `can't ${verb} ${path}: ${CAUSES[code] ?? message}`);
  }
}

export function requireFolder(option: string, path: string): void {
  if (!onDisk("read", path, () => statSync(path)).isDirectory())
    refuse("file", `${option} takes a folder, not ${path}`);
}

export function readBytes(path: string, mostBytes: number): Buffer {
  return onDisk("read", path, () => {
    const status = statSync(path);
    if (!status.isFile())
      refuse("file", `can't read ${path}: it is ${status.isDirectory() ? "a folder" : "not a file"}`);
    if (status.size > mostBytes) refuse("limit", `${path} has ${status.size} bytes, and the limit is ${mostBytes}`);
    return readFileSync(path);
  });
}

/** Where a file's bytes go first. A device or a pipe can't be replaced, so it has no draft. */
function destination(path: string): { target: string; draft?: string } {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory() || /[\\/]$/.test(path)) refuse("file", `can't write ${path}: it is a folder`);
  if (status && !status.isFile()) return { target: path };
  const target = status ? realpathSync(path) : path;
  if (isSourceFile(target)) refuse("file", `won't write ${path}: that is the name of a source file`);
  return { target, draft: join(dirname(target), `.allways-${process.pid}-${Math.random().toString(36).slice(2)}`) };
}

/** Fails now if `writeWhole` would fail later, and leaves nothing behind. */
export function ensureWritable(path: string): void {
  onDisk("write", path, () => {
    const { draft } = destination(path);
    if (draft === undefined) return;
    closeSync(openSync(draft, "wx"));
    rmSync(draft);
  });
}

/** A reader sees the old file or the new one, never a part. */
export function writeWhole(path: string, text: string): void {
  onDisk("write", path, () => {
    const { target, draft } = destination(path);
    if (draft === undefined) return writeFileSync(target, text);
    try {
      writeFileSync(draft, text, { flag: "wx" });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
