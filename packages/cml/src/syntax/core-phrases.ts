import { refuse } from "@allways/syntax";
import type { Clause, Declaration, Expression, Field, Identifier, Pattern, Rule } from "./ast.ts";
import type { Phrase } from "./phrase.ts";
import { distinct, typeIn } from "./type-phrases.ts";

/** Adds the phrase's own annotations to what has been read of it. */
function annotated<T extends Pattern | Expression>(read: T, phrase: Phrase): T {
  const added = phrase.all("annotation").map(typeIn);
  return added.length === 0 ? read : { ...read, annotations: [...(read.annotations ?? []), ...added] };
}

function patternField(phrase: Phrase): Field<Pattern> {
  const label = phrase.one("label");
  const inner = phrase.find("pattern");
  if (inner && phrase.find("'='")) return { label: label.text, value: pattern(inner) };
  const left = annotated<Pattern>(label.identifier(), phrase);
  return { label: label.text, value: inner ? { kind: "as", left, right: pattern(inner), at: left.at } : left };
}

function patternAtom({ parts: [phrase] }: Phrase): Pattern {
  const { at } = phrase;
  switch (phrase.kind) {
    case "'_'":
      return { kind: "wildcard", at };
    case "'CONSTANT'":
      return phrase.constant();
    case "patternList":
      return { kind: "list", items: phrase.all("pattern").map(pattern), at };
    case "patternVector":
      return { kind: "vector", items: phrase.one("patternList").all("pattern").map(pattern), at };
    case "patternRecord": {
      const named = phrase
        .all("patternField")
        .map(({ parts }) => parts[0])
        .filter((field) => field.find("label"));
      const isFlexible = named.length < phrase.all("patternField").length;
      return { kind: "record", fields: distinct(named.map(patternField), phrase), isFlexible, at };
    }
    case "patternBrackets": {
      const items = phrase.all("pattern").map(pattern);
      return items.length === 1 ? items[0] : { kind: phrase.find("'|'") ? "or" : "tuple", items, at };
    }
    default:
      return phrase.identifier();
  }
}

function pattern(phrase: Phrase): Pattern {
  const { at } = phrase;
  const left = annotated<Pattern>({ kind: "atoms", items: phrase.all("patternAtom").map(patternAtom), at }, phrase);
  const right = phrase.find("pattern");
  return right ? { kind: "as", left, right: pattern(right), at } : left;
}

function rule(phrase: Phrase): Rule {
  return { pattern: pattern(phrase.one("pattern")), body: expression(phrase.one("expression")) };
}

function rules(phrase: Phrase): Rule[] {
  return phrase.one("match").all("rule").map(rule);
}

function clause(phrase: Phrase): Clause {
  const head = phrase.all("patternAtom").map(patternAtom);
  return { head, body: annotated(expression(phrase.one("expression")), phrase) };
}

/** A `val`, a `fun`, or the binding of a mini-CML `let`. */
export function valueDeclaration(phrase: Phrase, typeVariables: readonly Identifier[]): Declaration {
  if (phrase.kind === "fun") {
    const functions = phrase.all("funBinding").map((binding) => binding.all("clause").map(clause));
    return { kind: "fun", functions, typeVariables };
  }
  const parts = phrase.kind === "valBinding" ? [phrase] : phrase.parts;
  const rules = (among: readonly Phrase[]): Rule[] => among.filter(({ kind }) => kind === "valBinding").map(rule);
  const rec = phrase.find("'rec'") ? parts.indexOf(phrase.one("'rec'")) : parts.length;
  return { kind: "val", bindings: rules(parts.slice(0, rec)), recursive: rules(parts.slice(rec)), typeVariables };
}

function miniBinding(phrase: Phrase): Declaration {
  return valueDeclaration(phrase.one("miniBinding").parts[0], []);
}

/** `a; b` is read as a `let` that discards `a`. */
export function sequence(phrase: Phrase): Expression {
  const steps = phrase.parts.filter(({ kind }) => kind !== "';'");
  const declarations = steps.slice(0, -1).map((step): Declaration => {
    return step.kind === "expression" ? { kind: "expression", expression: expression(step) } : miniBinding(step);
  });
  const body = expression(steps[steps.length - 1]);
  return declarations.length === 0 ? body : { kind: "let", declarations, body, at: phrase.at };
}

function brackets(phrase: Phrase): Expression {
  const first = phrase.find("sequence");
  const rest = phrase.all("expression").map(expression);
  if (first && rest.length === 0) return sequence(first);
  if (first?.find("';'")) refuse("syntax", "a tuple's parts are separated by ',' alone", first.one("';'").at);
  return { kind: "tuple", items: first ? [sequence(first), ...rest] : [], at: phrase.at };
}

function atom({ parts: [phrase] }: Phrase): Expression {
  const { at } = phrase;
  const inScope = (declarations: Declaration[]): Expression => {
    return { kind: "let", declarations, body: sequence(phrase.one("sequence")), at };
  };
  switch (phrase.kind) {
    case "'CONSTANT'":
      return phrase.constant();
    case "brackets":
      return brackets(phrase);
    case "let":
      return inScope(phrase.one("'BLOCK'").declarations());
    case "miniLet":
      return inScope([miniBinding(phrase)]);
    case "miniRest":
      return inScope([miniBinding(phrase.one("miniRestBinding"))]);
    case "list":
      return { kind: "list", items: phrase.all("expression").map(expression), at };
    case "vector":
      return { kind: "vector", items: phrase.one("list").all("expression").map(expression), at };
    case "selector":
      return { kind: "selector", label: phrase.one("label").text, at };
    case "record": {
      const field = (part: Phrase): Field<Expression> => ({ label: part.text, value: expression(part.parts[2]) });
      return { kind: "record", fields: distinct(phrase.all("field").map(field), phrase), at };
    }
    default:
      return phrase.identifier();
  }
}

function openEnded({ parts: [phrase] }: Phrase): Expression {
  const { at } = phrase;
  const [first, second, third] = phrase.all("expression").map(expression);
  switch (phrase.kind) {
    case "fn":
      return { kind: "fn", rules: rules(phrase), at };
    case "if":
      return { kind: "if", test: first, yes: second, no: third, at };
    case "case":
      return { kind: "case", subject: first, rules: rules(phrase), at };
    case "while":
      return { kind: "while", test: first, body: second, at };
    default:
      return { kind: "raise", exception: first, at };
  }
}

function term(phrase: Phrase): Expression {
  const items = phrase.parts.flatMap((part) =>
    part.kind === "annotation" ? [] : part.kind === "atom" ? atom(part) : openEnded(part),
  );
  const isWhole = items.length === 1 && items[0].kind !== "name";
  return annotated<Expression>(isWhole ? items[0] : { kind: "atoms", items, at: phrase.at }, phrase);
}

function joined(kind: "andalso" | "orelse", operands: Expression[]): Expression {
  return operands.reduceRight((right, left) => ({ kind, left, right, at: left.at }));
}

export function expression(phrase: Phrase): Expression {
  const alternatives: Expression[][] = [[]];
  for (const part of phrase.parts) {
    if (part.kind === "'orelse'") alternatives.push([]);
    if (part.kind === "term") alternatives[alternatives.length - 1].push(term(part));
  }
  const subject = joined(
    "orelse",
    alternatives.map((terms) => joined("andalso", terms)),
  );
  return phrase.find("match") ? { kind: "handle", subject, rules: rules(phrase), at: phrase.at } : subject;
}
