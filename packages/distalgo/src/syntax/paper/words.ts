// The paper's words are keywords only where a name would make no sense, so `count` and `timeout` can be variables.
import type { Phrase } from "../tokens.ts";

const OPERAND_ENDS = new Set(["NAME", "LITERAL", "STRING", "(…)", "[…]", "{…}"]);
const INFIX_WORDS = new Set(["to", "at", "extends", "implies"]);
const CONSTANTS = new Map([
  ["true", "True"],
  ["false", "False"],
  ["undefined", "None"],
]);

function startsOperand(token: Phrase | undefined): boolean {
  return token !== undefined && OPERAND_ENDS.has(token.type) && !INFIX_WORDS.has(token.text);
}

/** `before` has its final type. It is absent at the start of the run. */
function wordType(word: Phrase, before: Phrase | undefined, after: readonly Phrase[], rule: string): string {
  const { text } = word;
  const [next, second] = after;
  if (INFIX_WORDS.has(text)) return before && OPERAND_ENDS.has(before.type) ? text : "NAME";
  // What touches the word is a call or a subscript of it.
  const isTouching = next?.start === word.end;
  if (!startsOperand(next) || (next.type === "[…]" && isTouching)) return "NAME";
  switch (text) {
    case "new":
      return next.type === "NAME" ? text : "NAME";
    case "some":
    case "each":
      return next.type !== "(…)" || ["in", "from", "to"].includes(second?.text) ? "QUANTIFIER" : "NAME";
    case "count":
      return "AGGREGATE";
    case "sum":
    case "min":
    case "max":
      return next.type === "(…)" && (isTouching || next.parts.some(({ type }) => type === ",")) ? "NAME" : "AGGREGATE";
    case "received":
    case "sent":
      return text;
    case "timeout":
    case "send":
    case "receive":
    case "configure": {
      const startsStatement = rule === "line" && (!before || before.type === ":" || before.type === ";");
      return startsStatement || (text === "timeout" && before?.type === "await") ? text : "NAME";
    }
    default:
      return "NAME";
  }
}

/** Gives a run of tokens the types that paper.ohm expects, for a match with `rule`. */
export function markKeywords(tokens: readonly Phrase[], rule: string): Phrase[] {
  const marked: Phrase[] = [];
  for (const [index, token] of tokens.entries()) {
    const before = marked.at(-1);
    let { type, text } = token;
    if (before?.type === "." || before?.type === "def" || before?.type === "--") {
      if (/^[a-z]/i.test(text) && type !== "STRING" && text !== "import") type = "NAME";
    } else if (CONSTANTS.has(text)) [type, text] = ["LITERAL", CONSTANTS.get(text) as string];
    else if (type === "NAME") type = wordType(token, before, tokens.slice(index + 1, index + 3), rule);
    else if (text === "or" && !before && rule === "line") type = "or";
    else if (type === "=" && rule === "arguments" && before?.type === "NAME") {
      // `f(a=b)` passes a keyword argument, while `f(a = b)` compares.
      const isFirst = index === 1 || marked[index - 2].type === ",";
      if (isFirst && before.end === token.start) type = "KEYWORD_SIGN";
    }
    marked.push({ ...token, type, text });
  }
  return marked;
}
