import type { Trace } from "@allways/kernel";
import { explainWaiting, type Teller } from "@allways/kernel/search";
import type { Violation } from "../result.ts";
import type { Breach } from "./judge.ts";
import { propertyText, type SafetyPlan } from "./plan.ts";

type Finding = Pick<Violation, "kind" | "message" | "property" | "file" | "line"> &
  Partial<Pick<Violation, "notes" | "hints">>;

const MOST_NAMED = 6;

/** "a", "a and b", "a, b and c", with a long list cut short. */
export function listed(words: readonly string[]): string {
  const named =
    words.length > MOST_NAMED ? [...words.slice(0, MOST_NAMED - 1), `${words.length - MOST_NAMED + 1} others`] : words;
  return named.length < 2 ? named.join("") : `${named.slice(0, -1).join(", ")} and ${named.at(-1)}`;
}

/** Puts into words what the last state of a told run breaks. */
export function violationOf(teller: Teller, plan: SafetyPlan, breach: Breach, shortest: boolean): Violation {
  const trace = teller.finish();
  const { notes = [], hints = [], ...finding } = findingOf(teller, trace, plan, breach);
  const { steps, processes, end, undelivered } = trace;
  return { ...finding, trace: steps, shortest, processes, end, undelivered, notes, hints };
}

/** A `--sometimes` that holds nowhere has no run to show. */
export function neverHolds(plan: SafetyPlan, index: number): Violation {
  return {
    kind: "sometimes",
    message: `${plan.demand.expressions[index].text} is true in no reachable state`,
    property: propertyText(plan, index),
    ...{ trace: [], shortest: true, processes: [], end: [], undelivered: [], notes: [], hints: [] },
  };
}

function findingOf(teller: Teller, trace: Trace, plan: SafetyPlan, { kind, index }: Breach): Finding {
  const { space, stage } = teller;
  if (kind === "deadlock" || kind === "stuck") return deadlockOf(teller, trace, kind === "stuck");
  if (kind === "mutex") return crowdOf(teller, plan.demand.places[index], index);
  const failure = space.failure();
  if (failure !== undefined) {
    return {
      kind: failure.kind === "assertion" ? "assertion" : "exception",
      message: `${trace.steps.at(-1)?.strands?.[0] ?? stage.nameOf(failure.process)} fails: ${failure.message}`,
      ...(failure.at && { file: failure.at.file, line: failure.at.line }),
    };
  }
  return {
    kind: "invariant",
    message: `${plan.demand.expressions[index].text} is false${kind === "at-end" ? " where the program has ended" : ""}`,
    property: propertyText(plan, index),
    notes: space.store.program.explain?.(index, space.observer.world(stage), []),
  };
}

function crowdOf({ space, stage }: Teller, place: string, index: number): Finding {
  const { slots, locals, vector } = space.store;
  const inside = slots.processes.filter((process) => (locals.profile(vector.ids[process]).places[index] ?? 0) > 0);
  const count = space.observer.crowd(index);
  const who = count === inside.length ? listed(inside.map((process) => stage.wordFor(process))) : `${count} strands`;
  const message = `${who} are ${count === 2 && inside.length === 2 ? "both " : ""}at ${place}`;
  return { kind: "invariant", message, property: `--mutex ${place}` };
}

function deadlockOf(teller: Teller, trace: Trace, othersRun: boolean): Finding {
  const { space, stage } = teller;
  const { slots, locals, vector, rules } = space.store;
  const waiting = slots.processes.filter((process) => {
    const { finished, idle } = locals.profile(vector.ids[process]);
    return !finished && !idle;
  });
  const blocked = othersRun ? [...space.stuck.find()] : waiting;
  const ends = trace.end.filter(({ state }) => state === "blocked");
  const words = othersRun ? blocked.map((process) => stage.wordFor(process)) : ends.map(({ process }) => process);
  const many = words.length > 1;
  const main = blocked.find((process) => locals.profile(vector.ids[process]).main);
  const hints: string[] = [];
  let message = `${listed(words)} ${many ? "wait" : "waits"} for ever`;
  if (othersRun) message = `${listed(words)} can never move again, while others still run`;
  if (locals.waitsOnNames && main === undefined) {
    if (!othersRun) message = `main has finished, but ${listed(words)} still ${many ? "wait" : "waits"}`;
    hints.push(`if ${many ? "they are servers" : "it is a server"} that may wait for ever, use --deadlock main`);
  } else if (locals.waitsOnNames && !othersRun) message = `main is blocked: ${message}`;
  if (trace.steps.some(({ kind }) => kind === "loss")) {
    const reliable = rules.model.channel === "lossy-fifo" ? "fifo" : "reorder";
    hints.push(
      `this run loses a message: --channel ${reliable} turns loss off${reliable === "fifo" ? "" : ", and --channel fifo reordering too"}`,
    );
  }
  const first =
    ends.find(({ process }) => process === (main === undefined ? words[0] : stage.wordFor(main))) ?? ends[0];
  const place = first?.line === undefined ? {} : { file: first.file, line: first.line };
  return { kind: "deadlock", message, ...place, notes: explainWaiting(teller, blocked), hints };
}
