import type { Formula } from "./formula/formula.ts";

/** Negation normal form. `bit` stands for the operator in a set of promises. */
type Normal =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "state"; readonly mask: number; readonly value: boolean }
  | { readonly kind: "and" | "or"; readonly left: Normal; readonly right: Normal }
  | { readonly kind: "until" | "release"; readonly left: Normal; readonly right: Normal; readonly bit: number };

/**
 * The generalised Büchi automaton of the runs that break a formula. A state is the set of until and release
 * formulas that the rest of the run must still satisfy, as in the tableau of Gerth, Peled, Vardi and Wolper,
 * "Simple on-the-fly automatic verification of linear temporal logic" (1995). Only the letters that occur are
 * expanded, and a state that promises more than another is dropped. So `eventually P` needs one state and `P ~> Q`
 * two: the search for them is the direct one, for a fair cycle among the states that lack the goal.
 */
export class BuchiAutomaton {
  /** A run is accepted unless one of these bits stays in its state for ever. */
  eventualities = 0;
  private readonly root: Normal;
  private readonly promises: Normal[] = [];
  private readonly known = [new Map<Formula, Normal>(), new Map<Formula, Normal>()];

  constructor(formula: Formula) {
    this.root = this.normal(formula, false);
  }

  /** The states after a run's first letter. */
  first(letter: number): number[] {
    return this.ways(this.root, letter, new Map());
  }

  next(state: number, letter: number): number[] {
    const memo = new Map<Normal, number[]>();
    return this.promises.reduce(
      (ways, promise, index) => (state & (1 << index) ? both(ways, this.ways(promise, letter, memo)) : ways),
      [0],
    );
  }

  /** The least sets of promises that make a formula true at this letter. */
  private ways(formula: Normal, letter: number, memo: Map<Normal, number[]>): number[] {
    if (formula.kind === "constant") return formula.value ? [0] : [];
    if (formula.kind === "state") return ((letter & formula.mask) !== 0) === formula.value ? [0] : [];
    let ways = memo.get(formula);
    if (ways === undefined) {
      const left = this.ways(formula.left, letter, memo);
      const right = this.ways(formula.right, letter, memo);
      if (!("bit" in formula)) ways = formula.kind === "and" ? both(left, right) : least([...left, ...right]);
      else if (formula.kind === "until") ways = least([...right, ...both(left, [formula.bit])]);
      else ways = both(right, least([...left, formula.bit]));
      memo.set(formula, ways);
    }
    return ways;
  }

  private normal(formula: Formula, value: boolean): Normal {
    const known = this.known[Number(value)];
    const normal = known.get(formula) ?? this.normalise(formula, value);
    known.set(formula, normal);
    return normal;
  }

  private normalise(formula: Formula, value: boolean): Normal {
    switch (formula.kind) {
      case "state":
        return { kind: "state", mask: 1 << formula.index, value };
      case "not":
        return this.normal(formula.operand, !value);
      case "always":
      case "eventually": {
        const isUntil = (formula.kind === "eventually") === value;
        return this.promise(isUntil, { kind: "constant", value: isUntil }, this.normal(formula.operand, value));
      }
      case "until":
        return this.promise(value, this.normal(formula.left, value), this.normal(formula.right, value));
      case "iff": {
        const side = (left: boolean): Normal => ({
          kind: "and",
          left: this.normal(formula.left, left),
          right: this.normal(formula.right, left === value),
        });
        return { kind: "or", left: side(true), right: side(false) };
      }
      default: {
        const kind = (formula.kind === "and") === value ? "and" : "or";
        return { kind, left: this.normal(formula.left, value), right: this.normal(formula.right, value) };
      }
    }
  }

  private promise(isUntil: boolean, left: Normal, right: Normal): Normal {
    const bit = 1 << this.promises.length;
    const promise: Normal = { kind: isUntil ? "until" : "release", left, right, bit };
    this.promises.push(promise);
    if (isUntil) this.eventualities |= bit;
    return promise;
  }
}

function both(left: readonly number[], right: readonly number[]): number[] {
  return least(left.flatMap((one) => right.map((other) => one | other)));
}

function least(sets: readonly number[]): number[] {
  const distinct = [...new Set(sets)];
  return distinct.filter((set) => !distinct.some((other) => other !== set && (other & set) === other));
}
