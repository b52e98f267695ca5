/** Counts, for each place, how many parallel branches have passed it. Two is as many as need be told apart. */
export class Visits {
  constructor(
    /** Whether this turn of the loop has passed each place. */
    readonly passed: boolean[],
    /** For each `--mutex` place, the count in the branch that is running. */
    public counts: number[],
    /** For each open parallel composition: the counts before it, and those of its finished branches. */
    readonly forks: [before: number[], finished: number[]][] = [],
  ) {}

  pass(place: number): void {
    this.passed[place] = true;
    if (this.counts[place] === 0) this.counts[place] = 1;
  }

  beginTurn(): void {
    this.passed.fill(false);
    if (this.forks.length === 0) this.counts.fill(0);
  }

  fork(): void {
    const none = this.counts.map(() => 0);
    this.forks.push([this.counts, none]);
    this.counts = [...none];
  }

  endBranch(): void {
    const [, finished] = this.forks[this.forks.length - 1];
    for (const [place, count] of this.counts.entries()) finished[place] = Math.min(2, finished[place] + count);
    this.counts.fill(0);
  }

  join(): void {
    const [[before, finished]] = this.forks.splice(-1);
    this.counts = before.map((count, place) => Math.max(count, finished[place]));
  }

  totals(): number[] {
    return this.counts.map((count, place) =>
      this.forks.reduceRight((inner, [before, done]) => Math.max(before[place], done[place] + inner), count),
    );
  }
}
