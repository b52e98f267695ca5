import { BuchiAutomaton } from "./buchi-automaton.ts";
import type { Monitor } from "./buchi-product.ts";
import { carryOver, type Formula } from "./formula/formula.ts";

/** How the state labels look to one claim, with one process bound to each of its variables. */
export interface Reading {
  readonly variables: number;
  /** Whether a name can pass to a new process when its old one has vanished. */
  readonly reusesNames: boolean;
  /** Whether a condition can be without meaning, so that its last value must be remembered. */
  readonly partial: boolean;
  /** A bit for each variable whose process is not in a state with this label. */
  absent(stateLabel: number): number;
  /** The variables in `gone` stand for processes that have vanished. */
  letter(stateLabel: number, gone: number): number;
}

/** Accepts every run. */
export const ANY_RUN: Monitor = { next: () => [0], unmet: () => 0 };

/** The state in which some of the bound processes do not exist yet. */
const UNBORN = 0;
/** The state that lets the present holders of the names go by, to follow later ones. */
const PASSING = 1;

/** Accepts the runs that break a formula, read from the first state in which all the bound processes exist. */
export class FormulaMonitor implements Monitor {
  private readonly automaton: BuchiAutomaton;
  /** What each state from 2 stands for. */
  private readonly promises = [0, 0];
  private readonly gone = [0, 0];
  private readonly lastLetter = [0, 0];
  private readonly states = new Map<string, number>();
  private readonly byStateLabel: (readonly number[] | undefined)[][] = [[], []];
  private readonly byLetter = new Map<string, readonly number[]>();

  constructor(
    formula: Formula,
    private readonly reading: Reading,
  ) {
    this.automaton = new BuchiAutomaton(formula);
  }

  next(state: number, stateLabel: number): readonly number[] {
    const row = this.byStateLabel[state];
    if (stateLabel < row.length) {
      const known = row[stateLabel];
      if (known !== undefined) return known;
    }
    while (row.length <= stateLabel) row.push(undefined);
    row[stateLabel] = this.follow(state, stateLabel);
    return row[stateLabel];
  }

  unmet(state: number): number {
    return state <= PASSING ? 1 : this.promises[state] & this.automaton.eventualities;
  }

  private follow(state: number, stateLabel: number): readonly number[] {
    const gone = this.gone[state] | this.reading.absent(stateLabel);
    if (state <= PASSING && gone !== 0) return [UNBORN];
    if (state === PASSING) return [PASSING];
    const seen = this.reading.letter(stateLabel, gone);
    const letter = state === UNBORN ? seen : carryOver(this.lastLetter[state], seen);
    const key = `${state} ${gone} ${letter}`;
    let followers = this.byLetter.get(key);
    if (followers === undefined) {
      const { automaton, reading } = this;
      const ways = state === UNBORN ? automaton.first(letter) : automaton.next(this.promises[state], letter);
      const mayPass = state === UNBORN && reading.variables > 0 && reading.reusesNames;
      followers = [
        ...ways.map((promises) => this.stateOf(promises, gone, reading.partial ? letter : 0)),
        ...(mayPass ? [PASSING] : []),
      ];
      this.byLetter.set(key, followers);
    }
    return followers;
  }

  private stateOf(promises: number, gone: number, letter: number): number {
    const key = `${promises} ${gone} ${letter}`;
    let state = this.states.get(key);
    if (state === undefined) {
      state = this.promises.push(promises) - 1;
      this.gone.push(gone);
      this.lastLetter.push(letter);
      this.byStateLabel.push([]);
      this.states.set(key, state);
    }
    return state;
  }
}
