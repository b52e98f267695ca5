import type { GrantedFolder } from "@allways/kernel";
import type { Host } from "../host.ts";
import type { PyValue } from "./object.ts";

/** One thing that can be known of the file system, such as what a file contains. Its values are immutable. */
export interface FileFact<T extends PyValue> {
  /** A noun phrase that means the same in every load, such as "the content of 'a.txt'". */
  readonly name: string;
  /** The guess to try first: an input is never written, and anything else is never read. */
  readonly isInput: boolean;
  /** Its value before the program starts. */
  initial(): T;
  /** A clause for a trace, such as "the file 'a.txt' exists". */
  describe(value: T): string;
}

/** Where the facts that a program changes are kept. */
export interface FileStore {
  /** Absent without `--files`. */
  readonly folder: GrantedFolder | undefined;
  read<T extends PyValue>(fact: FileFact<T>): T;
  /** `update` is called only if some read can see the result. Its argument gives the present value. */
  write<T extends PyValue>(fact: FileFact<T>, update: (present: () => T) => T): void;
  /** The value of a fact that is assumed never to be written. To ask does not count as reading. */
  constant<T extends PyValue>(fact: FileFact<T>): T | undefined;
  /** Whether some read can see a write that is made here and now. To ask counts as writing. */
  keeps(fact: FileFact<PyValue>): boolean;
  /** The present value of a fact that is both read and written. To ask does not count as reading. */
  peek<T extends PyValue>(fact: FileFact<T>): T | undefined;
}

/** What lies around a running program: its files, its modules and the user's options for the library. */
export interface Environment {
  readonly files: FileStore;
  readonly observesPrints: boolean;
  /** The class, function or constant that this name means where the running call stands, if it is one. */
  definition(name: string): PyValue | undefined;
  importModule(name: string): PyValue;
  /** What `--stub` puts in place of this module, or of this member of one. */
  stubFor(name: string): PyValue | undefined;
  /** The value of the text if it is a literal. It raises `SyntaxError` if the text is no expression. */
  literal(text: string): PyValue | undefined;
  /** How many values a random draw that is made here and now may take, if the user has set that for this place. */
  drawLimit(): number | undefined;
  /** The name of the function or method to which alone the result of the running call is passed, or "in". */
  consumer(): string | undefined;
  /** Refuses the program for a file or module that it can't have. */
  refuse(message: string, hint: string): never;
}

export function environmentOf(host: Host): Environment {
  return host.environment ?? host.unsupported("using files or importing modules here");
}
