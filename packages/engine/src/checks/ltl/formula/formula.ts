/** A condition on one state. An atom is an index in `Demand.expressions`; `ended` holds where a run stops. */
export type Condition =
  | { readonly kind: "atom"; readonly index: number }
  | { readonly kind: "ended" }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or" | "iff"; readonly left: Condition; readonly right: Condition };

/** Linear temporal logic without next. A `state` is a bit of a letter. */
export type Formula =
  | { readonly kind: "state"; readonly index: number }
  | { readonly kind: "not" | "always" | "eventually"; readonly operand: Formula }
  | { readonly kind: "and" | "or" | "iff" | "until"; readonly left: Formula; readonly right: Formula };

/**
 * A letter has a bit for each condition that holds, and this many places higher one for each that has no meaning,
 * such as a condition on a variable that is not bound yet.
 */
export const MOST_CONDITIONS = 15;

/** Goes from left to right and stops early, so that one atom can guard the next. */
export function conditionHolds(
  condition: Condition,
  atom: (index: number) => boolean | undefined,
  ended: boolean,
): boolean | undefined {
  if (condition.kind === "atom") return atom(condition.index);
  if (condition.kind === "ended") return ended;
  const left = conditionHolds(condition.kind === "not" ? condition.operand : condition.left, atom, ended);
  if (left === undefined) return undefined;
  if (condition.kind === "not") return !left;
  if (condition.kind !== "iff" && left === (condition.kind === "or")) return left;
  const right = conditionHolds(condition.right, atom, ended);
  return condition.kind === "iff" && right !== undefined ? left === right : right;
}

/** A condition that loses its meaning keeps the value that it had in the letter before. */
export function carryOver(before: number, letter: number): number {
  const meaningless = letter >> MOST_CONDITIONS;
  const carried = meaningless | (meaningless << MOST_CONDITIONS);
  return (letter & ~carried) | (before & carried);
}

/** The formula that passes over the states in which a condition has had no meaning yet. */
export function skippingMeaningless(formula: Formula): Formula {
  const blanks = (part: Formula): Formula[] => {
    if (part.kind === "state") return [{ kind: "state", index: part.index + MOST_CONDITIONS }];
    if (part.kind === "not") return blanks(part.operand);
    return "left" in part && part.kind !== "until" ? [...blanks(part.left), ...blanks(part.right)] : [];
  };
  const excused = (part: Formula): Formula =>
    blanks(part).reduce((right, left) => ({ kind: "or", left, right }), rewrite(part));
  const meant = (part: Formula): Formula =>
    blanks(part).reduce((right, operand) => ({ kind: "and", left: { kind: "not", operand }, right }), rewrite(part));
  const rewrite = (part: Formula): Formula => {
    if (part.kind === "state") return part;
    if (part.kind === "until") return { kind: "until", left: excused(part.left), right: meant(part.right) };
    if ("left" in part) return { kind: part.kind, left: rewrite(part.left), right: rewrite(part.right) };
    return { kind: part.kind, operand: { not: rewrite, always: excused, eventually: meant }[part.kind](part.operand) };
  };
  const atStart = blanks(formula);
  if (atStart.length === 0) return rewrite(formula);
  return { kind: "until", left: atStart.reduce((left, right) => ({ kind: "or", left, right })), right: meant(formula) };
}

/** Whether a formula holds on every word that starts with this letter, or on none, where its form shows that. */
export function settledBy(formula: Formula, letter: number): boolean | undefined {
  if (formula.kind === "state") return (letter & (1 << formula.index)) !== 0;
  if ("operand" in formula) {
    const operand = settledBy(formula.operand, letter);
    if (operand === undefined) return undefined;
    if (formula.kind === "not") return !operand;
    return operand === (formula.kind === "eventually") ? operand : undefined;
  }
  const [left, right] = [settledBy(formula.left, letter), settledBy(formula.right, letter)];
  if (formula.kind === "until") return right === true || left === false ? right : undefined;
  const decisive = formula.kind === "or";
  if (formula.kind !== "iff" && (left === decisive || right === decisive)) return decisive;
  if (left === undefined || right === undefined) return undefined;
  return formula.kind === "iff" ? left === right : !decisive;
}

/**
 * Whether a formula holds on the endless word that repeats `letters` from index `loop`. It uses no
 * automaton, so it can check what one has found.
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
