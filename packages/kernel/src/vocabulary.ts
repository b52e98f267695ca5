/** How a state stands once all its transitions are known. Only `none` has a transition that is no fault. */
export const Ending = {
  none: 0,
  /** Every process has finished or is idle, or those that wait are not counted by `--deadlock`. */
  done: 1,
  deadlock: 2,
  failed: 3,
  /** Only a spent budget keeps a process from moving. */
  heldBack: 4,
} as const;
export type Ending = (typeof Ending)[keyof typeof Ending];

/** What a model can be asked of a state. From 0 up, a proposition is an index in `Demand.expressions`. */
export const Proposition = {
  /** No process that is owed progress waits only on names that no process which can move has access to. */
  nobodyIsCutOff: -1,
  /** At most one process or strand is at `Demand.places[place]`. */
  exclusive: (place: number): number => -2 - place,
} as const;
