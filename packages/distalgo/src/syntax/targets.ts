import type { Attribute, Expression, Name, Subscript } from "./ast.ts";
import type { Reader } from "./reader.ts";

export function isSingleTarget(target: Expression): target is Name | Attribute | Subscript {
  return target.kind === "Name" || target.kind === "Attribute" || target.kind === "Subscript";
}

export function checkTarget(
  reader: Reader,
  target: Expression,
  verb: "assign to" | "delete" = "assign to",
): Expression {
  if (isSingleTarget(target)) return target;
  if (target.kind !== "Tuple" && target.kind !== "List") {
    return reader.fail(`can't ${verb} this: it is not a name, a field or an element`, target);
  }
  const starred = target.elements.filter((element) => element.kind === "Starred");
  if (starred.length > 1) reader.fail("only one target may have a '*'", starred[1]);
  for (const element of target.elements) {
    checkTarget(reader, element.kind === "Starred" && verb !== "delete" ? element.value : element, verb);
  }
  return target;
}
