/** A number or time that the run does not fix: one that comes from the clock, or from a wide random draw. */
export class Unknown {
  /** What the last `mod` of a draw gave. */
  residue: readonly [modulus: number, remainder: number] | undefined = undefined;
  /** Whether it is the result of arithmetic, and no plain reading of the clock. */
  isDerived = false;
  /** For a reading plus a constant: that reading. */
  origin: Unknown | undefined = undefined;
  /** For a deadline minus the present time: that deadline. */
  remainsUntil: Unknown | undefined = undefined;
  /** Whether the thread that holds it has already waited for this deadline. */
  isAwaited = false;
  /** Whether it was made in the step that is running. States do not keep this. */
  isCurrent = true;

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
}
