// The typing rules of the expressions that evaluate all their operands, and what each compiles to.
import { didYouMean, oneLine, quote, refuse, type Word } from "@allways/syntax";
import type { Expression, ExpressionOf, Literal } from "../syntax/ast.ts";
import type { ClassTable } from "./classes.ts";
import type { Primitive } from "./code.ts";
import { ClassType, isSubtype, join, MapType, type Method, type SimpleType, type Type } from "./types.ts";

export type PrimitiveExpression = ExpressionOf<
  | "operator"
  | "parallel"
  | "assert"
  | "field"
  | "setField"
  | "index"
  | "setIndex"
  | "remove"
  | "newObject"
  | "newMap"
  | "is"
  | "as"
>;

const LOGICAL = new Set(["and", "or", "not"]);
const ORDERINGS = new Set(["<", "<=", ">", ">="]);

export function literalType(value: Literal): SimpleType {
  return value === null ? "Null" : value === "void" ? "Void" : typeof value === "boolean" ? "Bool" : "Int";
}

export function expectUsable(part: Expression, type: Type): void {
  if (type !== "Mixed") return;
  const hint = "give the body and the handler of the 'try' a common type";
  refuse("invalid", "this value can be of unrelated types, so it can only be discarded or printed", part.span, hint);
}

/** `role` is what the expression is for, such as "the condition". */
export function expectType(part: Expression, type: Type, wanted: Type, role: string): void {
  expectUsable(part, type);
  if (!isSubtype(type, wanted)) refuse("invalid", `${role} must be ${wanted}, but this is ${type}`, part.span);
}

export function expectMap(part: Expression, type: Type): MapType {
  expectUsable(part, type);
  if (type === "Thrown") return new MapType(type, type);
  return type instanceof MapType ? type : refuse("invalid", `a map is needed here, but this is ${type}`, part.span);
}

function member<T>(
  receiver: Expression,
  type: Type,
  what: "field" | "method",
  { text, span }: Word,
  tableOf: (owner: ClassType) => { get(name: string): T | undefined; keys(): Iterable<string> },
): T {
  expectUsable(receiver, type);
  const table = type instanceof ClassType ? tableOf(type) : undefined;
  const message = `${type} has no ${what} ${quote(text)}`;
  return table?.get(text) ?? refuse("unknown-name", message, span, didYouMean(text, table?.keys() ?? []));
}

function expectArguments(
  name: Word,
  parts: readonly Expression[],
  types: readonly Type[],
  wanted: readonly Type[],
): void {
  if (parts.length !== wanted.length) {
    const takes = `${wanted.length} argument${wanted.length === 1 ? "" : "s"}`;
    const hint = `${name.text}(${wanted.join(", ")})`;
    refuse("invalid", `${quote(name.text)} takes ${takes}, but is given ${parts.length}`, name.span, hint);
  }
  for (const [index, part] of parts.entries()) {
    expectType(part, types[index], wanted[index], `argument ${index + 1} of ${name.text}`);
  }
}

export function callType({ name, parts }: ExpressionOf<"call">, types: readonly Type[]): Type {
  if (types[0] === "Thrown") return "Thrown";
  const method = member<Method>(parts[0], types[0], "method", name, (owner) => owner.methods);
  expectArguments(name, parts.slice(1), types.slice(1), method.parameters);
  return method.result;
}

function expectRelated(expression: Expression, a: Type, b: Type, table: ClassTable): void {
  for (const [index, part] of expression.parts.entries()) expectUsable(part, index === 0 ? a : b);
  if (join(a, b, table.object) === undefined)
    refuse("invalid", `${a} and ${b} have no value in common`, expression.span);
}

function operatorType(expression: ExpressionOf<"operator">, types: readonly Type[], table: ClassTable): Type {
  const operator = expression.operator.text;
  if (operator === "=" || operator === "<>") {
    expectRelated(expression, types[0], types[1], table);
    return "Bool";
  }
  const wanted = LOGICAL.has(operator) ? "Bool" : "Int";
  for (const [index, part] of expression.parts.entries()) {
    expectType(part, types[index], wanted, `an operand of '${operator}'`);
  }
  return ORDERINGS.has(operator) ? "Bool" : wanted;
}

/** `types` are those of the expression's parts. */
export function typePrimitive(expression: PrimitiveExpression, types: Type[], table: ClassTable): [Primitive, Type] {
  const { parts } = expression;
  const count = parts.length;
  const expectPart = (index: number, wanted: Type, role: string): void =>
    expectType(parts[index], types[index], wanted, role);
  switch (expression.kind) {
    case "operator":
      return [{ op: "operator", count, operator: expression.operator.text }, operatorType(expression, types, table)];
    case "parallel":
      return [{ op: "parallel", count }, types[count - 1]];
    case "assert":
      expectPart(0, "Bool", "what is asserted");
      return [{ op: "assert", count, text: oneLine(parts[0].text) }, "Void"];
    case "field":
    case "setField": {
      if (types[0] === "Thrown") return [{ op: "parallel", count }, "Thrown"];
      const { kind: op, name } = expression;
      const field = member(parts[0], types[0], "field", name, (owner) => owner.fieldsByName);
      if (op === "setField") expectPart(1, field.type, `the value of ${name.text}`);
      return [{ op, count, field: field.index, name: field.name }, op === "field" ? field.type : "Void"];
    }
    case "index":
    case "setIndex":
    case "remove": {
      if (types[0] === "Thrown") return [{ op: "parallel", count }, "Thrown"];
      const map = expectMap(parts[0], types[0]);
      expectPart(1, map.key, "the key");
      if (expression.kind === "setIndex") expectPart(2, map.value, "the value");
      return [{ op: expression.kind, count }, expression.kind === "index" ? map.value : "Void"];
    }
    case "newObject": {
      const type = table.named(expression.name);
      expectArguments(expression.name, parts, types, [...type.fields.map((field) => field.type)]);
      return [{ op: "newObject", count, type }, type];
    }
    case "newMap": {
      const type = table.resolve(expression.type);
      if (!(type instanceof MapType)) {
        const hint = type instanceof ClassType ? `an object is made with new ${type}(…)` : undefined;
        refuse("invalid", `braces make a map, but ${type} is not a map type`, expression.span, hint);
      }
      for (let index = 0; index < count; index += 2) {
        expectPart(index, type.key, "the key");
        expectPart(index + 1, type.value, "the value");
      }
      return [{ op: "newMap", count, type: table.intern(type) }, type];
    }
    case "is":
    case "as": {
      const type = table.resolve(expression.type);
      expectRelated(expression, types[0], type, table);
      return [{ op: expression.kind, count, type }, expression.kind === "is" ? "Bool" : type];
    }
  }
}
