// Live variables, by the usual backward data-flow analysis. States leave out the others, so that more of them merge.

/** How sets of variables are represented. */
export interface SetAlgebra<Variables> {
  readonly empty: Variables;
  union(a: Variables, b: Variables): Variables;
  minus(a: Variables, b: Variables): Variables;
  /** Whether `later`, which includes `earlier`, has more. */
  hasGrown(earlier: Variables, later: Variables): boolean;
}

/** One instruction: what it reads, and where control can go, with what is overwritten on the way there. */
export interface FlowNode<Variables> {
  readonly uses: Variables;
  readonly edges: readonly { readonly to: number; readonly kills: Variables }[];
}

/** For each instruction, the variables that may be read before they are written again. */
export function liveVariables<Variables>(
  sets: SetAlgebra<Variables>,
  nodes: readonly FlowNode<Variables>[],
): Variables[] {
  const live = nodes.map(() => sets.empty);
  for (let changed = true; changed; ) {
    changed = false;
    for (let at = nodes.length - 1; at >= 0; at--) {
      let variables = nodes[at].uses;
      for (const { to, kills } of nodes[at].edges) variables = sets.union(variables, sets.minus(live[to], kills));
      if (!sets.hasGrown(live[at], variables)) continue;
      live[at] = variables;
      changed = true;
    }
  }
  return live;
}

/** Variable `n` is bit `n`. */
export const BIT_SETS: SetAlgebra<bigint> = {
  empty: 0n,
  union: (a, b) => a | b,
  minus: (a, b) => a & ~b,
  hasGrown: (earlier, later) => earlier !== later,
};
