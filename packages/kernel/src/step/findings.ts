import type { Position } from "../machine.ts";
import type { Name } from "../name.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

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
  /** By its id, each name that no renaming may move, and why. */
  readonly pinned: Map<number, Remark>;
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
    pinned: new Map(),
    limitsHit: 0,
  };
}

export function remark(into: Map<string, Remark>, message: string, at?: Position): void {
  if (!into.has(message)) into.set(message, { message, at });
}

/** See `Port.breaksSymmetry`. A name that is reused belongs to no one class, so it breaks all symmetry. */
export function breakSymmetry(
  findings: Findings,
  { program, slots, locals, vector }: Store,
  why: Remark,
  names?: readonly Name[],
): void {
  if (names === undefined || program.machine.naming === "reuse") findings.asymmetry ??= why;
  const kindOf = (process: Slot): string => locals.profile(vector.ids[process]).kind;
  for (const name of names?.filter(({ id }) => !findings.pinned.has(id)) ?? []) {
    const kind = kindOf(slots.numberOf(name));
    const alike = slots.processes
      .filter((process) => kind !== "" && kindOf(process) === kind)
      .map((process) => slots.nameOf(process));
    for (const { id } of [name, ...alike])
      findings.pinned.set(id, { ...why, message: `${kind || "some processes"}: ${why.message}` });
  }
}

export function withPlace({ message, at }: Remark): string {
  return at ? `${message} (${at.file}:${at.line})` : message;
}

export function mergeFindings(into: Findings, from: Findings): void {
  for (let point = 0; point < from.reached.length; point++) into.reached[point] |= from.reached[point];
  for (const kind of ["approximations", "limits", "bounds", "overapproximations", "manyChoices", "warnings"] as const) {
    for (const [message, found] of from[kind]) if (!into[kind].has(message)) into[kind].set(message, found);
  }
  for (const name of from.invalidated) into.invalidated.add(name);
  for (const budget of from.binding) into.binding.add(budget);
  for (const [id, why] of from.pinned) into.pinned.set(id, why);
  into.asymmetry ??= from.asymmetry;
}
