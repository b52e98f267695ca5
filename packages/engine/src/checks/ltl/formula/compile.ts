import type { Connectives, Expression, Source } from "@allways/kernel";
import type { Properties } from "../../../task.ts";
import { PropertyError, type Written } from "./error.ts";
import { type Condition, type Formula, MOST_CONDITIONS, skippingMeaningless } from "./formula.ts";
import { isTemporal, operandsOf, type Parsed, parseFormula, type Syntax } from "./parse.ts";

/** A liveness property, ready to check. */
export interface Claim {
  /** As the user wrote it, with its option. */
  readonly title: string;
  readonly variables: Expression["variables"];
  readonly formula: Formula;
  readonly conditions: readonly Condition[];
  /** The text of each condition. */
  readonly texts: readonly string[];
  /** The condition of a plain `eventually`. The claim says little if it holds at the start. */
  readonly goal?: number;
  /** The condition on the right of a plain `P ~> Q`. */
  readonly response?: number;
  /** What a plain `always eventually P` or `eventually always P` asks of its one condition. */
  readonly inTheEnd?: "recurs" | "stays";
  /** The conditions on the left of a `~>`. The claim says little if one never holds. */
  readonly triggers: readonly number[];
}

/** The symbols that are connectives in every formula, whatever they mean in the program's language. */
const FORMULA_ONLY = new Set(["&&", "||", "->", "<->"]);

/** Each takes up to two bits of an automaton's state. */
const MOST_TEMPORAL_OPERATORS = 14;

export function hasLiveness({ eventually, leadsTo, ltl, terminates }: Properties): boolean {
  return Boolean(terminates || eventually?.length || leadsTo?.length || ltl?.length);
}

/** Turns the user's formulas into claims, and into the expressions that the front end must compile for them. */
export class Claims {
  readonly claims: Claim[] = [];
  readonly expressions: Expression[] = [];
  private readonly parsed: { readonly written: Written; readonly parsed: Parsed }[] = [];
  /** Where each of `expressions` stands in its formula. */
  private readonly origins: { readonly written: Written; readonly start: number }[] = [];

  /**
   * `firstIndex` is where `expressions` will begin in the demand. `isNative` says whether the program's language
   * can read an expression that has connectives; if not, it is respelled with the language's `connectives`, or
   * failing that its operands are asked about in turn.
   */
  constructor(
    properties: Properties,
    private readonly firstIndex: number,
    private readonly isNative: (expression: Expression) => boolean,
    private readonly connectives?: Connectives,
  ) {
    for (const text of properties.eventually ?? []) this.add({ option: "--eventually", text });
    for (const text of properties.leadsTo ?? []) this.add({ option: "--leads-to", text });
    for (const text of properties.ltl ?? []) this.add({ option: "--ltl", text });
    if (properties.terminates) {
      // A duplicate can wake a run that had ended, so it must also stay so.
      const formula: Formula = {
        kind: "eventually",
        operand: { kind: "always", operand: { kind: "state", index: 0 } },
      };
      const conditions: Condition[] = [{ kind: "ended" }];
      this.claims.push({ title: "--terminates", variables: [], formula, conditions, texts: ["ended"], triggers: [] });
    }
  }

  /** `F(x)` can't be read as `eventually x` where the program has a function `F`. */
  refuseClashes(sources: readonly Source[]): void {
    for (const { written, parsed } of this.parsed) {
      for (const { text, start } of parsed.letters) {
        const use = new RegExp(
          String.raw`\b(?:def|fun|val|class|let|of|datatype)\s+${text}\b|[=|]\s*${text}\s+of\b|\b${text}\(`,
        );
        if (!sources.some((source) => use.test(source.text))) continue;
        const word = text === "G" ? "always" : text === "F" ? "eventually" : "until";
        const advice = `write '${word}' for the operator, or '(${text})' for the name`;
        throw new PropertyError(`'${text}' is also a name in the program: ${advice}`, written, start);
      }
    }
  }

  /** A front end's refusal of one of `expressions`, placed in the formula that the user wrote. */
  blame(index: number, cause: Error): PropertyError {
    const { written, start } = this.origins[index];
    const { text, variables } = this.expressions[index];
    const unknown = variables.find(({ kind }) => cause.message.includes(`'${kind}'`) && !mentions(text, kind));
    return new PropertyError(cause.message, written, unknown ? written.text.indexOf(unknown.kind) : start, { cause });
  }

