import type { Alias, BinaryOperator, Expression, Located, Statement } from "./ast.ts";
import type { Expressions } from "./expressions.ts";
import type { Reader } from "./reader.ts";
import { checkTarget, isSingleTarget } from "./targets.ts";
import { type Phrase, partAfter, partOf, partsOf, withoutCommas } from "./tokens.ts";

/** What a statement is inside of. */
export interface Context {
  readonly inLoop: boolean;
  readonly inFunction: boolean;
  readonly depth: number;
}

function dottedName(phrase: Phrase | undefined): string {
  return phrase ? phrase.text || phrase.parts.map((part) => part.text).join("") : "";
}

/** DistAlgo reads Python's `- -name` as a label. */
function labelName(value: Expression): string | undefined {
  if (value.kind !== "UnaryOp" || value.op !== "-") return undefined;
  const { operand } = value;
  return operand.kind === "UnaryOp" && operand.op === "-" && operand.operand.kind === "Name"
    ? operand.operand.id
    : undefined;
}

/** The parts of brackets are still mere tokens, so this finds only a `:=` outside them. */
function bareNamedExpression(phrase: Phrase): Phrase | undefined {
  return phrase.type === "namedExpression" ? phrase : phrase.parts.map(bareNamedExpression).find(Boolean);
}

/** Builds the statements of python.ohm that have no block. */
export class Statements {
  protected readonly reader: Reader;

  constructor(readonly expressions: Expressions) {
    this.reader = expressions.reader;
  }

  build(phrase: Phrase, context: Context): Statement {
    const { reader, expressions } = this;
    const { type, parts } = phrase;
    const at = reader.at(phrase);
    const bare = bareNamedExpression(phrase);
    if (bare) reader.fail("':=' needs parentheses here", bare.parts[1], "a statement assigns with '='");
    switch (type) {
      case "assignment":
        return this.assignment(parts[0], parts.slice(1), at);
      case "break":
      case "continue":
        if (!context.inLoop) reader.fail(`'${type}' is outside any loop`, phrase);
        return { kind: type === "break" ? "Break" : "Continue", ...at };
      case "return":
        if (!context.inFunction) reader.fail("'return' is outside any function", phrase);
        return { kind: "Return", value: expressions.optional(parts[1]), ...at };
      case "assert":
        return { kind: "Assert", test: expressions.build(parts[1]), message: expressions.optional(parts[3]), ...at };
      case "raise":
        return {
          kind: "Raise",
          exception: expressions.optional(parts[1]),
          cause: expressions.optional(parts[3]),
          ...at,
        };
      case "del": {
        const written = parts[1].type === "targets" ? withoutCommas(parts[1].parts) : [parts[1]];
        const targets = written.map((target) => checkTarget(reader, expressions.build(target), "delete"));
        return { kind: "Delete", targets, ...at };
      }
      case "declaration": {
        const names = partsOf(phrase, "NAME").map((name) => expressions.name(name));
        return { kind: parts[0].type === "global" ? "Global" : "Nonlocal", names, ...at };
      }
      case "import":
        return { kind: "Import", names: partsOf(phrase, "module").map((module) => this.alias(module)), ...at };
      case "importFrom":
        return this.importFrom(phrase, at);
      default:
        return { kind: "Pass", ...at };
    }
  }

  protected expression(value: Expression, at: Located): Statement {
    const name = this.reader.dialect === "da" ? labelName(value) : undefined;
    return name === undefined ? { kind: "Expr", value, ...at } : { kind: "Label", name, ...at };
  }

  private assignment(first: Phrase, rest: readonly Phrase[], at: Located): Statement {
    const { expressions } = this;
    if (rest.length === 0) return this.expression(expressions.build(first), at);
    const [{ type, parts }] = rest;
    if (type === "assigned") {
      const sides = [first, ...rest.map((side) => side.parts[1])];
      const targets = sides.slice(0, -1).map((side) => expressions.target(side));
      return { kind: "Assign", targets, value: expressions.build(sides[sides.length - 1]), ...at };
    }
    const target = expressions.build(first);
    if (!isSingleTarget(target)) {
      return this.reader.fail(`expected one name, field or element before '${parts[0].text}'`, first);
    }
    const operand = expressions.build(parts[1]);
    if (type === "annotated") {
      return { kind: "AnnAssign", target, annotation: operand, value: expressions.optional(parts[3]), ...at };
    }
    return { kind: "AugAssign", target, op: parts[0].text.replace(/:?=/, "") as BinaryOperator, value: operand, ...at };
  }

  private alias(phrase: Phrase): Alias {
    const name = dottedName(phrase.parts[0] ?? phrase);
    return { name, asName: partAfter(phrase, "as")?.text, ...this.reader.at(phrase) };
  }

  private importFrom(phrase: Phrase, at: Located): Statement {
    const { reader } = this;
    const module = dottedName(partOf(phrase, "dotted"));
    const level = partsOf(phrase, ".").length + 3 * partsOf(phrase, "...").length;
    if (module === "" && level === 0) reader.fail("expected a module's name after 'from'", phrase.parts[1]);
    const last = phrase.parts[phrase.parts.length - 1];
    const list = last.type === "(…)" ? reader.inside(last, "aliases") : last;
    if (!list) return reader.fail("expected a name, but found ')'", last);
    const names = (list.type === "*" ? [list] : withoutCommas(list.parts)).map((alias) => this.alias(alias));
    return { kind: "ImportFrom", module, level, names, ...at };
  }
}
