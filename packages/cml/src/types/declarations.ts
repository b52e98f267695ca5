import { quote, refuse } from "@allways/syntax";
import { splitClauses } from "../compile/clauses.ts";
import { Scope } from "../compile/scope.ts";
import { openable } from "../compile/unit.ts";
import { followsMlton } from "../machine/values.ts";
import type { Clause, Declaration, Expression, Identifier, Rule } from "../syntax/ast.ts";
import { type Complaint, type Context, expect, freshType, nested, refuseType, requireDistinct } from "./context.ts";
import { checkArm, inferExpression } from "./expressions.ts";
import { checkModuleDeclaration } from "./modules.ts";
import { PatternChecker } from "./patterns.ts";
import { arrow, type Type, TypeVariable } from "./type.ts";
import { declareData, declareTypes } from "./type-declarations.ts";

/** Runs `check` within a `val` or `fun`, whose own type variables must turn out to stand for every type. */
function withTypeVariables(names: readonly Identifier[], outer: Context, check: (inner: Context) => void): void {
  const level = outer.level + 1;
  const typeVariables = new Map(outer.typeVariables);
  const own = names.flatMap((name) => {
    if (typeVariables.has(name.text)) return [];
    const variable = new TypeVariable(level, name.text);
    typeVariables.set(name.text, variable);
    return { name, variable };
  });
  check({ ...outer, level, typeVariables });
  const escaped = own.find(({ variable }) => variable.level < level)?.name;
  if (escaped) {
    const hint = "only functions and constant data are polymorphic, and only in types that nothing outside them fixes";
    refuseType(`${escaped.text} can't stand for every type here`, escaped.at, hint);
  }
}

const unlikePattern: Complaint = (found, needed) => `this expression has type ${found}, but its pattern has ${needed}`;

function checkValues(bindings: readonly Rule[], recursive: readonly Rule[], context: Context): void {
  const { typing } = context.unit;
  const checker = new PatternChecker(context);
  const closings: (() => void)[] = [];
  for (const { pattern, body } of bindings) {
    const [effects, known] = [typing.effects, checker.types.length];
    expect(inferExpression(body, context), checker.infer(pattern), body.at, unlikePattern);
    const [types, isValue] = [checker.types.slice(known), typing.effects === effects];
    const close = (): void => {
      for (const type of types) typing.close(type, context.level - 1, isValue, pattern.at);
    };
    // A written type variable that is in a binding with an effect is not generalised for the others either.
    if (isValue) closings.push(close);
    else close();
  }
  if (recursive.length > 0) checkRecursiveValues(recursive, context);
  for (const close of closings) close();
  checker.defineIn(context.scope);
}

function checkRecursiveValues(bindings: readonly Rule[], context: Context): void {
  const checker = new PatternChecker(context);
  const types = bindings.map(({ pattern }) => checker.infer(pattern));
  checker.defineIn(context.scope);
  for (const [index, { pattern, body }] of bindings.entries()) {
    if (body.kind !== "fn") refuse("syntax", "'val rec' must bind a name to a 'fn'", pattern.at);
    expect(inferExpression(body, context), types[index], body.at, unlikePattern);
  }
  for (const type of types) context.unit.typing.close(type, context.level - 1, true, bindings[0].pattern.at);
}

function checkFunctions(functions: readonly (readonly Clause[])[], context: Context): void {
  const { typing } = context.unit;
  const { effects } = typing;
  const declared = functions.map((clauses) => {
    const { name, parameters } = splitClauses(clauses, context.scope);
    const [subjects, result] = [parameters[0].map(() => freshType(context)), freshType(context)];
    const scheme = subjects.reduceRight<Type>((to, from) => arrow(from, to), result);
    return { clauses, name, parameters, subjects, result, scheme };
  });
  requireDistinct(declared.map(({ name }) => name));
  for (const { name, scheme } of declared) context.scope.define("valueType", name.text, { status: "value", scheme });
  for (const { clauses, name, parameters, subjects, result } of declared) {
    const complaint: Complaint = (found, other) => `${quote(name.text)} gives ${found} here, but ${other} elsewhere`;
    for (const [index, { body }] of clauses.entries())
      checkArm(parameters[index], body, subjects, result, context, complaint);
  }
  for (const { name, scheme } of declared) typing.close(scheme, context.level - 1, true, name.at);
  typing.effects = effects;
}

function checkIt(expression: Expression, context: Context): void {
  const pattern: Identifier = { kind: "name", text: "it", afterOp: false, at: expression.at };
  checkValues([{ pattern, body: expression }], [], context);
}

/** After its body, an abstype's types have no constructors and no equality. */
function checkAbstype({ data, body }: Declaration & { readonly kind: "abstype" }, context: Context): void {
  const hidden = nested(context);
  const shown = nested(hidden);
  const names = declareData(data, hidden);
  checkDeclarations(body, shown);
  for (const name of names) name.equality = "never";
  for (const [text, { name }] of hidden.scope.own("type")) context.scope.define("type", text, { name });
  context.scope.include(shown.scope);
}

/** MLton's library lacks what later versions added, so there `open Array List` must not give `List.sub`. */
function checkOpen(names: readonly Identifier[], context: Context): void {
  const { scope, unit } = context;
  const structures = names.map((name) => openable("structureType", name, context));
  for (const [index, structure] of structures.entries()) {
    const opened = followsMlton(unit.intBits) ? new Scope().include(structure) : structure;
    if (opened !== structure) {
      const values = opened.own("valueType");
      for (const [text, { isOptional }] of values) if (isOptional && scope.find("valueType", text)) values.delete(text);
      unit.typing.results.set(names[index], opened);
    }
    scope.include(opened);
  }
}

function checkDeclaration(declaration: Declaration, context: Context): void {
  const { scope } = context;
  switch (declaration.kind) {
    case "val": {
      const { typeVariables, bindings, recursive } = declaration;
      withTypeVariables(typeVariables, context, (inner) => checkValues(bindings, recursive, inner));
      break;
    }
    case "fun":
      withTypeVariables(declaration.typeVariables, context, (inner) => checkFunctions(declaration.functions, inner));
      break;
    case "expression": {
      const { typeVariables = [], expression, isIt } = declaration;
      if (isIt) withTypeVariables(typeVariables, context, (inner) => checkIt(expression, inner));
      else inferExpression(expression, context);
      break;
    }
    case "type":
      declareTypes(declaration.bindings, context);
      break;
    case "datatype":
    case "replication":
    case "exception":
      declareData(declaration, context);
      break;
    case "abstype":
      checkAbstype(declaration, context);
      break;
    case "local": {
      const hidden = new Scope(scope);
      const shown = new Scope(hidden);
      checkDeclarations(declaration.hidden, { ...context, scope: hidden });
      checkDeclarations(declaration.shown, { ...context, scope: shown });
      scope.include(shown);
      break;
    }
    case "open":
      checkOpen(declaration.names, context);
      break;
    case "fixity":
      for (const name of declaration.names) scope.define("fixity", name, declaration.fixity);
      break;
    default:
      checkModuleDeclaration(declaration, context);
  }
}

/** Adds the types of the declarations' names to the context's scope. */
export function checkDeclarations(declarations: readonly Declaration[], context: Context): void {
  for (const declaration of declarations) {
    checkDeclaration(declaration, context);
    if (declaration.endsUnit) context.unit.typing.settle();
  }
}
