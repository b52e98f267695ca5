import {
  type Action,
  type ActionTable,
  type Constraint,
  Ending,
  type Fairness,
  type State,
  type Successors,
} from "@allways/kernel/model";
import { STUTTER } from "../../explore/graph-recorder.ts";
import { follow, type Run } from "../../explore/paths.ts";
import { carryOver, holdsOnLasso } from "./formula/formula.ts";
import type { LtlProblem } from "./problem.ts";
import { type Binding, StateLabelling } from "./state-labelling.ts";

/** A run that repeats its transitions from index `loop`. If that is their number, it stays in its last state. */
export interface EndlessRun {
  readonly run: Run;
  readonly loop: number;
}

/** How a run breaks a claim. */
export interface Refutation {
  readonly claim: number;
  readonly binding: Binding;
  /** The index of the state in which the bound processes first exist, and the letters from there on. */
  readonly from: number;
  readonly letters: readonly number[];
}

/** How a loop treats one constraint. */
export interface ConstraintUse {
  readonly constraint: Constraint;
  /** In how many of the loop's states it is enabled. */
  readonly enabled: number;
  readonly served: boolean;
  readonly neglected: boolean;
}

/** Births fall in the first two turns of a loop; deaths and carried values settle in the third. */
const TURNS = 4;

/** Runs a lasso again and judges it from the definitions, with no graph, automaton or cycle search. */
export class LassoValidation {
  /** Whether the run comes back to the state at the head of its loop, or has really ended. */
  readonly closes: boolean = false;
  /** The moves that the loop takes. */
  readonly moves: readonly Action[];
  private readonly labels: ActionTable;
  private readonly stateLabels: StateLabelling;
  private readonly seen: number[] = [];
  private readonly taken = new Set<number>();
  /** Each set of labels that a state of the loop enables, and how many states do. */
  private readonly choices = new Map<string, { readonly labels: readonly number[]; states: number }>();

  constructor(
    private readonly problem: LtlProblem,
    readonly lasso: EndlessRun,
  ) {
    const { model, view, claims } = problem;
    const { run, loop } = lasso;
    this.labels = view.actions("weak");
    this.stateLabels = new StateLabelling(view, claims);
    let head = model.initial;
    let at = 0;
    for (const { state, ending, successors, index } of follow(model, run)) {
      if (at === loop) head = state;
      if (at < loop + this.loopStates) {
        this.seen.push(this.stateLabels.current(ending === Ending.done));
        if (at >= loop) this.record(successors, index);
      }
      if (at++ === run.length) this.closes = loop === run.length ? ending === Ending.done : sameState(state, head);
    }
    this.moves = [...this.taken].flatMap((label) => this.labels.moves[label] ?? []);
  }

  get loopStates(): number {
    return Math.max(1, this.lasso.run.length - this.lasso.loop);
  }

  uses(fairness: Fairness): ConstraintUse[] {
    const table = this.labels.constraints(fairness);
    const served = new Set([...this.taken].flatMap((label) => table.labels[label].serves));
    const incurred = new Set([...this.taken].flatMap((label) => table.labels[label].incurs));
    const enabled = table.constraints.map(() => 0);
    for (const { labels, states } of this.choices.values()) {
      for (const constraint of new Set(labels.flatMap((label) => table.labels[label].enables)))
        enabled[constraint] += states;
    }
    return table.constraints.map((constraint, index) => {
      const owed = incurred.has(index) || enabled[index] >= (table.strong[index] ? 1 : this.loopStates);
      return { constraint, enabled: enabled[index], served: served.has(index), neglected: owed && !served.has(index) };
    });
  }

  isFair(fairness: Fairness): boolean {
    return !this.uses(fairness).some(({ neglected }) => neglected);
  }

  /** The first claim that the run breaks. */
  findRefutation(): Refutation | undefined {
    for (const [claim, { formula }] of this.problem.claims.entries()) {
      for (const binding of this.stateLabels.bindings(claim)) {
        const reading = this.stateLabels.reading(claim, binding);
        const turns = binding.length > 0 || reading.partial ? TURNS : 1;
        const stateLabels = this.seen.concat(
          ...Array.from({ length: turns - 1 }, () => this.seen.slice(this.lasso.loop)),
        );
        for (let from = 0; from <= this.seen.length && from < stateLabels.length; from++) {
          if (reading.absent(stateLabels[from]) !== 0 || (from > 0 && reading.absent(stateLabels[from - 1]) === 0))
            continue;
          const letters: number[] = [];
          let gone = 0;
          for (const stateLabel of stateLabels.slice(from)) {
            gone |= reading.absent(stateLabel);
            const letter = reading.letter(stateLabel, gone);
            letters.push(carryOver(letters.at(-1) ?? letter, letter));
          }
          if (!holdsOnLasso(formula, letters, letters.length - this.loopStates))
            return { claim, binding, from, letters };
        }
      }
    }
    return undefined;
  }

  private record(successors: Successors, pick: number | undefined): void {
    const labels = [
      ...this.labels.of(successors, 0),
      ...(this.problem.view.holdsTimeoutBack() ? this.labels.timeouts() : []),
    ];
    this.taken.add(pick === undefined ? STUTTER : labels[pick]);
    const choice = this.choices.get(labels.join()) ?? { labels, states: 0 };
    choice.states++;
    this.choices.set(labels.join(), choice);
  }
}

function sameState(one: State, other: State): boolean {
  return (one.length > other.length ? one : other).every((_, slot) => (one[slot] ?? 0) === (other[slot] ?? 0));
}
