import { refuse } from "./diagnostic.ts";
import { LIMITS } from "./limits.ts";
import { LineMap, type SourceText, type Span } from "./source.ts";

export function refuseNesting(what: "brackets" | "blocks", span: Span): never {
  refuse("limit", `${what} are nested more than ${LIMITS.nesting} deep`, span, "give some of the parts names");
}

/** Refuses deep brackets before a parser recurses on them. `ignored` matches the language's strings and comments. */
export function checkNesting(source: SourceText, ignored: RegExp): void {
  const pieces = new RegExp(`(?:${ignored.source})|(?<open>[([{])|(?<close>[)\\]}])`, `${ignored.flags}g`);
  let depth = 0;
  for (const { groups, index } of source.text.matchAll(pieces)) {
    if (groups?.close) depth = Math.max(0, depth - 1);
    if (groups?.open && ++depth > LIMITS.nesting) refuseNesting("brackets", new LineMap(source).span(index));
  }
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
