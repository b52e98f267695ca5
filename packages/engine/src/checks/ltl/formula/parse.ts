import type { Expression } from "@allways/kernel";
import { PropertyError, type Written } from "./error.ts";
import { type Token, tokenize } from "./tokens.ts";

export type Prefix = "not" | "always" | "eventually";
export type Infix = "and" | "or" | "implies" | "iff" | "until" | "leads-to";

/** A formula as written. Its text is from `start` to `end`, without the brackets round it. */
export type Syntax = { readonly start: number; readonly end: number } & (
  | { readonly kind: "atom" }
  | { readonly kind: "group"; readonly operand: Syntax }
  | { readonly kind: Prefix; readonly operator: Token; readonly operand: Syntax }
  | { readonly kind: Infix; readonly operator: Token; readonly left: Syntax; readonly right: Syntax }
);

export interface Parsed {
  /** Those of the prefix `each p in Kind:`. */
  readonly variables: readonly (Expression["variables"][number] & { readonly start: number })[];
  readonly body: Syntax;
  /** Each `G`, `F` or `U` that was read as an operator, though the program might use it as a name. */
  readonly letters: readonly Token[];
}

const PREFIXES = new Map<string, Prefix>([
  ["not", "not"],
  ["!", "not"],
  ["always", "always"],
  ["[]", "always"],
  ["G", "always"],
  ["eventually", "eventually"],
  ["<>", "eventually"],
  ["F", "eventually"],
]);
const INFIXES = new Map<string, Infix>([
  ["and", "and"],
  ["andalso", "and"],
  ["&&", "and"],
  ["or", "or"],
  ["orelse", "or"],
  ["||", "or"],
  ["implies", "implies"],
  ["->", "implies"],
  ["<->", "iff"],
  ["until", "until"],
  ["U", "until"],
  ["~>", "leads-to"],
]);
/** Loosest first. */
const LEVELS: readonly Infix[] = ["leads-to", "iff", "implies", "or", "and", "until"];
/** Words that go on with an expression, so that a `[]` or an `F` before one is a value. */
const CONTINUATIONS = new Set(["in", "is", "if", "as", "div", "mod"]);
const OPENING_SYMBOLS = new Set(["!", "[]", "<>", "#", "~"]);
const MOST_OPERATORS = 200;

export function parseFormula(written: Written): Parsed {
  const { variables, end } = parseVariables(written);
  const parser = new Parser(written);
  const body = parser.whole(tokenize(written, end), written.text.length);
  return { variables, body, letters: parser.letters };
}

export function isTemporal(syntax: Syntax): boolean {
  return operandsOf(syntax).some(isTemporal) || ["always", "eventually", "until", "leads-to"].includes(syntax.kind);
}

export function operandsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.kind === "atom") return [];
  return "operand" in syntax ? [syntax.operand] : [syntax.left, syntax.right];
}

/** Reads `each p in A, q in B:`, `each p, q in A:` and `each p in A: each q in B:`. */
function parseVariables(written: Written): { variables: Parsed["variables"]; end: number } {
  const name = String.raw`[\p{L}_][\p{L}\p{N}_'.]*`;
  const clause = String.raw`(${name}(?:\s*,\s*${name})*)\s+in\s+(?:processes\(\s*(${name})\s*\)|(${name}))`;
  const prefix = new RegExp(String.raw`(\s*each\s+)(${clause}(?:\s*,\s*${clause})*)\s*:`, "uy");
  const variables: Parsed["variables"][number][] = [];
  let end = 0;
  for (let found = prefix.exec(written.text); found; found = prefix.exec(written.text)) {
    end = prefix.lastIndex;
    for (const part of found[2].matchAll(new RegExp(clause, "gu"))) {
      for (const variable of part[1].matchAll(new RegExp(name, "gu"))) {
        const start = found.index + found[1].length + part.index + variable.index;
        if (variables.some((other) => other.name === variable[0])) {
          throw new PropertyError(`'${variable[0]}' already stands for a process`, written, start);
        }
        variables.push({ name: variable[0], kind: part[2] ?? part[3], start });
      }
    }
  }
  return { variables, end };
}

/** Finds the connectives. Whatever lies between them is an atom, which only the front end can read. */
class Parser {
  readonly letters: Token[] = [];
  private tokens: readonly Token[] = [];
  private at = 0;
  private limit = 0;
  private operators = 0;

  constructor(private readonly written: Written) {}

  whole(tokens: readonly Token[], limit: number): Syntax {
    const outer = { tokens: this.tokens, at: this.at, limit: this.limit };
    Object.assign(this, { tokens, at: 0, limit });
    const syntax = this.level(0);
    Object.assign(this, outer);
    return syntax;
  }

  private level(depth: number): Syntax {
    if (depth === LEVELS.length) return this.operand();
    const kind = LEVELS[depth];
    let left = this.level(depth + 1);
    while (this.infixAt(this.at) === kind) {
      const operator = this.takeOperator();
      if (left.kind === "leads-to") this.fail("two '~>' in a row are ambiguous: add brackets", operator.start);
      const right = this.level(kind === "implies" || kind === "until" ? depth : depth + 1);
      this.refuseAmbiguity(kind, operator, left, right);
      left = { kind, operator, left, right, start: left.start, end: right.end };
    }
    return left;
  }

