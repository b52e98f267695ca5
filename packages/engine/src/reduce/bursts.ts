import { Ending, Field, Flag, MOST_SLOTS, Move, type Space, type Successors } from "@allways/kernel/search";
import type { Watching } from "./ample.ts";

/** How many local states and inboxes one process may pass through silently from one state. */
export const MOST_STOPS = 64;
/** A process whose silent steps fan out too often is no longer followed: each overflow costs this much patience. */
const OVERFLOW_COST = 32;
const MOST_PATIENCE = 1024;

/**
 * Partial-order reduction by transactions (Lipton, "Reduction: a method of proving properties of parallel programs",
 * 1975). A silent step, such as taking a message and only counting it, can be put off until just before the next step
 * of its process that is not silent. So a transition here is a burst: some silent steps of one process, then one
 * that is not. The states within a burst are never combined with the moves of others.
 *
 * A run may also end in silent steps alone. For that every process must come to rest, with no move that it has to
 * make. Where all can, the ways to rest are transitions too.
 */
export class Bursts {
  /** Whether any silent step has been fused with a later one. */
  hasFused: boolean = false;

  private readonly loud: number;
  /** Pairs of a local state and an inbox that the process in hand can reach silently. The first is where it is. */
  private readonly stops = new Int32Array(2 * MOST_STOPS);
  private stopCount = 0;
  /** Triples of a process, a local state and an inbox in which it rests. */
  private readonly rests: number[] = [];
  private restsEnd = 0;
  /** By slot. */
  private readonly impatience = new Int32Array(MOST_SLOTS);

  /** On a full link a send depends on the receives before it, and with reused names a silent step can free one. */
  static suit({ store }: Space): boolean {
    return store.rules.model.maxQueue === undefined && store.program.machine.naming === "creation";
  }

  constructor(
    private readonly space: Space,
    watching: Watching,
  ) {
    this.loud = Flag.global | Flag.fault | (watching === "always" ? Flag.changesView : 0);
  }

  /** Appends the bursts of all processes. */
  expand(out: Successors): Ending {
    const { expander, store } = this.space;
    const { vector, slots, locals } = store;
    const { processes } = slots;
    let allCanRest = true;
    let mover = 0;
    let flags = 0;
    this.restsEnd = 0;
    for (let at = 0; at < processes.length; at++) {
      const process = processes[at];
      if (locals.profile(vector.ids[process]).finished) continue;
      const before = this.restsEnd;
      const restless = this.follow(process, out);
      flags |= expander.flags;
      if (restless) {
        allCanRest &&= this.restsEnd > before;
        mover ||= process;
      }
      // A step that names a new process puts it in the list, perhaps before this one.
      while (processes[at] !== process) at++;
    }
    if (!allCanRest) return Ending.none;
    expander.begin(out);
    this.addRests(out, mover);
    if (mover !== 0) return Ending.none;
    expander.flags = flags;
    return expander.whenNothingIsForced();
  }

  /** Appends the bursts of one process and notes its rests. Returns whether it has to move from where it is. */
  private follow(process: number, out: Successors): boolean {
    const { expander, store } = this.space;
    const { stops, impatience } = this;
    const { count } = out;
    const { restsEnd } = this;
    const local = store.vector.ids[process];
    const inbox = store.inboxOf(process);
    stops[0] = local;
    stops[1] = inbox;
    this.stopCount = 1;
    let fuses = impatience[process] < MOST_PATIENCE;
    let restless = false;
    let flags = 0;
    for (let stop = 0; stop < this.stopCount; stop++) {
      if (stop > 0) this.moveTo(process, stops[2 * stop], stops[2 * stop + 1]);
      const first = out.count;
      expander.begin(out);
      expander.expandWithFaults(process);
      flags |= expander.flags;
      if (stop === 0) restless = expander.forced;
      else if (!expander.forced) this.noteRest(process, stop, restsEnd, restless);
      if (!fuses || (expander.flags & Flag.silent) === 0 || this.takeSilent(process, out, first)) continue;
      // Any step may be counted as loud, so start again and fuse none.
      impatience[process] += OVERFLOW_COST;
      fuses = false;
      this.moveTo(process, local, inbox);
      out.count = count;
      this.restsEnd = restsEnd;
      this.stopCount = 1;
      stop = -1;
    }
    if (this.stopCount > 1) {
      this.moveTo(process, local, inbox);
      this.hasFused = true;
    }
    if (fuses && impatience[process] > 0) impatience[process]--;
    expander.flags = flags;
    return restless;
  }

  /** Turns the silent transitions from `first` on into stops. Returns false if there is no room. */
  private takeSilent(process: number, out: Successors, first: number): boolean {
    const { store } = this.space;
    const { stops } = this;
    const now = store.vector.ids[process];
    for (let index = out.count - 1; index >= first; index--) {
      const flags = out.get(index, Field.flags);
      if ((flags & (Flag.silent | this.loud)) !== Flag.silent || out.get(index, Field.move) !== Move.offer) continue;
      const local = out.after(index, process, now);
      const inbox = out.after(index, store.slots.inboxOf[process], store.inboxOf(process));
      out.remove(index);
      // To ignore a message that may be lost is to lose it, which can wait.
      if (local === now && (flags & Flag.optional) !== 0) {
        this.hasFused = true;
        continue;
      }
      let at = 0;
      while (at < 2 * this.stopCount && (stops[at] !== local || stops[at + 1] !== inbox)) at += 2;
      if (at === stops.length) return false;
      if (at < 2 * this.stopCount) continue;
      stops[at] = local;
      stops[at + 1] = inbox;
      this.stopCount++;
    }
    return true;
  }

  private moveTo(process: number, local: number, inbox: number): void {
    const { vector, slots } = this.space.store;
    vector.put(process, local);
    if (slots.inboxOf[process] !== 0) vector.put(slots.inboxOf[process], inbox);
  }

  /** Keeps one of the rests that an end of the run can't tell apart. */
  private noteRest(process: number, stop: number, first: number, restless: boolean): void {
    const { rests, stops } = this;
    const local = stops[2 * stop];
    if (this.space.store.rules.model.timeouts !== "idle") {
      if (!restless && this.endAlike(local, stops[0])) return;
      for (let at = first; at < this.restsEnd; at += 3) if (this.endAlike(local, rests[at + 1])) return;
    }
    rests[this.restsEnd++] = process;
    rests[this.restsEnd++] = local;
    rests[this.restsEnd++] = stops[2 * stop + 1];
  }

  private endAlike(a: number, b: number): boolean {
    const { locals } = this.space.store;
    return locals.profile(a) === locals.profile(b) && locals.view(a) === locals.view(b);
  }

  /** One process that has to move is enough, since every run to an end moves it. */
  private addRests(out: Successors, mover: number): void {
    const { vector, slots } = this.space.store;
    const { rests } = this;
    for (let at = 0; at < this.restsEnd; at += 3) {
      const process = rests[at];
      if (mover !== 0 && process !== mover) continue;
      vector.set(process, rests[at + 1]);
      if (slots.inboxOf[process] !== 0) vector.set(slots.inboxOf[process], rests[at + 2]);
      out.add(vector, 0, Move.offer, process, 0, 0);
      vector.undo(0);
    }
  }
}
