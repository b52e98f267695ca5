import {
  Effect,
  Fault,
  Field,
  Flag,
  type Grain,
  MOST_SLOTS,
  type Space,
  type Successors,
} from "@allways/kernel/search";
import type { Bursts } from "./bursts.ts";
import { Isolation } from "./isolation.ts";
import { Needs } from "./needs.ts";
import { Thrift } from "./thrift.ts";

/** Looking for an isolated process costs several expansions, so it must often succeed. */
const LEAST_ISOLATED = 0.3;
const ISOLATION_TRIAL = 128;

/** Which changes to what properties see must keep their order. */
export type Watching = "always" | "at-end" | "never";

/**
 * Partial-order reduction by stubborn sets of processes (Valmari, "Stubborn sets for reduced state space
 * generation", 1989). A group that no outside process can affect moves first, if all its moves are invisible.
 */
export class Ample {
  private readonly needs: Needs;
  private readonly isolation: Isolation;
  private readonly thrift = new Thrift(LEAST_ISOLATED, ISOLATION_TRIAL);
  /** By slot: the last closure that took the process in, and the last round in which no group could hold it. */
  private readonly member = new Int32Array(MOST_SLOTS);
  private readonly barred = new Int32Array(MOST_SLOTS);
  private readonly spoilt: number[] = [];
  private readonly pending: number[] = [];
  private group: number[] = [];
  private groupSize = 0;
  private best: number[] = [];
  private bestSize = 0;
  private stamp = 0;
  private round = 0;

  constructor(
    private readonly space: Space,
    grain: Grain,
    private readonly watching: Watching,
  ) {
    this.needs = new Needs(space, grain);
    this.isolation = new Isolation(space, this.needs);
  }

  /** Appends the transitions of a small group, and says whether it found one. */
  expand(out: Successors): boolean {
    if (!this.survey(undefined)) return false;
    while (this.chooseGroup()) {
      const { count } = out;
      if (this.tryGroup(out)) return true;
      out.count = count;
    }
    return false;
  }

  /** Keeps only the bursts of a small group, and says whether it found one. */
  narrow(out: Successors, bursts: Bursts, insists: boolean): boolean {
    if (!this.survey(bursts)) return false;
    const { live } = this.needs;
    const unsafe = this.unsafe() | Flag.touchesCell;
    for (let at = 0; at < live.length; at++)
      if ((bursts.stops.flags[live[at]] & unsafe) !== 0) this.spoilt.push(live[at]);
    while (this.chooseGroup()) {
      let forced = false;
      for (let at = 0; at < this.bestSize; at++) forced ||= bursts.mustMove(this.best[at]);
      if (!this.mayGoFirst(forced)) continue;
      bursts.keepGroup(out, this.best, this.bestSize);
      return true;
    }
    const isolated = insists || this.thrift.allowsTry() ? this.findIsolated(bursts) : undefined;
    if (isolated === undefined || !this.thrift.note(isolated !== 0)) return false;
    bursts.keepGroup(out, [isolated], 1);
    return true;
  }

  private findIsolated(bursts: Bursts): number {
    const { live, moves, totalMoves } = this.needs;
    for (let at = 0; at < live.length; at++) {
      const process = live[at];
      if (moves[process] === 0 || moves[process] === totalMoves || this.spoilt.includes(process)) continue;
      if ((bursts.mustMove(process) || !this.space.store.rules.endsMatter) && this.isolation.holds(process))
        return process;
    }
    return 0;
  }

  private survey(bursts: Bursts | undefined): boolean {
    const { faults } = this.space.expander;
    // These faults can strike any process or link, and all draw on one budget.
    if (faults.allows(Fault.crash) || faults.allows(Fault.duplicate)) return false;
    this.needs.survey(bursts);
    if (this.spoilt.length > 0) this.spoilt.length = 0;
    return true;
  }

