import type { TraceMessage } from "@allways/kernel";
import type { Run } from "./run.ts";

/** The way of one copy of a message. Its numbers are indexes of steps. */
export interface Flight {
  readonly message: TraceMessage;
  /** The step that sent it, or that made this copy. */
  readonly start: number;
  /** What this is a duplicate of. */
  readonly original?: Flight;
  /** The step that took or lost it. */
  end?: number;
  /** `discarded`: it left the model unread, as when its receiver has finished. */
  fate: "received" | "lost" | "undelivered" | "discarded";
  order?: "overtakes" | "overtaken";
}

export interface Flights {
  readonly all: readonly Flight[];
  /** For each step that takes a message or does something to it, which copy that is. */
  readonly byStep: ReadonlyMap<number, Flight>;
}

export function flightsOf({ trace, undelivered }: Run): Flights {
  const all: Flight[] = [];
  const byStep = new Map<number, Flight>();
  const flying = new Map<number, Flight[]>();
  const launch = (message: TraceMessage, start: number, original?: Flight): void => {
    const flight: Flight = { message, start, original, fate: "discarded" };
    all.push(flight);
    flying.set(message.id, [...(flying.get(message.id) ?? []), flight]);
  };
  trace.forEach(({ kind, message, overtaken = [], events }, index) => {
    const copies = message === undefined || kind === "rendezvous" ? [] : (flying.get(message.id) ?? []);
    const flight = copies.at(0);
    if (flight !== undefined) {
      byStep.set(index, flight);
      if (kind === "duplicate") launch(flight.message, index, flight);
      else if (kind === "reorder") flight.order = "overtakes";
      else if (kind !== "arrival") {
        flight.end = index;
        flight.fate = kind === "loss" ? "lost" : "received";
        copies.shift();
      }
    }
    for (const passed of overtaken.flatMap(({ id }) => flying.get(id) ?? [])) passed.order ??= "overtaken";
    for (const event of events) if (event.kind === "send" && event.message !== undefined) launch(event.message, index);
  });
  for (const { id } of undelivered) {
    const flight = flying.get(id)?.shift();
    if (flight !== undefined) flight.fate = "undelivered";
  }
  return { all, byStep };
}
