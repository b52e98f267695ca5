// The file system that a program sees: the granted folder, with the program's own changes laid over it.
import type { FileStatus } from "@allways/kernel";
import type { Host } from "../../host.ts";
import { environmentOf, type FileFact, type FileStore } from "../../model/environment.ts";
import { newException, PyError, raise } from "../../model/errors.ts";
import type { PyValue, Tuple } from "../../model/object.ts";
import { quote } from "../../text/repr.ts";
import { TIME_STAND_IN } from "../../values/stand-ins.ts";
import type { Unknown } from "../../values/unknown.ts";
import { join, normalize, pathText, relative, split } from "./paths.ts";

/**
 * Bytes, with one character for each. `vague` is true if they hold stand-ins for clock readings, or else an unknown
 * value that went into them. Each pickle stands in `bytes` as a mark with its position in `pickles`.
 */
export type Data = readonly [bytes: string, vague: boolean | Unknown, pickles: Tuple];
export const NO_DATA: Data = ["", false, []];

/**
 * `generation` rises when the path comes to name another file, which leaves open handles with the old one.
 * `unflushed` counts the handles whose buffers Python may or may not have flushed. `renamed` is the last
 * generation whose file lives on under another name.
 */
export type Content = readonly [data: Data, generation: number, unflushed: number, renamed: number];

const LONGEST_SHOWN = 60;

const ERRORS = {
  FileNotFoundError: [2, "No such file or directory"],
  FileExistsError: [17, "File exists"],
  NotADirectoryError: [20, "Not a directory"],
  IsADirectoryError: [21, "Is a directory"],
  OSError: [39, "Directory not empty"],
} as const;

function textOfBytes(bytes: Uint8Array = new Uint8Array()): string {
  const CHUNK = 4096;
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  return text;
}

export function workingFolder(host: Host): string {
  const folder = host.environment?.files.folder;
  return folder ? normalize(join(folder.root, folder.workingFolder)) : "/";
}

export function absolute(host: Host, path: string): string {
  return normalize(join(workingFolder(host), path));
}

/** A place in the file system, for the length of one operation. `null` stands for what the program may not know. */
export class Entry {
  /** As the program wrote it. */
  readonly text: string;
  readonly path: string;
  readonly store: FileStore;
  /** From the granted folder. */
  private readonly name: string;

  constructor(
    private readonly host: Host,
    given: PyValue,
  ) {
    this.text = pathText(host, given);
    if (this.text.includes("\0")) raise("ValueError", "embedded null byte");
    host.work(16 + this.text.length);
    this.store = environmentOf(host).files;
    this.path = absolute(host, this.text);
    this.name = relative(this.store.folder?.root ?? "/", this.path);
  }

  get parent(): Entry {
    return new Entry(this.host, split(this.path)[0]);
  }

  child(name: string): Entry {
    return new Entry(this.host, join(this.text, name));
  }

  private get onDisk(): FileStatus {
    const { folder } = this.store;
    if (this.text === "") return { kind: "missing" };
    if (folder === undefined) return this.name === "." ? { kind: "folder" } : { kind: "refused", reason: "" };
    return /^\.\.(\/|$)/.test(this.name) ? { kind: "refused", reason: "" } : folder.stat(this.name);
  }

  private kindFact(kind: "file" | "folder"): FileFact<boolean | null> {
    const found = this.onDisk.kind;
    return {
      name: `the presence of the ${kind} '${this.text && this.name}'`,
      isInput: kind === "folder" || found === "file",
      initial: () => (found === "refused" ? null : found === kind),
      describe: (isPresent) => `the ${kind} ${quote(this.name)} ${isPresent ? "exists" : "is absent"}`,
    };
  }

  get contentFact(): FileFact<Content> {
    const isInput = this.onDisk.kind === "file";
    return {
      name: `the content of '${this.name}'`,
      isInput,
      describe: ([[bytes]]) =>
        `${quote(this.name)} holds ${bytes.length > LONGEST_SHOWN ? `${bytes.length} bytes` : quote(bytes, true)}`,
      initial: () => [isInput ? [textOfBytes(this.store.folder?.read(this.name)), false, []] : NO_DATA, 0, 0, -1],
    };
  }

  private get listingFact(): FileFact<readonly string[] | null> {
    const { kind } = this.onDisk;
    return {
      name: `the listing of '${this.name}'`,
      isInput: false,
      describe: (names) =>
        `the folder ${quote(this.name)} holds [${(names ?? []).map((name) => quote(name)).join(", ")}]`,
      initial: () =>
        kind === "folder" ? (this.store.folder?.list(this.name) ?? null) : kind === "refused" ? null : [],
    };
  }

  fail(type: keyof typeof ERRORS): never {
    const [errno, strerror] = ERRORS[type];
    const exception = newException(type, `[Errno ${errno}] ${strerror}: ${quote(this.text)}`);
    exception.attributes.set("errno", errno).set("strerror", strerror).set("filename", this.text);
    throw new PyError(exception);
  }

