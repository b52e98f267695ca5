import { refuse } from "@allways/syntax";
import type {
  DataDeclaration,
  Datatypes,
  Declaration,
  FunctorDefinition,
  Identifier,
  Named,
  SignatureExpression,
  Specification,
  StructureExpression,
  Variant,
} from "./ast.ts";
import { valueDeclaration } from "./core-phrases.ts";
import type { Phrase } from "./phrase.ts";
import { typeBinding, typeHead, typeIn } from "./type-phrases.ts";

function variant(phrase: Phrase): Variant {
  return { name: phrase.one("name").identifier(), argument: phrase.find("'of'") && typeIn(phrase) };
}

function datatypes(parent: Phrase): Datatypes {
  const phrase = parent.one("dataBindings");
  return {
    kind: "datatype",
    datatypes: phrase.all("dataBinding").map((binding) => {
      return { ...typeHead(binding), variants: binding.all("variant").map(variant) };
    }),
    withtype: phrase.find("typeBindings")?.all("typeBinding").map(typeBinding) ?? [],
  };
}

function dataDeclaration(phrase: Phrase): DataDeclaration {
  if (phrase.kind === "exception") {
    const variants = phrase.all("exceptionBinding").map((binding) => {
      return { ...variant(binding.one("variant")), sameAs: binding.find("name")?.identifier() };
    });
    return { kind: "exception", variants };
  }
  const copy = phrase.find("replication");
  if (!copy) return datatypes(phrase);
  return { kind: "replication", name: typeHead(copy).name, original: copy.one("'NAME'").identifier() };
}

function namesIn(phrase: Phrase): Identifier[] {
  return phrase.all("'NAME'").map((name) => name.identifier());
}

function named<T>(bindings: Phrase[], read: (binding: Phrase) => T): Named<T>[] {
  return bindings.map((binding) => ({ name: binding.one("'NAME'").identifier(), value: read(binding) }));
}

function signatureOf(parent: Phrase): SignatureExpression {
  return signatureExpression(parent.one("signatureExpression"));
}

function signatureExpression(phrase: Phrase): SignatureExpression {
  const block = phrase.find("sig")?.one("'BLOCK'");
  let signature: SignatureExpression = block
    ? { kind: "sig", items: block.specifications() }
    : phrase.parts[0].identifier();
  for (const clause of phrase.parts.slice(1)) {
    for (const binding of clause.all("typeBinding").map(typeBinding))
      signature = { kind: "where type", signature, binding };
    const [name, value] = namesIn(clause);
    if (name) signature = { kind: "where structure", signature, binding: { name, value } };
  }
  return signature;
}

function ascribed(structure: StructureExpression, parent: Phrase): StructureExpression {
  return parent.all("ascription").reduce<StructureExpression>((inner, ascription) => {
    const [signature, isOpaque] = [signatureOf(ascription), ascription.text === ":>"];
    return { kind: "ascription", structure: inner, signature, isOpaque, at: ascription.parts[1].at };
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

export function declaration({ parts: [phrase] }: Phrase): Declaration {
  const [first, second] = phrase.all("'BLOCK'").map((block) => block.declarations());
  switch (phrase.kind) {
    case "val":
    case "fun":
      return valueDeclaration(phrase, phrase.typeVariables());
    case "type":
      return { kind: "type", bindings: phrase.one("typeBindings").all("typeBinding").map(typeBinding) };
    case "datatype":
    case "exception":
      return dataDeclaration(phrase);
    case "abstype":
      return { kind: "abstype", data: datatypes(phrase), body: first };
    case "local":
      return { kind: "local", hidden: first, shown: second };
    case "open":
      return { kind: "open", names: namesIn(phrase) };
    case "fixity":
      return fixityDeclaration(phrase);
    case "structure":
      return { kind: "structure", bindings: named(phrase.all("structureBinding"), structureOf) };
    case "signature":
      return { kind: "signature", bindings: named(phrase.all("signatureBinding"), signatureOf) };
    default:
      return { kind: "functor", bindings: named(phrase.all("functorBinding"), functorDefinition) };
  }
}

export function specification({ parts: [phrase] }: Phrase): Specification {
  switch (phrase.kind) {
    case "valSpecification": {
      const bindings = phrase.all("valDescription").map((description) => {
        const type = typeIn(description.one("annotation"));
        return { name: description.one("name").identifier(), value: () => type };
      });
      return { kind: "val", bindings };
    }
    case "typeSpecification":
      return { kind: phrase.text as "type" | "eqtype", bindings: phrase.all("typeDescription").map(typeBinding) };
    case "datatype":
    case "exception":
      return dataDeclaration(phrase);
    case "structureSpecification": {
      const bindings = phrase.all("structureDescription").map((description) => {
        const [name, sameAs] = namesIn(description);
        return { name, value: signatureOf(description), sameAs };
      });
      return { kind: "structure", bindings };
    }
    case "include":
      return { kind: "include", signatures: phrase.all("signatureExpression").map(signatureExpression) };
    default: {
      let isTypes = false;
      const groups = phrase.all("shared").map((group) => {
        isTypes ||= group.text === "type";
        return { isTypes, names: namesIn(group) };
      });
      return { kind: "sharing", groups };
    }
  }
}
