import { type Inspection, Name, type Namer, type Position, type Value, type Variable } from "@allways/kernel";
import type { Local } from "./code.ts";
import { baseEvents, Event, JoinAll, UNTOLD } from "./events.ts";
import { type Context, isFunction } from "./native.ts";
import type { Runtime } from "./runtime.ts";
import { show, structureOf } from "./show.ts";
import { Call, type Frame, type Thread, Wait } from "./thread.ts";
import { Closure, Cons, partsOf, SmlArray, SmlRecord } from "./values.ts";

interface Binding {
  readonly name: string;
  readonly value: Value;
  readonly owner: string;
}

/**
 * The user's variables in scope, those of inner calls last. One that has the name but not the value of a caller's
 * variable is filed as `function.name`, or a trace would show a change on each call and return.
 */
function bindingsOf(frames: readonly Frame[], sampled?: (local: Local) => Value): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  for (const { code, pc, slots } of frames) {
    for (const local of code.isLibrary ? [] : code.localsAt(pc)) {
      const { name, slot, tracking, boundAt } = local;
      // Until properties have seen a new value, they read the old one, and so a trace shows that.
      const value = sampled && tracking && boundAt >= pc ? sampled(local) : slots[slot];
      const binding = { name, value, owner: code.name };
      if (binding.value === undefined) continue;
      const outer = bindings.get(name);
      const isCallers = outer !== undefined && outer.owner !== code.name;
      if (isCallers && show(outer.value, BY_IDENTITY) === show(binding.value, BY_IDENTITY)) continue;
      const key = isCallers ? `${code.name}.${name}` : name;
      bindings.delete(key);
      bindings.set(key, binding);
    }
  }
  return bindings;
}

const BY_IDENTITY: Namer = { nameOf: ({ id }) => `#${id}`, read: () => undefined };

/** What `name` is called within a value that is called `label`: a record's field has a name of its own. */
function labelWithin(name: Name, value: Value, label: string, depth: number): string | undefined {
  if (value === name || (value instanceof SmlArray && value.cell === name)) return label;
  if (depth === 0) return undefined;
  const parts = value instanceof Event ? [value.subject] : partsOf(value);
  for (const [index, part] of parts.entries()) {
    const found = labelWithin(name, part, value instanceof SmlRecord ? value.labels[index] : label, depth - 1);
    if (found) return found;
  }
  return undefined;
}

const DEEPEST_LABEL = 4;

export function labelOf(name: Name, thread: Thread): string | undefined {
  const bindings = [...bindingsOf(thread.frames).values()].reverse();
  for (const depth of [0, DEEPEST_LABEL]) {
    for (const { name: label, value } of bindings) {
      const found = labelWithin(name, value, label, depth);
      if (found) return found;
    }
  }
  return undefined;
}

function nameIn(thread: Thread, name: Value, namer: Namer): string {
  return name instanceof Name ? namer.nameOf(name, labelOf(name, thread)) : "";
}

function describeOffer({ kind, subject, detail }: Event, thread: Thread, namer: Namer): string {
  const name = nameIn(thread, subject, namer);
  switch (kind) {
    case "send":
    case "sendPoll":
      return `to send ${show(detail, namer)} on ${name}`;
    case "receive":
    case "receivePoll":
      return `to receive on ${name}`;
    case "timeout":
      return "for a timeout";
    case "join":
      return `for ${name} to finish`;
    case "nack":
      return `for ${name} to fire`;
    case "get":
      return `to read ${name}`;
    case "take":
    case "swap":
      return `to take from ${name}`;
    case "dequeue":
      return `for a message in ${name}`;
    case "doit":
      return "until RunCML.doit returns";
    default:
      return "to go on at once";
  }
}

/** Tells of the events that the kernel sees only as a plain step or a cell. */
export function narrateCommit(tree: Event, offer: number, { port: { narrator }, thread, at }: Context): void {
  if (!narrator) return;
  const bases = baseEvents(tree);
  const { kind, subject, detail } = bases[offer];
  if (detail === UNTOLD && (kind === "get" || kind === "take")) return;
  const name = nameIn(thread, subject, narrator);
  if (kind === "always" && subject === "miss") narrator.note("polls, and finds no partner", at);
  else if (kind === "always" && bases.length > 1) narrator.note("takes the event that is always ready", at);
  else if (kind === "nack") narrator.note(`sees that ${name} has fired`, at);
  else if (kind === "get" || kind === "take" || kind === "swap" || kind === "dequeue") {
    const content = narrator.read(subject as Name);
    const value = show(kind === "dequeue" ? (content as Value[])[0] : content, narrator);
    narrator.note(`${kind === "get" ? "reads" : "takes"} ${value} from ${name}`, at);
  }
}

function positionOf({ pending, frames, at }: Thread): Position | undefined {
  if (pending instanceof Call && pending.callee instanceof Closure && frames.length === 0) {
    return pending.callee.code.instructions[0].at;
  }
  const top = frames.at(-1);
  return (pending === undefined && top?.code.instructions[top.pc].at) || at;
}

/** Functions and events all look alike in a trace. */
function isOpaque(value: Value): boolean {
  if (value instanceof Cons) return isOpaque(value.head);
  return isFunction(value) || value instanceof Event;
}

const DEEP_STACK = 32;

/** A loop that is not tail recursive changes no variable, so its stack must be what a report names as growing. */
function deepStack(frames: readonly Frame[]): Variable[] {
  const own = frames.filter(({ code }) => !code.isLibrary);
  if (own.length < DEEP_STACK) return [];
  const line = own[own.length >> 1].at?.line;
  const boundHint = `the call on line ${line} is no tail call: make it the last thing done, outside any handler`;
  return [{ name: "stack", text: `${own.length} calls`, boundHint }];
}

/** `start` is where the thread stands if it has not yet entered the user's code. */
export function inspect(thread: Thread, start: Position | undefined, { groups }: Runtime, namer: Namer): Inspection {
  const sampled = ({ tracking }: Local): Value =>
    groups
      .flatMap(({ keys }, group) =>
        keys.map((key, at) => (tracking?.keys.has(key) ? thread.samples[group]?.[at] : undefined)),
      )
      .find((value) => value !== undefined);
  const variables: Variable[] = [];
  for (const [name, { value, name: plain }] of bindingsOf(thread.frames, sampled)) {
    if (isOpaque(value)) continue;
    const subject = value instanceof SmlArray ? value.cell : value;
    // That the channel c is held in c goes without saying.
    if (subject instanceof Name && subject.kind !== "process" && namer.nameOf(subject, plain) === plain) continue;
    const size = typeof value === "number" ? plain : value instanceof Cons && `length ${plain}`;
    const boundHint = size ? `--bound '${size} <= N'` : undefined;
    variables.push({ name, text: show(value, namer), structure: structureOf(value, namer), boundHint });
  }
  variables.push(...deepStack(thread.frames));
  const at = positionOf(thread) ?? start;
  if (!(thread.pending instanceof Wait)) return { standings: [{ at }], variables };
  if (thread.pending.event instanceof JoinAll) {
    const threads = thread.pending.event.threads.map((name) => namer.nameOf(name));
    return { standings: [{ at, waitsFor: `until all of ${threads.join(", ")} have finished` }], variables };
  }
  const offers = baseEvents(thread.pending.event).map((base) => describeOffer(base, thread, namer));
  const waitsFor = offers.length === 0 ? "for an event that never happens" : offers.join(", or ");
  return { standings: [{ at, waitsFor }], variables };
}
