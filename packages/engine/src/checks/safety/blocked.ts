import {
  Arena,
  Ending,
  Field,
  Flag,
  MOST_SLOTS,
  type Slot,
  type State,
  Successors,
  TripleMap,
} from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import { Random } from "../../explore/random-walk.ts";
import { Expansion, type ReducedModel } from "../../explore/reduced-model.ts";
import { type Sink, Visit } from "../../explore/visitor.ts";
import type { StateSet } from "../../storage/state-set.ts";
import { BoundsVisitor } from "../bounds.ts";

/** Past this many states the question is left open. */
const MOST_PROBED = 300_000;

const MOST_KNOWN = 1 << 20;
/** Stands for a state that has no blocked thread. */
const CLEAR = -1;

/**
 * Finds a thread that is blocked for ever while others go on, as when a timer ticks, without keeping the graph.
 *
 * Such a thread stays blocked in every later state, and partial-order reduction keeps some such state, since it keeps
 * an extension of every run (Valmari, "The state explosion problem", 1998). The last of them that a search expands is a
 * sink that leads to no open state, so only those need a probe. A state that leads to one with no such thread has none
 * either. Walks that always take the new successor with the least fingerprint soon merge, so few states are ever probed.
 */
export class BlockedThreads {
  /** By fingerprint: `CLEAR`, or the offset in `leadsTo` of a state that it leads to and that was open. */
  private readonly known = new TripleMap();
  private readonly leadsTo = new Arena();
  private readonly successors = new Successors();
  private readonly ids = new Int32Array(MOST_SLOTS);

  private readonly bounds: BoundsVisitor;

  constructor(private readonly subject: Subject) {
    this.bounds = new BoundsVisitor(subject);
  }

  /** Whether a sink has such a thread. It may say no where a later sink will say yes. */
  areIn({ state, successors: first, start, end }: Sink, model: ReducedModel, set: StateSet): boolean | undefined {
    const { known, leadsTo, successors } = this;
    if (known.size > MOST_KNOWN) {
      known.clear();
      leadsTo.clear();
    }
    model.load(state);
    const walked = new Map([[model.fingerprint.low, model.fingerprint.high]]);
    let answer = 0;
    for (
      let [list, from, to] = [first, start, end];
      answer === 0;
      [list, from, to] = [successors, 0, successors.count]
    ) {
      let next = -1;
      for (let index = from; index < to && answer === 0; index++) {
        if (list.isCut(index)) return false;
        const low = list.get(index, Field.low);
        const high = list.get(index, Field.high);
        answer = known.get(low, high, 0);
        if (answer > 0 && !set.isOpen(leadsTo.words[answer], leadsTo.words[answer + 1])) answer = 0;
        if (answer === 0 && list !== first && set.isOpen(low, high)) answer = leadsTo.add([low, high]);
        if (!walked.has(low) && (next < 0 || high < list.get(next, Field.high))) next = index;
      }
      if (answer !== 0) break;
      if (next < 0) {
        if (blockedForEver(this.subject, list.target(from))?.length === 0) break;
        const blocked = blockedForEver(this.subject, state);
        return blocked && blocked.length > 0;
      }
      model.load(this.ids, 0, list.build(next, this.ids));
      walked.set(model.fingerprint.low, model.fingerprint.high);
      successors.clear();
      if (this.bounds.enter() === Visit.cut || model.expand(successors, Expansion.least) !== Ending.none) break;
    }
    for (const [low, high] of walked) known.set(low, high, 0, answer || CLEAR);
    return false;
  }
}

/** The processes that are owed progress and can move in no state reachable from `start`, or `undefined` if there are too many of those. */
export function blockedForEver(subject: Subject, start: State): Slot[] | undefined {
  const { model, view, limits } = subject;
  const bounds = new BoundsVisitor(subject);
  model.load(start);
  const processes = view.processes();
  const still = new Set(
    processes.filter(({ isOwedProgress, offersTimeout }) => isOwedProgress || offersTimeout).map(({ slot }) => slot),
  );
  const random = new Random(1);
  const successors = new Successors();
  const seen = new TripleMap();
  const stack = [start];
  while (stack.length > 0) {
    if (seen.size > MOST_PROBED) return undefined;
    if (!limits.isLifted && seen.size > 1000) limits.checkClock();
    model.load(stack.pop() as State);
    successors.clear();
    // Where a run ends, is stopped or is cut off, any deadlock shows for itself or is beyond the bounds.
    if (bounds.enter() === Visit.cut || model.expand(successors) !== Ending.none || view.holdsTimeoutBack()) return [];
    const offset = random.below(successors.count);
    for (let at = 0; at < successors.count; at++) {
      const index = (at + offset) % successors.count;
      if ((successors.get(index, Field.flags) & (Flag.cut | Flag.stopsAll)) !== 0) return [];
      still.delete(successors.get(index, Field.process));
      still.delete(successors.get(index, Field.partner));
      if (still.size === 0) return [];
      const [low, high] = [successors.get(index, Field.low), successors.get(index, Field.high)];
      if (seen.get(low, high, 0) !== 0) continue;
      seen.set(low, high, 0, 1);
      stack.push(successors.target(index));
    }
  }
  // A timeout that only `--timeouts idle` keeps from firing could yet wake the others.
  return processes.some(({ slot, offersTimeout }) => offersTimeout && still.has(slot)) ? [] : [...still];
}
