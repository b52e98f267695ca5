import { quote, refuse } from "@allways/syntax";
import type { Scope } from "../compile/scope.ts";
import { lookUp } from "../compile/unit.ts";
import { refuseUnsupported } from "../compile/unsupported.ts";
import { followsMlton } from "../machine/values.ts";
import type { DataDeclaration, Datatypes, TypeBinding, TypeExpression, TypeHead, Variant } from "../syntax/ast.ts";
import { type Context, refuseType, requireDistinct } from "./context.ts";
import {
  arrow,
  Constructed,
  GENERIC,
  RecordType,
  type Type,
  type TypeFunction,
  TypeName,
  type TypeStructure,
  TypeVariable,
  type ValueType,
} from "./type.ts";

/** `unbound` gives the meaning of a type variable that is not in scope. */
export function elaborateType(written: TypeExpression, context: Context, unbound?: (text: string) => Type): Type {
  const inner = (part: TypeExpression): Type => elaborateType(part, context, unbound);
  switch (written.kind) {
    case "variable": {
      const { text, at } = written;
      return (
        context.typeVariables.get(text) ?? unbound?.(text) ?? refuseType(`the type variable ${text} is not bound`, at)
      );
    }
    case "arrow":
      return arrow(inner(written.from), inner(written.to));
    case "record":
      return new RecordType(new Map(written.fields.map(({ label, value }) => [label, inner(value)])));
    default: {
      const { name } = lookUp("type", written.name, context);
      const { text, at } = written.name;
      const given = written.items.length;
      if (given !== name.arity && !name.isUnknown) {
        refuseType(
          `the type ${quote(text)} takes ${name.arity} argument${name.arity === 1 ? "" : "s"}, not ${given}`,
          at,
        );
      }
      return new Constructed(name, written.items.map(inner));
    }
  }
}

/** A type's declaration sees its own type variables, and those of `outer`. */
function withParameters({ parameters: names }: TypeHead, context: Context, outer?: Context): [TypeVariable[], Context] {
  requireDistinct(names);
  const parameters = names.map(() => new TypeVariable(GENERIC));
  const typeVariables = new Map(outer?.typeVariables);
  for (const [index, { text }] of names.entries()) typeVariables.set(text, parameters[index]);
  return [parameters, { ...context, typeVariables }];
}

export function typeFunction(binding: TypeBinding, context: Context): TypeFunction {
  const [parameters, inner] = withParameters(binding, context);
  return { parameters, body: elaborateType(binding.definition as TypeExpression, inner) };
}

export function newTypeName(
  { name, parameters }: TypeHead,
  equality: TypeName["equality"],
  { path }: Context,
): TypeName {
  return new TypeName(path + name.text, parameters.length, equality);
}

/** Declares the types all at once, and returns those that have no definition. */
export function declareTypes(bindings: readonly TypeBinding[], context: Context, areEqualityTypes = false): TypeName[] {
  requireDistinct(bindings.map(({ name }) => name));
  const names = bindings.map((binding) => {
    const name = newTypeName(binding, areEqualityTypes ? "with arguments" : "never", context);
    name.definition = binding.definition && typeFunction(binding, context);
    return name;
  });
  for (const [index, { name }] of bindings.entries()) context.scope.define("type", name.text, { name: names[index] });
  return names.filter(({ definition }) => !definition);
}

function defineWithConstructors(text: string, type: TypeStructure, scope: Scope): void {
  scope.define("type", text, type);
  for (const [name, value] of type.constructors ?? []) scope.define("valueType", name, value);
}

function declareDatatypes({ datatypes, withtype }: Datatypes, context: Context): TypeName[] {
  requireDistinct([...datatypes, ...withtype].map(({ name }) => name));
  requireDistinct(datatypes.flatMap(({ variants }) => variants.map(({ name }) => name)));
  const names = datatypes.map((datatype) => newTypeName(datatype, "with arguments", context));
  for (const [index, { name }] of datatypes.entries()) context.scope.define("type", name.text, { name: names[index] });
  // SML/NJ lets each of these see those before it.
  const groups = followsMlton(context.unit.intBits) ? [withtype] : withtype.map((binding) => [binding]);
  for (const group of groups) declareTypes(group, context);
  for (const [index, datatype] of datatypes.entries()) {
    const name = names[index];
    // MLton lets a datatype in a function use that function's type variables.
    const [parameters, inner] = withParameters(datatype, context, context);
    const result = new Constructed(name, parameters);
    const contents: Type[] = [];
    const constructors = new Map<string, ValueType>();
    for (const variant of datatype.variants) {
      const argument = variant.argument && elaborateType(variant.argument, inner);
      if (argument) contents.push(argument);
      constructors.set(variant.name.text, {
        status: "constructor",
        scheme: argument ? arrow(argument, result) : result,
      });
    }
    name.contents = contents;
    defineWithConstructors(datatype.name.text, { name, constructors }, context.scope);
  }
  return names;
}

function exceptionType({ argument, sameAs }: Variant, context: Context): ValueType {
  const { exn } = context.unit.typing.primitives;
  if (!sameAs) return { status: "exception", scheme: argument ? arrow(elaborateType(argument, context), exn) : exn };
  const original = lookUp("valueType", sameAs, context);
  if (original.status === "exception") return original;
  if (original.status === "unknown") refuseUnsupported(sameAs.text, sameAs.at);
  return refuse("invalid", `${quote(sameAs.text)} is not an exception`, sameAs.at);
}

/** Returns the new datatypes. */
export function declareData(declaration: DataDeclaration, context: Context): TypeName[] {
  if (declaration.kind === "datatype") return declareDatatypes(declaration, context);
  if (declaration.kind === "replication") {
    defineWithConstructors(declaration.name.text, lookUp("type", declaration.original, context), context.scope);
  } else {
    const { variants } = declaration;
    requireDistinct(variants.map(({ name }) => name));
    const types = variants.map((variant) => exceptionType(variant, context));
    for (const [index, { name }] of variants.entries()) context.scope.define("valueType", name.text, types[index]);
  }
  return [];
}
