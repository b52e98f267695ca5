import { type Machine, Name, type Offer, type Status } from "@allways/kernel";
import { BASE_EVENTS, baseEvents, COMPOUND_EVENTS, offerOf } from "./events.ts";
import { inspect, labelOf } from "./inspect.ts";
import type { Runtime } from "./runtime.ts";
import type { Sample } from "./samples.ts";
import { isServing } from "./serving.ts";
import { shapesOf } from "./shapes.ts";
import { show } from "./show.ts";
import { Step } from "./step.ts";
import { type Thread, Wait } from "./thread.ts";

/** What properties see of a thread: its kind, whether it is at each place, and its variables. */
export type View = readonly [kind: string, places: readonly number[], samples: readonly (Sample | undefined)[]];

const READY: readonly Offer[] = [{ kind: "step" }];

function statusOf(thread: Thread, runtime: Runtime): Status {
  const { demand, observedKinds } = runtime;
  const { kind, pending, finished, places } = thread;
  const offers = pending instanceof Wait ? baseEvents(pending.event).map(offerOf) : finished ? [] : READY;
  const idle = offers[0]?.kind === "quiet";
  const samples = thread.samples.map((sample, group) => (runtime.groups[group].keepsLast ? undefined : sample));
  const isSeen = observedKinds.has(kind) || places.includes(1, demand.places.length) || samples.some(Boolean);
  const view: View | undefined = isSeen && !finished ? [kind, places.slice(demand.places.length), samples] : undefined;
  return {
    kind,
    offers,
    finished,
    idle,
    serving: isServing(thread, runtime),
    main: thread.isMain && !idle,
    places: places.slice(0, demand.places.length),
    view,
  };
}

export function machineOf(runtime: Runtime, initial: () => Thread): Machine<Thread> {
  return {
    shapes: shapesOf(runtime),
    strings: [...new Set([...BASE_EVENTS, ...COMPOUND_EVENTS, "main", ...runtime.codes.map(({ name }) => name)])],
    naming: "reuse",
    initial,
    status: (thread) => statusOf(thread, runtime),
    step(thread, input, port) {
      new Step(runtime, thread, port.self, port).take(input);
      return thread;
    },
    inspect: (thread, self, namer) =>
      inspect(thread, self === Name.root && !thread.finished ? runtime.start : undefined, runtime, namer),
    show: (value, namer) => show(value, namer),
    labelOf,
  };
}
