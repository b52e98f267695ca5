import { refuse } from "@allways/syntax";
import { defineAll, MOST_APPLICATIONS, type ModuleDeclaration } from "../compile/modules.ts";
import { type Functor, RememberedScope, Scope } from "../compile/scope.ts";
import { LIBRARY_FILE, lookUp } from "../compile/unit.ts";
import type { StructureExpression } from "../syntax/ast.ts";
import { type Context, nested, requireDistinct } from "./context.ts";
import { checkDeclarations } from "./declarations.ts";
import { dropAbsent, matchSignature } from "./matching.ts";
import { instantiateSignature } from "./signatures.ts";

// A functor's body is checked against its parameter's signature alone. It is then checked again for each argument,
// which gives the result its types, and new ones where the body generates them.

/** The library gives only the signature of a functor's result. */
function isSignatureOnly(body: StructureExpression): body is StructureExpression & { kind: "ascription" } {
  return body.kind === "ascription" && body.at.file === LIBRARY_FILE;
}

function checkBody({ definition: { parameter, body }, scope: home }: Functor, argument: Scope, outer: Context): Scope {
  const context = { ...outer, scope: new Scope(home) };
  if (parameter) context.scope.define("structureType", parameter.text, argument);
  else context.scope.include(argument);
  if (isSignatureOnly(body)) return instantiateSignature(body.signature, body.at, context).structure;
  return checkStructure(body, context);
}

function checkApplication(application: StructureExpression & { kind: "application" }, context: Context): Scope {
  const { typing } = context.unit;
  const { at } = application.functor;
  const functor = lookUp("functorType", application.functor, context);
  // Each application in a functor's body is checked once more than it is compiled.
  if (++typing.applications > 4 * MOST_APPLICATIONS)
    refuse("limit", "applying its functors makes this program too large", at);
  const argument = checkStructure(application.argument, context);
  const { parameter, signature } = functor.definition;
  const home = { ...context, scope: functor.scope, path: parameter ? `${parameter.text}.` : "" };
  const seen = matchSignature(argument, instantiateSignature(signature, at, home), at, context);
  const result = checkBody(functor, seen, context);
  typing.parameters.set(application, seen);
  if (isSignatureOnly(functor.definition.body)) typing.results.set(application, result);
  return result;
}

function checkAscription(ascription: StructureExpression & { kind: "ascription" }, context: Context): Scope {
  const { structure, signature, isOpaque, at } = ascription;
  const actual = checkStructure(structure, context);
  let result = matchSignature(actual, instantiateSignature(signature, at, context), at, context);
  if (isOpaque) {
    result = instantiateSignature(signature, at, context).structure;
    dropAbsent(result, actual);
  }
  context.unit.typing.results.set(ascription, result);
  return result;
}

function checkStructure(expression: StructureExpression, context: Context): Scope {
  switch (expression.kind) {
    case "name":
      return lookUp("structureType", expression, context);
    case "application":
      return checkApplication(expression, context);
    case "ascription":
      return checkAscription(expression, context);
    default: {
      const inner = nested(context);
      checkDeclarations(expression.declarations, inner);
      if (context.level === 0) context.unit.typing.settle();
      return expression.kind === "let" ? checkStructure(expression.body, inner) : inner.scope.toStructure();
    }
  }
}

export function checkModuleDeclaration(declaration: ModuleDeclaration, context: Context): void {
  const { scope, path } = context;
  requireDistinct(declaration.bindings.map(({ name }) => name));
  if (context.level === 0) context.unit.typing.settle();
  if (declaration.kind === "structure") {
    defineAll(scope, "structureType", declaration.bindings, ({ name, value }) => {
      return checkStructure(value, { ...context, path: `${path}${name.text}.` });
    });
  } else if (declaration.kind === "signature") {
    defineAll(scope, "signature", declaration.bindings, ({ name, value }) => {
      const home = new Scope(new RememberedScope(scope));
      instantiateSignature(value, name.at, { ...context, scope: home });
      return { definition: value, scope: home };
    });
  } else {
    defineAll(scope, "functorType", declaration.bindings, ({ name, value: definition }) => {
      const functor = { definition, scope: scope.snapshot() };
      const { parameter, signature } = definition;
      const formal = instantiateSignature(signature, name.at, {
        ...context,
        path: parameter ? `${parameter.text}.` : "",
      });
      checkBody(functor, formal.structure, context);
      return functor;
    });
  }
}
