export const NO_DAEMONS = "no process is a daemon";
// Commands and their acknowledgements go by TCP, behind the messages that do. Without such messages they need no order.
export const ONE_CHANNEL_EACH = "no process whose channel is unreliable sends by a reliable one";
export const SETUPS_KEEP_QUIET = "no setup sends to its caller by a reliable channel";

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
