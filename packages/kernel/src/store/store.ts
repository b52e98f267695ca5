import type { XXHashAPI } from "xxhash-wasm";
import type { Program } from "../language.ts";
import type { Name } from "../name.ts";
import type { Rules } from "../rules.ts";
import { type ComponentId, Components, Sort } from "./components.ts";
import { Inboxes } from "./inboxes.ts";
import { Locals } from "./locals.ts";
import { Messages } from "./messages.ts";
import { FAILURE_SLOT, FAULTS_SLOT, OUTPUT_SLOT, type Slot, Slots } from "./slots.ts";
import { Vector } from "./vector.ts";

/** The tables that give meaning to the integers of a state, and the state that is being expanded. */
export class Store {
  readonly slots: Slots = new Slots();
  readonly components: Components;
  readonly locals: Locals;
  readonly messages: Messages;
  readonly inboxes: Inboxes;
  readonly vector: Vector;

  constructor(
    readonly program: Program,
    readonly rules: Rules,
    hasher: XXHashAPI,
  ) {
    this.components = new Components(program.machine, this.slots, hasher);
    this.locals = new Locals(program.machine, this.components, this.slots);
    this.messages = new Messages(this.components, this.slots);
    this.inboxes = new Inboxes(this.components, this.messages, this.slots, rules);
    this.vector = new Vector(this.components, this.slots);
  }

  /** The slot in which this component stands. */
  slotOf(id: ComponentId): Slot {
    const sort = this.components.sortOf(id);
    if (sort === Sort.faults) return FAULTS_SLOT;
    if (sort === Sort.output) return OUTPUT_SLOT;
    if (sort === Sort.failure) return FAILURE_SLOT;
    const own = this.slots.numberOf(this.components.ownerOf(id));
    return sort === Sort.inbox ? this.slots.openInbox(own) : own;
  }

  /** The inbox of a process in the current state. */
  inboxOf(process: Slot): ComponentId {
    const slot = this.slots.inboxOf[process];
    return slot === 0 ? 0 : this.vector.ids[slot];
  }

  /** The same component with other names. */
  renamed(id: ComponentId, rename: (name: Name) => Name): ComponentId {
    const { components, inboxes } = this;
    const sort = components.sortOf(id);
    const owner = rename(components.ownerOf(id));
    if (sort !== Sort.inbox) return components.of(sort, owner, components.contentOf(id, rename));
    return inboxes.of(
      owner,
      inboxes.list(id).map((message) => this.renamed(message, rename)),
    );
  }
}
