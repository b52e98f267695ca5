/** An outcome is one result of a step, in integers: its flags, the next local state, and a count of effects. */
export const OUTCOME_HEAD = 3;
/** Each effect is its kind and two operands. */
export const EFFECT = 3;

export const Effect = {
  /** The receiver's slot, and the message. */
  send: 0,
  /** The child's slot, and its local state. */
  spawn: 1,
  /** The cell's slot, and its content. */
  write: 2,
  /** The slot of a cell that the step read. */
  read: 3,
  /** A visible print or announcement. */
  event: 4,
  /** The run fails, or is cut off; the second operand is the failure. */
  halt: 5,
  stopAll: 6,
} as const;

/** What a transition does that a search or a reduction must know. */
export const Flag = {
  changesView: 1,
  leavesPlace: 2,
  hasEvent: 4,
  touchesCell: 8,
  /** It may have dropped the last mention of a cell or a finished process. */
  drops: 16,
  finishes: 32,
  /** It can change what any other transition does: it spends a budget, numbers a process, or ends the run. */
  global: 64,
  /** A bound or limit cuts it off. It counts as enabled, but leads to no state. */
  cut: 128,
  /** Nothing forces it, so it does not keep a state from being an end: a loss, duplicate, reorder or crash. */
  fault: 256,
  /** It takes a message that may as well be lost. */
  optional: 512,
  stopsAll: 1024,
  /** Its only effects are sends to others on links without a bound, and those to one receiver stand side by side. */
  plain: 2048,
  /** It has no effects, and ends in no new place and no wait on a name: nobody else can tell when it happens, unless by its view. */
  silent: 4096,
  /** Its only effects are reads of cells and, last, at most one write, and the process keeps every name that it held. */
  onlyCells: 8192,
  /** See `Port.resetsTimer`. */
  resetsTimer: 16384,
} as const;
