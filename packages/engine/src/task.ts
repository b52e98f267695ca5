import type { Demand, ModelOptions, Program, TraceStep } from "@allways/kernel";

/** The properties as the user wrote them. */
export interface Properties {
  readonly invariant?: readonly string[];
  readonly mutex?: readonly string[];
  readonly sometimes?: readonly string[];
  readonly atEnd?: readonly string[];
  /** Not properties but bounds on the model: a run is cut off at a state where one is false. */
  readonly bound?: readonly string[];
  readonly eventually?: readonly string[];
  readonly leadsTo?: readonly string[];
  readonly ltl?: readonly string[];
  readonly terminates?: boolean;
}

/** None of these changes a complete verdict. */
export interface SearchOptions {
  readonly search?: "bfs" | "dfs";
  readonly store?: "fingerprint" | "exact";
  readonly por?: boolean;
  readonly symmetry?: boolean;
  /** Whether to leave out of states what can no longer matter. */
  readonly forget?: boolean;
  /** Whether a long search gives a share of its time to a hunt. */
  readonly hunt?: boolean;
  /** Reports each distinct failure, not only the first. */
  readonly keepGoing?: boolean;
  readonly workers?: number;
  readonly maxStates?: number;
  readonly maxDepth?: number;
  readonly maxSeconds?: number;
  /** In megabytes. */
  readonly maxMemory?: number;
}

export interface Progress {
  readonly states: number;
  readonly transitions: number;
  readonly depth: number;
  /** States found but not yet expanded. */
  readonly queued: number;
  readonly seconds: number;
}

/** One job for the engine. */
export interface Task {
  /** Compiles the program. The engine may call it more than once. */
  load(demand: Demand): Program;
  readonly model: ModelOptions;
  readonly properties: Properties;
  readonly search: SearchOptions;
  /** The assumptions that the front end is to do without from the start, as it did when a trace was saved. */
  readonly invalidated?: readonly string[];
  /** A check of safety or a hunt, on one thread, then starts where these steps end. Its counterexample begins with them. */
  readonly prefix?: readonly TraceStep[];
  /** Ends the search as `incomplete`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** How to start a thread: `file` must rebuild this task from `workerData.recipe` and pass it to `serveSearch`. */
  readonly thread?: {
    readonly file: string;
    readonly recipe: unknown;
    /** Shares even the smallest search, which only tests of the threads want. */
    readonly eager?: boolean;
  };
}
