import { Field, Flag, type Successors, scramble } from "@allways/kernel/search";

/** A seeded source of random numbers, so that a random run can be repeated. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(seed | 0) ^ Math.floor(seed / 2 ** 32);
  }

  /** From 0 to `count` - 1. */
  below(count: number): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return Math.floor(((scramble(this.counter) >>> 0) / 2 ** 32) * count);
  }

  /** The index of a transition that is not cut off, or -1. Faults are rare, or few runs would get far. */
  transition(successors: Successors): number {
    const weightOf = (index: number): number => {
      const flags = successors.get(index, Field.flags);
      return (flags & Flag.cut) !== 0 ? 0 : (flags & Flag.fault) !== 0 ? 1 : 8;
    };
    let total = 0;
    for (let index = 0; index < successors.count; index++) total += weightOf(index);
    for (let index = 0, left = this.below(total); total > 0; index++) {
      left -= weightOf(index);
      if (left < 0) return index;
    }
    return -1;
  }
}
