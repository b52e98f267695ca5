import { refuse } from "./diagnostic.ts";
import { LIMITS } from "./limits.ts";
import type { Span } from "./source.ts";

export function refuseNesting(what: "brackets" | "blocks", span: Span): never {
  refuse("limit", `${what} are nested more than ${LIMITS.nesting} deep`, span, "give some of the parts names");
}

/** Runs recursive work on a piece of source, and refuses that piece if the work overflows the stack. */
export function guardStack<T>(where: () => Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    return refuse("limit", "this is nested too deeply to read", where(), "give some of the parts names");
  }
}
