import type { Grammar } from "ohm-js";
import { refuse } from "./diagnostic.ts";
import { expectation, failureMessage, lookalikeHint, quote, type Summaries } from "./failure.ts";
import { guardStack } from "./nesting.ts";
import type { LineMap } from "./source.ts";

export interface Token {
  /** The grammar's terminal for it: a keyword, a symbol, or a class in capitals, such as `NAME`. */
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/**
 * What a rule matched: the tokens from `first` up to `end`. A single token has an empty `rule`. Children are in
 * source order, with repetitions and options spread out, and with whatever matched nothing left out.
 */
export interface Tree {
  readonly rule: string;
  readonly first: number;
  readonly end: number;
  readonly children: readonly Tree[];
}

export interface TokenWording {
  /** What to call each class of token, such as "a name" for `NAME`. */
  readonly classes: ReadonlyMap<string, string>;
  readonly summaries: Summaries;
}

/** The parts of ohm's parsing expressions and syntax trees that are used here. */
interface ParsingExpression {
  obj?: string;
  readonly expr?: ParsingExpression;
  readonly terms?: ParsingExpression[];
  readonly factors?: ParsingExpression[];
  readonly args?: ParsingExpression[];
}

interface OhmNode {
  readonly ruleName?: string;
  readonly matchLength: number;
  readonly children?: OhmNode[];
  readonly childOffsets: number[];
}

const FIRST_CODE = 0x21;
const UNKNOWN_CODE = " ";
const NO_CHILDREN: readonly Tree[] = [];

function collect(node: OhmNode, base: number, into: Tree[]): Tree[] {
  const children = node.children ?? [];
  for (let index = 0; index < children.length; index++) {
    const child = children[index];
    if (child.matchLength === 0) continue;
    const first = base + node.childOffsets[index];
    if (child.ruleName !== undefined) into.push(toTree(child, first));
    else if (child.children) collect(child, base, into);
    else into.push({ rule: "", first, end: first + 1, children: NO_CHILDREN });
  }
  return into;
}

function toTree(node: OhmNode, first: number): Tree {
  // Ohm lists a repeated sequence column by column.
  const children = collect(node, first, []).sort((a, b) => a.first - b.first);
  return { rule: node.ruleName ?? "", first, end: first + node.matchLength, children };
}

/**
 * An ohm grammar whose terminals are whole tokens. Ohm spends its time per character, so each token is handed to it
 * as one. Rules must be lexical (in lower case), and look ahead with `~~`, as `&` would put tokens in the tree twice.
 */
export class TokenGrammar {
  private readonly codes = new Map<string, string>();
  private readonly terminals: string[] = [];

  /** Takes the grammar over: its terminals are rewritten. */
  constructor(
    private readonly grammar: Grammar,
    private readonly wording: TokenWording,
  ) {
    const seen = new Set<ParsingExpression>();
    for (let level = grammar; level.superGrammar?.superGrammar; level = level.superGrammar) {
      for (const { body } of Object.values(level.rules)) this.recode(body as ParsingExpression, seen);
    }
  }

  private recode(expression: ParsingExpression, seen: Set<ParsingExpression>): void {
    if (seen.has(expression)) return;
    seen.add(expression);
    const { obj, expr, terms, factors, args } = expression;
    if (obj !== undefined) {
      if (!this.codes.has(obj)) this.codes.set(obj, String.fromCharCode(FIRST_CODE + this.terminals.push(obj) - 1));
      expression.obj = this.codes.get(obj);
    }
    for (const part of expr ? [expr] : (terms ?? factors ?? args ?? [])) this.recode(part, seen);
  }

  /**
   * Returns a matcher for one source, which matches equal sequences of token types only once. It refuses tokens
   * that the rule does not match; `ending` says what follows the last of them, such as "the end of the line".
   */
  matcher(lines: LineMap): (tokens: readonly Token[], rule: string, ending: string) => Tree {
    const known = new Map<string, Tree>();
    return (tokens, rule, ending) => {
      let input = "";
      for (const { type } of tokens) input += this.codes.get(type) ?? UNKNOWN_CODE;
      const key = `${rule} ${input}`;
      const tree =
        known.get(key) ??
        guardStack(
          () => lines.span(tokens[0].start, tokens[0].end),
          () => this.match(input, rule, tokens, lines, ending),
        );
      known.set(key, tree);
      return tree;
    };
  }

  private match(input: string, rule: string, tokens: readonly Token[], lines: LineMap, ending: string): Tree {
    const match = this.grammar.match(input, rule);
    if (!match.failed()) return toTree((match as unknown as { _cst: OhmNode })._cst, 0);
    const expected = expectation(
      match,
      this.wording.summaries,
      (code) => this.terminals[code.charCodeAt(0) - FIRST_CODE],
      (terminal) => this.wording.classes.get(terminal) ?? quote(terminal),
    );
    const token = tokens.at(match.getRightmostFailurePosition());
    if (!token) refuse("syntax", failureMessage(expected, ending), lines.span(tokens.at(-1)?.end ?? 0));
    const text = lines.source.text.slice(token.start, token.end);
    const found = (text === "" && this.wording.classes.get(token.type)) || quote(text);
    const hint = text.length === 1 ? lookalikeHint(text) : undefined;
    return refuse("syntax", failureMessage(expected, found), lines.span(token.start, token.end), hint);
  }
}
