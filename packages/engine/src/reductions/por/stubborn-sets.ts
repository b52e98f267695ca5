import { type Dependencies, Effect, Fault, type Granularity } from "@allways/kernel/dependencies";
import { Field, Flag, MOST_SLOTS, type Slot, type Successors } from "@allways/kernel/model";
import { DependencyRelation } from "./dependency-relation.ts";
import type { Watching } from "./partial-order.ts";
import type { Transactions } from "./transactions.ts";

/**
 * Stubborn sets (Valmari, "Stubborn sets for reduced state space generation", 1989), made of whole processes.
 *
 * A set is closed under `DependencyRelation`, so nothing that the other processes do can enable, disable or reorder
 * its transitions (C1 in Clarke, Grumberg and Peled's numbering). It has a transition (C0), and none that a property
 * can see (C2). Every run can then be reordered to begin with one of its transitions, through states that no property
 * tells apart. `CycleProviso` keeps the other processes from being put off for ever (C3).
 *
 * For example, two threads that meet on a channel which no third can reach are such a set.
 */
export class StubbornSets {
  private readonly dependencies: DependencyRelation;
  /** By slot: the last closure that took the process in, and the last round in which no stubborn set could hold it. */
  private readonly member = new Int32Array(MOST_SLOTS);
  private readonly barred = new Int32Array(MOST_SLOTS);
  private readonly excluded: number[] = [];
  private readonly pending: number[] = [];
  private group: number[] = [];
  private groupSize = 0;
  private best: number[] = [];
  private bestSize = 0;
  private stamp = 0;
  private round = 0;

  constructor(
    private readonly tables: Dependencies,
    granularity: Granularity,
    private readonly watching: Watching,
  ) {
    this.dependencies = new DependencyRelation(tables, granularity);
  }

  /** Appends the transitions of a small stubborn set, and says whether it found one. */
  expand(out: Successors): boolean {
    if (!this.survey(undefined)) return false;
    while (this.chooseGroup()) {
      const { count } = out;
      if (this.tryGroup(out)) return true;
      out.count = count;
    }
    return false;
  }

  /** Keeps only the transactions of a small stubborn set, and says whether it found one. */
  narrow(out: Successors, transactions: Transactions): boolean {
    if (!this.survey(transactions)) return false;
    const { live } = this.dependencies;
    const unsafe = this.unsafe() | Flag.touchesCell;
    for (let at = 0; at < live.length; at++)
      if ((transactions.inner.flags[live[at]] & unsafe) !== 0) this.excluded.push(live[at]);
    while (this.chooseGroup()) {
      let forced = false;
      for (let at = 0; at < this.bestSize; at++) forced ||= transactions.mustMove(this.best[at]);
      if (!this.mayGoFirst(forced)) continue;
      transactions.keepGroup(out, this.best, this.bestSize);
      return true;
    }
    return false;
  }

  private survey(transactions: Transactions | undefined): boolean {
    const { faults } = this.tables.expander;
    // These can strike any process or link, and change what others do.
    if (
      faults.allows(Fault.restart) ||
      faults.allows(Fault.duplicate) ||
      this.tables.store.program.machine.hasOwnFaults
    )
      return false;
    this.dependencies.survey(transactions);
    if (this.excluded.length > 0) this.excluded.length = 0;
    return true;
  }

  private chooseGroup(): boolean {
    const { live, moves, totalMoves } = this.dependencies;
    const { barred, excluded } = this;
    this.round = (this.round + 1) | 0;
    for (let at = 0; at < excluded.length; at++) barred[excluded[at]] = this.round;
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
      // A later group that needs this seed holds all that the seed needs, so it is no smaller.
      barred[seed] = this.round;
    }
    return fewest < totalMoves;
  }

  /** Gathers all that `seed` depends on, and counts their moves, giving up at `limit`. */
  private close(seed: Slot, limit: number): number {
    const { dependencies, member, barred, pending, group, round } = this;
    const stamp = (this.stamp + 1) | 0;
    this.stamp = stamp;
    let moves = 0;
    let size = 0;
    pending[0] = seed;
    for (let end = 1; end > 0; ) {
      const process = pending[--end];
      if (member[process] === stamp || dependencies.alive[process] === 0) continue;
      member[process] = stamp;
      group[size++] = process;
      moves += dependencies.moves[process];
      if (moves >= limit || barred[process] === round) return limit;
      end = dependencies.collect(process, pending, end);
      if (end < 0) return limit;
    }
    this.groupSize = size;
    return moves;
  }

  /** On failure it notes a process to leave out of the next choice. */
  private tryGroup(out: Successors): boolean {
    const { expander } = this.tables;
    const { best, bestSize } = this;
    const unsafe = this.unsafe();
    expander.begin(out);
    for (let at = 0; at < bestSize; at++) {
      const process = best[at];
      const start = out.count;
      if (this.dependencies.moves[process] > 0) expander.expandProcess(process);
      expander.expandCrashes(process);
      if (
        (expander.flags & unsafe) !== 0 ||
        ((expander.flags & Flag.touchesCell) !== 0 && this.sharesCell(out, start))
      ) {
        this.excluded.push(process);
        return false;
      }
    }
    return this.mayGoFirst(expander.forced);
  }

  /**
   * If all that the set can do may be lost, a run can end without it. Crashes share a budget, so one can disable another;
   * but two that both happen commute. So a set may hold its own crashes alone if it also has a move that is no fault.
   */
  private mayGoFirst(forced: boolean): boolean {
    const { store, expander } = this.tables;
    if (forced || !(store.rules.endsMatter || expander.faults.allows(Fault.crash))) return true;
    this.excluded.push(this.best[0]);
    return false;
  }

  private unsafe(): number {
    return Flag.global | Flag.hasEvent | Flag.leavesPlace | (this.watchesViews() ? Flag.changesView : 0);
  }

  /** Ends are all preserved, unless one process can stop the others wherever they are. */
  private watchesViews(): boolean {
    return (
      this.watching === "always" ||
      (this.watching === "at-end" && this.waitsForQuiet(this.tables.store.slots.processes[0]))
    );
  }

  private waitsForQuiet(process: Slot): boolean {
    const { locals, vector } = this.tables.store;
    return locals.profile(vector.ids[process]).waitsForQuiet;
  }

  /** Whether a transition from `start` on touches a cell that someone outside the group can reach. */
  private sharesCell(out: Successors, start: number): boolean {
    const { reach, store } = this.tables;
    let shares = false;
    for (let index = start; index < out.count; index++) {
      if ((out.get(index, Field.flags) & Flag.touchesCell) === 0) continue;
      this.tables.eachEffect(out, index, (kind, cell) => {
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
