import type {
  BinaryOperator,
  CompareOperator,
  Comprehension,
  DictEntry,
  Expression,
  Generator,
  Located,
  Name,
  UnaryOperator,
} from "./ast.ts";
import { literal, strings } from "./literals.ts";
import { nestOperators, operatorText } from "./operators.ts";
import type { Reader } from "./reader.ts";
import { callArguments, parameters } from "./signatures.ts";
import { checkTarget } from "./targets.ts";
import { type Phrase, partAfter, partOf, partsOf, withoutCommas } from "./tokens.ts";

function everyOther(parts: readonly Phrase[], first: 0 | 1): Phrase[] {
  return parts.filter((_, index) => index % 2 === first);
}

/** Builds the expressions of python.ohm. */
export class Expressions {
  constructor(readonly reader: Reader) {}

  build(phrase: Phrase): Expression {
    const { reader } = this;
    const { type, parts } = phrase;
    switch (type) {
      case "NAME":
        return this.name(phrase);
      case "LITERAL":
        return literal(reader, phrase);
      case "strings":
        return strings(reader, phrase, (field) => this.build(field));
      case "...":
        return { kind: "Ellipsis", ...reader.at(phrase) };
      case "primary":
        return parts.slice(1).reduce((value, trailer) => this.trail(value, trailer, phrase), this.build(parts[0]));
      case "(…)":
        return this.parenthesised(reader.inside(phrase, "inParentheses"), reader.at(phrase));
      case "[…]":
        return this.squares(reader.inside(phrase, "inSquares"), reader.at(phrase));
      case "{…}":
        return this.braces(reader.inside(phrase, "inBraces"), reader.at(phrase));
      case "list":
      case "targets":
        return { kind: "Tuple", elements: this.items(phrase), ...reader.at(phrase) };
      case "comprehension":
        return this.comprehension("GeneratorExp", phrase, reader.at(phrase));
      case "chain":
        return this.chain(phrase);
      case "unary":
        return this.unary(parts[0], parts[1], reader.at(phrase));
      case "binary":
        return this.binary(this.build(parts[0]), parts[1].text, this.build(parts[2]), reader.at(phrase));
      case "logical": {
        const values = everyOther(parts, 0).map((value) => this.build(value));
        return { kind: "BoolOp", op: parts[1].text as "and" | "or", values, ...reader.at(phrase) };
      }
      case "comparison": {
        const operands = everyOther(parts, 0).map((operand) => this.build(operand));
        return this.comparison(operands, everyOther(parts, 1).map(operatorText), reader.at(phrase));
      }
      case "conditional": {
        const [body, test, orElse] = everyOther(parts, 0).map((part) => this.build(part));
        return { kind: "IfExp", test, body, orElse, ...reader.at(phrase) };
      }
      case "namedExpression":
        return { kind: "NamedExpr", target: this.name(parts[0]), value: this.build(parts[2]), ...reader.at(phrase) };
      case "lambda": {
        const list = parameters(this, partOf(phrase, "lambdaParameters"));
        return { kind: "Lambda", parameters: list, body: this.build(parts[parts.length - 1]), ...reader.at(phrase) };
      }
      case "yield":
        return { kind: "Yield", value: this.optional(parts[1]), isFrom: false, ...reader.at(phrase) };
      case "yieldFrom":
        return { kind: "Yield", value: this.build(parts[2]), isFrom: true, ...reader.at(phrase) };
      case "slice":
        return this.slice(phrase);
      default:
        return reader.fail("a '*' can unpack only into a call, a tuple, a list or a set", phrase);
    }
  }

  optional(phrase: Phrase | undefined): Expression | undefined {
    return phrase && this.build(phrase);
  }

  name(token: Phrase): Name {
    return { kind: "Name", id: token.text, ...this.reader.at(token) };
  }

  target(phrase: Phrase): Expression {
    return checkTarget(this.reader, this.build(phrase));
  }

  /** An element or argument, which may have a `*`. */
  item(phrase: Phrase): Expression {
    if (phrase.type !== "starred" && phrase.type !== "starredTarget") return this.build(phrase);
    return { kind: "Starred", value: this.build(phrase.parts[1]), ...this.reader.at(phrase) };
  }

  private items(phrase: Phrase | undefined): Expression[] {
    if (!phrase) return [];
    const isMany = phrase.type === "list" || phrase.type === "targets";
    return (isMany ? withoutCommas(phrase.parts) : [phrase]).map((item) => this.item(item));
  }

