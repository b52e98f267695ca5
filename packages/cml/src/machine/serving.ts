import type { Value } from "@allways/kernel";
import { Code } from "./code.ts";
import { baseEvents, Event, type EventKind, UNTOLD } from "./events.ts";
import type { Loops } from "./loops.ts";
import type { Runtime } from "./runtime.ts";
import { type Frame, type Thread, type Turn, Wait } from "./thread.ts";
import { Closure, partsOf } from "./values.ts";

// Tells an idle server from a stuck thread. A server is idle where it offers to receive at the first point at which a
// turn of its loop can block. Tail calls and function values hide that point from the source, so each frame carries
// the turn that it belongs to.

const NEVER_BLOCKS: readonly EventKind[] = ["always", "timeout"];
const RECEIVES: readonly EventKind[] = ["receive", "dequeue"];
const DEEPEST_CONTINUATION = 6;

/** The turn of a call of `callee`. `current` is the caller's, and `frames` are those that wait for the call. */
export function turnOf(
  callee: Code,
  current: Turn | undefined,
  frames: readonly Frame[],
  loops: Loops,
): Turn | undefined {
  if (callee.isLibrary || callee.next || loops.around(callee).size === 0) return current;
  if (current && loops.around(current.entry).has(callee)) {
    return loops.headersFrom(current.entry).has(callee) ? { entry: current.entry, hasBlocked: false } : current;
  }
  // A loop in the middle of another's turn, such as one that gathers replies, is part of that turn.
  const isMidTurn = current?.hasBlocked && frames.some(({ code, turn }) => turn && !code.isLibrary);
  return isMidTurn ? current : { entry: callee, hasBlocked: false };
}

/** The thread has taken this base event. */
export function noteTaken({ kind, detail }: Event, { frames }: Thread): void {
  if (NEVER_BLOCKS.includes(kind) || detail === UNTOLD) return;
  for (const frame of frames) if (frame.turn?.hasBlocked === false) frame.turn = { ...frame.turn, hasBlocked: true };
}

function holdsCode(value: Value, wanted: ReadonlySet<Code>, depth = 0): boolean {
  if (value instanceof Code) return wanted.has(value);
  if (value instanceof Closure && wanted.has(value.code)) return true;
  if (depth === DEEPEST_CONTINUATION) return false;
  if (value instanceof Event) {
    return holdsCode(value.detail, wanted, depth + 1) || value.children.some((part) => holdsCode(part, wanted, depth));
  }
  const parts = value instanceof Closure ? value.captured : partsOf(value);
  return parts.some((part) => holdsCode(part, wanted, depth + 1));
}

/** Whether what follows the wait can lead round the loop again, which its base case can't. */
function canGoRound(loop: ReadonlySet<Code>, wait: Wait, frames: readonly Frame[]): boolean {
  const leadsRound = ({ code, pc, slots }: Frame): boolean =>
    code.instructionsFrom(pc).some(({ value, operands }) => {
      const read = operands.map((operand) => (operand < 0 ? code.constants[~operand] : slots[operand]));
      return holdsCode([value, ...read], loop);
    });
  return holdsCode(wait.event, loop) || frames.some(leadsRound);
}

function isWithin(code: Code | undefined, functions: ReadonlySet<Code>): boolean {
  return code !== undefined && (functions.has(code) || (!code.isNamed && isWithin(code.parent, functions)));
}

export function isServing({ pending, frames, isMain }: Thread, { loops, idleFunctions }: Runtime): boolean {
  if (!(pending instanceof Wait)) return false;
  if (idleFunctions.size > 0 && frames.some(({ code }) => isWithin(code, idleFunctions))) return true;
  const turn = frames.at(-1)?.turn;
  if (isMain || turn === undefined || turn.hasBlocked) return false;
  const receives = baseEvents(pending.event).some(({ kind }) => RECEIVES.includes(kind));
  return receives && canGoRound(loops.around(turn.entry), pending, frames);
}
