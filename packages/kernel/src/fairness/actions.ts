import { Field, Move, STRIDE, type Successors } from "../moves/successors.ts";
import type { Name } from "../name.ts";
import type { StateSpace } from "../state-space.ts";
import { Flag } from "../step/outcome.ts";
import { TripleMap } from "../store/ints.ts";
import { OfferKind, type PlainOffer } from "../store/locals.ts";
import { isControl, LINKS, Link } from "../store/messages.ts";
import { FAILURE_SLOT, type Slot } from "../store/slots.ts";
import type { StepKind } from "../trace/format.ts";
import { type Action, type Fairness, FairnessTable, interruptions } from "./constraints.ts";

const KIND_OF_MOVE: readonly StepKind[] = [
  "step",
  "rendezvous",
  "loss",
  "duplicate",
  "reorder",
  "arrival",
  "crash",
  "loss",
  "step",
  "restart",
  "fault",
];

/** Keys of `ActionTable.known` that no move has. */
const FREES = -1;
const INTERRUPTS = -2;
const HELD = -3;
const RESETS = -4;

/** Numbers the transitions of the loaded state by what they mean to fairness. */
export class ActionTable {
  /** By label. The first two are kept for edges that mean nothing to fairness. */
  readonly moves: (Action | undefined)[] = [undefined, undefined];
  private readonly known = new TripleMap();
  private readonly strandNumbers = new Map<readonly string[], number>();
  /** For a pair of components, the place in `drops` of the names that the first mentions and the second does not. */
  private readonly dropPlaces = new TripleMap();
  private readonly drops: (readonly number[])[] = [[], []];
  private readonly labels: number[] = [];

  constructor(
    private readonly space: StateSpace,
    private readonly fairness: Fairness,
  ) {}

  constraints(fairness: Fairness): FairnessTable {
    return new FairnessTable(fairness, this.moves);
  }

  /** A label for each of the transitions from `first` on, which are the loaded state's. The list is reused. */
  of(successors: Successors, first: number): readonly number[] {
    const { labels } = this;
    const { locals, program } = this.space.store;
    const count = successors.count - first;
    labels.length = count;
    let meets = false;
    for (let at = 0; at < count; at++) {
      labels[at] = this.withResets(this.plain(successors, first + at), successors, first + at);
      meets ||= successors.get(first + at, Field.move) === Move.rendezvous;
    }
    if (program.machine.naming === "creation" && !locals.waitsOnNames) return labels;
    const moves = meets && this.fairness === "weak" ? labels.map((label) => this.moves[label] as Action) : [];
    for (let at = 0; at < count; at++) {
      if (moves.length > 1) {
        for (const name of interruptions(moves[at], moves)) labels[at] = this.adding(labels[at], INTERRUPTS, name);
      }
      labels[at] = this.withFrees(labels[at], successors, first + at);
    }
    return labels;
  }

  /** A label for each timeout that the loaded state offers. One that a spent budget holds back is still owed. */
  timeouts(): readonly number[] {
    const { vector, slots, locals } = this.space.store;
    const timed = slots.processes.filter((process) =>
      locals.profile(vector.ids[process]).offers.some(({ kind }) => kind === OfferKind.timeout),
    );
    return timed.map(
      (process) =>
        this.known.get(HELD, process, 0) ||
        this.add(HELD, process, 0, { kind: "timeout", movers: [slots.nameOf(process)] }),
    );
  }

  private plain(successors: Successors, index: number): number {
    const { vector, locals, messages } = this.space.store;
    const { words } = successors;
    const move = words[index * STRIDE + Field.move];
    const process = words[index * STRIDE + Field.process];
    const taken = words[index * STRIDE + Field.taken];
    const takesOffer = move === Move.offer || move === Move.rendezvous;
    const offer = takesOffer
      ? locals.profile(vector.ids[process]).offers[words[index * STRIDE + Field.offer]]
      : undefined;
    let second = 0;
    let third = 0;
    if (offer === undefined ? taken !== 0 : offer.kind === OfferKind.message) {
      const link = messages.link(taken);
      second = messages.hasArrived(taken) ? 0 : messages.sender(taken) * LINKS.length + link;
      third = second === 0 || link === Link.fifo || isControl(link) ? 0 : taken;
    } else if (offer !== undefined) {
      second = offer.strands === undefined ? words[index * STRIDE + Field.partner] : this.numberOf(offer.strands);
      third = offer.kind === OfferKind.replies ? 0 : offer.on;
    }
    const first = (process << 8) | ((offer?.kind ?? 0) << 4) | move;
    return (
      this.known.get(first, second, third) ||
      this.add(first, second, third, this.describe(move, process, offer, second, third))
    );
  }

