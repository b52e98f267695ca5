import type { LinkKind } from "../machine.ts";
import type { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { type ComponentId, type Components, NOTE, RECORD, SECOND_NOTE, Sort } from "./components.ts";
import type { Slot, Slots } from "./slots.ts";

export const LINKS: readonly LinkKind[] = ["fifo", "reorder", "lossy-fifo", "lossy", "command", "reply"];
export const Link = { fifo: 0, reorder: 1, lossyFifo: 2, lossy: 3, command: 4, reply: 5 } as const;

export const isLossy = (link: number): boolean => link === Link.lossy || link === Link.lossyFifo;
export const isUnordered = (link: number): boolean => link === Link.lossy || link === Link.reorder;
export const isControl = (link: number): boolean => link >= Link.command;

/** Only the literal kernel marks a message as arrived: it has left its link and waits in the receiver's mailbox. */
type MessageParts = [link: number, arrived: boolean, value: Value];

/** Interns messages. A message's owner is its sender; its receiver is whoever has it in their inbox. */
export class Messages {
  constructor(
    private readonly components: Components,
    private readonly slots: Slots,
  ) {}

  of(from: Name, link: number, value: Value, arrived: boolean = false): ComponentId {
    const parts: MessageParts = [link, arrived, value];
    const id = this.components.of(Sort.message, from, parts);
    this.note(id, from, parts);
    return id;
  }

  /** The slot of the sender. */
  sender(id: ComponentId): Slot {
    return this.noted(id)[id * RECORD + NOTE];
  }

  link(id: ComponentId): number {
    return this.noted(id)[id * RECORD + SECOND_NOTE] >> 1;
  }

  hasArrived(id: ComponentId): boolean {
    return (this.noted(id)[id * RECORD + SECOND_NOTE] & 1) === 1;
  }

  value(id: ComponentId): Value {
    return (this.components.contentOf(id) as MessageParts)[2];
  }

  withArrival(id: ComponentId, arrived: boolean): number {
    return this.of(this.components.ownerOf(id), this.link(id), this.value(id), arrived);
  }

  shareLink(a: ComponentId, b: ComponentId): boolean {
    return this.sender(a) === this.sender(b) && this.link(a) === this.link(b);
  }

  /** Whether `b` can be taken only after `a`, which is before it in an inbox. */
  keepsOrder(a: ComponentId, b: ComponentId): boolean {
    return this.shareLink(a, b) && !isUnordered(this.link(a));
  }

  private noted(id: ComponentId): Int32Array {
    const { components } = this;
    if (components.records[id * RECORD + NOTE] === 0) {
      this.note(id, components.ownerOf(id), components.contentOf(id) as MessageParts);
    }
    return components.records;
  }

  private note(id: ComponentId, from: Name, [link, arrived]: MessageParts): void {
    this.components.records[id * RECORD + NOTE] = this.slots.numberOf(from);
    this.components.records[id * RECORD + SECOND_NOTE] = 2 * link + +arrived;
  }
}
