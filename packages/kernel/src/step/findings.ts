import type { Position } from "../machine.ts";

export type Budget = "maxTimeouts" | "maxLosses" | "maxQueue" | "maxDraws";

export interface Remark {
  readonly message: string;
  readonly at?: Position;
  /** See `Port.overapproximates`. */
  readonly assumption?: string;
}

/** What steps have reported about the model itself. It is plain data, so that threads can merge theirs. */
export interface Findings {
  readonly reached: Uint8Array;
  /** By message: guesses that the user did not ask for, limits that were hit, and bounds that the user set. */
  readonly approximations: Map<string, Remark>;
  readonly limits: Map<string, Remark>;
  readonly bounds: Map<string, Remark>;
  /** Why some runs may be spurious. */
  readonly overapproximations: Map<string, Remark>;
  /** A step that had a great many sequences of choices. */
  readonly manyChoices: Map<string, Remark>;
  readonly warnings: Map<string, Remark>;
  /** The front end's assumptions that have proved false. */
  readonly invalidated: Set<string>;
  /** The budgets that have held something back. */
  readonly binding: Set<Budget>;
  /** How many runs of the machine have ended in a limit. */
  limitsHit: number;
  /** Why names are not interchangeable. */
  asymmetry?: Remark;
}

export function noFindings(points: number): Findings {
  const reached = new Uint8Array(points);
  return {
    reached,
    approximations: new Map(),
    limits: new Map(),
    bounds: new Map(),
    overapproximations: new Map(),
    manyChoices: new Map(),
    warnings: new Map(),
    invalidated: new Set(),
    binding: new Set(),
    limitsHit: 0,
  };
}

export function remark(into: Map<string, Remark>, message: string, at?: Position): void {
  if (!into.has(message)) into.set(message, { message, at });
}

export function withPlace({ message, at }: Remark): string {
  return at ? `${message} (${at.file}:${at.line})` : message;
}

export function mergeFindings(into: Findings, from: Findings): void {
  for (const [point, reached] of from.reached.entries()) into.reached[point] |= reached;
  for (const kind of ["approximations", "limits", "bounds", "overapproximations", "manyChoices", "warnings"] as const) {
    for (const [message, found] of from[kind]) if (!into[kind].has(message)) into[kind].set(message, found);
  }
  for (const name of from.invalidated) into.invalidated.add(name);
  for (const budget of from.binding) into.binding.add(budget);
  into.asymmetry ??= from.asymmetry;
}
