import type { TraceStep } from "@allways/kernel";
import type { Run } from "./run.ts";

/** The lanes that a step is drawn in: its strands', or else its process's. */
export function movers(step: TraceStep): readonly string[] {
  return step.strands !== undefined && step.strands.length > 0 ? step.strands : [step.process];
}

/** The movers, and the receiver of a rendezvous. */
export function participants(step: TraceStep): readonly string[] {
  return step.partner === undefined ? movers(step) : [...movers(step), step.partner.process];
}

/** The lanes of a sequence diagram, in order: each process, followed by its strands. */
export function lanesOf({ processes, trace, undelivered }: Run): string[] {
  const strands = new Map(processes.map((process) => [process, new Set<string>()]));
  const hasOwnLane = new Set<string>();
  for (const step of trace) {
    const lanes = strands.get(step.process) ?? new Set();
    strands.set(step.process, lanes);
    for (const mover of movers(step)) lanes.add(mover);
    if (step.partner !== undefined) hasOwnLane.add(step.partner.process);
  }
  const messages = trace.flatMap((step) => [step, ...step.events].flatMap(({ message }) => message ?? []));
  for (const { from, to } of [...messages, ...undelivered]) hasOwnLane.add(from).add(to);
  const ordered = [...strands].flatMap(([process, lanes]) =>
    lanes.size === 0 || lanes.has(process) || hasOwnLane.has(process) ? [process, ...lanes] : [...lanes],
  );
  return [...new Set([...ordered, ...hasOwnLane])];
}
