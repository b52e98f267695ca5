import type { Source, Warning } from "@allways/kernel";
import type { Outer, Scope } from "../compile/scope.ts";
import type { ProjectFiles } from "./files.ts";

/** What the readers of projects need of the compiler. */
export interface Linker {
  readonly files: ProjectFiles;
  /** The Basis, CML and the other libraries that we supply. Every file sees them, beneath all else. */
  readonly library: Outer;
  readonly warnings: Warning[];
  /** Adds a file's declarations to a scope, and its work to the end of the program's. */
  compile(source: Source, scope: Scope): void;
}
