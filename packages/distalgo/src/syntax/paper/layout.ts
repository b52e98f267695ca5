// The paper leaves its layout open. These two rules read its figures as they are meant.
import { indentAt, type LogicalLine } from "../scanner.ts";
import type { Phrase } from "../tokens.ts";

/** A line that is indented deeper than its statement continues it, unless the statement has just opened a block. */
export function joinContinuations(lines: readonly LogicalLine[]): LogicalLine[] {
  const joined: (LogicalLine & { readonly tokens: Phrase[] })[] = [];
  for (const { indent, tokens } of lines) {
    const last = joined.at(-1);
    const isOpen = last && last.tokens[0].type !== "--" && last.tokens.at(-1)?.type !== ":";
    if (isOpen && indent.width > last.indent.width && tokens[0].type !== "--") {
      for (const token of tokens) last.tokens.push(token);
    } else joined.push({ indent, tokens: [...tokens] });
  }
  return joined;
}

/**
 * A quantifier's body runs as far right as it can. But a line that starts with `and` ends each quantifier whose
 * keyword is in that column or further right: this puts parentheses around those.
 */
export function closeQuantifiers(tokens: readonly Phrase[], text: string): Phrase[] {
  const result: Phrase[] = [];
  /** Indexes in `result`: the quantifiers whose bodies have begun, and the latest that is still in its clauses. */
  let open: number[] = [];
  let inClauses: number | undefined;
  for (const token of tokens) {
    const { type } = token;
    if (open.length > 0 && token.text === "and" && text.slice(result.at(-1)?.end, token.start).includes("\n")) {
      const column = indentAt(text, token.start).width;
      const outermost = open.findIndex((index) => indentAt(text, result[index].start).width >= column);
      if (outermost >= 0) {
        const parts = result.splice(open.splice(outermost)[0]);
        result.push({ type: "(…)", start: parts[0].start, end: parts[parts.length - 1].end, text: "", parts });
      }
    }
    if (type === "QUANTIFIER") inClauses = result.length;
    else if (type === "|" && inClauses !== undefined) open.push(inClauses);
    else if (type === ":" || type === ";" || (type === "," && inClauses === undefined)) open = [];
    if (["|", ":", ";", "LOGICAL", "implies"].includes(type)) inClauses = undefined;
    result.push(token);
  }
  return result;
}
