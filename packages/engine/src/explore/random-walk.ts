import { Field, Flag, MOST_SLOTS, type Model, Successors, scramble } from "@allways/kernel/model";
import { Visit, type Visitor } from "./visitor.ts";

/** A seeded source of random numbers, so that a random run can be repeated. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(seed | 0) ^ Math.floor(seed / 2 ** 32);
  }

  /** From 0 up to 1. */
  fraction(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (scramble(this.counter) >>> 0) / 2 ** 32;
  }

  /** From 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }
}

/** How likely a transition is to be taken, beside the others of its state. */
export type Weight = (successors: Successors, index: number) => number;

/** Faults are rare, or few runs would get far. */
const rareFaults: Weight = (successors, index) => ((successors.get(index, Field.flags) & Flag.fault) !== 0 ? 1 : 8);

/** Takes random runs of a model, and shows each state to a visitor. */
export class RandomWalker {
  /** The transitions of the state that the last step left, and the index of that step. */
  readonly successors: Successors = new Successors();
  index: number = -1;
  /** Whether the visitor has said `stop`, or has said `mark`, of the state that the last step tried to leave. */
  hasFound: boolean = false;

  private readonly ids = new Int32Array(MOST_SLOTS);
  private readonly sums: number[] = [];

  constructor(
    private readonly model: Model,
    private readonly visitor: Visitor,
    private readonly random: Random,
    private readonly weightOf: Weight = rareFaults,
  ) {}

  /** Visits the loaded state, and loads one of its successors. Returns false if the run ends there instead. */
  step(): boolean {
    const { model, visitor, successors, sums } = this;
    successors.clear();
    let visit = visitor.enter();
    if (visit === Visit.goOn) visit = visitor.leave(model.expand(successors), successors, 0, true);
    this.hasFound = visit === Visit.stop || visit === Visit.mark;
    if (visit !== Visit.goOn) return false;
    let total = 0;
    for (let index = 0; index < successors.count; index++) {
      if (!successors.isCut(index)) total += this.weightOf(successors, index);
      sums[index] = total;
    }
    const drawn = this.random.fraction() * total;
    if (total === 0) return false;
    for (this.index = 0; sums[this.index] <= drawn; ) this.index++;
    model.load(this.ids, 0, successors.build(this.index, this.ids));
    return true;
  }
}
