import type { Subject } from "../driver.ts";
import type { Breadth, Gap, Growth } from "../result.ts";

const SAMPLES = 2000;
const MOST_REPORTED = 3;

/** What makes a search wide, if it ran out of room although nothing kept growing. */
export function breadthOf(
  { view, limits }: Subject,
  gaps: readonly Gap[],
  growth: readonly Growth[],
): Breadth | undefined {
  const isOutOfRoom = gaps.some(({ kind }) => kind === "states" || kind === "seconds");
  if (!isOutOfRoom || growth.length > 0) return undefined;
  const values = new Map<string, Set<string | number>>();
  view.sampleLocals(SAMPLES, (_, what, value) => values.set(what, (values.get(what) ?? new Set()).add(value)));
  const parts = Array.from(values, ([what, { size }]) => ({ what, values: size }))
    .filter((part) => part.values > 1)
    .sort((a, b) => b.values - a.values)
    .slice(0, MOST_REPORTED);
  return { parts, ...(limits.frontier !== undefined && { frontier: limits.frontier }) };
}
