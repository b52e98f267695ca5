// Ohm keeps kilobytes for each token until a match ends. Where a text can't be cut into pieces beforehand, this
// frees them as each item of a list is matched.
import type { Grammar } from "ohm-js";

/** The parts of ohm's syntax trees and matcher that are used here. */
interface OhmNode {
  readonly ruleName?: string;
  readonly matchLength: number;
  children?: OhmNode[];
  childOffsets: number[];
  compact?: boolean;
}

interface MatchState {
  readonly inputStream: { readonly pos: number; readonly source: string };
  readonly memoTable: unknown[];
  readonly _bindings: OhmNode[];
  depth?: number;
}

/** Drops what matched nothing, and rules that only pass on another's match. */
function compact(node: OhmNode): OhmNode {
  if (node.compact || node.children === undefined) return node;
  const children: OhmNode[] = [];
  const offsets: number[] = [];
  for (const [index, child] of node.children.entries()) {
    if (child.matchLength === 0) continue;
    children.push(compact(child));
    offsets.push(node.childOffsets[index]);
  }
  if (node.ruleName !== undefined && children.length === 1 && children[0].ruleName !== undefined) return children[0];
  // A copy has no spare capacity.
  node.children = children.slice();
  node.childOffsets = offsets.slice();
  node.compact = true;
  return node;
}

/** `onBlock` hears of each attempt to match `block`: how many are now open, and where it starts. */
export function watchItems(
  grammar: Grammar,
  items: readonly string[],
  block: string,
  onBlock: (depth: number, position: number) => void,
): void {
  for (const name of items) {
    const body = grammar.rules[name].body as unknown as { eval(state: MatchState): boolean };
    const evaluate = body.eval;
    const nests = name === block ? 1 : 0;
    body.eval = (state) => {
      const { inputStream, memoTable, _bindings: bindings } = state;
      const [start, before, depth] = [inputStream.pos, bindings.length, state.depth ?? 0];
      state.depth = depth + nests;
      if (nests && start < inputStream.source.length) onBlock(state.depth, start);
      const matched = evaluate.call(body, state);
      state.depth = depth;
      if (!matched) return false;
      memoTable.fill(undefined, start + 1, inputStream.pos);
      for (let index = before; index < bindings.length; index++) bindings[index] = compact(bindings[index]);
      return true;
    };
  }
}
