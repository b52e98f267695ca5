import type { Pause } from "../../limits.ts";
import { IntList } from "../../storage/int-list.ts";
import { CUT } from "../../storage/numbered-set.ts";
import { type Behaviour, endsEvent, type Sign } from "./behaviour.ts";
import { type Subset, SubsetConstruction } from "./subset-construction.ts";

/** A run of the implementation that the specification can't follow. */
export interface Divergence {
  /** For each step, its index among the transitions of its state. */
  readonly path: readonly number[];
  /** All that the run shows. */
  readonly signs: readonly Sign[];
  /** How many of those signs the specification follows. */
  readonly followed: number;
  /** How the specification could have gone on from there. */
  readonly choices: readonly string[];
}

interface Mismatch {
  readonly pair: number;
  readonly transition: number;
  /** The whole events before the one that fails. */
  readonly events: number;
  /** The signs at the end of the step's word that are not followed. */
  readonly left: number;
  readonly subset: Subset;
}

const PAIRS_PER_PAUSE = 1 << 6;

/** Pairs a state of the implementation with a subset of the specification's, in order of the events shown so far. */
export class Inclusion {
  /** The implementation did something that the specification might have followed, had it not been cut off. */
  doubted = false;
  transitions = 0;
  depth = 0;
  /** A pair was left out for lying deeper than `maxDepth`. */
  tooDeep = false;
  private expanded = 0;
  private readonly construction: SubsetConstruction;
  private readonly states = new IntList();
  private readonly subsets = new IntList();
  private readonly parents = new IntList();
  private readonly cameBy = new IntList();
  private readonly depths = new IntList();
  private slots = new Int32Array(1024);
  /** By number of events, the pairs yet to be entered: four numbers for each, as `enter` takes them. */
  private readonly later: (IntList | undefined)[] = [];
  private failure?: Mismatch;

  constructor(
    private readonly impl: Behaviour,
    spec: Behaviour,
    private readonly maxDepth: number,
    private readonly pause: Pause,
  ) {
    this.construction = new SubsetConstruction(spec, pause);
  }

  get pairs(): number {
    return this.states.length;
  }

  get queued(): number {
    return this.pairs - this.expanded;
  }

  /** Ends when no divergence with fewer events than `divergence` can be left. */
  async search(): Promise<void> {
    this.postpone(0, 0, await this.construction.start(), -1, 0);
    for (let events = 0; events < this.later.length; events++) {
      const entries = this.later[events]?.view() ?? [];
      this.later[events] = undefined;
      for (let at = 0; at < entries.length; at += 4) {
        this.enter(entries[at], entries[at + 1], entries[at + 2], entries[at + 3]);
      }
      while (this.queued > 0) {
        const pair = this.expanded++;
        if (this.failure !== undefined && this.failure.events <= events) return;
        const transitions = this.impl.transitionsOf(this.states.items[pair]);
        this.transitions += transitions.length / 2;
        for (let index = 0; 2 * index < transitions.length; index++) {
          const target = transitions[2 * index];
          const word = this.impl.words[transitions[2 * index + 1]];
          if (target === CUT) continue;
          if (word.length > 0) await this.show(word, events, pair, index, target);
          else this.enter(target, this.subsets.items[pair], pair, index);
        }
        if (pair % PAIRS_PER_PAUSE === 0) await this.pause();
      }
    }
  }

  /** The best so far. It is real even if the search was stopped. */
  divergence(): Divergence | undefined {
    if (this.failure === undefined) return undefined;
    const path: number[] = [];
    const words: (readonly Sign[])[] = [];
    let { pair, transition } = this.failure;
    for (; pair >= 0; [pair, transition] = [this.parents.items[pair], this.cameBy.items[pair]]) {
      path.push(transition);
      words.push(this.impl.words[this.impl.transitionsOf(this.states.items[pair])[2 * transition + 1]]);
    }
    const signs = words.reverse().flat();
    const choices = this.construction.choices(this.failure.subset);
    return { path: path.reverse(), signs, followed: signs.length - this.failure.left, choices };
  }

  private async show(
    word: readonly Sign[],
    before: number,
    pair: number,
    transition: number,
    target: number,
  ): Promise<void> {
    let subset = this.construction.subsets[this.subsets.items[pair]];
    let events = before;
    for (let at = 0; at < word.length; at++) {
      const next = subset.next.get(word[at]) ?? (await this.construction.after(subset, word[at]));
      if (next === undefined) {
        if (subset.uncertain) this.doubted = true;
        else if (this.failure === undefined || events < this.failure.events) {
          this.failure = { pair, transition, events, left: word.length - at, subset };
        }
        return;
      }
      subset = next;
      if (endsEvent(word[at])) events++;
    }
    if (events === before) this.enter(target, subset.index, pair, transition);
    else this.postpone(events, target, subset, pair, transition);
  }

  private postpone(events: number, state: number, subset: Subset, parent: number, transition: number): void {
    this.later[events] ??= new IntList();
    for (const number of [state, subset.index, parent, transition]) this.later[events].push(number);
  }

  private enter(state: number, subset: number, parent: number, transition: number): void {
    const slot = this.slotOf(state, subset);
    if (this.slots[slot] !== 0) return;
    const depth = parent < 0 ? 0 : this.depths.items[parent] + 1;
    this.tooDeep ||= depth > this.maxDepth;
    if (depth > this.maxDepth) return;
    this.depth = Math.max(this.depth, depth);
    this.depths.push(depth);
    this.states.push(state);
    this.subsets.push(subset);
    this.parents.push(parent);
    this.cameBy.push(transition);
    this.slots[slot] = this.pairs;
    if (2 * this.pairs < this.slots.length) return;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let pair = 0; pair < this.pairs; pair++) {
      this.slots[this.slotOf(this.states.items[pair], this.subsets.items[pair])] = pair + 1;
    }
  }

  /** The slot that holds this pair's number plus one, or the empty one that would. */
  private slotOf(state: number, subset: number): number {
    const mask = this.slots.length - 1;
    const hash = Math.imul(state ^ Math.imul(subset, 0x85ebca6b), 0x9e3779b1);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const pair = this.slots[slot] - 1;
      if (pair < 0 || (this.states.items[pair] === state && this.subsets.items[pair] === subset)) return slot;
    }
  }
}
