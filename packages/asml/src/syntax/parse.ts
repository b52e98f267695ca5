import {
  checkChain,
  FreeFormReader,
  guardStack,
  type Phrase,
  parseInteger,
  refuse,
  type SourceText,
  type Word,
} from "@allways/syntax";
import { buildGrammar } from "./asml.ohm";
import type { ClassSyntax, Expression, Form, Literal, MethodSyntax, ProgramSyntax, Typed, TypeSyntax } from "./ast.ts";

const KEYWORDS =
  "class extends as do Int Bool Void Null Object let if then else forall choose in while try catch throw remove " +
  "assert or and not is mod true false null void me new";

const LITERALS = new Map<string, Literal>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["void", "void"],
]);

let reader: FreeFormReader | undefined;

function read(source: SourceText, rule: "program" | "property"): Phrase {
  reader ??= new FreeFormReader({
    grammar: buildGrammar(),
    keywords: KEYWORDS,
    symbols: /\[\]|\|\||\|->|->|:=|<>|<=|>=|\.\./,
    foreign: new Map(Object.entries({ "==": "write =", "!=": "write <>", "&&": "write and", "%": "write mod" })),
    propertyKeywords: /(?<!\.\s*)at\s*\(/y,
    summaries: [
      ["new", "an expression"],
      ["Int", "a type"],
    ],
    items: ["member", "form"],
    block: "form",
  });
  return reader.read(source, rule);
}

export function parseProgram(source: SourceText): ProgramSyntax {
  const root = read(source, "program");
  const parts = root.rule === "program" ? root.parts() : [root];
  return guardStack(
    () => root.span,
    () => ({ classes: parts.slice(0, -1).map(classOf), body: expression(parts[parts.length - 1]) }),
  );
}

export function parseProperty(source: SourceText): Expression {
  const root = read(source, "property");
  return guardStack(
    () => root.span,
    () => expression(root),
  );
}

function nameIn(phrase: Phrase): Word {
  return phrase.words("NAME")[0];
}

function classOf(phrase: Phrase): ClassSyntax {
  const parts = phrase.parts();
  return {
    name: nameIn(phrase),
    parent: parts.find(({ rule }) => rule === "classType")?.words()[0],
    fields: parts.filter(({ rule }) => rule === "typed").map(typed),
    methods: parts.filter(({ rule }) => rule === "method").map(method),
  };
}

function method(phrase: Phrase): MethodSyntax {
  const parts = phrase.parts();
  const [result, body] = parts.splice(-2);
  return { name: nameIn(phrase), parameters: parts.map(typed), result: type(result), body: expression(body) };
}

function typed(phrase: Phrase): Typed {
  return { name: nameIn(phrase), type: type(phrase.parts()[0]) };
}

function type(phrase: Phrase): TypeSyntax {
  const parts = phrase.parts();
  if (parts.length === 0) return { kind: "named", name: phrase.words()[0] };
  checkChain(parts, phrase.span);
  return parts.map(type).reduceRight((value, key) => ({ kind: "map", key, value }));
}

function node(form: Form, parts: readonly Expression[], { text, span }: Word): Expression {
  return { ...form, parts, text, span } as Expression;
}

function expression(phrase: Phrase): Expression {
  const kind = phrase.rule;
  const parts = phrase.parts();
  switch (kind) {
    case "literal": {
      const value = LITERALS.get(phrase.text);
      return node({ kind, value: value === undefined ? parseInteger(phrase.text, phrase.span) : value }, [], phrase);
    }
    case "variable":
      return node({ kind, name: phrase.words()[0] }, [], phrase);
    case "group":
      return expression(parts[0]);
    case "block":
    case "let":
      return block(phrase, parts);
    case "parallel":
    case "choice":
    case "if":
    case "while":
    case "assert":
      return node({ kind }, parts.map(expression), phrase);
    case "forall":
    case "choose":
    case "throw":
    case "newObject":
      return node({ kind, name: nameIn(phrase) }, parts.map(expression), phrase);
    case "try":
      return node({ kind, names: phrase.words("NAME") }, parts.map(expression), phrase);
    case "newMap": {
      const maplets = parts.slice(1).flatMap((maplet) => maplet.parts());
      return node({ kind, type: type(parts[0]) }, maplets.map(expression), phrase);
    }
    case "remove":
    case "assign":
      return update(phrase, parts.map(expression));
    case "at":
      return node({ kind, place: parts[0].text }, [], phrase);
    case "bareCall": {
      const { text, span } = nameIn(phrase);
      return refuse("syntax", "a call needs a receiver", span, `in a method, write me.${text}(…)`);
    }
    case "not":
    case "negation":
      return prefixed(phrase, expression(parts[0]));
    default:
      return chain(phrase, parts);
  }
}

/** A block in last place joins its parent, so that the program's outermost variables all belong to one block. */
function block(phrase: Phrase, steps: readonly Phrase[]): Expression {
  const names = steps.map((step) => (step.rule === "binding" ? nameIn(step) : undefined));
  const parts = steps.map((step) => expression(step.rule === "binding" ? step.parts()[0] : step));
  const last = parts[parts.length - 1];
  if (last.kind !== "block") return node({ kind: "block", names }, parts, phrase);
  const allNames = names.slice(0, -1).concat(last.names);
  return node({ kind: "block", names: allNames }, parts.slice(0, -1).concat(last.parts), phrase);
}

function update(phrase: Phrase, [target, value]: readonly Expression[]): Expression {
  if (value === undefined) {
    if (target.kind === "index") return node({ kind: "remove" }, target.parts, phrase);
    refuse("syntax", "'remove' needs a key of a map, such as m[k]", target.span);
  }
  if (target.kind === "index") return node({ kind: "setIndex" }, [...target.parts, value], phrase);
  if (target.kind === "field") return node({ kind: "setField", name: target.name }, [...target.parts, value], phrase);
  const hint = target.kind === "variable" ? "a variable never changes: keep the value in a field" : undefined;
  return refuse("syntax", "':=' needs a field or a key of a map on its left", target.span, hint);
}

function prefixed(phrase: Phrase, operand: Expression): Expression {
  const operators = phrase.words();
  checkChain(operators, phrase.span);
  return operators.reduceRight<Expression>(
    (inner, operator) => node({ kind: "operator", operator }, [inner], phrase),
    operand,
  );
}

/** Operators, type tests, fields, calls and subscripts, which all group to the left. */
function chain(phrase: Phrase, [first, ...links]: readonly Phrase[]): Expression {
  checkChain(links, phrase.span);
  const operators = phrase.words();
  let left = expression(first);
  for (const [index, link] of links.entries()) {
    const source = first.through(link);
    const operator = operators[index];
    if (phrase.rule === "postfix") {
      const kind = link.rule as "call" | "field" | "index";
      const form: Form = kind === "index" ? { kind } : { kind, name: nameIn(link) };
      left = node(form, [left, ...link.parts().map(expression)], source);
    } else if (phrase.rule === "test") {
      left = node({ kind: operator.text as "is" | "as", type: type(link) }, [left], source);
    } else left = node({ kind: "operator", operator }, [left, expression(link)], source);
  }
  return left;
}
