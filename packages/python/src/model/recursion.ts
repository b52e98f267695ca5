import type { Host } from "../host.ts";
import { raise } from "./errors.ts";
import { beforeEffect } from "./probe.ts";

const DEFAULT_LIMIT = 1000;
/** DistAlgo's own calls lie beneath the program's, and a send or an output adds more on top. */
const RUNTIME_CALLS = 100;
/** Python counts up to this many levels for one call of ours: queries, comprehensions and calls made by built-ins. */
const MOST_LEVELS_PER_CALL = 8;

/** The limit belongs to a process, so it is kept beside the attributes of its classes. */
export function recursionLimit(host: Host): number {
  const settings = host.classes.classes.get("sys") ?? host.loadedClasses?.classes.get("sys");
  return (settings?.get("recursionlimit") as number | undefined) ?? DEFAULT_LIMIT;
}

export function setRecursionLimit(host: Host, limit: number): void {
  if (limit < 1) raise("ValueError", "recursion limit must be greater or equal than 1");
  beforeEffect();
  host.classes.attributesOf("sys").set("recursionlimit", limit);
}

/** Whether this many calls need `checkRecursion`. */
export function mayRecurseTooDeep(host: Host, calls: number): boolean {
  return calls * MOST_LEVELS_PER_CALL + RUNTIME_CALLS > recursionLimit(host);
}

/** Python's depth is at least `calls`, and `levels` is as much as they may count for. */
export function checkRecursion(host: Host, calls: number, levels: number): void {
  const limit = recursionLimit(host);
  if (calls >= limit) raise("RecursionError", "maximum recursion depth exceeded");
  if (levels + RUNTIME_CALLS > limit)
    host.approximates(`calls nested so deep that Python's recursion limit of ${limit} may stop them`, false);
}
