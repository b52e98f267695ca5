import { quote, refuse, type Span } from "@allways/syntax";
import type { Declaration, Named, SignatureExpression, Specification, StructureExpression } from "../syntax/ast.ts";
import { compileDeclarations } from "./declarations.ts";
import { type Entry, type Namespace, Scope, type Signature } from "./scope.ts";
import { type BlockSite, lookUp, type Site } from "./unit.ts";

// Modules exist only while compiling. A structure's values are variables of the top level, and a functor's body is
// compiled again for each application.

/** Functors that apply each other can double a program with each line. */
const MOST_APPLICATIONS = 2000;
const MOST_FUNCTIONS = 200_000;

export function emptySignature(isOpen: boolean): Signature {
  return { values: new Map(), structures: new Map(), datatypes: new Map(), isOpen };
}

function specify(item: Specification, signature: Signature, site: Site): void {
  const addType = (name: string, constructors: readonly string[]): void => {
    signature.datatypes.set(name, constructors);
    for (const text of constructors) signature.values.set(text, true);
  };
  switch (item.kind) {
    case "val":
      for (const { name } of item.bindings) signature.values.set(name.text, false);
      break;
    case "exception":
      for (const { name } of item.variants) signature.values.set(name.text, true);
      break;
    case "datatype":
      for (const { name, variants } of item.datatypes)
        addType(
          name.text,
          variants.map((variant) => variant.name.text),
        );
      break;
    case "replication":
      // The original may be in a structure of this very signature, so its constructors are found on ascription.
      addType(item.name.text, []);
      break;
    case "structure":
      for (const { name, value } of item.bindings) signature.structures.set(name.text, compileSignature(value, site));
      break;
    case "include":
      for (const included of item.signatures.map((part) => compileSignature(part, site))) {
        for (const [text, isConstructor] of included.values) signature.values.set(text, isConstructor);
        for (const [name, inner] of included.structures) signature.structures.set(name, inner);
        for (const [name, constructors] of included.datatypes) addType(name, constructors);
        signature.isOpen ||= included.isOpen;
      }
  }
}

function compileSignature(expression: SignatureExpression, site: Site): Signature {
  if (expression.kind === "name") return lookUp("signature", expression, site);
  if (expression.kind !== "sig") return compileSignature(expression.signature, site);
  const signature = emptySignature(false);
  for (const item of expression.items) specify(item, signature, site);
  return signature;
}

/** The structure as the signature shows it. */
function restrict(structure: Scope, signature: Signature, at: Span): Scope {
  if (signature.isOpen) return structure;
  const shown = new Scope();
  const required = <N extends Namespace>(space: N, name: string): Entry<N> => {
    return (
      structure.find(space, name) ??
      refuse("invalid", `the structure lacks the ${space} ${quote(name)} of its signature`, at)
    );
  };
  for (const [name, isConstructor] of signature.values) {
    const binding = required("value", name);
    shown.define(
      "value",
      name,
      binding.kind === "constructor" && !isConstructor ? { ...binding, kind: "constant" } : binding,
    );
  }
  for (const [name, inner] of signature.structures) {
    shown.define("structure", name, restrict(required("structure", name), inner, at));
  }
  for (const name of signature.datatypes.keys()) {
    const constructors = structure.find("datatype", name);
    if (constructors) shown.define("datatype", name, constructors);
    for (const [text, binding] of constructors ?? []) shown.define("value", text, binding);
  }
  return shown;
}

function applyFunctor({ functor, argument }: StructureExpression & { kind: "application" }, site: BlockSite): Scope {
  const { definition, scope: home } = lookUp("functor", functor, site);
  if (++site.unit.applications > MOST_APPLICATIONS || site.unit.lambdas.length > MOST_FUNCTIONS) {
    refuse("limit", "applying its functors makes this program too large", functor.at);
  }
  const signature = compileSignature(definition.signature, { ...site, scope: home });
  const actual = restrict(compileStructure(argument, site), signature, functor.at);
  const scope = new Scope(home);
  if (definition.parameter) scope.define("structure", definition.parameter.text, actual);
  else scope.include(actual);
  return compileStructure(definition.body, { ...site, scope });
}

function compileStructure(expression: StructureExpression, site: BlockSite): Scope {
  switch (expression.kind) {
    case "name":
      return lookUp("structure", expression, site);
    case "application":
      return applyFunctor(expression, site);
    case "ascription": {
      const signature = compileSignature(expression.signature, site);
      return restrict(compileStructure(expression.structure, site), signature, expression.at);
    }
    default: {
      const inner = { ...site, scope: new Scope(site.scope) };
      compileDeclarations(expression.declarations, inner);
      return expression.kind === "let" ? compileStructure(expression.body, inner) : inner.scope.toStructure();
    }
  }
}

type ModuleDeclaration = Declaration & { readonly kind: "structure" | "signature" | "functor" };

export function compileModuleDeclaration(declaration: ModuleDeclaration, site: BlockSite): void {
  function defineAll<N extends Namespace, T>(
    space: N,
    bindings: readonly Named<T>[],
    compile: (binding: Named<T>) => Entry<N>,
  ): void {
    const entries = bindings.map(compile);
    for (const [index, { name }] of bindings.entries()) site.scope.define(space, name.text, entries[index]);
  }
  if (declaration.kind === "structure") {
    defineAll("structure", declaration.bindings, ({ name, value }) => {
      return compileStructure(value, { ...site, path: `${site.path}${name.text}.` });
    });
  } else if (declaration.kind === "signature") {
    defineAll("signature", declaration.bindings, ({ value }) => compileSignature(value, site));
  } else {
    defineAll("functor", declaration.bindings, ({ value }) => ({ definition: value, scope: site.scope.snapshot() }));
  }
}
