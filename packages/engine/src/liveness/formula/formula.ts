/** A condition on one state. An atom is an index in `Demand.expressions`; `ended` holds where a run stops. */
export type Condition =
  | { readonly kind: "atom"; readonly index: number }
  | { readonly kind: "ended" }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or" | "iff"; readonly left: Condition; readonly right: Condition };

/** Linear temporal logic without next. A `state` is an index in a list of conditions. */
export type Formula =
  | { readonly kind: "state"; readonly index: number }
  | { readonly kind: "not" | "always" | "eventually"; readonly operand: Formula }
  | { readonly kind: "and" | "or" | "iff" | "until"; readonly left: Formula; readonly right: Formula };

/** A set of conditions, or of temporal operators, must fit the bits of a small integer. */
export const MOST_BITS = 30;

/** Goes from left to right and stops early, so that one atom can guard the next. */
export function conditionHolds(condition: Condition, atom: (index: number) => boolean, ended: boolean): boolean {
  const holds = (part: Condition): boolean => conditionHolds(part, atom, ended);
  switch (condition.kind) {
    case "atom":
      return atom(condition.index);
    case "ended":
      return ended;
    case "not":
      return !holds(condition.operand);
    case "and":
      return holds(condition.left) && holds(condition.right);
    case "or":
      return holds(condition.left) || holds(condition.right);
    case "iff":
      return holds(condition.left) === holds(condition.right);
  }
}

/**
 * Whether a formula holds on the endless word that repeats `letters` from index `loop`. Bit i of a letter is
 * condition i. It uses no automaton, so it can check what one has found.
 */
export function holdsOnLasso(formula: Formula, letters: readonly number[], loop: number): boolean {
  const until = (left: readonly boolean[], right: readonly boolean[]): boolean[] => {
    const truth = letters.map(() => false);
    // The first pass settles the loop's head, and the second carries that round the loop.
    for (let pass = 0; pass < 2; pass++) {
      for (let at = letters.length - 1; at >= 0; at--) {
        truth[at] = right[at] || (left[at] && truth[at + 1 < letters.length ? at + 1 : loop]);
      }
    }
    return truth;
  };
  const negate = (truth: readonly boolean[]): boolean[] => truth.map((value) => !value);
  const everywhere = letters.map(() => true);
  const evaluate = (part: Formula): boolean[] => {
    if (part.kind === "state") return letters.map((letter) => (letter & (1 << part.index)) !== 0);
    if ("operand" in part) {
      const operand = evaluate(part.operand);
      if (part.kind === "not") return negate(operand);
      return part.kind === "eventually" ? until(everywhere, operand) : negate(until(everywhere, negate(operand)));
    }
    const [left, right] = [evaluate(part.left), evaluate(part.right)];
    if (part.kind === "until") return until(left, right);
    if (part.kind === "iff") return left.map((value, at) => value === right[at]);
    return left.map((value, at) => (part.kind === "and" ? value && right[at] : value || right[at]));
  };
  return evaluate(formula)[0];
}