  private describe(move: number, process: Slot, offer: PlainOffer | undefined, second: number, third: number): Action {
    const { slots } = this.space.store;
    const name = slots.nameOf(process);
    if (offer === undefined || offer.kind === OfferKind.message) {
      const from = slots.nameOf(Math.floor(second / LINKS.length));
      const route = second === 0 ? undefined : { from, to: name, kind: LINKS[second % LINKS.length] };
      return { kind: offer ? "receive" : KIND_OF_MOVE[move], movers: offer ? [name] : [], route, message: third };
    }
    const movers = move === Move.rendezvous ? [name, slots.nameOf(second)] : [name];
    return {
      kind: offer.kind === OfferKind.timeout ? "timeout" : KIND_OF_MOVE[move],
      movers,
      strands: offer.strands,
      object: third === 0 ? undefined : slots.nameOf(third),
    };
  }

  private numberOf(strands: readonly string[]): number {
    if (!this.strandNumbers.has(strands)) this.strandNumbers.set(strands, this.strandNumbers.size + 1);
    return this.strandNumbers.get(strands) as number;
  }

  private withResets(plain: number, successors: Successors, index: number): number {
    if ((successors.get(index, Field.flags) & Flag.resetsTimer) === 0) return plain;
    const { memo, store } = this.space;
    const adding = (label: number, process: Slot, outcome: number): number =>
      process !== 0 && (memo.arena.words[successors.get(index, outcome)] & Flag.resetsTimer) !== 0
        ? this.adding(label, RESETS, store.slots.nameOf(process))
        : label;
    const own = adding(plain, successors.get(index, Field.process), Field.outcome);
    return adding(own, successors.get(index, Field.partner), Field.partnerOutcome);
  }

  /** A name is freed when a changed component stops mentioning it and no other of the next state does. */
  private withFrees(plain: number, successors: Successors, index: number): number {
    const { vector, slots } = this.space.store;
    const { data } = successors;
    const end = successors.get(index, Field.changesEnd);
    let label = plain;
    let next: Int32Array | undefined;
    for (let at = successors.get(index, Field.changes); at < end; at += 2) {
      for (const number of this.dropped(vector.ids[data[at]], data[at + 1])) {
        next ??= successors.target(index);
        if (!this.isMentioned(number, next)) label = this.adding(label, FREES, slots.nameOf(number));
      }
    }
    return label;
  }

  private dropped(before: number, after: number): readonly number[] {
    let place = this.dropPlaces.get(before, after, 0);
    if (place === 0) {
      const { components } = this.space.store;
      const lost = [...components.mentions(before)].filter((number) => !components.mentions(after).includes(number));
      place = lost.length === 0 ? 1 : this.drops.push(lost) - 1;
      this.dropPlaces.set(before, after, 0, place);
    }
    return this.drops[place];
  }

  private isMentioned(number: number, state: Int32Array): boolean {
    const { components } = this.space.store;
    for (let slot = FAILURE_SLOT + 1; slot < state.length; slot++) {
      if (components.mentions(state[slot]).includes(number)) return true;
    }
    return false;
  }

  private adding(label: number, what: typeof FREES | typeof INTERRUPTS | typeof RESETS, name: Name): number {
    const number = this.space.store.slots.numberOf(name);
    const known = this.known.get(what, label, number);
    if (known !== 0) return known;
    const move = this.moves[label] as Action;
    const field = what === FREES ? "frees" : what === RESETS ? "resets" : "interrupts";
    return this.add(what, label, number, { ...move, [field]: [...(move[field] ?? []), name] });
  }

  private add(first: number, second: number, third: number, move: Action): number {
    const label = this.moves.push(move) - 1;
    this.known.set(first, second, third, label);
    return label;
  }
}
