/** In trials. */
const LONGEST_REST = 32;

/** Spaces out the tries of something that is optional and costly, for as long as it seldom pays. */
export class Backoff {
  private tries = 0;
  private successes = 0;
  private resting = 0;
  private lastRest = 0;

  /** `leastShare` is the share of each `trial` tries that must succeed. */
  constructor(
    private readonly leastShare: number,
    private readonly trial: number,
  ) {}

  allowsTry(): boolean {
    if (this.resting === 0) return true;
    this.resting--;
    return false;
  }

  /** Returns what it is given. */
  note(success: boolean): boolean {
    if (success) this.successes++;
    if (++this.tries === this.trial) {
      const pays = this.successes >= this.leastShare * this.trial;
      this.lastRest = this.resting = pays ? 0 : Math.min(2 * this.lastRest + this.trial, LONGEST_REST * this.trial);
      this.tries = this.successes = 0;
    }
    return success;
  }
}
