import type { GrantedFolder } from "@allways/kernel";
import type { Host } from "../host.ts";
import type { PyValue } from "../model/object.ts";

/** One thing that can be known of the file system, such as what a file contains. Its values are immutable. */
export interface FileFact<T extends PyValue> {
  /** A noun phrase that means the same in every load, such as "the content of 'a.txt'". */
  readonly name: string;
  /** The guess to try first: an input is never written, and anything else is never read. */
  readonly isInput: boolean;
  /** Its value before the program starts. */
  initial(): T;
}

/** Where the facts that a program changes are kept. */
export interface FileStore {
  /** Absent without `--files`. */
  readonly folder: GrantedFolder | undefined;
  read<T extends PyValue>(fact: FileFact<T>): T;
  /** `update` is called only if some read can see the result. Its argument gives the present value. */
  write<T extends PyValue>(fact: FileFact<T>, update: (present: () => T) => T): void;
  /** Whether the fact is assumed to keep its initial value. */
  isConstant(fact: FileFact<PyValue>): boolean;
  /** Whether the result of the call that is running is dropped within its statement. */
  isResultTemporary(): boolean;
}

/** What lies around a running program: its files, its modules and the user's options for the library. */
export interface Environment {
  readonly files: FileStore;
  importModule(name: string): PyValue;
  /** How many values a random draw that is made here and now may take, if the user has set that for this place. */
  drawLimit(): number | undefined;
}

export function environmentOf(host: Host): Environment {
  return host.environment ?? host.unsupported("using files or importing modules here");
}
