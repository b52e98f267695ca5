import type { Call, Expression, Statement } from "../syntax/ast.ts";

export type SyntaxNode = Expression | Statement;

/** Visits every expression and statement under `root`, outermost first. `visit` returns false to skip a subtree. */
export function walk(root: unknown, visit: (node: SyntaxNode) => boolean | undefined): void {
  if (Array.isArray(root)) {
    for (const item of root) walk(item, visit);
  } else if (typeof root === "object" && root !== null) {
    if ("kind" in root && visit(root as SyntaxNode) === false) return;
    for (const key in root) if (key !== "span") walk((root as Record<string, unknown>)[key], visit);
  }
}

export function holds(root: unknown, test: (node: SyntaxNode) => boolean): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= test(node);
    return !found;
  });
  return found;
}

/** The name of the function that `node` calls, if it is a call of a bare name. */
export function calledName(node: SyntaxNode): string | undefined {
  return node.kind === "Call" && node.callee.kind === "Name" ? node.callee.id : undefined;
}

export function isCallOf(node: SyntaxNode, ...names: string[]): node is Call & { callee: { kind: "Name" } } {
  return names.includes(calledName(node) as string);
}

export function isName(node: SyntaxNode, id: string): boolean {
  return node.kind === "Name" && node.id === id;
}

export function keywordOf(call: Call, name: string): Expression | undefined {
  return call.keywords.find((keyword) => keyword.name === name)?.value;
}

/** The one argument of a call that has no other. */
export function soleArgument(call: Call): Expression | undefined {
  return call.args.length === 1 && call.keywords.length === 0 && call.args[0].kind !== "Starred"
    ? call.args[0]
    : undefined;
}
