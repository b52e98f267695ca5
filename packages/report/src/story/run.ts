import type { Violation } from "@allways/engine";

/** A run to show. Every counterexample is one; a run that the user is still making has no verdict. */
export interface Run
  extends Pick<Violation, "trace" | "processes" | "end" | "undelivered" | "loop">,
    Partial<Pick<Violation, "kind" | "notes" | "hints">> {
  /** The processes or strands that never get anywhere in its loop. */
  readonly starving?: readonly string[];
}
