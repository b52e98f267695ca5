import {
  checkChain,
  FreeFormReader,
  guardStack,
  LIMITS,
  type Phrase,
  parseInteger,
  refuseNesting,
  type SourceText,
  type Span,
  type Word,
} from "@allways/syntax";
import type { BlockSyntax, ClassSyntax, Constant, Expression, Form, MethodSyntax, Statement } from "./ast.ts";
import { buildGrammar } from "./polygoth.ohm";

const KEYWORDS =
  "class end virtual fragment part priv do method on var if then else while print assert or and not div mod " +
  "self new cocall cometh conew tt ff nil";

const MESSAGES = new Map([
  ["+", "add"],
  ["-", "sub"],
  ["=", "equal"],
  ["<", "less"],
  [">", "greater"],
]);

let reader: FreeFormReader | undefined;

function read<T>(source: SourceText, rule: "program" | "property", build: (root: Phrase) => T): T {
  reader ??= new FreeFormReader({
    grammar: buildGrammar(),
    keywords: KEYWORDS,
    symbols: /:=|\.\./,
    foreign: new Map(
      Object.entries({
        "==": "write =",
        "!=": "write: not a = b",
        "&&": "write and",
        "%": "write mod",
        "/": "write div",
        "*": "POLYGOTH has no multiplication",
      }),
    ),
    propertyKeywords: /(?<!\.\s*)(?:at\s*\(|(?:all|some)\s+\S+\s+in\b|in\s+[^\s:]+\s*:)/y,
    summaries: [
      ["while", "a statement"],
      ["self", "an expression"],
      ["nil", "a constant"],
    ],
    items: ["statement", "or", "constant"],
    block: "statement",
  });
  const root = reader.read(source, rule);
  return guardStack(
    () => root.span,
    () => build(root),
  );
}

export function parseProgram(source: SourceText): ClassSyntax[] {
  return read(source, "program", (root) => (root.rule === "class" ? [root] : root.parts()).map(classOf));
}

export function parseProperty(source: SourceText): Expression {
  return read(source, "property", expression);
}

function nameIn(phrase: Phrase): Word {
  return phrase.words("NAME")[0];
}

function partsOf(phrase: Phrase, rule: string): Phrase[] {
  return phrase.parts().filter((part) => part.rule === rule);
}

function namesOf(phrase: Phrase, rule: string): Word[] {
  return partsOf(phrase, rule).flatMap((list) => list.words("NAME"));
}

function endOf(phrase: Phrase): Span {
  return phrase.words("end")[0].span;
}

function classOf(phrase: Phrase): ClassSyntax {
  return {
    name: nameIn(phrase),
    parameters: namesOf(phrase, "parameters"),
    globals: partsOf(phrase, "virtual").map((each) => ({ name: nameIn(each), partials: each.words("NAME").slice(1) })),
    fragments: partsOf(phrase, "fragment").map((each) => ({
      partials: namesOf(each, "part"),
      privates: namesOf(each, "priv"),
      body: block(each),
    })),
    methods: partsOf(phrase, "method").map(method),
  };
}

function method(phrase: Phrase): MethodSyntax {
  return {
    name: nameIn(phrase),
    parameters: namesOf(phrase, "parameters"),
    blocks: partsOf(phrase, "block").map(block),
  };
}

function block(phrase: Phrase): BlockSyntax {
  const body = phrase.words("do").length > 0 ? phrase.parts().slice(-1) : [];
  const [fragment] = phrase.words("INT");
  return { fragment, locals: namesOf(phrase, "var"), statements: body.flatMap(statements), end: endOf(phrase) };
}

function statements(phrase: Phrase): Statement[] {
  return (phrase.rule === "statements" ? phrase.parts() : [phrase]).map(statement);
}

function statement(phrase: Phrase): Statement {
  const { rule: kind, span } = phrase;
  const [first, ...bodies] = phrase.parts();
  switch (kind) {
    case "assign":
      return { kind, span, value: expression(first), name: nameIn(phrase) };
    case "print":
    case "assert":
      return { kind, span, value: expression(first) };
    case "if":
      return { kind, span, value: expression(first), branches: bodies.map(statements), end: endOf(phrase) };
    case "while":
      return { kind, span, value: expression(first), body: statements(bodies[0]), end: endOf(phrase) };
    default:
      return { kind: "evaluate", span, value: expression(phrase) };
  }
}

function node(form: Form, parts: readonly Expression[], { text, span }: Word): Expression {
  return { ...form, parts, text, span };
}

function binary({ text, span }: Word, left: Expression, right: Expression, source: Word): Expression {
  return node({ kind: "send", name: { text: MESSAGES.get(text) ?? text, span } }, [left, right], source);
}

function constant(phrase: Phrase, depth: number = 1): Constant {
  if (phrase.rule === "word") return phrase.text === "nil" ? null : phrase.text === "tt";
  if (phrase.rule === "integer") {
    const words = phrase.words().map(({ text }) => text);
    return parseInteger(words.join(""), phrase.span);
  }
  if (depth > LIMITS.nesting) refuseNesting("brackets", phrase.span);
  return phrase.parts().map((item) => constant(item, depth + 1));
}

function expression(phrase: Phrase): Expression {
  const kind = phrase.rule;
  const parts = phrase.parts();
  switch (kind) {
    case "integer":
    case "word":
    case "sequence":
      return node({ kind: "constant", value: constant(phrase) }, [], phrase);
    case "self":
      return node({ kind }, [], phrase);
    case "group":
      return expression(parts[0]);
    case "variable":
    case "call":
    case "new":
      return node({ kind, name: nameIn(phrase) }, parts.map(expression), phrase);
    case "cocall":
    case "cometh":
    case "conew": {
      const values = parts.map((part) => expression(part.rule === "bind" ? part.parts()[0] : part));
      return node({ kind, name: nameIn(phrase), formals: namesOf(phrase, "bind") }, values, phrase);
    }
    case "numbered":
      return node({ kind, name: nameIn(phrase), number: Number(phrase.words("INT")[0].text) }, [], phrase);
    case "quantified": {
      const [quantifier, name, , className] = phrase.words();
      return node({ kind: quantifier.text as "all" | "some", name, className }, parts.map(expression), phrase);
    }
    case "at":
      return node({ kind, place: parts[parts.length - 1].text }, parts.slice(0, -1).map(expression), phrase);
    case "comparison": {
      const [left, relation, right] = parts;
      const operator = {
        text: relation
          .words()
          .map(({ text }) => text)
          .join(""),
        span: relation.span,
      };
      return binary(operator, expression(left), expression(right), phrase);
    }
    case "not": {
      const operators = phrase.words();
      checkChain(operators, phrase.span);
      return operators.reduceRight<Expression>(
        (inner, name) => node({ kind: "send", name }, [inner], phrase),
        expression(parts[0]),
      );
    }
    default:
      return chain(phrase, parts);
  }
}

/** Operators, messages and selections, which all group to the left. */
function chain(phrase: Phrase, [first, ...links]: readonly Phrase[]): Expression {
  checkChain(links, phrase.span);
  const operators = phrase.words();
  let left = expression(first);
  for (const [index, link] of links.entries()) {
    const source = first.through(link);
    if (phrase.rule === "postfix") {
      const form: Form = { kind: link.rule === "select" ? "select" : "send", name: link.words()[1] };
      left = node(form, [left, ...link.parts().map(expression)], source);
    } else {
      left = binary(operators[index], left, expression(link), source);
    }
  }
  return left;
}
