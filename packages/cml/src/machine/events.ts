import { Halt, type Input, type Name, type Offer, type Value } from "@allways/kernel";
import { LIMITS } from "@allways/syntax";
import { NONE, optionOf } from "./constructors.ts";
import { Applied, type Context } from "./native.ts";
import { Call, Wait } from "./thread.ts";
import { Closure, UNIT, Unknown, WrongKind } from "./values.ts";

/** What can happen. The subject is a channel, cell or thread, and the detail a value to pass or yield. */
export const BASE_EVENTS = [
  ...["send", "receive", "sendPoll", "receivePoll", "always", "timeout", "join"],
  ...["nack", "get", "take", "swap", "dequeue", "doit"],
] as const satisfies readonly string[];

/**
 * `choice`: the subject is the events. `wrap`, `handler`: an event, with a function as the detail. `guard`,
 * `withNack`: a function. Forcing leaves a `hole` where a guard runs, and `nacked` around the result of a `withNack`,
 * with the cell to fire as its detail.
 */
export const COMPOUND_EVENTS = ["choice", "wrap", "handler", "guard", "withNack", "hole", "nacked"] as const;

export type EventKind = (typeof BASE_EVENTS)[number] | (typeof COMPOUND_EVENTS)[number];

export class Event {
  /** How many events it is made of, with each use of a shared one counted. */
  readonly size: number;

  constructor(
    readonly kind: EventKind,
    readonly subject: Value = null,
    readonly detail: Value = null,
  ) {
    this.size = this.children.reduce((size, child) => size + child.size, 1);
  }

  get children(): readonly Event[] {
    if (this.kind === "choice") return this.subject as Event[];
    return this.kind === "wrap" || this.kind === "handler" || this.kind === "nacked" ? [this.subject as Event] : [];
  }
}

const WITH_OTHERS = "with others";

/** Ready once all of these threads have finished. States keep them in no order. */
export class JoinAll extends Event {
  constructor(readonly threads: readonly Name[]) {
    super(
      "choice",
      threads.map((thread) => new Event("join", thread, WITH_OTHERS)),
    );
  }
}

/** The detail of a `get` or `take` on one of the library's own locks, which traces leave out. */
export const UNTOLD = "untold";

/** The detail of a `doit` after which shutdown cleaners run, while the other threads still live. */
export const BEFORE_CLEANERS = "before cleaners";

const HOLE = new Event("hole");

export function event(value: Value): Event {
  if (value instanceof Event) return value;
  throw new WrongKind("an event", value);
}

/** Replaces the leftmost part for which `replace` gives something. Returns nothing if there is no such part. */
function replaceFirst(tree: Event, replace: (part: Event) => Event | undefined): Event | undefined {
  const own = replace(tree);
  if (own) return own;
  const { children } = tree;
  for (let index = 0; index < children.length; index++) {
    const child = replaceFirst(children[index], replace);
    if (child) return new Event(tree.kind, tree.kind === "choice" ? children.with(index, child) : child, tree.detail);
  }
  return undefined;
}

function ignoresArgument(body: Value): boolean {
  return body instanceof Closure && !body.code.readsArgument;
}

/** Runs the leftmost guard and comes back here, or waits if none is left. */
export function sync(tree: Event, context: Context): Call | Wait {
  if (tree.size > LIMITS.collectionSize) {
    throw new Halt("limit", `an event is made of more than ${LIMITS.collectionSize} others`, context.at);
  }
  let body: Value;
  let argument: Value = UNIT;
  const rest = replaceFirst(tree, ({ kind, subject }) => {
    if (kind !== "guard" && kind !== "withNack") return undefined;
    body = subject;
    if (kind === "guard" || ignoresArgument(body)) return HOLE;
    context.need("fresh");
    const cell = context.port.fresh("cell");
    context.port.narrator?.nameOf(cell, "nack");
    argument = new Event("nack", cell);
    return new Event("nacked", HOLE, cell);
  });
  if (!rest) return new Wait(tree);
  const { andThen, resumeSync } = context.runtime.helpers;
  return new Call(new Closure(andThen, [body, new Applied(resumeSync, [rest])]), argument);
}

