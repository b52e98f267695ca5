import { quote, type Span } from "@allways/syntax";
import { group } from "../compile/fixity.ts";
import { lookUp } from "../compile/unit.ts";
import type { Expression, Identifier, Pattern, Rule } from "../syntax/ast.ts";
import { type Complaint, type Context, expect, freshType, needs, nested } from "./context.ts";
import { checkDeclarations } from "./declarations.ts";
import { applied, checkAnnotations, constantType, PatternChecker, sequenceType } from "./patterns.ts";
import { arrow, RecordType, type Type, tuple } from "./type.ts";

/** The forms that may have no effect, as long as their parts have none: the Definition's non-expansive expressions. */
const VALUE_FORMS = new Set(["constant", "name", "atoms", "tuple", "list", "vector", "record", "selector", "fn"]);

const unlikeEarlier: Complaint = (found, earlier) => `this rule gives ${found}, but an earlier one gives ${earlier}`;

/** Checks a rule, or a clause of a function. */
export function checkArm(
  patterns: readonly Pattern[],
  body: Expression,
  subjects: readonly Type[],
  result: Type,
  outer: Context,
  complaint: Complaint = unlikeEarlier,
): void {
  const context = nested(outer);
  const checker = new PatternChecker(outer);
  for (const [index, pattern] of patterns.entries()) {
    expect(checker.infer(pattern), subjects[index], pattern.at, (found, needed) => {
      return `this pattern has type ${found}, but what it must match has ${needed}`;
    });
  }
  checker.defineIn(context.scope);
  expect(inferExpression(body, context), result, resultOf(body).at, complaint);
}

/** The part of an expression that gives its value. */
function resultOf(expression: Expression): Expression {
  return expression.kind === "let" ? resultOf(expression.body) : expression;
}

function inferRules(rules: readonly Rule[], subject: Type, context: Context): Type {
  const result = freshType(context);
  for (const { pattern, body } of rules) checkArm([pattern], body, [subject], result, context);
  return result;
}

function inferName(name: Identifier, context: Context): Type {
  const { typing } = context.unit;
  const type = typing.instantiate(lookUp("valueType", name, context).scheme, context.level, name);
  typing.types.set(name, type);
  return type;
}

/** To apply a constructor other than `ref` has no effect. */
function noteCall(callee: Expression, context: Context): void {
  if (callee.kind === "atoms" && callee.items.length === 1) {
    noteCall(callee.items[0], context);
    return;
  }
  const isConstructor = callee.kind === "name" && lookUp("valueType", callee, context).status !== "value";
  if (!isConstructor || /(^|\.)ref$/.test(callee.text)) context.unit.typing.effects++;
}

function inferApplication([head, ...rest]: readonly Expression[], context: Context): Type {
  let type = inferExpression(head, context);
  const name = head.kind === "name" ? quote(head.text) : head.kind === "selector" ? `#${head.label}` : "this function";
  if (rest.length > 0) noteCall(head, context);
  for (const [index, argument] of rest.entries()) {
    const callee = index === 0 ? name : `${name}, after ${index} argument${index === 1 ? "" : "s"},`;
    type = applied(type, inferExpression(argument, context), callee, argument.at, context);
  }
  return type;
}

function inferOperators(atoms: readonly Expression[], context: Context): Type {
  return group<Expression, Type>(atoms, context.scope, {
    application: (run) => inferApplication(run, context),
    infix: (operator, left, right) => {
      noteCall(operator, context);
      return applied(inferName(operator, context), tuple([left, right]), quote(operator.text), operator.at, context);
    },
  });
}

function inferSelector(label: string, at: Span, context: Context): Type {
  const field = freshType(context);
  return arrow(context.unit.typing.flexibleRecord(new Map([[label, field]]), context.level, at), field);
}

function inferFunction(rules: readonly Rule[], context: Context): Type {
  const { typing } = context.unit;
  const { effects } = typing;
  const parameter = freshType(context);
  const result = inferRules(rules, parameter, context);
  typing.effects = effects;
  return arrow(parameter, result);
}

function inferPlain(expression: Expression, context: Context): Type {
  const { bool, exn, unit } = context.unit.typing.primitives;
  const infer = (part: Expression): Type => inferExpression(part, context);
  const check = (part: Expression, needed: Type, what: string): void =>
    expect(infer(part), needed, part.at, needs(what));
  switch (expression.kind) {
    case "constant":
      return constantType(expression, context);
    case "name":
      return inferName(expression, context);
    case "atoms":
      return inferOperators(expression.items, context);
    case "tuple":
      return tuple(expression.items.map(infer));
    case "list":
    case "vector":
      return sequenceType(expression, infer, context);
    case "record":
      return new RecordType(new Map(expression.fields.map(({ label, value }) => [label, infer(value)])));
    case "selector":
      return inferSelector(expression.label, expression.at, context);
    case "andalso":
    case "orelse":
      for (const operand of [expression.left, expression.right])
        check(operand, bool, `this operand of '${expression.kind}'`);
      return bool;
    case "if": {
      check(expression.test, bool, "this condition");
      const type = infer(expression.yes);
      expect(
        infer(expression.no),
        type,
        resultOf(expression.no).at,
        (no, yes) => `'then' gives ${yes}, but 'else' gives ${no}`,
      );
      return type;
    }
    case "let": {
      const block = nested(context);
      checkDeclarations(expression.declarations, block);
      return inferExpression(expression.body, block);
    }
    case "while":
      check(expression.test, bool, "this condition");
      infer(expression.body);
      return unit;
    case "case":
      return inferRules(expression.rules, infer(expression.subject), context);
    case "handle": {
      const type = infer(expression.subject);
      const complaint: Complaint = (found, guarded) =>
        `this handler gives ${found}, but what it guards gives ${guarded}`;
      for (const { pattern, body } of expression.rules) checkArm([pattern], body, [exn], type, context, complaint);
      return type;
    }
    case "fn":
      return inferFunction(expression.rules, context);
    case "raise":
      check(expression.exception, exn, "what is raised");
      return freshType(context);
  }
}

export function inferExpression(expression: Expression, context: Context): Type {
  if (!VALUE_FORMS.has(expression.kind)) context.unit.typing.effects++;
  return checkAnnotations(expression, inferPlain(expression, context), "expression", context);
}
