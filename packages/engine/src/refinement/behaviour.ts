/** The target of a transition after which the run goes no further, because it failed. */
export const FAILED = -2;
/** The word of a transition that shows nothing. */
export const SILENT = 0;

/**
 * A piece of what a program shows: one printed character, or a whole announced event with a line end after it.
 * Output is compared by characters, so it does not matter how a line is split across calls.
 */
export type Sign = string;

/** What can be seen of a program. State 0 is the initial one. */
export interface Behaviour {
  /** Two numbers for each transition: its target, which may be `CUT` or `FAILED`, and an index in `words`. */
  transitionsOf(state: number): Int32Array;
  readonly words: readonly (readonly Sign[])[];
}

export function endsEvent(sign: Sign): boolean {
  return sign.endsWith("\n");
}
