import { type Action, type Duty, Ending, type Fairness, Successors } from "@allways/kernel/search";
import type { Picks } from "../search/retrace.ts";
import { carryOver, holdsOnLasso } from "./formula/formula.ts";
import { STUTTER } from "./graph.ts";
import { Labels } from "./labels.ts";
import { sameState } from "./numbering.ts";
import { type Binding, Scenes } from "./scenes.ts";
import type { Setting } from "./setting.ts";

/** A run that repeats its transitions from index `loop`. If that is their number, it stays in its last state. */
export interface EndlessRun {
  readonly picks: Picks;
  readonly loop: number;
}

/** How a run breaks a claim. */
export interface Break {
  readonly claim: number;
  readonly binding: Binding;
  /** The index of the state in which the bound processes first exist, and the letters from there on. */
  readonly from: number;
  readonly letters: readonly number[];
}

/** How a loop treats one duty. */
export interface Account {
  readonly duty: Duty;
  /** In how many of the loop's states it is enabled. */
  readonly enabled: number;
  readonly served: boolean;
  readonly neglected: boolean;
}

/** Births fall in the first two turns of a loop; deaths and carried values settle in the third. */
const TURNS = 4;

/** Runs a lasso again and judges it from the definitions, with no graph, automaton or cycle search. */
export class Rehearsal {
  /** Whether the run comes back to the state at the head of its loop, or has really ended. */
  readonly closes: boolean;
  /** The moves that the loop takes. */
  readonly moves: readonly Action[];
  private readonly labels: Labels;
  private readonly scenes: Scenes;
  private readonly seen: number[] = [];
  private readonly taken = new Set<number>();
  /** Each set of labels that a state of the loop enables, and how many states do. */
  private readonly choices = new Map<string, { readonly labels: readonly number[]; states: number }>();

  constructor(
    private readonly setting: Setting,
    readonly run: EndlessRun,
  ) {
    const { space, claims } = setting;
    const { picks, loop } = run;
    this.labels = new Labels(space, "weak");
    this.scenes = new Scenes(space, claims);
    const successors = new Successors();
    let state = space.initial;
    let head = state;
    let ended = false;
    for (let at = 0; at < loop + this.loopStates; at++) {
      if (at === loop) head = state;
      space.load(state);
      successors.clear();
      ended = space.expand(successors) === Ending.done;
      this.seen.push(this.scenes.current(ended));
      if (at >= loop) this.record(successors, picks.at(at));
      if (at < picks.length) state = space.target(successors, picks[at]);
    }
    this.closes = loop === picks.length ? ended : sameState(state, head);
    this.moves = [...this.taken].flatMap((label) => this.labels.moves[label] ?? []);
  }

  get loopStates(): number {
    return Math.max(1, this.run.picks.length - this.run.loop);
  }

  accounts(fairness: Fairness): Account[] {
    const table = this.labels.table(fairness);
    const served = new Set([...this.taken].flatMap((label) => table.labels[label].serves));
    const incurred = new Set([...this.taken].flatMap((label) => table.labels[label].incurs));
    const enabled = table.duties.map(() => 0);
    for (const { labels, states } of this.choices.values()) {
      for (const duty of new Set(labels.flatMap((label) => table.labels[label].enables))) enabled[duty] += states;
    }
    return table.duties.map((duty, index) => {
      const owed = incurred.has(index) || enabled[index] >= (table.strong[index] ? 1 : this.loopStates);
      return { duty, enabled: enabled[index], served: served.has(index), neglected: owed && !served.has(index) };
    });
  }

  isFair(fairness: Fairness): boolean {
    return !this.accounts(fairness).some(({ neglected }) => neglected);
  }

  /** The first claim that the run breaks. */
  findBreak(): Break | undefined {
    for (const [claim, { formula }] of this.setting.claims.entries()) {
      for (const binding of this.scenes.bindings(claim)) {
        const reading = this.scenes.reading(claim, binding);
        const turns = binding.length > 0 || reading.partial ? TURNS : 1;
        const scenes = this.seen.concat(...Array.from({ length: turns - 1 }, () => this.seen.slice(this.run.loop)));
        for (let from = 0; from <= this.seen.length && from < scenes.length; from++) {
          if (reading.absent(scenes[from]) !== 0 || (from > 0 && reading.absent(scenes[from - 1]) === 0)) continue;
          const letters: number[] = [];
          let gone = 0;
          for (const scene of scenes.slice(from)) {
            gone |= reading.absent(scene);
            const letter = reading.letter(scene, gone);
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
    const labels = [...this.labels.of(successors, 0).slice(0, successors.count), ...this.labels.heldBack()];
    this.taken.add(pick === undefined ? STUTTER : labels[pick]);
    const choice = this.choices.get(labels.join()) ?? { labels, states: 0 };
    choice.states++;
    this.choices.set(labels.join(), choice);
  }
}