  protected chain({ parts }: Phrase): Expression {
    return this.build(
      nestOperators(parts, (prefix) => this.reader.fail(`'${prefix.text}' needs brackets here`, prefix)),
    );
  }

  protected unary(operator: Phrase, operand: Phrase, at: Located): Expression {
    if (operator.type === "await") return this.await(operand, at);
    return { kind: "UnaryOp", op: operator.text as UnaryOperator, operand: this.build(operand), ...at };
  }

  protected binary(left: Expression, op: string, right: Expression, at: Located): Expression {
    return { kind: "BinOp", op: op as BinaryOperator, left, right, ...at };
  }

  protected comparison(operands: Expression[], ops: string[], at: Located): Expression {
    return { kind: "Compare", left: operands[0], ops: ops as CompareOperator[], comparators: operands.slice(1), ...at };
  }

  private await(operand: Phrase, at: Located): Expression {
    // Until Python 3.7, `await` was a function like any other, and could take a keyword.
    if (operand.type !== "(…)" || !partOf(operand, "=")) return { kind: "Await", value: this.build(operand), ...at };
    const { args, keywords } = callArguments(this, operand);
    if (args.length !== 1 || keywords.length !== 1 || keywords[0].name !== "timeout") {
      const message = "await takes one condition, and no keyword but 'timeout'";
      this.reader.fail(message, keywords[0] ?? operand, "'==' compares");
    }
    return { kind: "Await", value: args[0], timeout: keywords[0].value, ...at };
  }

  private trail(value: Expression, trailer: Phrase, primary: Phrase): Expression {
    const { reader } = this;
    const at = reader.at(primary, trailer);
    if (trailer.type === "(…)") return { kind: "Call", callee: value, ...callArguments(this, trailer), ...at };
    if (trailer.type === "attribute") {
      const name = trailer.parts[1];
      return { kind: "Attribute", value, name: name.text, nameSpan: reader.at(name).span, ...at };
    }
    const inside = reader.inside(trailer, "subscripts") ?? reader.fail("expected an index, but found ']'", trailer);
    const elements = withoutCommas(inside.parts).map((part) => this.build(part));
    const index: Expression = inside.parts.length > 1 ? { kind: "Tuple", elements, ...reader.at(inside) } : elements[0];
    return { kind: "Subscript", value, index, ...at };
  }

  private slice(phrase: Phrase): Expression {
    const bounds: (Expression | undefined)[] = [undefined];
    for (const part of phrase.parts) {
      if (part.type === ":") bounds.push(undefined);
      else bounds[bounds.length - 1] = this.build(part);
    }
    const [lower, upper, step] = bounds;
    return { kind: "Slice", lower, upper, step, ...this.reader.at(phrase) };
  }

  private parenthesised(inside: Phrase | undefined, at: Located): Expression {
    if (inside && inside.type !== "list") return this.build(inside);
    return { kind: "Tuple", elements: this.items(inside), ...at };
  }

  protected squares(inside: Phrase | undefined, at: Located): Expression {
    if (inside?.type === "comprehension") return this.comprehension("ListComp", inside, at);
    return { kind: "List", elements: this.items(inside), ...at };
  }

  protected braces(inside: Phrase | undefined, at: Located): Expression {
    if (!inside || inside.type === "dictionary") {
      return { kind: "Dict", entries: withoutCommas(inside?.parts ?? []).map((entry) => this.entry(entry)), ...at };
    }
    if (inside.type === "comprehension") return this.comprehension("SetComp", inside, at);
    if (inside.type !== "dictComprehension") return { kind: "Set", elements: this.items(inside), ...at };
    const [key, value] = everyOther(inside.parts[0].parts, 0).map((part) => this.build(part));
    return { kind: "DictComp", key, value, generators: this.generators(inside), ...at };
  }

  private entry({ type, parts }: Phrase): DictEntry {
    return type === "pair"
      ? { key: this.build(parts[0]), value: this.build(parts[2]) }
      : { value: this.build(parts[1]) };
  }

  private comprehension(kind: Comprehension["kind"], phrase: Phrase, at: Located): Expression {
    return { kind, element: this.build(phrase.parts[0]), generators: this.generators(phrase), ...at };
  }

  private generators(phrase: Phrase): Generator[] {
    return partsOf(phrase, "generator").map((generator) => ({
      target: this.target(partAfter(generator, "for") as Phrase),
      iterable: this.build(partAfter(generator, "in") as Phrase),
      conditions: generator.parts.filter((_, at, all) => all[at - 1]?.type === "if").map((test) => this.build(test)),
      isAsync: generator.parts[0].type === "async",
    }));
  }
}
