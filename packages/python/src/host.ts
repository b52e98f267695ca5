import type { Name } from "@allways/kernel";
import type { UserFunction } from "./model/callables.ts";
import type { ClassTable } from "./model/classes.ts";
import type { Environment } from "./model/environment.ts";
import type { Keywords, PyIterator, PyObject, PyValue } from "./model/object.ts";

/**
 * Where the text that is being formatted will go. `hidden` is an output that the search does not look at, so
 * formatting for it chooses nothing and keeps symmetry. `state` is any text that the program can read back.
 */
export type TextUse = "state" | "output" | "hidden";

/** All that Python's values and library need from the machine that runs them. It knows the current position. */
export interface Host {
  /** The process that is running. */
  readonly self: Name;
  /** `sys.argv`, with the program's name first. */
  readonly argv: readonly string[];
  readonly setOrder: "any" | "sorted";
  /** The most values that one random draw may take, if the user has set that. */
  readonly maxDraws: number | undefined;
  /** The class attributes that can change. It is part of a process's state, like its module variables. */
  readonly classes: ClassTable;
  /** The class attributes that loading fixed, which all processes share. `classes` is asked first. */
  readonly loadedClasses?: ClassTable;
  readonly textUse: TextUse;
  /** Absent where code may use no files, as in a report. */
  readonly environment?: Environment;
  /** A property is being evaluated, where `is` compares contents. */
  readonly isInProperty?: boolean;

  /** Runs the program's own code to its end. An exception that escapes is thrown as a `PyError`. */
  call(callee: UserFunction, args: readonly PyValue[], keywords?: Keywords): PyValue;
  /** Calls `render` with `textUse` set for an output, and prints the text, which has its own line end. */
  print(render: () => string): void;
  /** The program's own text for an id. */
  nameOf(process: Name): string;
  /** The name that reports use. The program must never see it. */
  describe(process: Name): string;

  /** `isDraw` tells a random value from an order that Python leaves open. */
  choose(count: number, explain: (choice: number) => string, isDraw?: boolean): number;
  /** Something is about to take elements from an iterator that the program already holds. */
  uses?(iterator: PyIterator): void;
  /**
   * The write barrier. Every mutator calls it, through `beforeWrite`, just before it changes `object`, perhaps several times in one operation.
   * For an attribute of a class, `object` is the class, whose identity is its `key`.
   */
  changes?(object: PyObject): void;
  /** The order of a set is needed, which the host made it forget on this assumption. */
  missesOrder?(assumption: string): void;
  /** With `names`, only the classes of those processes lose their symmetry. */
  breaksSymmetry(reason: string, names?: readonly Name[]): void;
  approximates(what: string, asked: boolean): void;
  /** This step may have added a run that the real Python lacks. */
  overapproximates?(what: string): void;
  /** Counts work towards `LIMITS.stepWork`, in units of about one instruction. */
  work(amount: number): void;
  /** Refuses the program. `what` completes "… is not supported". */
  unsupported(what: string, hint?: string): never;
  /** Ends the run because it has passed one of `LIMITS`. `message` is a whole sentence. */
  limit(message: string): never;
}
