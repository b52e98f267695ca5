import type {
  Located,
  ModelOptions,
  Point,
  ProcessEnd,
  Source,
  TraceMessage,
  TraceStep,
  Warning,
} from "@allways/kernel";
import type { Budget } from "@allways/kernel/model";

export type Verdict = "verified" | "violated" | "incomplete";

export type ViolationKind =
  "invariant" | "deadlock" | "assertion" | "exception" | "sometimes" | "liveness" | "refinement";

export interface Violation extends Located {
  readonly kind: ViolationKind;
  /** One sentence: "Node#1 and Node#2 are both at critical_section". */
  readonly message: string;
  /** The property as the user wrote it: "--mutex critical_section". */
  readonly property?: string;
  /** Empty for a `sometimes`. */
  readonly trace: readonly TraceStep[];
  /** Liveness: the index in `trace` from which the run repeats. It is the trace's length if the run ends. */
  readonly loop?: number;
  /** Liveness: the processes or strands that could move, or wait, and never move in the loop. */
  readonly starving?: readonly string[];
  /** False when a shorter run may exist. */
  readonly shortest: boolean;
  readonly processes: readonly string[];
  readonly end: readonly ProcessEnd[];
  readonly undelivered: readonly TraceMessage[];
  /** Further findings: a cycle of waiting, who starves, why a loop is fair, the values that a property read. */
  readonly notes: readonly string[];
  /** Options that may help, such as the one that turns loss off. */
  readonly hints: readonly string[];
  /** From `deepen`: the budgets under which the run was found. */
  readonly bounds?: Pick<ModelOptions, Budget>;
  /** Shortcuts of the front end that the search had to do without. They decide where steps end, so replay needs them. */
  readonly invalidated?: readonly string[];
}

/** One reason why runs were left uncovered. */
export interface Gap extends Located {
  readonly kind:
    | "states"
    | "depth"
    | "seconds"
    | "memory"
    | "interrupt"
    | "limit"
    | "approximation"
    | "bound"
    | "sampled"
    | "worker";
  readonly message: string;
  readonly hint?: string;
}

export interface Reduction {
  readonly name: "por" | "symmetry" | "forget" | "workers";
  readonly ran: boolean;
  /** What it did, or why it did not run. */
  readonly detail: string;
}

/** A field, history or channel that kept growing. */
export interface Growth {
  readonly what: string;
  readonly hint?: string;
}

/** A search that ran out of room although nothing was seen to keep growing. */
export interface Breadth {
  /** The variables with the most distinct values, and at least how many they have. */
  readonly parts: readonly { readonly what: string; readonly values: number }[];
  /** What the number of states that were still to be expanded was doing. */
  readonly frontier?: "growing" | "shrinking";
}

/** What every search reports about itself. */
export interface Summary {
  readonly states: number;
  readonly transitions: number;
  readonly depth: number;
  readonly seconds: number;
  /** The model in force, with the bounds and narrowings that the user asked for. */
  readonly assumptions: readonly string[];
  /** Why the search is incomplete; empty if it is not. */
  readonly gaps: readonly Gap[];
  readonly growth: readonly Growth[];
  readonly breadth?: Breadth;
  readonly warnings: readonly Warning[];
  readonly reductions: readonly Reduction[];
  /** With the fingerprint store, the chance that two states were taken for one. */
  readonly missChance?: number;
}

export interface CheckResult extends Summary {
  readonly verdict: Verdict;
  /** What was checked: "no deadlock", "--mutex critical_section". */
  readonly properties: readonly string[];
  readonly violation?: Violation;
  /** From `deepen`: the largest bounds that were searched in full, as options. */
  readonly covered?: string;
  /** Under `keepGoing`, each distinct failure. The first is `violation`. */
  readonly violations?: readonly Violation[];
}

export interface Outcome {
  readonly end: "done" | "deadlock" | "error";
  readonly output: readonly string[];
  /** For an error, what went wrong in one such run. */
  readonly message?: string;
}

export interface OutcomesResult extends Summary {
  readonly complete: boolean;
  readonly outcomes: readonly Outcome[];
}

export interface ReplayResult {
  /** `violated`: it still fails. `verified`: the whole trace was followed and held. `incomplete`: it no longer fits. */
  readonly verdict: Verdict;
  /** How many of the saved steps were followed. */
  readonly followed: number;
  readonly violation?: Violation;
  /** The saved step that today's program can't take; `step` counts from 1. */
  readonly mismatch?: { readonly step: number; readonly message: string };
}

export interface StateGraph {
  /** State 0 is the initial one. */
  readonly states: readonly { readonly lines: readonly string[]; readonly end?: Outcome["end"] }[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly label: string }[];
  /** False if the graph was too big and is cut short. */
  readonly complete: boolean;
}

/** A result with what reports need beside it. */
export interface Report<Result> {
  readonly result: Result;
  readonly sources: readonly Source[];
  readonly coverage: readonly (Point & { readonly reached: boolean })[];
}
