import { RawNode } from "./codec/format.ts";
import { Field, Move, type Successors } from "./moves/successors.ts";
import { Name } from "./name.ts";
import { Flag } from "./step/outcome.ts";
import { type ComponentId, RECORD, Sort } from "./store/components.ts";
import { enlarged, hashOfText, scramble } from "./store/ints.ts";
import { OfferKind } from "./store/locals.ts";
import { isControl } from "./store/messages.ts";
import type { Slot } from "./store/slots.ts";
import type { Store } from "./store/store.ts";
import { anonymous } from "./trace/display-names.ts";
import type { Value } from "./value.ts";

/** What sort of thing a transition does. A `command` is part of setting processes up. */
export const Act = { step: 0, command: 1, timeout: 2, loss: 3, fault: 4 } as const;
export type Act = (typeof Act)[keyof typeof Act];

/** Coarse hashes of the loaded state and its transitions, for a search that steers by them. None depends on names. */
export class Features {
  private readonly blind = this.cached(
    (id) => this.store.components.records[this.store.renamed(id, () => Name.root) * RECORD],
  );
  private readonly tags = this.cached((id) =>
    hashOfText(firstString(this.store.components.contentOf(id, (name) => name)) ?? ""),
  );
  private readonly places = this.cached((id) => this.placeOf(id));

  constructor(private readonly store: Store) {}

  /** Of what properties can see. */
  ofViews(): number {
    const { locals, slots, vector } = this.store;
    let hash = this.sum((local) => this.blind(locals.view(local)));
    for (const cell of slots.watched) hash = (hash + scramble(cell + this.blind(vector.ids[cell]))) | 0;
    return hash;
  }

  /** Of all that the processes hold. */
  ofLocals(): number {
    return this.sum(this.blind);
  }

  /** Of the lines at which the processes stand. */
  ofPlaces(): number {
    return this.sum(this.places);
  }

  /** Of the message or value that a transition takes or loses. */
  ofMessage(successors: Successors, index: number): number {
    return this.blind(successors.get(index, Field.taken));
  }

  /** Of the first string in that message, which is nearly always its tag. */
  ofTag(successors: Successors, index: number): number {
    return this.tags(successors.get(index, Field.taken));
  }

  /** The process at the other end of a transition's link or rendezvous, or 0. */
  peerOf(successors: Successors, index: number): Slot {
    const taken = successors.get(index, Field.taken);
    return successors.get(index, Field.partner) || (taken === 0 ? 0 : this.store.messages.sender(taken));
  }

  actOf(successors: Successors, index: number): Act {
    const { locals, messages, vector } = this.store;
    const move = successors.get(index, Field.move);
    if (move === Move.loss) return Act.loss;
    if ((successors.get(index, Field.flags) & Flag.fault) !== 0) return Act.fault;
    if (move !== Move.offer) return Act.step;
    const { kind } = locals.profile(vector.ids[successors.get(index, Field.process)]).offers[
      successors.get(index, Field.offer)
    ];
    if (kind === OfferKind.timeout) return Act.timeout;
    return kind === OfferKind.message && isControl(messages.link(successors.get(index, Field.taken)))
      ? Act.command
      : Act.step;
  }

  private sum(hashOf: (local: ComponentId) => number): number {
    const { slots, vector } = this.store;
    let hash = 0;
    for (const process of slots.processes) hash = (hash + hashOf(vector.ids[process])) | 0;
    return hash;
  }

  private placeOf(local: ComponentId): number {
    const { components, locals, program } = this.store;
    if (components.sortOf(local) !== Sort.local) return 0;
    const namer = anonymous(this.store);
    const { standings } = program.machine.inspect(components.contentOf(local), components.ownerOf(local), namer);
    return standings.reduce((hash, { at }) => scramble(hash + (at?.line ?? 0)), locals.profile(local).kindHash);
  }

  private cached(hashOf: (id: ComponentId) => number): (id: ComponentId) => number {
    let known: Int32Array = new Int32Array(256);
    return (id) => {
      if (id >= known.length) known = enlarged(known, id + 1);
      if (known[id] === 0 && id !== 0) known[id] = hashOf(id) || 1;
      return known[id];
    };
  }
}

function firstString(value: Value, depth: number = 0): string | undefined {
  if (typeof value === "string") return value;
  const parts = value instanceof RawNode ? value.parts : Array.isArray(value) ? value : [];
  for (const part of depth < 4 ? parts : []) {
    const found = firstString(part, depth + 1);
    if (found !== undefined) return found;
  }
  return undefined;
}
