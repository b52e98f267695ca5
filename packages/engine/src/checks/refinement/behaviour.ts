/** The word of a transition that shows nothing. */
export const SILENT = 0;

/**
 * A piece of what a program shows: one printed character, or a whole announced event with a line end after it.
 * Output is compared by characters, so it does not matter how a line is split across calls.
 */
export type Sign = string;

/** What can be seen of a program. State 0 is the initial one. */
export interface Behaviour {
  /** Two numbers for each transition: its target, which may be `CUT`, and an index in `words`. */
  transitionsOf(state: number): Int32Array;
  readonly words: readonly (readonly Sign[])[];
}

export function endsEvent(sign: Sign): boolean {
  return sign.endsWith("\n");
}

/** The one run that takes the transition at each of these indexes in turn. */
export function alongPath(whole: Behaviour, path: readonly number[]): Behaviour {
  let state = 0;
  const steps = path.map((pick, at) => {
    const [target, word] = whole.transitionsOf(state).subarray(2 * pick);
    state = target;
    return Int32Array.of(at + 1, word);
  });
  return { words: whole.words, transitionsOf: (at) => steps[at] ?? new Int32Array(0) };
}
