import { Ending, enlarged, MOST_SLOTS, type State, Successors } from "@allways/kernel/model";
import { NO_PARENT, type ParentTable } from "../storage/parent-table.ts";
import { DeltaQueue, type StateQueue } from "../storage/state-queue.ts";
import { NewStates, Seen, type StateRef, type StateSet } from "../storage/state-set.ts";
import { Expansion, type ReducedModel } from "./reduced-model.ts";
import { Visit, type Visitor } from "./visitor.ts";

const BATCH_STATES = 64;
const BATCH_TRANSITIONS = 256;
/** A batch also ends after this much `Model.effort`, so that slow programs still pause often. */
const BATCH_EFFORT = 64;
const MOST_CUT_SAMPLES = 8;

/** What is kept of each state of a batch: where it is in `loaded`, where its transitions end, and what they need. */
const Parent = { ref: 0, depth: 1, start: 2, length: 3, end: 4, postponed: 5 } as const;
const PARENT = 6;

export interface Storage {
  readonly set: StateSet;
  readonly parents: ParentTable;
  newQueue(): StateQueue;
}

/** The states to which a search may have to show the way. */
export interface Landmarks<Way> {
  /** Where the visitor said `stop`, and each time that it said `mark`. */
  stopped: Way[];
  marked: Way[];
  /** An even sample of the states at which a run was cut off. */
  cut: Way[];
  /** The state that was queued last, which shows what has been growing. */
  newest: Way[];
}

/** The loop that every exhaustive search runs, in each of its threads: expand a batch of states, then store the results. */
export class Explorer {
  states: number = 0;
  transitions: number = 0;
  depth: number = 0;
  /** How many states and transitions a bound or a limit has cut off. */
  cuts: number = 0;
  /** A new state was left out for lying deeper than `maxDepth`. */
  tooDeep: boolean = false;
  readonly landmarks: Landmarks<StateRef> = { stopped: [], marked: [], cut: [], newest: [] };
  /** The level in hand. In a depth-first search it is the one stack, and `next` is the same. */
  current: StateQueue;

  private next: StateQueue;
  /** States that the cycle proviso wants expanded again, in full. */
  private readonly again = new DeltaQueue(false);
  private readonly batch = new Successors();
  private readonly found = new NewStates();
  private readonly expanded = new Int32Array(BATCH_STATES * PARENT);
  private readonly fingerprints = new Int32Array(BATCH_STATES * 2);
  private loaded: Int32Array = new Int32Array(2 * MOST_SLOTS);
  private seen = new Uint8Array(2 * BATCH_TRANSITIONS);
  private expandedCount = 0;
  private cutStride = 1;

  constructor(
    readonly model: ReducedModel,
    private readonly visitor: Visitor,
    readonly storage: Storage,
    private readonly maxDepth: number,
    depthFirst: boolean = false,
  ) {
    this.current = storage.newQueue();
    this.next = depthFirst ? this.current : storage.newQueue();
  }

  start(state: State): void {
    this.model.load(state);
    this.batch.addState(state, this.model.fingerprint);
    this.addAll();
    this.classify(0, 1, NO_PARENT, 0);
    this.enqueue();
    this.transitions = 0;
  }

  /** How many states of the level in hand are left to expand. */
  get left(): number {
    return this.current.size + this.again.size;
  }

  get queued(): number {
    return this.left + (this.next === this.current ? 0 : this.next.size);
  }

  get hasStopped(): boolean {
    return this.landmarks.stopped.length > 0;
  }

  /** The most states that `commit` can add. */
  get pending(): number {
    return this.batch.count;
  }

  nextLevel(): void {
    [this.current, this.next] = [this.next, this.current];
  }

