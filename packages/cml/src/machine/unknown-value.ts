let made = 0;

/** A number or time that the run does not fix: one that comes from the clock, or from a wide random draw. */
export class Unknown {
  /** What the remainders of a draw have shown so far. */
  residue: readonly [modulus: number, remainder: number] | undefined = undefined;
  /** The run may know more of it than it holds, from a test of a copy or of a sum. A new test may contradict that. */
  isLoose = false;
  /** It is the result of arithmetic, and no plain draw or reading of the clock. */
  isDerived = false;
  /** How a time relates to the clock: a reading plus a positive time, or the span between two readings. */
  role: "deadline" | "elapsed" | undefined = undefined;
  /** For a reading plus a constant: that reading. */
  origin: Unknown | undefined = undefined;
  /** For a deadline minus the present time: that deadline. */
  remainsUntil: Unknown | undefined = undefined;
  /** The thread that holds it has already waited for this deadline. */
  isAwaited = false;
  /** Time is known to have passed since this was read from the clock. */
  isOld = false;
  /** Orders those that were made in the step that is running. States do not keep it, so it is 0 for any other. */
  moment: number = ++made;

  /**
   * A `draw` is an integer from `low` to `high`, and a `fraction` a real from `low` to below `high`. Each test of one
   * narrows it, so that later tests agree. Most sums are just `random`. A `quiescence` is the failure status that
   * `RunCML.doit` gives when no thread can move: its value is known, but the machine follows where it goes.
   */
  constructor(
    readonly source: "clock" | "draw" | "fraction" | "random" | "quiescence",
    public low: number = Number.NEGATIVE_INFINITY,
    public high: number = Number.POSITIVE_INFINITY,
  ) {}

  get description(): string {
    return this.source === "clock" ? "a reading of the clock" : "a random number from a wide range";
  }
}
