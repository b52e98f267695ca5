import type { Value } from "@allways/kernel";
import { baseEvents, Event } from "./events.ts";
import { Unknown } from "./unknown-value.ts";

// Fairness owes a timeout to a thread whose timer is never reset. A duration starts a timer at each sync, whereas a
// deadline runs on however often the thread comes back to it. A timeout's detail is its deadline, if it has one.

const RELATIVE = new Event("timeout");
/** A time that the program spells out is the same deadline whenever it is used. */
const FIXED = new Event("timeout", null, true);

export function timeoutAt(time: Value): Event {
  return time instanceof Unknown ? new Event("timeout", null, time.origin ?? time) : FIXED;
}

export function timeoutAfter(duration: Value): Event {
  return duration instanceof Unknown && duration.remainsUntil ? timeoutAt(duration.remainsUntil) : RELATIVE;
}

/** Marks the deadlines of a wait that begins. Returns whether it is timed, and by none that was awaited before. */
export function startsTimer(tree: Event): boolean {
  const deadlines = baseEvents(tree).flatMap(({ kind, detail }) => (kind === "timeout" ? [detail] : []));
  const runsOn = deadlines.some((deadline) => (deadline instanceof Unknown ? deadline.isAwaited : deadline !== null));
  for (const deadline of deadlines) if (deadline instanceof Unknown) deadline.isAwaited = true;
  return deadlines.length > 0 && !runsOn;
}
