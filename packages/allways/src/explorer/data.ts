// What the explorer's HTML file holds, and what its page and workers say to each other.
import type { CheckResult, Progress } from "@allways/engine";
import type { Position, SteppedRun } from "@allways/engine/stepper";
import type { FileStatus, GrantedFolder, LoadRequest, Source, TraceStep } from "@allways/kernel";
import type { Diagnostic } from "@allways/syntax";
import type { Settings } from "../options/types.ts";

/** A copy of the folder that `--files` grants. */
export interface FolderCopy extends Pick<GrantedFolder, "root" | "workingFolder"> {
  /** By path from the root, which is "" itself. A file's `bytes` are in base64. */
  readonly entries: readonly (readonly [path: string, entry: FileStatus & { bytes?: string; names?: string[] }])[];
  /** For each source, `GrantedFolder.pathOf`. */
  readonly sourcePaths: readonly (readonly [file: string, path: string])[];
}

export interface ExplorerProgram extends Pick<LoadRequest, "sources" | "searchPath" | "stubs" | "propertyModule"> {
  /** By the path under which the program asks for each. */
  readonly modules: readonly (readonly [path: string, source: Source])[];
  readonly folder?: FolderCopy;
  /** The words of the command line that the user can edit. */
  readonly options: string;
  /** The options that name files, which were read when the page was written. A saved run repeats them. */
  readonly fixed: Settings;
}

export interface ExplorerData {
  readonly program?: ExplorerProgram;
  /** The specs, by their paths in the folder of specs. */
  readonly examples: readonly Source[];
  readonly workerScript: string;
}

/** A run in words, with the assumptions that decide where its steps end. */
export interface Steps {
  readonly steps: readonly TraceStep[];
  readonly invalidated?: readonly string[];
}

/** What a worker can be asked: each method's argument and answer. */
export interface Methods {
  load(request: { program: ExplorerProgram; run: Steps }): SteppedRun;
  positionAt(request: { step: number }): Position;
  take(request: { step: number; index: number }): SteppedRun;
  walk(request: { step: number; count: number; seed: number }): SteppedRun;
  undo(request: { step: number }): SteppedRun;
  search(request: { program: ExplorerProgram; kind: "check" | "hunt"; from?: Steps }): CheckResult;
}

export type ToWorker = { readonly method: keyof Methods; readonly request: unknown } | { readonly stop: true };
export type FromWorker =
  { readonly progress: Progress } | { readonly answer: unknown } | { readonly error: Diagnostic };
