import { refuse } from "@allways/syntax";
import type {
  DataDeclaration,
  Declaration,
  FunctorDefinition,
  Named,
  SignatureExpression,
  Specification,
  StructureExpression,
  Variant,
} from "./ast.ts";
import { valueDeclaration } from "./core-phrases.ts";
import type { Phrase } from "./phrase.ts";

function variant(phrase: Phrase): Variant {
  return { name: phrase.one("name").identifier(), takesArgument: phrase.find("'of'") !== undefined };
}

function dataDeclaration(phrase: Phrase): DataDeclaration {
  const typeName = (binding: Phrase): string => binding.one("typeHead").one("'NAME'").text;
  if (phrase.kind === "exception") {
    const variants = phrase.all("exceptionBinding").map((binding) => {
      return { ...variant(binding.one("variant")), sameAs: binding.find("name")?.identifier() };
    });
    return { kind: "exception", variants };
  }
  const copy = phrase.find("replication");
  if (copy) return { kind: "replication", name: typeName(copy), original: copy.one("'NAME'").identifier() };
  const bindings = phrase.one("dataBindings").all("dataBinding");
  const datatypes = bindings.map((binding) => ({
    name: typeName(binding),
    variants: binding.all("variant").map(variant),
  }));
  return { kind: "datatype", datatypes };
}

function named<T>(bindings: Phrase[], read: (binding: Phrase) => T): Named<T>[] {
  return bindings.map((binding) => ({ name: binding.one("'NAME'").identifier(), value: read(binding) }));
}

function signatureOf(parent: Phrase): SignatureExpression {
  return signatureExpression(parent.one("signatureExpression"));
}

function signatureExpression(phrase: Phrase): SignatureExpression {
  const block = phrase.find("sig")?.one("'BLOCK'");
  return block ? { kind: "sig", items: block.specifications() } : phrase.parts[0].identifier();
}

function ascribed(structure: StructureExpression, parent: Phrase): StructureExpression {
  return parent.all("ascription").reduce<StructureExpression>((inner, ascription) => {
    return { kind: "ascription", structure: inner, signature: signatureOf(ascription), at: ascription.parts[1].at };
  }, structure);
}

function plainStructure(phrase: Phrase): StructureExpression {
  const declarations = phrase.find("'BLOCK'")?.declarations() ?? [];
  switch (phrase.kind) {
    case "struct":
      return { kind: "struct", declarations };
    case "structureLet":
      return { kind: "let", declarations, body: structureOf(phrase) };
    case "application": {
      const argument = phrase.find("structureExpression") && structureOf(phrase);
      const functor = phrase.parts[0].identifier();
      return { kind: "application", functor, argument: argument ?? { kind: "struct", declarations } };
    }
    default:
      return phrase.identifier();
  }
}

function structureOf(parent: Phrase): StructureExpression {
  const phrase = parent.one("structureExpression");
  return ascribed(ascribed(plainStructure(phrase.parts[0]), phrase), parent);
}

function functorDefinition(phrase: Phrase): FunctorDefinition {
  const body = structureOf(phrase);
  const parameter = phrase.find("parameter");
  if (parameter) return { parameter: parameter.parts[0].identifier(), signature: signatureOf(parameter), body };
  return { signature: { kind: "sig", items: phrase.find("'BLOCK'")?.specifications() ?? [] }, body };
}

function fixityDeclaration({ parts: [keyword, ...rest] }: Phrase): Declaration {
  const digit = rest[0].kind === "'CONSTANT'" ? rest.shift() : undefined;
  if (digit && !/^\d$/.test(digit.text)) refuse("syntax", "a precedence is one digit", digit.at);
  const infix = { level: Number(digit?.text ?? 0), right: keyword.text === "infixr" };
  const names = rest.map((name) => name.identifier().text);
  return { kind: "fixity", names, fixity: keyword.text === "nonfix" ? "nonfix" : infix };
}

/** Types are not checked, so a declaration of nothing but types gives nothing. */
export function declaration({ parts: [phrase] }: Phrase): Declaration | undefined {
  const [first, second] = phrase.all("'BLOCK'").map((block) => block.declarations());
  switch (phrase.kind) {
    case "val":
    case "fun":
      return valueDeclaration(phrase);
    case "datatype":
    case "exception":
      return dataDeclaration(phrase);
    case "abstype":
      return { kind: "local", hidden: [dataDeclaration(phrase)], shown: first };
    case "local":
      return { kind: "local", hidden: first, shown: second };
    case "open":
      return { kind: "open", names: phrase.all("'NAME'").map((name) => name.identifier()) };
    case "fixity":
      return fixityDeclaration(phrase);
    case "structure":
      return { kind: "structure", bindings: named(phrase.all("structureBinding"), structureOf) };
    case "signature":
      return { kind: "signature", bindings: named(phrase.all("signatureBinding"), signatureOf) };
    case "functor":
      return { kind: "functor", bindings: named(phrase.all("functorBinding"), functorDefinition) };
    default:
      return undefined;
  }
}

export function specification({ parts: [phrase] }: Phrase): Specification | undefined {
  switch (phrase.kind) {
    case "valSpecification":
      return { kind: "val", names: phrase.all("name").map((name) => name.identifier()) };
    case "datatype":
    case "exception":
      return dataDeclaration(phrase);
    case "structureSpecification":
      return { kind: "structure", bindings: named(phrase.all("parameter"), signatureOf) };
    case "include":
      return { kind: "include", signatures: phrase.all("signatureExpression").map(signatureExpression) };
    default:
      return undefined;
  }
}
