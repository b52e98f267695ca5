import { Ending, FAILURE_SLOT, Grain, type Space, type Successors } from "@allways/kernel/search";
import { Ample, type Watching } from "./ample.ts";
import { Bursts } from "./bursts.ts";
import { ClockEraser } from "./clocks.ts";
import { Proviso } from "./proviso.ts";
import type { Symmetry } from "./symmetry.ts";
import { Thrift } from "./thrift.ts";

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
  readonly proviso: Proviso;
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

  constructor(
    private readonly space: Space,
    readonly strategy: Strategy,
    symmetry: Symmetry,
  ) {
    const fuses = strategy.por && !strategy.keepsLoops && Bursts.suit(space);
    this.bursts = fuses ? new Bursts(space, strategy.watching, strategy.symmetry) : undefined;
    this.ample = strategy.por ? new Ample(space, strategy.grain, strategy.watching) : undefined;
    this.symmetry = strategy.symmetry ? symmetry : undefined;
    this.proviso = new Proviso(space, (out) => {
      this.expandWith(out, true, true);
      return this.reducedFrom >= 0;
    });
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
    this.proviso.noteExpansion();
    return this.expandWith(out, !fully && this.ample !== undefined && this.thrift.allowsTry(), false);
  }

  /** If it `insists`, no try is spared, so that what it leaves out depends on the state alone. */
  private expandWith(out: Successors, tries: boolean, insists: boolean): Ending {
    const start = out.count;
    const ending = this.choose(out, tries, insists);
    const { clocks } = this;
    if (clocks !== undefined)
      for (let index = start; index < out.count; index++) if (clocks.endsRead(out, index)) clocks.reduce(out, index);
    if (this.symmetry !== undefined)
      for (let index = start; index < out.count; index++) this.symmetry.reduce(out, index);
    return ending;
  }

  private choose(out: Successors, tries: boolean, insists: boolean): Ending {
    const { space, ample, bursts, thrift } = this;
    const { vector, slots } = space.store;
    this.reducedFrom = -1;
    if (ample === undefined || vector.ids[FAILURE_SLOT] !== 0) return space.expand(out);
    if (bursts !== undefined && space.expander.traffic.hasSends) {
      bursts.survey(out);
      if (!tries || !thrift.note(ample.narrow(out, bursts, insists))) return bursts.keepAll(out);
    } else if (!tries || !thrift.note(ample.expand(out))) return space.expand(out);
    this.reducedFrom = out.begin(vector.ids, slots.width);
    this.hasNarrowed = true;
    return Ending.none;
  }
}
