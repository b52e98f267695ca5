import type { Trace } from "@allways/kernel";
import { Proposition, type Slot, type State, type TraceBuilder } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import type { Run } from "../../explore/paths.ts";
import { propertyText } from "../properties.ts";
import { buildTrace, type Counterexample, counterexample, type Finding, listed } from "../trace.ts";
import { blockedForEver } from "./blocked.ts";
import { deadlockOf, stuckFirst } from "./deadlock.ts";
import { type Broken, brokenIn } from "./visitor.ts";

/** A counterexample to one safety property. */
export type Unsafe = Counterexample & Pick<Broken, "key">;

/** The processes that can never move again from this state, while others can. */
export function blockedIn(subject: Subject, state: State): readonly Slot[] {
  const { model, view } = subject;
  model.load(state);
  if (model.holds(Proposition.nobodyIsCutOff) === false) return view.cutOff();
  const mayBlock = view.program.machine.naming === "reuse" && view.rules.model.deadlock !== "ignore";
  return (mayBlock && blockedForEver(subject, state)) || [];
}

export function isUnsafe(subject: Subject, state: State): boolean {
  return brokenIn(subject, state).length > 0 || blockedIn(subject, state).length > 0;
}

/** Puts into words each property that the last state of a run breaks. */
export function explainRun(subject: Subject, run: Run, shortest: boolean): Unsafe[] {
  const builder = buildTrace(subject, run);
  const broken = brokenIn(subject, builder.state);
  const blocked = broken.length === 0 ? blockedIn(subject, builder.state) : [];
  if (broken.length + blocked.length === 0) throw new Error("a counterexample did not fail when it was run again");
  const trace = builder.finish();
  const explain = (key: string, finding: Finding): Unsafe => ({
    key,
    ...counterexample(
      subject,
      finding,
      finding.kind === "deadlock" ? stuckFirst(trace) : trace,
      shortest,
      builder.doubts,
    ),
  });
  if (blocked.length > 0) return [explain("deadlock 0", deadlockOf(subject, builder, trace, blocked))];
  return broken.map((each) => explain(each.key, findingOf(subject, builder, trace, each)));
}

/** A `--sometimes` that holds nowhere has no run to show. */
export function neverHolds(subject: Subject, index: number): Counterexample {
  const { demand } = subject.view.rules;
  const message = `${demand.expressions[index].text} is true in no reachable state${subject.view.findings.bounds.size > 0 ? " within the bounds" : ""}`;
  const trace = { steps: [], processes: [], end: [], undelivered: [] };
  return counterexample(subject, { kind: "sometimes", message, property: propertyText(demand, index) }, trace, true);
}

function findingOf(subject: Subject, builder: TraceBuilder, trace: Trace, { kind, index }: Broken): Finding {
  const { view } = subject;
  const { stateView } = builder;
  const { demand } = view.rules;
  if (kind === "deadlock") return deadlockOf(subject, builder, trace);
  if (kind === "mutex") {
    const inside = view.processes().filter(({ places }) => (places[index] ?? 0) > 0);
    const count = inside.reduce((total, { places }) => total + places[index], 0);
    const who =
      count === inside.length ? listed(inside.map(({ slot }) => stateView.wordFor(slot))) : `${count} strands`;
    const message = `${who} are ${count === 2 && inside.length === 2 ? "both " : ""}at ${demand.places[index]}`;
    return { kind: "invariant", message, property: `--mutex ${demand.places[index]}` };
  }
  const failure = view.failure();
  if (failure !== undefined) {
    return {
      kind: failure.kind === "assertion" ? "assertion" : "exception",
      message: `${trace.steps.at(-1)?.strands?.[0] ?? stateView.nameOf(failure.process)} fails: ${failure.message}`,
      ...(failure.at && { file: failure.at.file, line: failure.at.line }),
    };
  }
  return {
    kind: "invariant",
    message: `${demand.expressions[index].text} is false${kind === "at-end" ? " where the program has ended" : ""}`,
    property: propertyText(demand, index),
    notes: view.program.explain?.(index, view.world(stateView), []),
  };
}
