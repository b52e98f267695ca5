// The methods of `--operations` tell the monitor of linearizability when they are called and what they return.
import { PyClass } from "@allways/python";
import { didYouMean, refuse } from "@allways/syntax";
import { INVOKE, operationNames, RESPOND } from "../code/operations.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import { holds, type SyntaxNode, walk } from "./walk.ts";
import { rewrite } from "./yield-forms.ts";

export function withOperationBounds(unit: Unit, method: ast.FunctionDef, klass: ProcessClass): ast.FunctionDef {
  if (!operationNames(unit.request.model.operations).includes(`${klass.name}.${method.name}`)) return method;
  const odd = method.parameters.find(({ mode }) => mode !== "positional");
  if (odd || holds(method.body, ({ kind }) => kind === "Yield"))
    refuse("unsupported", "an operation must be a plain method with positional parameters", (odd ?? method).span);
  const tell = ({ span, start, end }: ast.Located, name: string, args: readonly ast.Expression[]): ast.Call => {
    const where = { span, start, end };
    const callee: ast.Attribute = {
      ...where,
      kind: "Attribute",
      value: { ...where, kind: "Name", id: "self" },
      name,
      nameSpan: span,
    };
    return { ...where, kind: "Call", callee, args, keywords: [] };
  };
  const where = { span: method.span, start: method.start, end: method.end };
  const none: ast.Expression = { ...where, kind: "Constant", value: null };
  const ownReturns = new Set<SyntaxNode["span"]>();
  walk(method.body, (node) => {
    if (node.kind === "Return") ownReturns.add(node.span);
    return !node.kind.endsWith("Def");
  });
  const body = rewrite(method.body, (node) =>
    node.kind === "Return" && ownReturns.has(node.span)
      ? { ...node, value: tell(node, RESPOND, [node.value ?? none]) }
      : node,
  ) as ast.Block;
  const args = method.parameters.map(({ name }): ast.Name => ({ ...where, kind: "Name", id: name }));
  const first = tell(method, INVOKE, [{ ...where, kind: "Str", value: method.name }, ...args]);
  const statement = (value: ast.Expression): ast.Statement => ({ ...where, kind: "Expr", value });
  return { ...method, body: [statement(first), ...body, statement(tell(method, RESPOND, [none]))] };
}

/** Call this once the modules are loaded. */
export function findSpecification(unit: Unit): void {
  const { linearizable, operations } = unit.request.model;
  if (linearizable === undefined && operations === undefined) return;
  const names = operationNames(operations);
  if (linearizable === undefined || names.length === 0)
    refuse(
      "usage",
      "--linearizable and --operations go together",
      undefined,
      "as in --linearizable Register --operations Client.read,Client.write",
    );
  const plain = unit.modules
    .flatMap(({ slots }) => [...slots.values()])
    .filter(({ value }) => value instanceof PyClass);
  const type = plain.find(({ name }) => name === linearizable)?.value as PyClass | undefined;
  if (!type) {
    const hint = didYouMean(
      linearizable,
      plain.map(({ name }) => name),
    );
    refuse("usage", `--linearizable: the program has no plain class '${linearizable}'`, undefined, hint);
  }
  const methods = unit.classes.flatMap((klass) => [...klass.ownMethods.keys()].map((name) => `${klass.name}.${name}`));
  for (const name of names) {
    if (!methods.includes(name)) {
      const hint = didYouMean(name, methods) ?? "write CLASS.METHOD, with the process class that defines the method";
      refuse("usage", `--operations: no process class defines '${name}'`, undefined, hint);
    }
    const method = name.slice(name.indexOf(".") + 1);
    if (!type.mro.some(({ key }) => unit.classTable.classes.get(key)?.has(method)))
      refuse("usage", `--linearizable: ${linearizable} has no method '${method}'`);
  }
  const { file, line, column } = unit.main.at;
  const unreached = "no run completes a call of the --operations";
  const point = unit.points.push({ kind: "line", at: { file, line, column }, unreached, isEssential: true }) - 1;
  unit.specification = { type, point };
}
