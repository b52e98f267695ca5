import { ABSTRACT, ANNOTATED, type PyValue, QUALIFIED } from "@allways/python";
import { refuse } from "@allways/syntax";
import type * as ast from "../syntax/ast.ts";
import { bindingsOf, mentions } from "./bindings.ts";
import type { Builder } from "./builder.ts";
import { tuple } from "./expressions.ts";
import { classNames, decorated, isProcessClass } from "./functions.ts";
import * as operations from "./operations.ts";
import { define, inScope, type Scope, store } from "./scope.ts";
import { block } from "./statements.ts";
import { isName } from "./walk.ts";

/** What precedes the name in the `__qualname__` of a class that is defined in `scope`. */
function qualifier(scope: Scope | undefined): string {
  if (!scope) return "";
  const own = scope.kind === "function" ? `${scope.builder.code.name}.<locals>` : classNames.get(scope);
  return qualifier(scope.parent) + (own ? `${own}.` : "");
}

/** The attributes that the text of a class implies. */
function impliedAttributes(builder: Builder, node: ast.ClassDef): Map<string, PyValue> {
  const implied = new Map<string, PyValue>();
  const annotations = node.body.flatMap((each) =>
    each.kind === "AnnAssign" && each.target.kind === "Name" ? [[each.target.id, builder.textOf(each.annotation)]] : [],
  );
  if (annotations.some(([, type]) => /\bInitVar\b/.test(type)))
    refuse("unsupported", "'dataclasses.InitVar' is not supported", node.span);
  const annotated = annotations.filter(([, type]) => !/\bClassVar\b/.test(type)).map(([name]) => name);
  if (annotated.length > 0) implied.set(ANNOTATED, annotated);
  if (node.keywords.length > 0) implied.set(ABSTRACT, []);
  if (qualifier(builder.scope)) implied.set(QUALIFIED, qualifier(builder.scope) + node.name);
  return implied;
}

export function classDefinition(builder: Builder, node: ast.ClassDef): void {
  const { span } = node;
  if (isProcessClass(node as ast.Statement, builder.dialect))
    refuse("invalid", "a process class must be at the top level of its module", span);
  if (builder.dialect === "da" && node.bases.some((base) => isName(base, "DistProcess")))
    refuse(
      "unsupported",
      "the dialect of DistAlgo before 1.0 is not supported",
      span,
      "a process class extends 'process'",
    );
  const keyword = node.keywords.find(({ value }) => !builder.textOf(value).endsWith("ABCMeta"));
  if (keyword) refuse("unsupported", "metaclasses are not supported", keyword.span);
  const { globals, nonlocals, assigned } = bindingsOf(node.body, builder.dialect);
  if ([...globals, ...nonlocals].some((name) => assigned.has(name)))
    refuse("unsupported", "assigning to a 'global' or 'nonlocal' name in the body of a class is not supported", span);
  const value = decorated(builder, node.decorators, () => {
    const bases = tuple(builder, node, node.bases);
    return inScope(builder, "block", () => {
      const cell = mentions(node.body, "super", "__class__") ? builder.scope.declare("__class__", node) : undefined;
      const attributes = inScope(builder, "class", () => {
        classNames.set(builder.scope, node.name);
        block(builder, node.body);
        return [...builder.scope.variables.values()];
      });
      const make = operations.makeClass(
        node.name,
        `${builder.context.module.name}.${qualifier(builder.scope)}${node.name}`,
        attributes.map(({ name }) => name),
        impliedAttributes(builder, node),
      );
      const type = builder.apply(make, node, bases, ...attributes.map(({ register }) => register));
      if (cell) store(builder, cell, node, type);
      return type;
    });
  });
  define(builder, node.name, node, value);
}
