// DistAlgo's compiler looks `self.name` up as it does any name. If it finds a built-in or an earlier module variable,
// it makes no field, and what it writes is the bare name.
import { builtin } from "@allways/python";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import { fieldsAssignedIn } from "./bindings.ts";
import { holds, isName, type SyntaxNode } from "./walk.ts";
import { rewrite } from "./yield-forms.ts";

/** Call this in the order in which the methods are compiled, which starts with `setup`. */
export function withoutShadowedFields(unit: Unit, method: ast.FunctionDef, klass: ProcessClass): ast.FunctionDef {
  const { module } = klass;
  // The compiler does not know the names that such an import binds.
  const importsAll = /\bimport\s*\*/.test(module.source.text);
  const ownerOf = (name: string): string | undefined => {
    const isParameter = method.name === "setup" && method.parameters.some((parameter) => parameter.name === name);
    if (name === "id" || isParameter || klass.hasField(name) || klass.findMethod(name)) return undefined;
    if (!importsAll && module.bound.has(name) && module.slots.get(name)?.value !== undefined) return "the module's";
    return builtin(name) === undefined ? undefined : "the built-in";
  };
  const isShadowed = (node: SyntaxNode): node is ast.Attribute =>
    node.kind === "Attribute" && isName(node.value, "self") && ownerOf(node.name) !== undefined;
  // In a plain class, `self` is its own.
  const hasClass = holds(method.body, ({ kind }) => kind === "ClassDef");
  if (module.dialect !== "da" || hasClass || !holds(method.body, isShadowed)) return method;
  const assigned = fieldsAssignedIn(method.body);
  const body = rewrite(method.body, (node) => {
    if (!isShadowed(node)) return node;
    const { name, span, start, end } = node;
    if (assigned.has(name)) {
      const message = `DistAlgo takes self.${name} for ${ownerOf(name)} '${name}', so here it is a local variable and no field`;
      unit.warn(message, span, "give the field another name");
    }
    return { kind: "Name", id: name, span, start, end };
  });
  return { ...method, body: body as ast.Block };
}
