import { isControl } from "../store/messages.ts";
import type { Store } from "../store/store.ts";
import type { TraceMessage } from "../trace.ts";

/** One message on its way. */
export interface Letter {
  readonly receiver: number;
  /** Its component, without the mark of arrival. */
  readonly message: number;
  readonly arrived: boolean;
  readonly told: TraceMessage;
}

/** Follows each message of a trace by itself, in the order sent, where a state knows only what its links hold. */
export class Post {
  constructor(
    private readonly store: Store,
    private letters: Letter[] = [],
    private sent: number = 0,
  ) {}

  clone(): Post {
    return new Post(this.store, [...this.letters], this.sent);
  }

  get all(): readonly Letter[] {
    return this.letters;
  }

  add(receiver: number, message: number, words: Pick<TraceMessage, "from" | "to" | "text">): TraceMessage {
    const control = isControl(this.store.messages.link(message));
    const told = { id: ++this.sent, ...words, ...(control && { control }) };
    this.letters.push({ receiver, message, arrived: false, told });
    return told;
  }

  /** The letter that a transition means, and those before it on its link. `position` picks among equal ones. */
  find(receiver: number, component: number, position: number = 0): { letter: Letter; before: Letter[] } {
    const { messages } = this.store;
    const arrived = messages.hasArrived(component);
    const message = this.unmarked(component);
    const link = this.letters.filter(
      (other) => other.receiver === receiver && other.arrived === arrived && messages.shareLink(other.message, message),
    );
    const at = link[position]?.message === message ? position : link.findIndex((other) => other.message === message);
    if (at < 0) throw new Error("a trace takes a message that was never sent");
    return { letter: link[at], before: link.slice(0, at) };
  }

  /** Puts `letters` where `old` was. */
  replace(old: Letter, ...letters: Letter[]): void {
    this.letters.splice(this.letters.indexOf(old), 1, ...letters);
  }

  /** Forgets, and returns, the letters that the loaded state's inboxes do not hold. The newest go first. */
  settle(): Letter[] {
    const { inboxes, slots } = this.store;
    const held = new Map<number, number[]>();
    for (const process of slots.processes) {
      held.set(
        process,
        inboxes.list(this.store.inboxOf(process)).map((message) => this.unmarked(message)),
      );
    }
    const gone: Letter[] = [];
    this.letters = this.letters.filter((letter) => {
      const list = held.get(letter.receiver) ?? [];
      const at = list.indexOf(letter.message);
      if (at < 0) gone.push(letter);
      else list.splice(at, 1);
      return at >= 0;
    });
    return gone;
  }

  private unmarked(message: number): number {
    const { messages } = this.store;
    return messages.hasArrived(message) ? messages.withArrival(message, false) : message;
  }
}