export function resumeSync(argument: Value, context: Context): Value {
  const [tree, result] = argument as [Event, Value];
  return sync(replaceFirst(tree, ({ kind }) => (kind === "hole" ? event(result) : undefined)) as Event, context);
}

/** The base events of a forced event, in the order of its offers. */
export function baseEvents(tree: Event, into: Event[] = []): Event[] {
  if (tree.kind !== "choice" && tree.children.length === 0) into.push(tree);
  for (const child of tree.children) baseEvents(child, into);
  return into;
}

export function offerOf({ kind, subject, detail }: Event): Offer {
  const name = subject as Name;
  switch (kind) {
    case "send":
    case "sendPoll":
      return { kind: "send", channel: name, value: detail, poll: kind === "sendPoll" };
    case "receive":
    case "receivePoll":
      return { kind: "receive", channel: name, poll: kind === "receivePoll" };
    case "always":
      return { kind: "step" };
    case "timeout":
      return { kind: "timeout" };
    case "join":
      return { kind: "join", process: name, withOthers: detail === WITH_OTHERS };
    case "doit":
      return { kind: "quiet", stopCell: name ?? undefined, sparesOthers: detail === BEFORE_CLEANERS };
    default:
      return { kind: "cell", cell: name };
  }
}

/** A poll either meets a partner or misses. */
export function poll(base: Event): Wait {
  return new Wait(new Event("choice", [base, new Event("always", "miss", base.kind === "sendPoll" ? false : NONE)]));
}

export const FAILURE_STATUS = 1;

/** Does what a base event does, and returns its result. */
export function happen({ kind, subject, detail }: Event, received: Value, { port, runtime }: Context): Value {
  const cell = subject as Name;
  switch (kind) {
    case "send":
      runtime.loosen(detail);
      return UNIT;
    case "receive":
      return received;
    case "receivePoll":
      return optionOf(received);
    case "sendPoll":
      runtime.loosen(detail);
      return true;
    case "always":
      return detail;
    case "get":
      return runtime.loosen(port.read(cell));
    case "take":
    case "swap": {
      const old = port.read(cell);
      port.write(cell, kind === "swap" ? detail : undefined);
      runtime.loosen(detail);
      return old;
    }
    case "dequeue": {
      const [first, ...rest] = port.read(cell) as Value[];
      port.write(cell, rest.length > 0 ? rest : undefined);
      return first;
    }
    case "doit": {
      const status = subject === null ? undefined : port.read(cell);
      if (subject !== null) port.write(cell, undefined);
      return status ?? new Unknown("quiescence");
    }
    default:
      return UNIT;
  }
}

function fire(nack: Name, { port }: Context): void {
  // This needs no leave, but others can see it, and asking makes the step end before its next action.
  port.admits(nack);
  port.write(nack, UNIT);
}

/** Takes one offer: fires the nacks that lose, and returns the event's result or the call of its wrappers. */
export function commit(tree: Event, input: Exclude<Input, { kind: "crash" }>, context: Context): Value {
  const { andThen, orElse } = context.runtime.helpers;
  let remaining = input.offer;
  let result: Value;
  let wrappers: Value;

  function holdsChosen(part: Event): boolean {
    const { kind, children, detail } = part;
    if (kind !== "choice" && children.length === 0) {
      if (remaining-- !== 0) return false;
      result = happen(part, input.value, context);
      return true;
    }
    let holds = false;
    for (const child of children) holds = holdsChosen(child) || holds;
    if (kind === "nacked" && !holds) fire(detail as Name, context);
    if (kind === "wrap" && holds) wrappers = wrappers === undefined ? detail : new Closure(andThen, [wrappers, detail]);
    if (kind === "handler" && holds && wrappers !== undefined) wrappers = new Closure(orElse, [wrappers, detail]);
    return holds;
  }

  holdsChosen(tree);
  return wrappers === undefined ? result : new Call(wrappers, result);
}
