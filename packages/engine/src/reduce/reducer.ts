import { Ending, FAILURE_SLOT, Grain, type Space, type State, Successors, TripleMap } from "@allways/kernel/search";
import { Ample, type Watching } from "./ample.ts";
import { Bursts } from "./bursts.ts";
import { ClockEraser } from "./clocks.ts";
import type { Symmetry } from "./symmetry.ts";
import { Thrift } from "./thrift.ts";

/** How many states `mayIgnore` looks at before it gives up, and how many it remembers. */
const MOST_PROBED = 2000;
const MOST_CLEARED = 1 << 20;
/** Looking for a group costs about as much as an expansion, so it must succeed in this share of states. */
const LEAST_NARROWED = 0.2;
const NARROWING_TRIAL = 1024;

/** Which reductions a pass uses. It is plain data, so that threads can agree on it. */
export interface Strategy {
  readonly por: boolean;
  readonly symmetry: boolean;
  readonly grain: Grain;
  readonly watching: Watching;
  /** Liveness needs the reduced graph to have a loop if the full one has, and each run that ends, with all that is watched. */
  readonly keepsLoops?: boolean;
}

/** Expands states as a strategy says. */
export class Reducer {
  readonly ample: Ample | undefined;
  readonly bursts: Bursts | undefined;
  readonly symmetry: Symmetry | undefined;
  readonly clocks: ClockEraser | undefined;
  /** If the last expansion left transitions out, the offset of its state in the batch's data; otherwise -1. */
  reducedFrom: number = -1;
  /** Whether other threads, which may have left some out, work on the same pass. */
  isShared: boolean = false;
  othersReduced: boolean = false;

  private readonly news: number;
  /** Whether any expansion has left a process out, which rests on the traffic seen so far. */
  private hasNarrowed = false;
  private readonly thrift = new Thrift(LEAST_NARROWED, NARROWING_TRIAL);
  private readonly probe = new Successors();
  /** States from which the reduced graph is known to lead to one that is expanded in full. */
  private readonly cleared = new TripleMap();
  /** Probing that keeps failing is given up, at the price of more full expansions. */
  private credit = 10 * MOST_PROBED;

  constructor(
    private readonly space: Space,
    readonly strategy: Strategy,
    symmetry: Symmetry,
  ) {
    const fuses = strategy.por && !strategy.keepsLoops && Bursts.suit(space);
    this.bursts = fuses ? new Bursts(space, strategy.watching, strategy.symmetry) : undefined;
    this.ample = strategy.por ? new Ample(space, strategy.grain, strategy.watching) : undefined;
    this.symmetry = strategy.symmetry ? symmetry : undefined;
    const { clocks } = space.store.program.machine;
    this.clocks = clocks && new ClockEraser(space.store, clocks);
    space.expander.traffic.byKinds = strategy.por && strategy.grain === Grain.kind;
    this.news = space.expander.traffic.news[strategy.grain];
  }

  /** Whether any expansion has left transitions out. */
  get hasReduced(): boolean {
    return this.hasNarrowed || this.othersReduced || this.bursts?.stops.hasFused === true;
  }

  get isStale(): boolean {
    const { findings, expander } = this.space;
    if (this.symmetry !== undefined && findings.asymmetry !== undefined) return true;
    const { hasSends, news } = expander.traffic;
    const assumed = this.hasNarrowed || (this.isShared && this.ample !== undefined);
    return assumed && hasSends && news[this.strategy.grain] !== this.news;
  }

  /** Appends transitions of the loaded state. */
  expand(out: Successors, fully: boolean): Ending {
    const start = out.count;
    const ending = this.choose(out, fully);
    this.credit += 0.5;
    const { clocks } = this;
    if (clocks !== undefined)
      for (let index = start; index < out.count; index++) if (clocks.endsRead(out, index)) clocks.reduce(out, index);
    if (this.symmetry !== undefined)
      for (let index = start; index < out.count; index++) this.symmetry.reduce(out, index);
    return ending;
  }

  private choose(out: Successors, fully: boolean): Ending {
    const { space, ample, bursts, thrift } = this;
    const { vector, slots } = space.store;
    this.reducedFrom = -1;
    if (ample === undefined || vector.ids[FAILURE_SLOT] !== 0) return space.expand(out);
    const tries = !fully && thrift.allowsTry();
    if (bursts !== undefined && space.expander.traffic.hasSends) {
      bursts.survey(out);
      if (!tries || !thrift.note(ample.narrow(out, bursts))) return bursts.keepAll(out);
    } else if (!tries || !thrift.note(ample.expand(out))) return space.expand(out);
    this.reducedFrom = out.begin(vector.ids, slots.width);
    this.hasNarrowed = true;
    return Ending.none;
  }

  /**
   * Round a cycle, a reduced search could put a process off for ever. It does not if every state leads to one that
   * is expanded in full. A state with an open successor leaves that to the successor (Bošnački and Holzmann,
   * "Improving Spin's partial-order reduction for breadth-first search", 2005). For any other, this looks ahead.
   * If it returns true, the caller must expand the state in full.
   */
  mayIgnore(state: State): boolean {
    const { space, probe, cleared } = this;
    const { vector } = space.store;
    const met = new Set<number>();
    const path: { low: number; high: number; untried: State[] }[] = [];
    let first: [number, number] | undefined;
    let found = false;
    for (let next: State | undefined = state; next !== undefined && !found; ) {
      space.load(next);
      const { low, high } = vector;
      first ??= [low, high];
      found = cleared.get(low, high, 0) !== 0;
      if (!found && !met.has(low)) {
        if (met.add(low).size > MOST_PROBED || this.credit < 0) break;
        this.credit -= 1.5;
        probe.clear();
        this.expand(probe, false);
        found = this.reducedFrom < 0;
        const untried = found ? [] : Array.from({ length: probe.count }, (_, index) => space.target(probe, index));
        path.push({ low, high, untried });
      }
      while (!found && path.length > 0 && path[path.length - 1].untried.length === 0) path.pop();
      next = path.at(-1)?.untried.pop();
    }
    if (cleared.size > MOST_CLEARED) cleared.clear();
    if (found) for (const { low, high } of path) cleared.set(low, high, 0, 1);
    else if (first !== undefined) cleared.set(first[0], first[1], 0, 1);
    return !found;
  }
}