  expand(): void {
    const expansion = this.again.size > 0 ? Expansion.full : Expansion.usual;
    const from = this.again.size > 0 ? this.again : this.current;
    const most = this.next === this.current ? 1 : BATCH_STATES;
    const { model, visitor, batch, expanded, fingerprints } = this;
    const mostEffort = model.effort + BATCH_EFFORT;
    batch.clear();
    let count = 0;
    let start = 0;
    while (from.size > 0 && count < most && batch.count < BATCH_TRANSITIONS && model.effort < mostEffort) {
      if (start + MOST_SLOTS > this.loaded.length) this.loaded = enlarged(this.loaded, start + MOST_SLOTS);
      const length = from.take(this.loaded, start);
      model.load(this.loaded, start, length);
      fingerprints[2 * count] = model.fingerprint.low;
      fingerprints[2 * count + 1] = model.fingerprint.high;
      let visit = visitor.enter();
      let hasPostponed = false;
      if (visit === Visit.goOn) {
        const first = batch.count;
        const ending = model.expand(batch, expansion);
        hasPostponed = model.hasPostponed;
        visit = visitor.leave(ending, batch, first, !hasPostponed);
        if (ending === Ending.heldBack) this.noteCut(from.ref);
      }
      if (visit === Visit.stop) {
        this.landmarks.stopped.push(from.ref);
        break;
      }
      if (visit === Visit.mark) this.landmarks.marked.push(from.ref);
      else if (visit === Visit.cut) this.noteCut(from.ref);
      const at = PARENT * count++;
      expanded[at + Parent.ref] = from.ref;
      expanded[at + Parent.depth] = from.depth;
      expanded[at + Parent.start] = start;
      expanded[at + Parent.length] = length;
      expanded[at + Parent.end] = batch.count;
      expanded[at + Parent.postponed] = hasPostponed ? 1 : 0;
      start += length;
    }
    this.expandedCount = count;
  }

  /** Stores what `expand` found. The set must have room for `pending` more states. */
  commit(): void {
    const { expanded, visitor } = this;
    const wantsSinks = this.model.proviso !== undefined || visitor.examineSink !== undefined;
    if (wantsSinks) this.storage.set.closeAll(this.fingerprints, this.expandedCount);
    this.addAll();
    visitor.stored?.(this.batch);
    for (let index = 0, start = 0; index < this.expandedCount; index++) {
      const at = PARENT * index;
      const end = expanded[at + Parent.end];
      const leadsOn = this.classify(start, end, expanded[at + Parent.ref], expanded[at + Parent.depth] + 1);
      if (wantsSinks && !leadsOn && (end > start || expanded[at + Parent.postponed] === 1))
        this.examineSink(index, start, end);
      start = end;
    }
    this.enqueue();
  }

  private addAll(): void {
    const { batch } = this;
    if (this.seen.length < batch.count) this.seen = new Uint8Array(2 * batch.count);
    this.storage.set.addAll(batch, this.seen);
    this.found.reset(batch.count);
  }

  /** Picks out the new states. Returns whether one of these transitions leads to a state that is still to be expanded. */
  private classify(start: number, end: number, parent: StateRef, depth: number): boolean {
    const { seen } = this;
    let leadsOn = false;
    for (let index = start; index < end; index++) {
      if (seen[index] === Seen.cut) {
        this.noteCut(parent);
        continue;
      }
      this.transitions++;
      if (seen[index] !== Seen.closed) leadsOn = true;
      if (seen[index] !== Seen.no) continue;
      this.states++;
      if (depth > this.maxDepth) this.tooDeep = true;
      else {
        if (depth > this.depth) this.depth = depth;
        this.found.add(index, parent, depth);
      }
    }
    return leadsOn;
  }

  private enqueue(): void {
    const { batch, found } = this;
    this.storage.parents.addAll(batch, found);
    this.next.addAll(batch, found);
    if (found.count > 0) this.landmarks.newest[0] = found.refs[found.count - 1];
    this.expandedCount = 0;
    batch.clear();
  }

  private examineSink(index: number, start: number, end: number): void {
    const { model, visitor, fingerprints } = this;
    const field = (which: number): number => this.expanded[PARENT * index + which];
    const [ref, depth, first, length] = [
      field(Parent.ref),
      field(Parent.depth),
      field(Parent.start),
      field(Parent.length),
    ];
    const hasPostponed = field(Parent.postponed);
    const state = this.loaded.subarray(first, first + length);
    const fingerprint = { low: fingerprints[2 * index], high: fingerprints[2 * index + 1] };
    if (hasPostponed === 1 && model.proviso?.(fingerprint, this.batch, start, end))
      this.again.add(state, length, ref, depth);
    if (end > start && visitor.examineSink?.({ state, successors: this.batch, start, end }, model, this.storage.set))
      this.landmarks.marked.push(ref);
  }

  private noteCut(ref: StateRef): void {
    const { landmarks } = this;
    if (this.cuts++ % this.cutStride !== 0 || landmarks.cut.push(ref) <= MOST_CUT_SAMPLES) return;
    landmarks.cut = landmarks.cut.filter((_, at) => at % 2 === 0);
    this.cutStride *= 2;
  }
}
