import type { Violation } from "@allways/engine";
import type { Located, ProcessEnd, TraceEvent, TraceMessage, TraceStep } from "@allways/kernel";
import type { Run } from "./run.ts";
import { listed } from "./words.ts";

const MOST_IN_FULL = 4;
const LONGEST_QUOTE = 40;
const FAULTS: readonly TraceStep["kind"][] = ["reorder", "loss", "duplicate", "crash", "restart", "fault"];

export function samePlace(one: Located, other: Located): boolean {
  return one.line === other.line && one.file === other.file;
}

/** Whether the step is one that a perfect network and machine would not take. */
export function isFault({ kind }: TraceStep): boolean {
  return FAULTS.includes(kind);
}

/** Whether the network acts, and no process runs. */
export function isNetworkStep({ kind }: TraceStep): boolean {
  return kind === "reorder" || kind === "loss" || kind === "duplicate" || kind === "arrival";
}

/** Whether the step only serves the runtime's own traffic, such as setting a process up. */
export function isStartUp(step: TraceStep): boolean {
  const isControl = (event: TraceEvent): boolean => event.message?.control === true;
  const hasControl = step.message?.control === true || step.events.some(isControl);
  const ordinary = step.kind === "step" || step.kind === "receive" || step.kind === "arrival";
  const takesUserMessage = step.message !== undefined && step.message.control !== true;
  const isQuiet = step.events.every((event) => isControl(event) || event.kind === "spawn");
  return hasControl && ordinary && !takesUserMessage && isQuiet;
}

/** Whether the step's own text says only that it happens, so that what it does can speak for it. */
export function opensPlainly({ kind, text, message }: TraceStep): boolean {
  if (kind === "receive") return message?.control === true;
  return (kind === "step" || kind === "choice") && /^(starts|goes on|finds .* ready)$/.test(text);
}

/** The note that a received message goes to a handler. Its line says that as well as its words do. */
export function handlerOf({ kind, events: [first] }: TraceStep): TraceEvent | undefined {
  return kind === "receive" && first?.kind === "note" && first.text.startsWith("runs its handler") ? first : undefined;
}

/** The step's events, but for the runtime's own traffic and the way into a handler. */
export function ownEvents(step: TraceStep): TraceEvent[] {
  const handler = handlerOf(step);
  return step.events.filter((event) => event !== handler && event.message?.control !== true).map(unquoted);
}

/** The source line beside it shows a long condition. */
function unquoted(event: TraceEvent): TraceEvent {
  const isLong = event.kind === "note" && event.text.startsWith("passes await") && event.text.length > LONGEST_QUOTE;
  return isLong && event.line !== undefined ? { ...event, text: "passes its await" } : event;
}

/** A start-up step in one phrase. */
export function startUpText(step: TraceStep): string {
  const spawns = step.events.filter(({ kind }) => kind === "spawn");
  const told = spawns.length > 0 ? spawns : step.events.filter(({ kind }) => kind === "send");
  const phrases = mergeEvents(told.map(unplaced)).map(({ text }) => text);
  return phrases.length > 0 ? phrases.join("; ") : step.text;
}

/** Events merge more readily where their lines are not shown. */
export function unplaced(event: TraceEvent): TraceEvent {
  return { ...event, file: undefined, line: undefined };
}

/** For each message's id, the index of the step that sent it. */
export function sendingSteps(trace: readonly TraceStep[]): Map<number, number> {
  const steps = new Map<number, number>();
  trace.forEach((step, index) => {
    for (const { message } of step.events) if (message !== undefined) steps.set(message.id, index);
  });
  return steps;
}

/** Writes many names that count up as "Node#1 … Node#9". */
function spans(names: readonly string[]): string[] {
  const runs: string[][] = [];
  for (const name of names) {
    const run = runs.at(-1);
    const next = run?.at(-1)?.replace(/#(\d+)$/, (_, number) => `#${Number(number) + 1}`);
    if (run !== undefined && name === next && name !== run[0]) run.push(name);
    else runs.push([name]);
  }
  return runs.flatMap((run) => (run.length > MOST_IN_FULL ? `${run[0]} … ${run.at(-1)}` : run));
}

/** Tells a broadcast, or a loop that makes processes, as one event: "sends 1 to A, B and C". */
export function mergeEvents(events: readonly TraceEvent[]): TraceEvent[] {
  const runs: { first: TraceEvent; stem: string; objects: string[] }[] = [];
  for (const event of events) {
    const cut = event.kind === "send" || event.kind === "spawn" ? event.text.lastIndexOf(" ") + 1 : 0;
    const stem = event.text.slice(0, cut);
    const run = runs.at(-1);
    if (cut > 0 && run?.stem === stem && run.first.process === event.process && samePlace(run.first, event)) {
      run.objects.push(event.text.slice(cut));
    } else runs.push({ first: event, stem, objects: [event.text.slice(cut)] });
  }
  return runs.map(({ first, stem, objects }) => ({ ...first, text: stem + listed(spans(objects)) }));
}

export function messageText({ text, from, to }: TraceMessage): string {
  return `${text} from ${from} to ${to}`;
}

/** A process waits for what is named in words, and at what is quoted from the source. */
function withPreposition(waitsFor: string): string {
  if (/^(to|for|on|at|in|until) /.test(waitsFor)) return waitsFor;
  return `${/^(its|the) /.test(waitsFor) ? "for" : "at"} ${waitsFor}`;
}

/** What a process is doing in the last state, without its subject. In a deadlock, a thread is idle or stuck. */
export function endText({ state, waiting, waitsFor, line }: ProcessEnd, isDeadlock = false): string {
  if (state === "finished" || state === "crashed") return `has ${state}`;
  if (state === "ready") return line === undefined ? "can move" : `is at line ${line}`;
  const wait = waitsFor === undefined ? "" : withPreposition(waitsFor);
  if (state === "idle") return `waits idly ${wait}`.trim();
  const text = wait === "" ? "is blocked" : `waits ${wait}`;
  return waiting !== undefined && isDeadlock ? `${text} (${waiting})` : text;
}

/** Whether a deadlock is this process's trouble. */
export function isStuck({ state, waiting }: ProcessEnd, kind: Run["kind"]): boolean {
  return kind === "deadlock" && state === "blocked" && waiting !== "idle";
}

/** The property that fails. A long expression that the message has already given is left out. */
export function propertyText({ property, message }: Violation): string | undefined {
  const [, flag, expression = ""] = /^(\S+) (.*)$/s.exec(property ?? "") ?? [];
  return expression.length > LONGEST_QUOTE && message.includes(expression) ? `${flag} …` : property;
}

/** How a liveness counterexample goes on after its last step. */
export function loopText({ loop, trace }: Run): string | undefined {
  if (loop === undefined) return undefined;
  if (loop >= trace.length) return "the run ends here, and stays in this state for ever";
  return loop === trace.length - 1
    ? `step ${trace.length} repeats for ever`
    : `steps ${loop + 1} to ${trace.length} repeat for ever`;
}
