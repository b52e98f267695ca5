// A slow liveness checker that shares nothing with the engine. It guesses the truth of every temporal subformula in
// every state, guesses which duties a loop serves, and finds cycles by transitive closure.

const ENABLES = {
  p0: (edge) => (edge.action === "step" && edge.who === 0) || edge.action === "meet",
  p1: (edge) => (edge.action === "step" && edge.who === 1) || edge.action === "meet" || edge.action === "deliver",
  p2: (edge) => edge.action === "step" && edge.who === 2,
  channel: (edge) => edge.action === "meet",
  link: (edge) => edge.action === "deliver",
};
const dutiesUnder = (fairness) => (fairness === "none" ? [] : Object.keys(ENABLES));
const isStrong = (duty, fairness) => fairness === "strong" || duty === "link";
const serves = (edge, duty) => ENABLES[duty](edge) || (duty === "channel" && edge.frees);
const isEnabled = (duty, state, edges) => edges.some((edge) => edge.from === state && ENABLES[duty](edge));

/** Whether the run that takes just these edges for ever is fair. */
export function isFairLoop(loop, edges, fairness) {
  return dutiesUnder(fairness).every((duty) => {
    if (loop.some((edge) => serves(edge, duty))) return true;
    if (duty === "link" && loop.some((edge) => edge.action === "lose")) return false;
    const enabled = loop.map((edge) => isEnabled(duty, edge.from, edges));
    return isStrong(duty, fairness) ? !enabled.includes(true) : enabled.includes(false);
  });
}

function temporalParts(formula) {
  const below = [formula.operand, formula.left, formula.right].filter(Boolean).flatMap(temporalParts);
  return ["always", "eventually", "until"].includes(formula.kind) ? [formula, ...below] : below;
}

function subsets(items) {
  return items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
}

function reachable(from, arcs) {
  const found = new Set(from);
  for (const node of found) for (const arc of arcs) if (arc.from === node) found.add(arc.to);
  return found;
}

/** Whether some fair run from state 0 breaks the formula. */
export function breaksFairly(letters, edges, formula, fairness) {
  const parts = temporalParts(formula);
  const holds = (part, node) => {
    if (part.kind === "state") return ((letters[node.state] >> part.index) & 1) === 1;
    if (part.kind === "not") return !holds(part.operand, node);
    if (part.kind === "and") return holds(part.left, node) && holds(part.right, node);
    if (part.kind === "or") return holds(part.left, node) || holds(part.right, node);
    if (part.kind === "iff") return holds(part.left, node) === holds(part.right, node);
    return node.guess.includes(part);
  };
  const unfolds = (part, node, next) => {
    if (part.kind === "always") return holds(part.operand, node) && holds(part, next);
    if (part.kind === "eventually") return holds(part.operand, node) || holds(part, next);
    return holds(part.right, node) || (holds(part.left, node) && holds(part, next));
  };
  const settles = (part, node) =>
    part.kind === "always"
      ? holds(part, node) || !holds(part.operand, node)
      : !holds(part, node) || holds(part.operand ?? part.right, node);

  const nodes = letters.map((_, state) => subsets(parts).map((guess) => ({ state, guess })));
  const arcs = edges
    .filter((edge) => edge.to !== undefined)
    .flatMap((edge) => nodes[edge.from].flatMap((from) => nodes[edge.to].map((to) => ({ from, to, edge }))))
    .filter(({ from, to }) => parts.every((part) => holds(part, from) === unfolds(part, from, to)));
  const live = reachable(
    nodes[0].filter((node) => !holds(formula, node)),
    arcs,
  );

  return subsets(dutiesUnder(fairness).filter((duty) => isStrong(duty, fairness))).some((shunned) => {
    const allowed = arcs.filter(
      ({ from, edge }) =>
        live.has(from) &&
        !shunned.some((duty) => isEnabled(duty, from.state, edges) || (duty === "link" && edge.action === "lose")),
    );
    const closure = new Map([...live].map((node) => [node, reachable([node], allowed)]));
    return [...live].some((node) => {
      const loop = allowed.filter(({ from, to }) => closure.get(node).has(from) && closure.get(to).has(node));
      const honest = parts.every((part) => loop.some(({ from }) => settles(part, from)));
      return (
        loop.length > 0 &&
        honest &&
        isFairLoop(
          loop.map(({ edge }) => edge),
          edges,
          fairness,
        )
      );
    });
  });
}
