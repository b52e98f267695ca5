import { guardStack, LIMITS, refuse } from "@allways/syntax";
import type { Located } from "./ast.ts";
import type { Extent, Reader } from "./reader.ts";

function checkDepth(tree: object): void {
  const pending: [unknown, number][] = [[tree, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    if (typeof node !== "object" || node === null) continue;
    const inner = "kind" in node ? depth + 1 : depth;
    if (inner > LIMITS.expressionDepth) {
      const message = `this expression has more than ${LIMITS.expressionDepth} operations applied to one another`;
      refuse("limit", message, (node as unknown as Located).span, "give some of the parts names");
    }
    for (const part of Object.values(node)) pending.push([part, inner]);
  }
}

/** Builds the tree of one line, and refuses it if it is too deep for later passes to walk by recursion. */
export function withinDepth<T extends object>(reader: Reader, extent: Extent, build: () => T): T {
  const tree = guardStack(() => reader.at(extent).span, build);
  // Each level takes at least one character.
  if (extent.end - extent.start > LIMITS.expressionDepth) checkDepth(tree);
  return tree;
}
