import type { Ending } from "@allways/kernel/search";

export const Ruling = {
  goOn: 0,
  /** Do not expand this state. */
  cut: 1,
  /** End the search here. */
  stop: 2,
  /** Go on, but remember the way to the first state that is ruled so. */
  mark: 3,
} as const;
export type Ruling = (typeof Ruling)[keyof typeof Ruling];

/** What a search is looking for. Both methods look at the loaded state. */
export interface Judge {
  /** Whether a bound that the user set cuts the run off here. It has no effect on the judge. */
  isOutOfBounds(): boolean;
  beforeExpanding(): Ruling;
  afterExpanding(ending: Ending, isWhole: boolean): Ruling;
}
