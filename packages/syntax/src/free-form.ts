import type { Grammar } from "ohm-js";
import { refuse } from "./diagnostic.ts";
import { quote, type Summaries } from "./failure.ts";
import { LIMITS } from "./limits.ts";
import { watchItems } from "./long-match.ts";
import { refuseNesting } from "./nesting.ts";
import { LineMap, type SourceText, type Span } from "./source.ts";
import { type Token, TokenGrammar, type Tree } from "./token-grammar.ts";

export interface Word {
  readonly text: string;
  readonly span: Span;
}

/** What one rule matched. A rule that only passes on another's match is replaced by that one. */
export class Phrase {
  private readonly tree: Tree;

  constructor(
    tree: Tree,
    private readonly tokens: readonly Token[],
    private readonly lines: LineMap,
  ) {
    this.tree = tree;
    while (this.tree.children.length === 1 && this.tree.children[0].rule !== "") this.tree = this.tree.children[0];
  }

  get rule(): string {
    return this.tree.rule;
  }

  get text(): string {
    return this.lines.source.text.slice(this.tokens[this.tree.first].start, this.tokens[this.tree.end - 1].end);
  }

  get span(): Span {
    return this.lines.span(this.tokens[this.tree.first].start, this.tokens[this.tree.end - 1].end);
  }

  /** What the rules that it applies have matched. */
  parts(): Phrase[] {
    return this.children().filter(({ rule }) => rule !== "");
  }

  /** The tokens that the rule itself names, or only those of one type. */
  words(type?: string): Word[] {
    return this.children()
      .filter(({ rule, tree }) => rule === "" && (type === undefined || this.tokens[tree.first].type === type))
      .map(({ text, span }) => ({ text, span }));
  }

  /** The source from the start of this phrase to the end of `last`. */
  through(last: Phrase): Word {
    const [start, end] = [this.tokens[this.tree.first].start, this.tokens[last.tree.end - 1].end];
    return { text: this.lines.source.text.slice(start, end), span: this.lines.span(start, end) };
  }

  private children(): Phrase[] {
    return this.tree.children.map((child) => new Phrase(child, this.tokens, this.lines));
  }
}

export interface FreeFormLanguage {
  readonly grammar: Grammar;
  /** Separated by spaces. */
  readonly keywords: string;
  /** The symbols of more than one character. */
  readonly symbols: RegExp;
  /** Symbols of other languages that this one lacks, each with a hint. */
  readonly foreign: ReadonlyMap<string, string>;
  /** Sticky. Words that are keywords only in a property, and only where this matches. */
  readonly propertyKeywords: RegExp;
  readonly summaries: Summaries;
  /** The rules that long lists are made of. */
  readonly items: readonly string[];
  /** The item that nests. */
  readonly block: string;
}

const CLASSES = new Map([
  ["NAME", "a name"],
  ["INT", "a number"],
  ["STRING", "a quoted place"],
]);

/** Reads a language with free layout, `//` comments, names, decimal numbers, keywords and symbols. */
export class FreeFormReader {
  private readonly grammar: TokenGrammar;
  private readonly keywords: ReadonlySet<string>;
  private readonly pattern: RegExp;
  private onBlock?: (depth: number, token: number) => void;

  constructor(private readonly language: FreeFormLanguage) {
    const { grammar, items, block, summaries, symbols } = language;
    this.grammar = new TokenGrammar(grammar, { classes: CLASSES, summaries });
    watchItems(grammar, items, block, (depth, token) => this.onBlock?.(depth, token));
    this.keywords = new Set(language.keywords.split(" "));
    const word = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
    this.pattern = new RegExp(
      String.raw`(//.*)|(${word})|(\d+)(${word})?|('[^'\n]*'|"[^"\n]*")|==|!=|&&|${symbols.source}|\S`,
      "gu",
    );
  }

  /** The grammar must have a rule of each name. */
  read(source: SourceText, rule: "program" | "property"): Phrase {
    const lines = new LineMap(source);
    const { tokens, brackets } = this.scan(lines, rule === "property");
    if (tokens.length === 0) refuse("syntax", `the ${rule} is empty`, lines.span(0));
    this.onBlock = (depth, index) => {
      if (depth - brackets[index] <= LIMITS.nesting + 1) return;
      refuseNesting("blocks", lines.span(tokens[index].start, tokens[index].end));
    };
    try {
      return new Phrase(this.grammar.matcher(lines)(tokens, rule, `the end of the ${rule}`), tokens, lines);
    } finally {
      this.onBlock = undefined;
    }
  }

  /** `brackets` has, for each token, how many are open before it. */
  private scan(lines: LineMap, inProperty: boolean): { tokens: Token[]; brackets: number[] } {
    const { text } = lines.source;
    const { propertyKeywords, foreign } = this.language;
    const tokens: Token[] = [];
    const brackets: number[] = [];
    let open = 0;
    for (const match of text.matchAll(this.pattern)) {
      const [whole, comment, word, digits, suffix, string] = match;
      if (comment !== undefined) continue;
      const [start, end] = [match.index, match.index + whole.length];
      if (suffix !== undefined) refuse("syntax", `${quote(whole)} is not a decimal number`, lines.span(start, end));
      if (foreign.has(whole))
        refuse("syntax", `there is no ${quote(whole)}`, lines.span(start, end), foreign.get(whole));
      let type = digits !== undefined ? "INT" : string !== undefined ? "STRING" : whole;
      if (word !== undefined && !this.keywords.has(word)) {
        propertyKeywords.lastIndex = start;
        if (!(inProperty && propertyKeywords.test(text))) type = "NAME";
      }
      tokens.push({ type, start, end });
      brackets.push(open);
      if (type === ")" || type === "]" || type === "}") open = Math.max(0, open - 1);
      if ((type === "(" || type === "[" || type === "{") && ++open > LIMITS.nesting) {
        refuseNesting("brackets", lines.span(start));
      }
    }
    return { tokens, brackets };
  }
}

const LONGEST_EXCERPT = 80;

/** A piece of source for a message: without comments or line ends, and cut short if it is long. */
export function oneLine(text: string): string {
  const line = text.slice(0, 10 * LONGEST_EXCERPT).replace(/(\s|\/\/.*)+/g, " ");
  return line.length > LONGEST_EXCERPT ? `${line.slice(0, LONGEST_EXCERPT)}…` : line;
}

/** Refuses a chain of operators, calls or subscripts that would make too deep a tree. */
export function checkChain(links: readonly unknown[], span: Span): void {
  if (links.length <= LIMITS.expressionDepth) return;
  const message = `more than ${LIMITS.expressionDepth} operators are applied to one another`;
  refuse("limit", message, span, "give some of the parts names");
}

/** Refuses the second of two words that are spelt alike. `what` is such as "the class". */
export function checkDistinct(words: readonly Word[], what: string): void {
  const seen = new Map<string, Word>();
  for (const word of words) {
    const first = seen.get(word.text);
    if (first) {
      refuse("invalid", `${what} ${quote(word.text)} is declared twice`, word.span, `see line ${first.span.line}`);
    }
    seen.set(word.text, word);
  }
}
