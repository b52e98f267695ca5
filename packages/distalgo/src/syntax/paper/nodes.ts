// Making and rewriting the nodes that the paper's notation is lowered to.
import type { Call, Expression, Located, Name, Statement } from "../ast.ts";

export function placeOf({ span, start, end }: Located): Located {
  return { span, start, end };
}

export function name(id: string, at: Located): Name {
  return { kind: "Name", id, ...placeOf(at) };
}

export function tuple(elements: readonly Expression[], at: Located): Expression {
  return { kind: "Tuple", elements, ...placeOf(at) };
}

/** A keyword whose value is absent is left out. */
export function call(
  callee: string | Expression,
  args: readonly Expression[],
  at: Located,
  named: Readonly<Record<string, Expression | undefined>> = {},
): Call {
  const keywords = Object.entries(named).flatMap(([name, value]) =>
    value ? [{ name, value, ...placeOf(value) }] : [],
  );
  return {
    kind: "Call",
    callee: typeof callee === "string" ? name(callee, at) : callee,
    args,
    keywords,
    ...placeOf(at),
  };
}

export function isName(node: Node | undefined, ...ids: string[]): boolean {
  return node?.kind === "Name" && ids.includes(node.id);
}

export type Node = Expression | Statement;

/** Copies a tree from the top down. Where `replace` gives a node, that is used as it is. */
export function rewrite<T>(tree: T, replace: (node: Node) => Node | undefined): T {
  if (typeof tree !== "object" || tree === null) return tree;
  if (Array.isArray(tree)) return tree.map((item) => rewrite(item, replace)) as T;
  const replacement = "kind" in tree ? replace(tree as unknown as Node) : undefined;
  return (replacement as T | undefined) ?? rewriteParts(tree, replace);
}

export function rewriteParts<T extends object>(node: T, replace: (node: Node) => Node | undefined): T {
  const copy = { ...node };
  for (const key in copy) if (key !== "span") copy[key] = rewrite(copy[key], replace);
  return copy;
}

/** The names that a pattern binds, wildcards included. */
export function patternNames(pattern: Expression): Name[] {
  if (pattern.kind === "Name") return pattern.id === "self" ? [] : [pattern];
  return pattern.kind === "Tuple" ? pattern.elements.flatMap(patternNames) : [];
}
