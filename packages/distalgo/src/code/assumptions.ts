export const NO_DAEMONS = "no process is a daemon";

/**
 * The shortcuts that this load takes on trust. A run that proves one false names it, and the driver then loads the
 * program again without it. A name must mean the same in every load.
 */
export class Assumptions {
  /** See `Program.invalidated`. */
  readonly invalidated: string[] = [];
  private readonly withdrawn: ReadonlySet<string>;

  constructor(invalidatedBefore: readonly string[]) {
    this.withdrawn = new Set(invalidatedBefore);
  }

  /** Whether this load may rely on it. */
  holds(name: string): boolean {
    return !this.withdrawn.has(name);
  }

  /** Does nothing if this load does without it already. */
  invalidate(name: string): void {
    if (this.holds(name) && !this.invalidated.includes(name)) this.invalidated.push(name);
  }
}
