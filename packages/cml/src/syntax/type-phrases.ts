import { quote, refuse } from "@allways/syntax";
import type { Field, TypeBinding, TypeExpression, TypeHead } from "./ast.ts";
import type { Phrase } from "./phrase.ts";

export function distinct<T>(fields: Field<T>[], phrase: Phrase): Field<T>[] {
  const seen = new Set<string>();
  for (const { label } of fields) {
    if (seen.has(label)) refuse("syntax", `this record has two fields called ${quote(label)}`, phrase.at);
    seen.add(label);
  }
  return fields;
}

/** What the first name of a term is applied to. */
function argumentsOf(phrase: Phrase): TypeExpression[] {
  const { at } = phrase;
  switch (phrase.kind) {
    case "'TYPEVAR'":
      return [{ kind: "variable", text: phrase.text, at }];
    case "typeBrackets":
      return phrase.all("typeExpression").map(typeExpression);
    case "recordType": {
      const fields = phrase.all("typeField").map((field) => {
        return { label: field.text, value: typeIn(field.one("annotation")) };
      });
      return [{ kind: "record", fields: distinct(fields, phrase), at }];
    }
    default:
      return [];
  }
}

function typeTerm(phrase: Phrase): TypeExpression {
  let items = argumentsOf(phrase.parts[0]);
  for (const name of phrase.all("'NAME'"))
    items = [{ kind: "application", name: name.identifier(), items, at: phrase.at }];
  if (items.length > 1) refuse("syntax", "a type's name must follow these types", phrase.at, "a pair's type is a * b");
  return items[0];
}

function product(factors: readonly TypeExpression[]): TypeExpression {
  const fields = factors.map((value, index) => ({ label: String(index + 1), value }));
  return factors.length === 1 ? factors[0] : { kind: "record", fields, at: factors[0].at };
}

function typeExpression(phrase: Phrase): TypeExpression {
  const products: TypeExpression[][] = [[]];
  for (const part of phrase.parts) {
    if (part.kind === "'->'") products.push([]);
    if (part.kind === "typeTerm") products[products.length - 1].push(typeTerm(part));
  }
  return products.map(product).reduceRight((to, from) => ({ kind: "arrow", from, to, at: from.at }));
}

export function typeIn(parent: Phrase): TypeExpression {
  return typeExpression(parent.one("typeExpression"));
}

export function typeHead(parent: Phrase): TypeHead {
  const head = parent.one("typeHead");
  const variables = head.find("typeVariables");
  const parameters = (variables?.find("typeVariableList") ?? variables)?.all("'TYPEVAR'") ?? [];
  return { name: head.one("'NAME'").identifier(), parameters: parameters.map((variable) => variable.identifier()) };
}

export function typeBinding(phrase: Phrase): TypeBinding {
  return { ...typeHead(phrase), definition: phrase.find("typeExpression") && typeIn(phrase) };
}
