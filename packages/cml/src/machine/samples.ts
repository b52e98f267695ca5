import { Name, type Value } from "@allways/kernel";
import { NAMED_REFS, NAMED_SYNC_VARS } from "./assumptions.ts";
import type { Local } from "./code.ts";
import type { Context } from "./native.ts";
import type { Frame } from "./thread.ts";
import { partsOf, SmlArray } from "./values.ts";
import { holdsWatchedCell } from "./watched.ts";

// A property about a function's variables is about each thread in that function. A thread's sample is the values that
// its own frames give to those variables, and is part of its view. Two kinds of sample outlive the call, and go in a
// ledger that all threads hold: one with a ref, which others may yet change, and each thread's last one, for --at-end.

/** Names of one property that are in scope together somewhere, so that one thread must give them all. */
export interface VariableGroup {
  readonly keys: readonly string[];
  /** The property looks only at the end of a run, so a thread keeps the last value of each variable. */
  readonly keepsLast: boolean;
  readonly readsSyncVars: boolean;
}

/** What the machine knows of a variable that is in some group. */
export interface Tracking {
  readonly keys: Set<string>;
  /** Of two variables with one key, the one with the higher rank shadows the other. */
  readonly rank: number;
  /** How many functions enclose it. */
  readonly depth: number;
  readonly form: "parameter" | "value" | "new ref";
}

/** One value for each key of a group, or `undefined` where the thread has none. */
export type Sample = readonly Value[];

/** `thread` is set while that thread may still replace the sample. */
export type LedgerEntry = readonly [group: number, thread: Name | null, sample: Sample];

export class Ledger {
  constructor(readonly entries: readonly LedgerEntry[]) {}
}

/** Structural equality of any two values, functions and events included. */
export function sameValue(left: Value, right: Value): boolean {
  for (const pending = [left, right]; pending.length > 0; ) {
    const [a, b] = [pending.pop(), pending.pop()];
    if (Object.is(a, b)) continue;
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
    // Names and the program's constants, such as code, are unique and have an index.
    if (a.constructor !== b.constructor || "index" in a) return false;
    const [ofA, ofB] = [a, b].map((object) => Object.entries(object).filter(([key]) => key !== "moment"));
    if (ofA.length !== ofB.length) return false;
    for (const [index, [, part]] of ofA.entries()) pending.push(part, ofB[index][1]);
  }
  return true;
}

interface Found {
  readonly local: Local;
  readonly frame: Frame;
}

/** The innermost binding of a key. A call that has yet to bind it hides those of the calls below. */
function find(key: string, frames: readonly Frame[]): Found | undefined {
  for (let index = frames.length - 1; index >= 0; index--) {
    const frame = frames[index];
    const locals = frame.code.tracked.filter(({ tracking }) => tracking?.keys.has(key));
    const local = locals.findLast(({ boundAt, to }) => boundAt < frame.pc && frame.pc <= to);
    if (local) return { local, frame };
    if (locals.some(({ isCaptured }) => !isCaptured)) return undefined;
  }
  return undefined;
}

function holdsUnwatchedCell(value: Value): boolean {
  const cell = value instanceof SmlArray ? value.cell : value;
  return cell instanceof Name ? cell.kind === "cell" : partsOf(value).some(holdsUnwatchedCell);
}

/** The part of a sample that stays of interest when the call is over, if any does. */
function lastingPart(found: readonly (Found | undefined)[], sample: Sample): Sample | undefined {
  const trackings = found.map((one) => one?.local.tracking);
  const holdsRef = trackings.map((tracking, at) => tracking?.form !== "parameter" && holdsWatchedCell(sample[at]));
  if (!holdsRef.includes(true)) return undefined;
  // What was bound around a new ref, such as its limit, belongs with it.
  const depth = Math.max(...trackings.map((tracking) => (tracking?.form === "new ref" ? tracking.depth : -1)));
  return sample.map((value, at) => (holdsRef[at] || (trackings[at]?.depth ?? 0) <= depth ? value : undefined));
}

/** A `val` that holds a cell must be kept if a property could read that cell, so the cell must be watched. */
function checkWatched(group: VariableGroup, found: readonly (Found | undefined)[], { runtime }: Context): void {
  const holdsCell = (one?: Found): boolean =>
    one?.local.tracking?.form === "value" && holdsUnwatchedCell(one.frame.slots[one.local.slot]);
  if (!found.some(holdsCell)) return;
  if (!runtime.watchesAllRefs) runtime.assumptions.refute(NAMED_REFS);
  else if (group.readsSyncVars) runtime.assumptions.refute(NAMED_SYNC_VARS);
}

export interface Resampling {
  readonly samples: readonly (Sample | undefined)[];
  /** What to put in the ledger. */
  readonly entries: readonly LedgerEntry[];
  /** Whether some variable has a new value, and has not just gone out of scope. */
  readonly binds: boolean;
}

/** The thread's samples as its frames now give them. Gives nothing if they are as they were. */
export function resample(context: Context): Resampling | undefined {
  const { thread, runtime, self } = context;
  const entries: LedgerEntry[] = [];
  let binds = false;
  const samples = runtime.groups.map((group, number) => {
    const before = thread.samples[number];
    const found = group.keys.map((key) => find(key, thread.frames));
    // A `fn` that was spawned in a function sees its variables, but the new thread is not in that function.
    const isInside = found.some((one) => one && (before || !one.local.isCaptured || one.frame.code.isNamed));
    if (!isInside) return group.keepsLast ? before : undefined;
    const present = found.map((one) => one?.frame.slots[one.local.slot]);
    const sample = group.keepsLast ? present.map((value, at) => (value === undefined ? before?.[at] : value)) : present;
    if (sameValue(sample, before)) return before;
    if (sample.every((value, at) => value === undefined || sameValue(value, before?.[at]))) return sample;
    binds = true;
    checkWatched(group, found, context);
    const lasting = lastingPart(found, present);
    if (lasting) entries.push([number, null, lasting]);
    if (group.keepsLast) entries.push([number, self, sample]);
    return sample;
  });
  return samples.every((sample, at) => sample === thread.samples[at]) ? undefined : { samples, entries, binds };
}

function updateLedger(context: Context, update: (entries: readonly LedgerEntry[]) => LedgerEntry[]): void {
  const { port, thread } = context;
  const cell = thread.ledger as Name;
  const entries = update((port.read(cell) as Ledger | undefined)?.entries ?? []);
  const isFirst = (entry: LedgerEntry, at: number): boolean => entries.findIndex((one) => sameValue(one, entry)) === at;
  port.write(cell, new Ledger(entries.filter(isFirst)));
}

export function record(added: readonly LedgerEntry[], context: Context): void {
  const isReplaced = ([group, thread]: LedgerEntry): boolean =>
    thread !== null && added.some((entry) => entry[0] === group && entry[1] === thread);
  updateLedger(context, (entries) => [...entries.filter((entry) => !isReplaced(entry)), ...added]);
}

/** A thread that ends leaves its entries without its name, so that an endless program's ledger stays finite. */
export function retire(context: Context): void {
  updateLedger(context, (entries) =>
    entries.map(([group, thread, sample]) => [group, thread === context.self ? null : thread, sample]),
  );
}