  private add(written: Written): void {
    const parsed = parseFormula(written);
    this.parsed.push({ written, parsed });
    const body = unwrap(parsed.body);
    if (written.option === "--leads-to" && body.kind !== "leads-to") {
      throw new PropertyError("expected 'P ~> Q', but the '~>' is missing", written, body.end);
    }
    for (const { name, start } of parsed.variables) {
      if (!mentions(written.text.slice(body.start), name)) {
        throw new PropertyError(`the formula does not use '${name}'`, written, start);
      }
    }

    const variables = parsed.variables.map(({ name, kind }) => ({ name, kind }));
    const conditions: Condition[] = [];
    const texts: string[] = [];
    const keys: string[] = [];
    const triggers: number[] = [];
    let temporalOperators = 0;
    const refuseSize = (at: Syntax): never => {
      throw new PropertyError("this formula is too big: check its parts one by one", written, at.start);
    };
    const convert = (wrapped: Syntax, isNegated: boolean): Formula => {
      const syntax = unwrap(wrapped);
      if (syntax.kind === "atom" || syntax.kind === "group" || !isTemporal(syntax)) {
        const text = written.text.slice(syntax.start, syntax.end);
        const key = `${isNegated} ${text}`;
        if (!keys.includes(key)) {
          keys.push(key);
          if (texts.push(text) > MOST_CONDITIONS) refuseSize(syntax);
          conditions.push(this.condition(syntax, written, { variables, isNegated }));
        }
        return { kind: "state", index: keys.indexOf(key) };
      }
      temporalOperators += syntax.kind === "leads-to" ? 2 : Number(/always|eventually|until/.test(syntax.kind));
      if (temporalOperators > MOST_TEMPORAL_OPERATORS) refuseSize(syntax);
      if ("operand" in syntax) {
        return { kind: syntax.kind, operand: convert(syntax.operand, isNegated !== (syntax.kind === "not")) };
      }
      const negatesLeft = syntax.kind === "implies" || syntax.kind === "leads-to";
      const [left, right] = [convert(syntax.left, isNegated !== negatesLeft), convert(syntax.right, isNegated)];
      if (syntax.kind !== "implies" && syntax.kind !== "leads-to") return { kind: syntax.kind, left, right };
      const promises = syntax.kind === "leads-to" || right.kind === "eventually";
      if (promises && left.kind === "state") triggers.push(left.index);
      const unless: Formula = { kind: "not", operand: left };
      if (syntax.kind === "implies") return { kind: "or", left: unless, right };
      return { kind: "always", operand: { kind: "or", left: unless, right: { kind: "eventually", operand: right } } };
    };

    const inner = convert(body, false);
    const formula: Formula = written.option === "--eventually" ? { kind: "eventually", operand: inner } : inner;
    const goal = formula.kind === "eventually" && formula.operand.kind === "state" ? formula.operand.index : undefined;
    const sides = body.kind === "leads-to" && formula === inner ? operandsOf(body) : undefined;
    const response = sides?.some(isTemporal) === false ? texts.length - 1 : undefined;
    const title = `${written.option} ${written.text}`;
    this.claims.push({
      title,
      variables,
      formula: skippingMeaningless(formula),
      conditions,
      texts,
      goal,
      response,
      inTheEnd: inTheEnd(formula),
      triggers,
    });
  }

  /** Whether some condition is made of several expressions. */
  get splitsConditions(): boolean {
    return this.claims.some(({ conditions }) => conditions.some(({ kind }) => kind !== "atom" && kind !== "ended"));
  }

  private isOneExpression(syntax: Syntax, expression: Expression): boolean {
    return syntax.kind === "atom" || (!hasFormulaSymbol(syntax) && this.isNative(expression));
  }

  private respell(wrapped: Syntax, written: Written, usage: Usage, words: Connectives): string {
    const syntax = unwrap(wrapped);
    const expression = atomOf(syntax, written, usage);
    if (this.isOneExpression(syntax, expression)) return expression.text;
    const [left, right] = operandsOf(syntax).map((operand) => `(${this.respell(operand, written, usage, words)})`);
    if (syntax.kind === "and" || syntax.kind === "or" || syntax.kind === "iff") return words[syntax.kind](left, right);
    return syntax.kind === "not" ? words.not(left) : words.or(`(${words.not(left)})`, right);
  }

  private condition(wrapped: Syntax, written: Written, usage: Usage): Condition {
    const syntax = unwrap(wrapped);
    const atom = (expression: Expression): Condition => {
      this.origins.push({ written, start: syntax.start });
      return { kind: "atom", index: this.firstIndex + this.expressions.push(expression) - 1 };
    };
    const expression = atomOf(syntax, written, usage);
    if (this.isOneExpression(syntax, expression)) return atom(expression);
    const respelled = this.connectives && {
      ...expression,
      text: this.respell(syntax, written, usage, this.connectives),
    };
    if (respelled && this.isNative(respelled)) return atom(respelled);
    const [left, right] = operandsOf(syntax).map((operand) => this.condition(operand, written, usage));
    if (syntax.kind === "and" || syntax.kind === "or" || syntax.kind === "iff")
      return { kind: syntax.kind, left, right };
    const negated: Condition = { kind: "not", operand: left };
    return syntax.kind === "not" ? negated : { kind: "or", left: negated, right };
  }
}

type Usage = Pick<Expression, "variables" | "isNegated">;

function atomOf({ start, end }: Syntax, { option, text }: Written, usage: Usage): Expression {
  return { option, role: "atom", text: text.slice(start, end), ...usage };
}

function inTheEnd(formula: Formula): Claim["inTheEnd"] {
  if (!("operand" in formula) || !("operand" in formula.operand) || formula.operand.operand.kind !== "state")
    return undefined;
  const shape = `${formula.kind} ${formula.operand.kind}`;
  return shape === "always eventually" ? "recurs" : shape === "eventually always" ? "stays" : undefined;
}

function unwrap(syntax: Syntax): Syntax {
  return syntax.kind === "group" ? unwrap(syntax.operand) : syntax;
}

function hasFormulaSymbol(syntax: Syntax): boolean {
  return ("operator" in syntax && FORMULA_ONLY.has(syntax.operator.text)) || operandsOf(syntax).some(hasFormulaSymbol);
}

function mentions(text: string, name: string): boolean {
  return text.split(/[^\p{L}\p{N}_]+/u).includes(name.replace(/'+$/, ""));
}