  private operand(): Syntax {
    const first = this.tokens.at(this.at);
    if (first === undefined) this.fail("expected an expression here", this.limit);
    if (this.infixAt(this.at) !== undefined && !this.isName(this.at)) {
      this.fail(`expected an expression before '${first.text}'`, first.start);
    }
    if (["X", "next"].includes(first.text) && this.opensOperand(this.at + 1) && !this.isCall(this.at)) {
      this.fail("there is no next operator: how much one step does is not part of the program", first.start);
    }
    const kind = this.prefixAt(this.at);
    if (kind !== undefined) {
      const operator = this.takeOperator();
      const operand = this.operand();
      return { kind, operator, operand, start: first.start, end: operand.end };
    }

    const from = this.at++;
    while (this.at < this.tokens.length && this.infixAt(this.at) === undefined) this.at++;
    const span = { start: first.start, end: this.tokens[this.at - 1].end };
    if (this.at === from + 1 && first.text === "(") {
      return { kind: "group", operand: this.whole(first.inside, first.end - 1), ...span };
    }
    this.refuseOperatorsIn(this.tokens.slice(from, this.at));
    return { kind: "atom", ...span };
  }

  private prefixAt(index: number): Prefix | undefined {
    const { text } = this.tokens[index];
    const couldBeValue = text === "[]" || text === "G" || text === "F";
    return couldBeValue && !this.opensOperand(index + 1) ? undefined : PREFIXES.get(text);
  }

  private infixAt(index: number): Infix | undefined {
    const token = this.tokens.at(index);
    if (token === undefined) return undefined;
    const before = index > 0 ? this.tokens[index - 1] : undefined;
    // After an operator or a dot a word is an operand: `p.until`, `x < U`.
    if (token.kind === "word" && before?.kind === "symbol" && !["[]", ">"].includes(before.text)) {
      return token.text === "U" || token.text === "until" ? undefined : INFIXES.get(token.text);
    }
    if (token.text === "U" && (before?.text === ">" || !this.opensOperand(index + 1))) return undefined;
    return INFIXES.get(token.text);
  }

  /** Whether the `until` here is a variable, as in `until > 0`. */
  private isName(index: number): boolean {
    return this.tokens[index].text === "until" && !this.opensOperand(index + 1);
  }

  private isCall(index: number): boolean {
    return this.tokens[index + 1].text === "(";
  }

  private opensOperand(index: number): boolean {
    const token = this.tokens.at(index);
    if (token === undefined) return false;
    if (token.kind === "symbol") return OPENING_SYMBOLS.has(token.text);
    if (token.text === "not") return this.tokens[index + 1]?.text !== "in";
    if (token.text === "[") return this.tokens[index - 1].end < token.start;
    return !CONTINUATIONS.has(token.text) && !INFIXES.has(token.text);
  }

  private takeOperator(): Token {
    const token = this.tokens[this.at++];
    if (++this.operators > MOST_OPERATORS) this.fail(`a formula has at most ${MOST_OPERATORS} operators`, token.start);
    if (/^[GFU]$/.test(token.text)) this.letters.push(token);
    return token;
  }

  /** Logic reads `always a or b` as `(always a) or b`, and most people do not. Neither reading is guessed. */
  private refuseAmbiguity(kind: Infix, operator: Token, left: Syntax, right: Syntax): void {
    const dangling = danglingPrefix(left);
    const loneAlways = dangling === left && dangling.kind === "always" && !isTemporal(dangling.operand);
    if (dangling && (!isTemporal(right) || (loneAlways && (kind === "implies" || kind === "leads-to")))) {
      const word = dangling.operator.text;
      const readings = `'${word} (a ${operator.text} b)' or '(${word} a) ${operator.text} b'`;
      this.fail(`it is not clear how far '${word}' reaches: write ${readings}`, operator.start);
    }
    const until = [left, right].find((side) => side.kind === "until");
    if (until && (kind === "and" || kind === "or")) {
      this.fail(`it is not clear whether '${operator.text}' or 'until' binds first: add brackets`, operator.start);
    }
  }

  private refuseOperatorsIn(tokens: readonly Token[]): void {
    tokens.forEach((token, index) => {
      const next = tokens[index + 1];
      const isWord = token.text === "always" || token.text === "eventually";
      const applied = next?.kind === "word" && !CONTINUATIONS.has(next.text) && !INFIXES.has(next.text);
      if (token.text === "~>" || (isWord && applied && tokens[index - 1]?.text !== ".")) {
        const advice = "join formulas with connectives, and range over processes with 'each p in Kind: …' in front";
        this.fail(`'${token.text}' can't stand inside an expression: ${advice}`, token.start);
      }
      this.refuseOperatorsIn(token.inside);
    });
  }

  private fail(message: string, offset: number): never {
    throw new PropertyError(message, this.written, offset);
  }
}

/** The `always` or `eventually` at the right edge of a formula, unless brackets show where its operand ends. */
function danglingPrefix(syntax: Syntax): (Syntax & { readonly kind: Prefix }) | undefined {
  if (syntax.kind === "atom" || syntax.kind === "group") return undefined;
  if (!("operand" in syntax)) return danglingPrefix(syntax.right);
  let core = syntax.operand;
  while ("operator" in core && "operand" in core) core = core.operand;
  if (core.kind === "group") return undefined;
  return syntax.kind === "not" ? danglingPrefix(syntax.operand) : syntax;
}
