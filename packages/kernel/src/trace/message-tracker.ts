import type { ComponentId } from "../store/components.ts";
import { isControl } from "../store/messages.ts";
import type { Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { TraceMessage } from "./format.ts";

/** One message on its way. */
export interface TrackedMessage {
  readonly receiver: Slot;
  /** Its component, without the mark of arrival. */
  readonly message: ComponentId;
  readonly arrived: boolean;
  readonly traced: TraceMessage;
}

/** Follows each message of a trace by itself, in the order sent, where a state knows only what its links hold. */
export class MessageTracker {
  constructor(
    private readonly store: Store,
    private inFlight: TrackedMessage[] = [],
    public sent: number = 0,
  ) {}

  clone(): MessageTracker {
    return new MessageTracker(this.store, [...this.inFlight], this.sent);
  }

  get all(): readonly TrackedMessage[] {
    return this.inFlight;
  }

  add(receiver: Slot, message: ComponentId, words: Pick<TraceMessage, "from" | "to" | "text">): TraceMessage {
    const control = isControl(this.store.messages.link(message));
    const traced = { id: ++this.sent, ...words, ...(control && { control }) };
    this.inFlight.push({ receiver, message, arrived: false, traced });
    return traced;
  }

  /** The message that a transition means, and those before it on its link. `position` picks among equal ones. */
  find(
    receiver: Slot,
    component: ComponentId,
    position: number = 0,
  ): { tracked: TrackedMessage; before: TrackedMessage[] } {
    const { messages } = this.store;
    const arrived = messages.hasArrived(component);
    const message = this.unmarked(component);
    const link = this.inFlight.filter(
      (other) => other.receiver === receiver && other.arrived === arrived && messages.shareLink(other.message, message),
    );
    const at = link[position]?.message === message ? position : link.findIndex((other) => other.message === message);
    if (at < 0) throw new Error("a trace takes a message that was never sent");
    return { tracked: link[at], before: link.slice(0, at) };
  }

  /** Puts these where `old` was. */
  replace(old: TrackedMessage, ...inFlight: TrackedMessage[]): void {
    this.inFlight.splice(this.inFlight.indexOf(old), 1, ...inFlight);
  }

  /** Forgets, and returns, the messages that the loaded state's inboxes do not hold. The newest go first. */
  settle(): TrackedMessage[] {
    const { inboxes, slots } = this.store;
    const held = new Map<number, number[]>();
    for (const process of slots.processes) {
      held.set(
        process,
        inboxes.list(this.store.inboxOf(process)).map((message) => this.unmarked(message)),
      );
    }
    const gone: TrackedMessage[] = [];
    this.inFlight = this.inFlight.filter((tracked) => {
      const list = held.get(tracked.receiver) ?? [];
      const at = list.indexOf(tracked.message);
      if (at < 0) gone.push(tracked);
      else list.splice(at, 1);
      return at >= 0;
    });
    return gone;
  }

  private unmarked(message: ComponentId): number {
    const { messages } = this.store;
    return messages.hasArrived(message) ? messages.withArrival(message, false) : message;
  }
}
