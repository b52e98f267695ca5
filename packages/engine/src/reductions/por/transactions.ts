import type { Dependencies } from "@allways/kernel/dependencies";
import { Ending, Flag, MOST_SLOTS, Move, type Slot, type Successors } from "@allways/kernel/model";
import { MOST_FUSED } from "../../explore/paths.ts";
import { INNER, Inner, InnerStates, MOST_UNDER_SYMMETRY } from "./inner-states.ts";
import type { Watching } from "./partial-order.ts";

/**
 * Partial-order reduction by transactions (Lipton, "Reduction: a method of proving properties of parallel programs",
 * 1975). A silent step, such as taking a message and only counting it, can be put off until just before the next step
 * of its process that is not silent. So a transition here is some silent steps of one process, then one
 * that is not. The states within a transaction are never combined with the moves of others.
 *
 * A run may also end in silent steps alone. For that every process must come to rest, with no move that it has to
 * make. Where all can, the ways to rest are transitions too.
 */
export class Transactions {
  readonly inner: InnerStates;
  /** The processes that have not finished; `liveCount` of them are in use. */
  private readonly live = new Int32Array(MOST_SLOTS);
  private liveCount = 0;
  /** By slot: where the process's transactions begin and end among the transitions. */
  private readonly first = new Int32Array(MOST_SLOTS);
  private readonly end = new Int32Array(MOST_SLOTS);

  /** On a full link a send depends on the receives before it, and with reused names a silent step can free one. */
  static suit({ store }: Dependencies): boolean {
    return store.rules.model.maxQueue === undefined && store.program.machine.naming === "creation";
  }

  constructor(
    private readonly tables: Dependencies,
    watching: Watching,
    symmetric: boolean,
  ) {
    const visible = Flag.global | (watching === "always" ? Flag.changesView : 0);
    this.inner = new InnerStates(tables, visible, symmetric ? MOST_UNDER_SYMMETRY : MOST_FUSED);
  }

  /** Appends the transactions of all processes. `keepAll` or `keepGroup` must follow. */
  survey(out: Successors): void {
    const { vector, slots, locals } = this.tables.store;
    const { processes } = slots;
    this.inner.begin(out);
    this.liveCount = 0;
    for (let at = 0; at < processes.length; at++) {
      const process = processes[at];
      if (locals.profile(vector.ids[process]).finished) continue;
      this.live[this.liveCount++] = process;
      this.first[process] = out.count;
      this.inner.follow(process, out);
      this.end[process] = out.count;
      // A step that names a new process puts it in the list, perhaps before this one.
      while (processes[at] !== process) at++;
    }
  }

  /** About how many transitions a process brings to a group. */
  movesOf(process: Slot): number {
    return this.end[process] - this.first[process] || (this.mustMove(process) && this.canRest(process) ? 1 : 0);
  }

  mustMove(process: Slot): boolean {
    return this.inner.words[this.inner.first[process] + Inner.rests] === 0;
  }

  keepAll(out: Successors): Ending {
    const { expander } = this.tables;
    const { live, liveCount } = this;
    if (this.addRestsOfOne(out, live, liveCount)) return Ending.none;
    let flags = 0;
    expander.begin(out);
    for (let at = 0; at < liveCount; at++) {
      this.addRests(out, live[at]);
      flags |= this.inner.flags[live[at]];
    }
    expander.flags = flags;
    return expander.whenNothingIsForced();
  }

  /** Drops the transactions of all that are not in the group. */
  keepGroup(out: Successors, group: readonly number[], size: number): void {
    let kept = this.first[this.live[0]];
    for (let at = 0; at < this.liveCount; at++) {
      const process = this.live[at];
      let member = false;
      for (let other = 0; other < size; other++) member ||= group[other] === process;
      if (member) for (let index = this.first[process]; index < this.end[process]; index++) out.copy(index, kept++);
    }
    out.count = kept;
    this.addRestsOfOne(out, group, size);
  }

  /** Every run to an end moves a process that has to move, so its rests are enough. Returns whether there is one. */
  private addRestsOfOne(out: Successors, processes: ArrayLike<number>, count: number): boolean {
    let mover = 0;
    for (let at = 0; at < count; at++) {
      if (!this.mustMove(processes[at])) continue;
      if (!this.canRest(processes[at])) return true;
      mover ||= processes[at];
    }
    if (mover === 0) return false;
    this.tables.expander.begin(out);
    this.addRests(out, mover);
    return true;
  }

  private canRest(process: Slot): boolean {
    const { words, first, end } = this.inner;
    for (let state = first[process]; state < end[process]; state += INNER)
      if (words[state + Inner.rests] === 1) return true;
    return false;
  }

  /** Of the rests that an end of the run can't tell apart, the nearest stands for all. */
  private addRests(out: Successors, process: Slot): void {
    const { vector, slots } = this.tables.store;
    const { words, first, end } = this.inner;
    for (let state = first[process] + INNER; state < end[process]; state += INNER) {
      let wanted = words[state + Inner.rests] === 1;
      for (let other = first[process]; wanted && other < state; other += INNER) {
        wanted =
          words[other + Inner.rests] === 0 || !this.endAlike(words[other + Inner.local], words[state + Inner.local]);
      }
      if (!wanted) continue;
      vector.set(process, words[state + Inner.local]);
      if (slots.inboxOf[process] !== 0) vector.set(slots.inboxOf[process], words[state + Inner.inbox]);
      out.add(vector, 0, Move.offer, process, 0, 0);
      vector.undo(0);
    }
  }

  /** Where timeouts wait for an end, the run goes on from it. */
  private endAlike(a: number, b: number): boolean {
    const { locals, rules } = this.tables.store;
    if (rules.model.timeouts === "idle") return a === b;
    return locals.profile(a) === locals.profile(b) && locals.view(a) === locals.view(b);
  }
}