  private chooseGroup(): boolean {
    const { live, moves, totalMoves } = this.needs;
    const { barred, spoilt } = this;
    this.round = (this.round + 1) | 0;
    for (let at = 0; at < spoilt.length; at++) barred[spoilt[at]] = this.round;
    let fewest = totalMoves;
    for (let at = 0; at < live.length && fewest > 1; at++) {
      const seed = live[at];
      if (moves[seed] === 0) continue;
      const count = this.close(seed, fewest);
      if (count < fewest) {
        fewest = count;
        const { best } = this;
        this.best = this.group;
        this.bestSize = this.groupSize;
        this.group = best;
      }
      // A later group that needs this seed holds all that it needs, so it is no smaller.
      barred[seed] = this.round;
    }
    return fewest < totalMoves;
  }

  /** Gathers all that `seed` needs, and counts their moves, giving up at `limit`. */
  private close(seed: number, limit: number): number {
    const { needs, member, barred, pending, group, round } = this;
    const stamp = (this.stamp + 1) | 0;
    this.stamp = stamp;
    let moves = 0;
    let size = 0;
    pending[0] = seed;
    for (let end = 1; end > 0; ) {
      const process = pending[--end];
      if (member[process] === stamp || needs.alive[process] === 0) continue;
      member[process] = stamp;
      group[size++] = process;
      moves += needs.moves[process];
      if (moves >= limit || barred[process] === round) return limit;
      end = needs.collect(process, pending, end);
      if (end < 0) return limit;
    }
    this.groupSize = size;
    return moves;
  }

  /** On failure it notes a process to leave out of the next choice. */
  private tryGroup(out: Successors): boolean {
    const { expander } = this.space;
    const { best, bestSize } = this;
    const unsafe = this.unsafe();
    expander.begin(out);
    for (let at = 0; at < bestSize; at++) {
      const process = best[at];
      if (this.needs.moves[process] === 0) continue;
      const start = out.count;
      expander.expandProcess(process);
      if (
        (expander.flags & unsafe) !== 0 ||
        ((expander.flags & Flag.touchesCell) !== 0 && this.sharesCell(out, start))
      ) {
        this.spoilt.push(process);
        return false;
      }
    }
    return this.mayGoFirst(expander.forced);
  }

  /** If all that the group can do may be lost, the run can end without it. */
  private mayGoFirst(forced: boolean): boolean {
    if (forced || !this.space.store.rules.endsMatter) return true;
    this.spoilt.push(this.best[0]);
    return false;
  }

  private unsafe(): number {
    return Flag.global | Flag.hasEvent | Flag.leavesPlace | (this.watchesViews() ? Flag.changesView : 0);
  }

  /** Ends are all preserved, unless one process can stop the others wherever they are. */
  private watchesViews(): boolean {
    return (
      this.watching === "always" ||
      (this.watching === "at-end" && this.waitsForQuiet(this.space.store.slots.processes[0]))
    );
  }

  private waitsForQuiet(process: number): boolean {
    const { locals, vector } = this.space.store;
    return locals.profile(vector.ids[process]).waitsForQuiet;
  }

  /** Whether a transition from `start` on touches a cell that someone outside the group can reach. */
  private sharesCell(out: Successors, start: number): boolean {
    const { reach, store } = this.space;
    let shares = false;
    for (let index = start; index < out.count; index++) {
      if ((out.get(index, Field.flags) & Flag.touchesCell) === 0) continue;
      this.space.eachEffect(out, index, (kind, cell) => {
        if (kind !== Effect.read && kind !== Effect.write) return;
        for (let entry = reach.holders(cell); entry !== 0; entry = reach.entries[entry + 1]) {
          const holder = reach.entries[entry];
          if (store.slots.nameOf(holder).kind !== "process") continue;
          const at = this.best.indexOf(holder);
          shares ||= at < 0 || at >= this.bestSize || this.waitsForQuiet(holder);
        }
      });
    }
    return shares;
  }
}
