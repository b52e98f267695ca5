import type { Pause } from "../../limits.ts";
import { CUT } from "../../storage/numbered-set.ts";
import { type Behaviour, SILENT, type Sign } from "./behaviour.ts";

/** A transition that has shown the signs before `offset`, and has more to show. */
interface Midway {
  readonly word: number;
  readonly offset: number;
  readonly target: number;
}

/** All the places where the specification can be after one sequence of signs. */
export interface Subset {
  readonly index: number;
  /** The specification was cut off on the way here, so it may be able to do more than this. */
  readonly uncertain: boolean;
  readonly midways: readonly Midway[];
  /** The results of `SubsetConstruction.after` so far. */
  readonly next: Map<Sign, Subset | undefined>;
}

const STATES_PER_PAUSE = 1 << 6;

/** The subset construction, on demand, with hidden steps closed over. */
export class SubsetConstruction {
  readonly subsets: Subset[] = [];
  private readonly byContent = new Map<string, Subset>();
  /** For each state, the last closure that reached it. */
  private readonly reachedBy: number[] = [];
  private closures = 0;
  private work = 0;

  constructor(
    private readonly spec: Behaviour,
    private readonly pause: Pause,
  ) {}

  start(): Promise<Subset> {
    return this.close([0], [], false);
  }

  /** Returns `undefined` if the specification can't show this sign next. */
  async after(subset: Subset, sign: Sign): Promise<Subset | undefined> {
    if (subset.next.has(sign)) return subset.next.get(sign);
    const { words } = this.spec;
    const moved = subset.midways
      .filter(({ word, offset }) => words[word][offset] === sign)
      .map((midway) => ({ ...midway, offset: midway.offset + 1 }));
    const arrived = moved.filter(({ word, offset }) => offset === words[word].length).map(({ target }) => target);
    const going = moved.filter(({ word, offset }) => offset < words[word].length);
    const next = moved.length > 0 ? await this.close(arrived, going, subset.uncertain) : undefined;
    subset.next.set(sign, next);
    return next;
  }

  /** What the specification could show next, each to the end of its event or of its step. */
  choices(subset: Subset): string[] {
    const rests = subset.midways.map(({ word, offset }) => this.spec.words[word].slice(offset).join(""));
    return [...new Set(rests.map((rest) => rest.split("\n")[0]))].sort();
  }

  /** Only what can be shown next tells two subsets apart, so the states themselves are not kept. */
  private async close(targets: readonly number[], going: readonly Midway[], wasUncertain: boolean): Promise<Subset> {
    const closure = ++this.closures;
    const midways = new Map(going.map((midway) => [`${midway.word} ${midway.offset} ${midway.target}`, midway]));
    const unexpanded: number[] = [];
    let uncertain = wasUncertain;
    const reach = (target: number): void => {
      uncertain ||= target === CUT;
      if (target === CUT) return;
      while (this.reachedBy.length <= target) this.reachedBy.push(0);
      if (this.reachedBy[target] !== closure) unexpanded.push(target);
      this.reachedBy[target] = closure;
    };
    targets.forEach(reach);
    for (let state = unexpanded.pop(); state !== undefined; state = unexpanded.pop()) {
      const transitions = this.spec.transitionsOf(state);
      for (let at = 0; at < transitions.length; at += 2) {
        const [target, word] = [transitions[at], transitions[at + 1]];
        if (word === SILENT) reach(target);
        else midways.set(`${word} 0 ${target}`, { word, offset: 0, target });
      }
      if (++this.work % STATES_PER_PAUSE === 0) await this.pause();
    }

    const content = `${uncertain} ${[...midways.keys()].sort()}`;
    let subset = this.byContent.get(content);
    if (subset === undefined) {
      subset = { index: this.subsets.length, uncertain, midways: [...midways.values()], next: new Map() };
      this.subsets.push(subset);
      this.byContent.set(content, subset);
    }
    return subset;
  }
}
