import { Name, POOL_SIZE, type World } from "@allways/kernel";
import { type ProgramView, TripleMap } from "@allways/kernel/model";
import type { Claim } from "./formula/compile.ts";
import { conditionHolds, MOST_CONDITIONS } from "./formula/formula.ts";
import type { Reading } from "./monitor.ts";

/** One process for each variable of a claim. */
export type Binding = readonly Name[];

/** Stands for a process that has vanished. No world holds it. */
const GONE = Name.root.child("process", POOL_SIZE);
const MOST_REMEMBERED = 1 << 17;

/** One claim in one state. */
interface Valuation {
  /** For each variable, the processes that it can stand for. */
  readonly members: readonly (readonly Name[])[];
  /** By binding. */
  readonly letters: ReadonlyMap<string, number>;
}

/** The bound processes, with a stand-in for each whose bit is set in `gone`. */
function surviving(binding: Binding, gone: number): Binding {
  return binding.map((name, at) => (gone & (1 << at) ? GONE : name));
}

/** Sorts states by all that the claims can see of them. */
export class StateLabelling {
  /** By state label, then by claim. */
  private readonly valuations: (readonly Valuation[])[] = [];
  private readonly byContent = new Map<string, number>();
  private readonly byViews = new TripleMap();
  private readonly reusesNames: boolean;
  private partial = false;

  constructor(
    private readonly view: ProgramView,
    private readonly claims: readonly Claim[],
  ) {
    const { machine, members } = view.program;
    this.reusesNames = machine.naming === "reuse" && members === undefined;
  }

  /** The label of the loaded state. */
  current(ended: boolean): number {
    const { low, high } = this.view.worldHash();
    const known = this.byViews.get(low, high, +ended);
    if (known !== 0) return known - 1;
    const stateLabel = this.workOut(ended);
    if (this.byViews.size > MOST_REMEMBERED) this.byViews.clear();
    this.byViews.set(low, high, +ended, stateLabel + 1);
    return stateLabel;
  }

  /** Every choice of processes that exist together in some state, in order of their names. */
  bindings(claim: number): Binding[] {
    const all = this.valuations.flatMap((valuations) => tuples(valuations[claim].members));
    return [...new Map(all.map((binding) => [keyOf(binding), binding])).values()].sort((one, other) =>
      one.reduce((order, name, at) => order || name.id - other[at].id, 0),
    );
  }

  /** Whether a condition holds anywhere, for any processes. */
  everHolds(claim: number, condition: number): boolean {
    return this.valuations.some((valuations) =>
      [...valuations[claim].letters.values()].some((letter) => letter & (1 << condition)),
    );
  }

  /** Whether a condition has a meaning anywhere. */
  everMeans(claim: number, condition: number): boolean {
    const blank = 1 << (condition + MOST_CONDITIONS);
    return this.valuations.some((valuations) =>
      [...valuations[claim].letters.values()].some((letter) => !(letter & blank)),
    );
  }

  /** For each binding, the first letter in which all the conditions have a meaning, if there is one. */
  firstLetters(claim: number): (number | undefined)[] {
    return this.bindings(claim).map((binding) =>
      this.valuations
        .map((valuations) => valuations[claim].letters.get(keyOf(binding)))
        .find((letter) => letter !== undefined && letter >> MOST_CONDITIONS === 0),
    );
  }

  reading(claim: number, binding: Binding): Reading {
    const valuation = (stateLabel: number): Valuation => this.valuations[stateLabel][claim];
    return {
      variables: binding.length,
      reusesNames: this.reusesNames,
      partial: this.partial,
      absent: (stateLabel) =>
        binding.reduce((bits, name, at) => bits | (+!valuation(stateLabel).members[at].includes(name) << at), 0),
      letter: (stateLabel, gone) => valuation(stateLabel).letters.get(keyOf(surviving(binding, gone))) ?? 0,
    };
  }

  private workOut(ended: boolean): number {
    const world = this.view.world();
    const valuations = this.claims.map((claim) => this.look(claim, world, ended));
    const content = valuations
      .map(({ members, letters }) => `${members.map(keyOf).join("/")}:${[...letters.values()]}`)
      .join(";");
    let stateLabel = this.byContent.get(content);
    if (stateLabel === undefined) {
      stateLabel = this.valuations.push(valuations) - 1;
      this.byContent.set(content, stateLabel);
    }
    return stateLabel;
  }

  private look(claim: Claim, world: World, ended: boolean): Valuation {
    const { program } = this.view;
    const kinds = new Map(this.view.processes().map(({ name, kind }) => [name, kind]));
    const names = world.processes.map(({ name }) => name);
    const members = claim.variables.map(
      ({ kind: wanted }) =>
        program.members?.of(wanted, world) ??
        names.filter((name) => {
          const kind = kinds.get(name) as string;
          return program.isKind?.(kind, wanted) ?? kind === wanted;
        }),
    );
    const letters = new Map<string, number>();
    for (const binding of tuples(this.reusesNames ? members.map((some) => [...some, GONE]) : members)) {
      let letter = 0;
      for (const [at, condition] of claim.conditions.entries()) {
        const holds = conditionHolds(condition, (index) => program.holds(index, world, binding), ended);
        if (holds !== false) letter |= 1 << (holds ? at : at + MOST_CONDITIONS);
        this.partial ||= holds === undefined;
      }
      letters.set(keyOf(binding), letter);
    }
    return { members, letters };
  }
}

function keyOf(binding: Binding): string {
  return binding.map((name) => name.id).join();
}

function tuples(choices: readonly (readonly Name[])[]): Binding[] {
  return choices.reduce<Binding[]>((all, names) => all.flatMap((some) => names.map((name) => [...some, name])), [[]]);
}