  private refuse(): never {
    const { onDisk } = this;
    const environment = environmentOf(this.host);
    const reason =
      (onDisk.kind === "refused" && onDisk.reason) || `${quote(this.text)} is outside the folder of --files`;
    return this.store.folder
      ? environment.refuse(
          reason,
          "a program can read only what is under --files; if it runs in a folder further down, add --cwd DIR",
        )
      : environment.refuse(
          `the program looks for ${quote(this.text)}, and no folder is granted`,
          "add --files DIR to let it read under its working folder DIR; what it writes never reaches the disk",
        );
  }

  /** Names with readings in them look alike here, though they differ in Python. */
  private doubtName(): void {
    if (this.path.includes(TIME_STAND_IN))
      this.host.approximates("the program looked for a file whose name has a clock reading in it", false);
  }

  /** Whether it is of that kind, if the program may know. To be of one kind rules out the other. */
  private knows(kind: "file" | "folder"): boolean | null {
    const answer = this.store.read(this.kindFact(kind));
    if (answer !== null) return answer && !(kind === "file" && this.text.endsWith("/"));
    return this.store.read(this.kindFact(kind === "file" ? "folder" : "file")) === null ? null : false;
  }

  is(kind: "file" | "folder"): boolean {
    this.doubtName();
    return this.knows(kind) ?? this.refuse();
  }

  get exists(): boolean {
    return this.is("folder") || this.is("file");
  }

  /** For a write, which may go anywhere: what the program may not know does not stand in its way. */
  get isKnownFolder(): boolean {
    return this.store.read(this.kindFact("folder")) === true;
  }

  require(kind: "file" | "folder"): void {
    if (this.is(kind)) return;
    if (!this.exists) this.fail("FileNotFoundError");
    this.fail(kind === "file" ? "IsADirectoryError" : "NotADirectoryError");
  }

  requireAbsence(): void {
    if (this.isKnownFolder || this.knows("file")) this.fail("FileExistsError");
  }

  /** Cuts the run off if the content depends on when Python collects a handle that was never closed. */
  read(): Content {
    const content = this.store.read(this.contentFact);
    this.host.work(content[0][0].length >> 4);
    if (content[2] === 0) return content;
    return this.host.limit(
      `${quote(this.text)} is read while text that was written to it may not have been flushed. ` +
        "Close or flush the file first, or write it in a 'with' statement.",
    );
  }

  /** Sorted. */
  list(): readonly string[] {
    this.require("folder");
    return this.store.read(this.listingFact) ?? this.refuse();
  }

  private setKind(kind: "file" | "folder", isPresent: boolean): void {
    const { store, parent } = this;
    const fact = this.kindFact(kind);
    if (isPresent && (this.text === "" || store.read(parent.kindFact("folder")) === false))
      this.fail("FileNotFoundError");
    if (store.constant(fact) === isPresent) return;
    store.write(fact, () => isPresent);
    const name = split(this.path)[1];
    store.write(parent.listingFact, (present) => {
      const others = present()?.filter((other) => other !== name);
      return others === undefined ? null : isPresent ? [...others, name].sort() : others;
    });
  }

  /** Makes the file if it is not there. */
  touch(): void {
    if (this.isKnownFolder) this.fail("IsADirectoryError");
    this.setKind("file", true);
  }

  /** Changes the data of the file that the path names now. */
  rewrite(update: (present: Data) => Data): void {
    this.store.write<Content>(this.contentFact, (present) => {
      const [data, ...rest] = present();
      return [update(data), ...rest];
    });
  }

  private replaceContent(data: () => Data, isRenamed = false): void {
    this.store.write<Content>(this.contentFact, (present) => {
      const [, generation, , renamed] = present();
      return [data(), generation + 1, 0, isRenamed ? generation : renamed];
    });
  }

  remove(isRenamed = false): void {
    this.require("file");
    this.setKind("file", false);
    this.replaceContent(() => NO_DATA, isRenamed);
  }

  copyTo(target: Entry): void {
    this.require("file");
    if (target.path === this.path) raise("SameFileError", `${quote(this.text)} is copied onto itself`);
    target.touch();
    target.rewrite(() => this.read()[0]);
  }

  renameTo(target: Entry): void {
    if (this.is("folder")) this.host.unsupported("renaming a folder");
    this.require("file");
    if (target.path === this.path) return;
    target.touch();
    target.replaceContent(() => this.read()[0]);
    this.remove(true);
  }

  makeFolder(withParents: boolean, mayExist: boolean): void {
    if (mayExist && this.isKnownFolder) return;
    this.requireAbsence();
    if (withParents) this.parent.makeFolder(true, true);
    this.setKind("folder", true);
    // A folder outside the grant may have been there already, so only one that had to be new is known to be empty.
    if (!mayExist) this.store.write(this.listingFact, () => []);
  }

  removeFolder(): void {
    if (this.list().length > 0) this.fail("OSError");
    this.setKind("folder", false);
  }
}
