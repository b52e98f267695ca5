// What the language server and its job processes say to each other. Files are named by absolute paths.
import type { Progress } from "@allways/engine";
import type { Source } from "@allways/kernel";

/** A remark on a line, before it is put in the editor's terms. Lines and columns count from 1. */
export interface Mark {
  readonly file: string;
  readonly line: number;
  /** Without one, the whole line is marked. */
  readonly column?: number;
  readonly length?: number;
  readonly severity: "error" | "warning" | "information" | "unreached";
  readonly message: string;
  readonly code?: string;
  readonly related?: readonly Pick<Mark, "file" | "line" | "message">[];
}

export interface CheckSite {
  readonly name: string;
  readonly line: number;
}

export interface Analysis {
  readonly marks: readonly Mark[];
  readonly checks: readonly CheckSite[];
}

export interface Outcome {
  readonly passed: boolean;
  /** For the lens: "verified, 1,412 states". */
  readonly summary: string;
  readonly marks: readonly Mark[];
  /** Each line that has code, and whether a run reached it. Only a search that covered every run has them. */
  readonly lines: readonly { readonly file: string; readonly line: number; readonly reached: boolean }[];
  /** The files that the result depends on. */
  readonly files: readonly string[];
  /** The trace page, as HTML. */
  readonly page?: string;
}

export interface Job {
  readonly file: string;
  /** The texts that are open in the editor, which stand in for those on disk. */
  readonly documents: readonly Source[];
  /** The name of the check to run. Without one, the file is only analysed. */
  readonly check?: string;
}

export type ToJobProcess = { readonly job: Job } | { readonly stop: true };
export type FromJobProcess = { readonly progress: Progress } | { readonly answer: Analysis | Outcome };
