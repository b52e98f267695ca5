import type { Phrase } from "./tokens.ts";

/** From the loosest to the tightest. The first and some of the others are only in .dap. */
const LEVELS = [
  ["implies"],
  ["or"],
  ["and"],
  ["prefix not"],
  ["<", ">", "<=", ">=", "==", "!=", "=", "in", "not in", "is", "is not"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "//", "%", "@"],
  ["prefix +", "prefix -", "prefix ~"],
  ["**"],
];
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)));
const COMPARISON = LEVELS.findIndex((operators) => operators.includes("=="));
const SIGN = LEVELS.findIndex((operators) => operators.includes("prefix -"));
/** `await`, and the prefixes of .dap, take the primary after them. */
const TIGHTEST = LEVELS.length;
const PREFIXES = new Set(["not", "SIGN", "~", "await", "=", "AGGREGATE"]);

export function operatorText(operator: Phrase): string {
  return operator.text || operator.parts.map((word) => word.text).join(" ");
}

function phraseOf(type: string, parts: readonly Phrase[]): Phrase {
  return { type, start: parts[0].start, end: parts[parts.length - 1].end, text: "", parts };
}

/**
 * Nests a flat run of operators and operands by precedence, into phrases of the types `unary`, `binary`, `logical`
 * and `comparison`. The last two may have many operands. `misplaced` gets a prefix such as the `not` of `a + not b`.
 */
export function nestOperators(parts: readonly Phrase[], misplaced: (prefix: Phrase) => never): Phrase {
  let next = 0;

  function nextLevel(): number {
    return next < parts.length ? (LEVEL_OF.get(operatorText(parts[next])) as number) : -1;
  }

  function operand(loosest: number): Phrase {
    const first = parts[next++];
    if (!PREFIXES.has(first.type)) return first;
    const level = LEVEL_OF.get(`prefix ${first.text}`) ?? TIGHTEST;
    if (level < loosest) misplaced(first);
    return phraseOf("unary", [first, operation(level)]);
  }

  function operation(loosest: number): Phrase {
    let left = operand(loosest);
    for (let level = nextLevel(); level >= loosest; level = nextLevel()) {
      const { type, text } = parts[next];
      if (level === COMPARISON || type === "LOGICAL") {
        const run = [left];
        while (nextLevel() === level) run.push(parts[next++], operation(level + 1));
        left = phraseOf(level === COMPARISON ? "comparison" : "logical", run);
      } else {
        // `**` and `implies` group to the right, and `2 ** -1` needs no brackets.
        const rightLevel = text === "**" ? SIGN : text === "implies" ? level : level + 1;
        left = phraseOf("binary", [left, parts[next++], operation(rightLevel)]);
      }
    }
    return left;
  }

  return operation(0);
}
