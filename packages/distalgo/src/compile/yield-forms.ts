// Rewrites the forms in which a method can yield, though not as a plain statement or call, to ones in which it does.
import type { ProcessClass } from "../code/process-class.ts";
import type * as ast from "../syntax/ast.ts";
import { bindingsOf, consumesGenerator } from "./bindings.ts";
import { holds, isCallOf, isName, type SyntaxNode } from "./walk.ts";

/** Copies the tree, innermost first, with each node replaced by what `change` gives. */
export function rewrite(root: unknown, change: (node: SyntaxNode) => SyntaxNode): unknown {
  if (Array.isArray(root)) return root.map((item) => rewrite(item, change));
  if (typeof root !== "object" || root === null || Object.getPrototypeOf(root) !== Object.prototype) return root;
  const parts = Object.entries(root).map(([key, part]) => [key, /span$/i.test(key) ? part : rewrite(part, change)]);
  const copy = Object.fromEntries(parts);
  return "kind" in copy ? change(copy as SyntaxNode) : copy;
}

/** As in Python's own tree, `elif` is an `if` in an `else`. So an await can start at one, or go on with one. */
function regroupBranches(node: ast.If): ast.If {
  const first = node.branches.findIndex(({ test }) => test.kind === "Await");
  if (first > 0) {
    const { span, start, end } = node.branches[first];
    const waiting = regroupBranches({ ...node, span, start, end, branches: node.branches.slice(first) });
    return { ...node, branches: node.branches.slice(0, first), orElse: [waiting] };
  }
  const [rest] = node.orElse;
  if (first < 0 || node.orElse.length !== 1 || rest.kind !== "If") return node;
  return regroupBranches({ ...node, branches: [...node.branches, ...rest.branches], orElse: rest.orElse });
}

/** `map(f, xs)` as `(f(x) for x in xs)`, and `filter` likewise, if `f` is or calls `send` or one of the process's methods. */
function asGenerator(node: ast.Expression | undefined, klass: ProcessClass): ast.Comprehension | undefined {
  if (!node || !isCallOf(node, "map", "filter") || node.keywords.length > 0) return undefined;
  const [callee, ...sources] = node.args;
  const isMap = isCallOf(node, "map");
  if (sources.length === 0 || (!isMap && sources.length > 1) || sources.some(({ kind }) => kind === "Starred"))
    return undefined;
  const isMethod = (each: SyntaxNode): boolean =>
    (each.kind === "Name" && (each.id === "send" || klass.findMethod(each.id) !== undefined)) ||
    (each.kind === "Attribute" && isName(each.value, "self") && klass.findMethod(each.name) !== undefined);
  if (!(isMethod(callee) || (callee.kind === "Lambda" && holds(callee.body, isMethod)))) return undefined;

  const where = { span: node.span, start: node.start, end: node.end };
  const name = (id: string): ast.Name => ({ ...where, kind: "Name", id });
  const call = (target: ast.Expression, args: readonly ast.Expression[]): ast.Call => ({
    ...node,
    callee: target,
    args,
  });
  // No program can spell these names.
  const args = sources.map((_, index) => name(`element ${index + 1}`));
  const isZipped = args.length > 1;
  const generator: ast.Generator = {
    target: isZipped ? { ...where, kind: "Tuple", elements: args } : args[0],
    iterable: isZipped ? call(name("zip"), sources) : sources[0],
    conditions: isMap ? [] : [call(callee, args)],
    isAsync: false,
  };
  return { ...where, kind: "GeneratorExp", element: isMap ? call(callee, args) : args[0], generators: [generator] };
}

/** A step can't end inside `map`, but it can inside a loop, or a generator that is used up where it is written. */
function inlineMap(node: SyntaxNode, klass: ProcessClass): SyntaxNode {
  const generator = asGenerator(
    node.kind === "Call" ? node.args[0] : node.kind === "For" ? node.iterable : undefined,
    klass,
  );
  if (generator && node.kind === "Call") {
    const inlined = { ...node, args: [generator, ...node.args.slice(1)] };
    return consumesGenerator(inlined) ? inlined : node;
  }
  if (!generator || node.kind !== "For") return node;
  const [{ target, iterable, conditions }] = generator.generators;
  const where = { span: node.span, start: node.start, end: node.end };
  const turn: ast.Block = [
    { ...where, kind: "Assign", targets: [node.target], value: generator.element },
    ...node.body,
  ];
  const guarded: ast.If = {
    ...where,
    kind: "If",
    branches: [{ ...where, test: conditions[0], body: turn }],
    orElse: [],
  };
  return { ...node, target, iterable, body: conditions.length > 0 ? [guarded] : turn };
}

export function withPlainYields(method: ast.FunctionDef, klass: ProcessClass): ast.FunctionDef {
  const isAffected = (node: SyntaxNode): boolean =>
    isCallOf(node, "map", "filter") || (node.kind === "If" && regroupBranches(node) !== node);
  if (klass.module.dialect !== "da" || !holds(method.body, isAffected)) return method;
  const { assigned } = bindingsOf(method.body, "da");
  const isTaken = (name: string): boolean =>
    klass.module.bound.has(name) ||
    klass.hasField(name) ||
    klass.findMethod(name) !== undefined ||
    assigned.has(name) ||
    method.parameters.some((parameter) => parameter.name === name);
  const mayInline = !["map", "filter", "zip"].some(isTaken);
  const body = rewrite(method.body, (node) =>
    node.kind === "If" ? regroupBranches(node) : mayInline ? inlineMap(node, klass) : node,
  );
  return { ...method, body: body as ast.Block };
}
