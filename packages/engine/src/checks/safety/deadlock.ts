import type { ModelOptions, ProcessEnd, Trace } from "@allways/kernel";
import type { ProcessStatus, Slot, TraceBuilder } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import { type Finding, listed } from "../trace.ts";

/** The stuck threads are where the fault is, so they come before those that only wait for a request. */
export function stuckFirst(trace: Trace): Trace {
  const rank = ({ waiting }: ProcessEnd): number => (waiting === "stuck" ? 0 : waiting === "idle" ? 1 : 2);
  return { ...trace, end: trace.end.toSorted((one, other) => rank(one) - rank(other)) };
}

/** Words a deadlock in the trace's last state, which is loaded. With `forEver`, only those are blocked, and others run. */
export function deadlockOf({ view }: Subject, builder: TraceBuilder, trace: Trace, forEver?: readonly Slot[]): Finding {
  const { stateView } = builder;
  const policy = view.rules.model.deadlock;
  const blocked = view
    .processes()
    .filter(({ slot, finished, idle }) => forEver?.includes(slot) ?? (!finished && !idle))
    .sort((one, other) => Number(one.serving) - Number(other.serving));
  const ends = stuckFirst(trace).end.filter(
    ({ state, waiting }) => state === "blocked" && (policy !== "stuck" || waiting !== "idle"),
  );
  const words = forEver ? blocked.map(({ slot }) => stateView.wordFor(slot)) : ends.map(({ process }) => process);
  const many = words.length > 1;
  const main = blocked.find((process) => process.main);
  const hints: string[] = [];
  let message = `${listed(words)} ${many ? "wait" : "waits"} for ever`;
  if (forEver) message = `${listed(words)} can never move again, while others still run`;
  else if (view.waitsOnNames) {
    message = main
      ? `main is blocked: ${message}`
      : `main has finished, but ${listed(words)} still ${many ? "wait" : "waits"}`;
  }
  if (view.program.machine.naming === "reuse") hints.push(...policyHints(policy, blocked, main !== undefined));
  if (trace.steps.some(({ kind }) => kind === "loss")) {
    const reliable = view.rules.model.channel === "lossy-fifo" ? "fifo" : "reorder";
    hints.push(
      `this run loses a message: --channel ${reliable} turns loss off${reliable === "fifo" ? "" : ", and --channel fifo reordering too"}`,
    );
  }
  const first =
    ends.find(({ process }) => process === (main === undefined ? words[0] : stateView.wordFor(main.slot))) ?? ends[0];
  const place = first?.line === undefined ? {} : { file: first.file, line: first.line };
  return { kind: "deadlock", message, ...place, notes: builder.explainWaiting(blocked.map(({ slot }) => slot)), hints };
}

function policyHints(
  policy: ModelOptions["deadlock"],
  blocked: readonly ProcessStatus[],
  mainWaits: boolean,
): string[] {
  if (policy === "stuck") return mainWaits ? [] : ["if a thread may wait here for ever, name its function with --idle"];
  const stuck = "--deadlock stuck counts only the threads that are stuck, not those that are idle between requests";
  if (mainWaits) return [stuck];
  const areIdle = blocked.every(({ serving, isOwedProgress }) => serving || !isOwedProgress);
  return [areIdle ? `no thread is stuck: ${stuck}` : stuck, "--deadlock main counts only a blocked main"];
}
