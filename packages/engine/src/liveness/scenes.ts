import { Name, POOL_SIZE, type World } from "@allways/kernel";
import { RECORD, type Space, scramble, TripleMap } from "@allways/kernel/search";
import type { Claim } from "./formula/compile.ts";
import { conditionHolds, MOST_CONDITIONS } from "./formula/formula.ts";
import type { Reading } from "./monitor.ts";

/** One process for each variable of a claim. */
export type Binding = readonly Name[];

/** Stands for a process that has vanished. No world holds it. */
const GONE = Name.root.child("process", POOL_SIZE);
const MOST_REMEMBERED = 1 << 17;

/** One claim in one state. */
interface Sight {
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
export class Scenes {
  /** By scene, then by claim. */
  private readonly sights: (readonly Sight[])[] = [];
  private readonly byContent = new Map<string, number>();
  private readonly byViews = new TripleMap();
  private readonly reusesNames: boolean;
  private partial = false;

  constructor(
    private readonly space: Space,
    private readonly claims: readonly Claim[],
  ) {
    const { machine, members } = space.store.program;
    this.reusesNames = machine.naming === "reuse" && members === undefined;
  }

  /** The scene of the loaded state. */
  current(ended: boolean): number {
    const { vector, slots, locals, components } = this.space.store;
    const { processes, watched } = slots;
    let low = 0;
    let high = 0;
    for (let at = 0; at < processes.length; at++) {
      const local = vector.ids[processes[at]];
      const view = locals.view(local);
      if (view === 0) continue;
      low ^= components.records[view * RECORD];
      high ^= scramble(components.records[view * RECORD + 1] + locals.profile(local).kindHash);
    }
    for (let at = 0; at < watched.length; at++) {
      low ^= components.records[vector.ids[watched[at]] * RECORD];
      high ^= components.records[vector.ids[watched[at]] * RECORD + 1];
    }
    const known = this.byViews.get(low, high, +ended);
    if (known !== 0) return known - 1;
    const scene = this.workOut(ended);
    if (this.byViews.size > MOST_REMEMBERED) this.byViews.clear();
    this.byViews.set(low, high, +ended, scene + 1);
    return scene;
  }

  /** Every choice of processes that exist together in some state, in order of their names. */
  bindings(claim: number): Binding[] {
    const all = this.sights.flatMap((sights) => tuples(sights[claim].members));
    return [...new Map(all.map((binding) => [keyOf(binding), binding])).values()].sort((one, other) =>
      one.reduce((order, name, at) => order || name.id - other[at].id, 0),
    );
  }

  /** Whether a condition holds anywhere, for any processes. */
  everHolds(claim: number, condition: number): boolean {
    return this.sights.some((sights) =>
      [...sights[claim].letters.values()].some((letter) => letter & (1 << condition)),
    );
  }

  /** Whether a condition has a meaning anywhere. */
  everMeans(claim: number, condition: number): boolean {
    const blank = 1 << (condition + MOST_CONDITIONS);
    return this.sights.some((sights) => [...sights[claim].letters.values()].some((letter) => !(letter & blank)));
  }

  /** For each binding, the first letter in which all the conditions have a meaning, if there is one. */
  firstLetters(claim: number): (number | undefined)[] {
    return this.bindings(claim).map((binding) =>
      this.sights
        .map((sights) => sights[claim].letters.get(keyOf(binding)))
        .find((letter) => letter !== undefined && letter >> MOST_CONDITIONS === 0),
    );
  }

  reading(claim: number, binding: Binding): Reading {
    const sight = (scene: number): Sight => this.sights[scene][claim];
    return {
      variables: binding.length,
      reusesNames: this.reusesNames,
      partial: this.partial,
      absent: (scene) =>
        binding.reduce((bits, name, at) => bits | (+!sight(scene).members[at].includes(name) << at), 0),
      letter: (scene, gone) => sight(scene).letters.get(keyOf(surviving(binding, gone))) ?? 0,
    };
  }

  private workOut(ended: boolean): number {
    const world = this.space.observer.world();
    const sights = this.claims.map((claim) => this.look(claim, world, ended));
    const content = sights
      .map(({ members, letters }) => `${members.map(keyOf).join("/")}:${[...letters.values()]}`)
      .join(";");
    let scene = this.byContent.get(content);
    if (scene === undefined) {
      scene = this.sights.push(sights) - 1;
      this.byContent.set(content, scene);
    }
    return scene;
  }

  private look(claim: Claim, world: World, ended: boolean): Sight {
    const { program, locals, vector, slots } = this.space.store;
    const names = world.processes.map(({ name }) => name);
    const members = claim.variables.map(
      ({ kind: wanted }) =>
        program.members?.of(wanted, world) ??
        names.filter((name) => {
          const { kind } = locals.profile(vector.ids[slots.numberOf(name)]);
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
