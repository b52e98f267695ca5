import { LIMITS, type LineMap, refuse, type TokenGrammar, type TokenWording, type Tree } from "@allways/syntax";
import type { Dialect, Located } from "./ast.ts";
import { Scanner } from "./scanner.ts";
import type { Phrase } from "./tokens.ts";

export const WORDING: TokenWording = {
  classes: new Map([["NAME", "a name"]]),
  summaries: [
    ["pass", "a statement"],
    ["LITERAL", "an expression"],
    [":", "':'"],
  ],
};

/** A match of one of these rules with a single part stands for that part. */
const WRAPPERS = new Set(
  `line header statement values list item named targets target test conditional chain prefix infix arithmetic primary atom
  inParentheses inSquares inBraces argument parameter lambdaParameter awaitBranch operand term clause collection
  history`.split(/\s+/),
);

function toPhrase(tree: Tree, tokens: readonly Phrase[]): Phrase {
  const { rule, children } = tree;
  if (rule === "") return tokens[tree.first];
  if (children.length === 1 && WRAPPERS.has(rule)) return toPhrase(children[0], tokens);
  const parts = children.map((child) => toPhrase(child, tokens));
  return { type: rule, start: tokens[tree.first].start, end: tokens[tree.end - 1].end, text: "", parts };
}

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** Matches the tokens of one source against a grammar, and locates what it finds. */
export class Reader {
  private readonly matcher: ReturnType<TokenGrammar["matcher"]>;
  private privatePrefix = "";

  constructor(
    readonly lines: LineMap,
    readonly dialect: Dialect,
    grammar: TokenGrammar,
    /** Adjusts a run of tokens before it is matched with a rule. */
    private readonly prepare: (tokens: readonly Phrase[], rule: string) => readonly Phrase[] = (tokens) => tokens,
  ) {
    this.matcher = grammar.matcher(lines);
  }

  /** There must be at least one token. */
  match(tokens: readonly Phrase[], rule: string, ending: string): Phrase {
    if (tokens.length > LIMITS.listTokens) {
      const message = `this has more than ${LIMITS.listTokens} words and symbols in a row`;
      refuse("limit", message, this.at(tokens[0]).span, "split it into several statements");
    }
    const sender = tokens.find(({ text }, at) => text === "from" && tokens[at + 1]?.text === "=");
    if (sender && this.dialect === "da") this.fail("'from' is a keyword of Python", sender, "write from_=");
    const prepared = this.prepare(this.privatePrefix ? tokens.map((token) => this.mangled(token)) : tokens, rule);
    return toPhrase(this.matcher(prepared, rule, ending), prepared);
  }

  /** Reads the body of a class, in which `__x` is short for `_Class__x`. */
  inClass<T>(name: string, read: () => T): T {
    const outer = this.privatePrefix;
    this.privatePrefix = name.replace(/^_*/, "_");
    const body = read();
    this.privatePrefix = outer;
    return body;
  }

  private mangled(token: Phrase): Phrase {
    const isPrivate = token.type === "NAME" && token.text.startsWith("__") && !token.text.endsWith("__");
    return isPrivate ? { ...token, text: this.privatePrefix + token.text } : token;
  }

  /** What a pair of brackets holds, unless that is nothing. */
  inside(group: Phrase, rule: string): Phrase | undefined {
    return group.parts.length === 0 ? undefined : this.match(group.parts, rule, `'${group.type[2]}'`);
  }

  /** An expression that stands outside any statement. */
  embedded(start: number, end: number, ending: string): Phrase {
    const tokens = new Scanner(this.lines, this.dialect, start, end).expression();
    if (tokens.length === 0) this.fail(`expected an expression, but found ${ending}`, { start, end });
    return this.match(tokens, "inParentheses", ending);
  }

  at(first: Extent, last: Extent = first): Located {
    return { span: this.lines.span(first.start, last.end), start: first.start, end: last.end };
  }

  fail(message: string, where: Extent, hint?: string): never {
    return refuse("syntax", message, this.lines.span(where.start, where.end), hint);
  }
}
