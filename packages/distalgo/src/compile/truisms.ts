// Conditions that are true whatever the state. They are slips, and a check that holds one passes for no good reason.
import { refuse } from "@allways/syntax";
import type * as ast from "../syntax/ast.ts";
import type { Builder } from "./builder.ts";
import { findLocal } from "./scope.ts";
import { isCallOf } from "./walk.ts";

function isUncalledMethod(builder: Builder, name: string): boolean {
  const klass = builder.process?.klass;
  return klass?.findMethod(name) !== undefined && !klass.hasField(name) && !findLocal(builder, name);
}

/** What the expression is, and what was probably meant, if its form alone makes it true. */
function truism(builder: Builder, node: ast.Expression): readonly [what: string, hint: string] | undefined {
  if (node.kind === "Tuple" && node.elements.length > 0) return ["a tuple", "leave out the comma or the brackets"];
  if (node.kind === "Str" && node.value !== "") return ["a string", "leave out the quotes"];
  if (node.kind === "Lambda") return ["a function", "write its body alone"];
  if (node.kind === "GeneratorExp") return ["a generator", "put it in all(…) or any(…)"];
  if (node.kind === "Name" && isUncalledMethod(builder, node.id)) return ["a method", `call it: ${node.id}()`];
  if (isCallOf(node, "each") && node.keywords.length === 0 && builder.dialect !== "py")
    return ["each(…) without has=", "say what each must meet, as in each(x in s, has=x > 0)"];
  return undefined;
}

/** A program with such a condition still runs, so it gets a warning. A property is refused. */
export function checkCondition(builder: Builder, node: ast.Expression): void {
  const parts =
    node.kind === "BoolOp" ? node.values : node.kind === "UnaryOp" && node.op === "not" ? [node.operand] : [];
  for (const part of parts) checkCondition(builder, part);
  const [what, hint] = truism(builder, node) ?? [];
  if (what === undefined) return;
  if (builder.context.property) refuse("property", `${what} is always true`, node.span, hint);
  builder.unit.warn(`${what} is always true`, node.span, hint);
}
