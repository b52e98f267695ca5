import type { Demand, Source } from "./language.ts";
import type { ChannelKind } from "./machine.ts";

/** The user's choices of model. One that is absent leaves the program's own setting, or the default. */
export interface ModelOptions {
  readonly channel?: ChannelKind;
  /** With a `lossy` channel, each message may also arrive any number of times: `--channel set`. */
  readonly repeats?: boolean;
  readonly handling?: "one" | "all";
  /** The 2014 DistAlgo paper's receive: a message waits until a handler for it is enabled. */
  readonly selectiveReceive?: boolean;
  /** DistAlgo: with `together`, a process takes no message before it is started. */
  readonly start?: "any" | "together";
  /** DistAlgo: whether properties are tested after each write that they can see, or only at yield points and ends. */
  readonly observe?: "writes" | "yields";
  /** DistAlgo: the largest message that can be sent, in bytes. */
  readonly messageBufferSize?: number;
  readonly timeouts?: "any" | "idle";
  readonly maxTimeouts?: number;
  readonly maxLosses?: number;
  readonly crashes?: number;
  readonly restarts?: number;
  readonly partitions?: number;
  /** DistAlgo: how many processes may be faulty, and an expression for the collection of messages that they can send. */
  readonly byzantine?: number;
  readonly forge?: string;
  /** DistAlgo: a plain class, and the methods of processes, as `C.m,…`, whose calls must behave as its own would. */
  readonly linearizable?: string;
  readonly operations?: string;
  /** DistAlgo: the classes that may restart, each as `CLASS` or `CLASS.FIELD,…` with the fields that survive. */
  readonly durable?: readonly string[];
  readonly duplicates?: number;
  readonly maxQueue?: number;
  /** Narrows each random draw from a wider range to this many values. */
  readonly maxDraws?: number;
  /** DistAlgo: narrows the draws made at each place to that many values. */
  readonly draws?: readonly { readonly place: string; readonly count: number }[];
  readonly setOrder?: "any" | "sorted";
  readonly fairness?: "none" | "weak" | "strong";
  readonly deadlock?: "any" | "main" | "stuck" | "ignore";
  /** CML: the functions in which a blocked thread is idle, not stuck. */
  readonly idle?: readonly string[];
  /** CML: the width of `int` and `word`. */
  readonly intBits?: number;
  readonly entry?: string;
  /** The papers' small steps, with nothing fused. */
  readonly literal?: boolean;
}

export type FileStatus =
  | { readonly kind: "file"; readonly size: number }
  | { readonly kind: "folder" | "missing" }
  /** The program may not know what is there. `reason` is a sentence that names the path. */
  | { readonly kind: "refused"; readonly reason: string };

/**
 * A read-only view of the folder that `--files` grants. Paths are absolute or lead from that folder, and none
 * leads out of it. Each question has one answer in all loads and threads, even if the disk changes meanwhile.
 */
export interface GrantedFolder {
  /** Its absolute path, with forward slashes. */
  readonly root: string;
  /** The path from it to the folder in which the program runs: "." unless `--cwd` is given. */
  readonly workingFolder: string;
  stat(path: string): FileStatus;
  /** For a path that `stat` calls a file. It refuses one that is too big. */
  read(path: string): Uint8Array;
  /** For a path that `stat` calls a folder: the names in it, sorted. */
  list(path: string): readonly string[];
  /** The path from this folder to a `Source.file` or an absolute path. It may begin with `..`. */
  pathOf(sourceFile: string): string;
}

/** `--stub MODULE[=FILE]`. */
export interface Stub {
  readonly module: string;
  readonly source?: Source;
}

export interface LoadRequest {
  readonly sources: readonly Source[];
  readonly args: readonly string[];
  /** Reads a module or project member, by its path from the first source's folder. It refuses a link that leads out. */
  readSibling(path: string): Source | undefined;
  /** The folders of `--path`, as prefixes for `readSibling`. Each ends in a slash. */
  readonly searchPath: readonly string[];
  readonly stubs: readonly Stub[];
  /** The module of `--properties`, whose definitions properties can use. */
  readonly propertyModule?: Source;
  /** Absent without `--files`. */
  readonly files?: GrantedFolder;
  readonly model: ModelOptions;
  readonly demand: Demand;
}
