import type { Halt, Machine, Offer, Position, Status } from "../machine.ts";
import { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { type ComponentId, type Components, NOTE, RECORD, SECOND_NOTE, Sort } from "./components.ts";
import { hashOfText } from "./ints.ts";
import type { Slots } from "./slots.ts";

export const OfferKind = {
  step: 0,
  message: 1,
  replies: 2,
  timeout: 3,
  send: 4,
  receive: 5,
  cell: 6,
  join: 7,
  quiet: 8,
} as const satisfies Record<Offer["kind"], number>;

/** An offer in integers. */
export interface PlainOffer {
  readonly kind: number;
  /** The number of its channel, cell or process, the count of replies, or 1 to take commands only. */
  readonly on: number;
  /** The component that a `send` passes, or 1 for a `quiet` offer that spares the others and a `join` with others. */
  readonly value: number;
  readonly poll: boolean;
  readonly strands: readonly string[] | undefined;
}

/** A status without its view. Many local states share one. */
export interface Profile {
  readonly kind: string;
  /** A natural number made from `kind`, the same in every thread. */
  readonly kindHash: number;
  readonly offers: readonly PlainOffer[];
  readonly finished: boolean;
  readonly idle: boolean;
  readonly serving: boolean;
  readonly main: boolean;
  readonly canCrash: boolean;
  readonly canRestart: boolean;
  readonly fault: string | undefined;
  readonly readsClock: boolean;
  readonly waitsForQuiet: boolean;
  readonly places: readonly number[];
}

export interface Failure {
  readonly kind: Halt["kind"];
  readonly message: string;
  readonly at?: Position;
}

type FailureParts = [Halt["kind"], string, string | undefined, number, number | undefined];
type TombstoneParts = [kind: string, view: Value, failure: FailureParts | undefined];

const ABSENT: Status = { kind: "", offers: [], finished: true };

/** Interns local states, and keeps what the kernel needs to know of each. */
export class Locals {
  /** Whether processes wait on channels, cells and joins. */
  waitsOnNames: boolean;

  /** Entry 0 means "not worked out yet". */
  private readonly profiles: Profile[] = [];
  private readonly profileIds = new Map<string, number>();

  constructor(
    private readonly machine: Machine,
    private readonly components: Components,
    private readonly slots: Slots,
  ) {
    this.waitsOnNames = machine.naming === "reuse";
    this.note(0, ABSENT);
  }

  of(owner: Name, local: Value): ComponentId {
    const id = this.components.of(Sort.local, owner, local);
    if (this.components.records[id * RECORD + NOTE] === 0) this.note(id, this.machine.status(local));
    return id;
  }

  profile(id: ComponentId): Profile {
    return this.profiles[this.components.records[id * RECORD + NOTE] || this.workOut(id)];
  }

  /** The component that holds what properties can see of this state, or 0. */
  view(id: ComponentId): ComponentId {
    if (this.components.records[id * RECORD + NOTE] === 0) this.workOut(id);
    return this.components.records[id * RECORD + SECOND_NOTE];
  }

  /** What is left of a process that is stopped from outside, or whose next and last step is `failure`. */
  tombstone(id: ComponentId, failure?: Failure): number {
    const { components } = this;
    const view = components.contentOf(this.view(id));
    const parts: TombstoneParts = [this.profile(id).kind, view, failure && failureParts(failure)];
    return components.of(Sort.tombstone, components.ownerOf(id), parts);
  }

  failure(owner: Name, failure: Failure): number {
    return this.components.of(Sort.failure, owner, failureParts(failure));
  }

  /** What a failure component, or a tombstone that is about to fail, says. */
  failureIn(id: ComponentId): Failure | undefined {
    const content = this.components.contentOf(id);
    const parts =
      this.components.sortOf(id) === Sort.tombstone ? (content as TombstoneParts)[2] : (content as FailureParts);
    if (parts === undefined) return undefined;
    const [kind, message, file, line, column] = parts;
    return { kind, message, at: file === undefined ? undefined : { file, line, column } };
  }

  private workOut(id: ComponentId): number {
    const content = this.components.contentOf(id);
    if (this.components.sortOf(id) === Sort.local) return this.note(id, this.machine.status(content));
    const [kind, view, failure] = content as TombstoneParts;
    return this.note(id, { kind, view, offers: failure ? [{ kind: "step" }] : [], finished: !failure });
  }

  private note(id: ComponentId, status: Status): number {
    const { components } = this;
    const view = status.view === undefined ? 0 : components.of(Sort.view, components.ownerOf(id), status.view);
    const profile = this.intern(
      status,
      status.offers.map((offer) => this.plain(offer)),
    );
    components.records[id * RECORD + NOTE] = profile;
    components.records[id * RECORD + SECOND_NOTE] = view;
    return profile;
  }

  private intern(status: Status, offers: readonly PlainOffer[]): number {
    const {
      kind,
      finished = false,
      idle = false,
      serving = false,
      main = false,
      canCrash = false,
      canRestart = false,
      fault,
      readsClock = false,
      places = [],
    } = status;
    let key = `${+finished + 2 * +idle + 4 * +main + 8 * +canCrash + 16 * +readsClock + 32 * +serving + 64 * +canRestart};${places};${fault}`;
    for (const offer of offers) key += `;${offer.kind},${offer.on},${offer.value},${offer.poll},${offer.strands}`;
    key += `\n${kind}`;
    let id = this.profileIds.get(key);
    if (id === undefined) {
      const kindHash = hashOfText(kind);
      id = Math.max(1, this.profiles.length);
      const waitsForQuiet = offers.some((offer) => offer.kind === OfferKind.quiet);
      this.profiles[id] = {
        kind,
        kindHash,
        offers,
        finished,
        idle,
        serving,
        main,
        canCrash,
        canRestart,
        fault,
        readsClock,
        waitsForQuiet,
        places: [...places],
      };
      this.profileIds.set(key, id);
    }
    return id;
  }

  private plain(offer: Offer): PlainOffer {
    const name = subjectOf(offer);
    this.waitsOnNames ||= name !== undefined;
    return {
      kind: OfferKind[offer.kind],
      on: name === undefined ? amountOf(offer) : this.slots.numberOf(name),
      value:
        offer.kind === "send"
          ? this.components.of(Sort.passed, Name.root, offer.value)
          : Number(Boolean(offer.kind === "join" ? offer.withOthers : offer.kind === "quiet" && offer.sparesOthers)),
      poll: "poll" in offer && offer.poll === true,
      strands: offer.kind === "step" ? offer.strands : undefined,
    };
  }
}

function subjectOf(offer: Offer): Name | undefined {
  if (offer.kind === "send" || offer.kind === "receive") return offer.channel;
  if (offer.kind === "cell") return offer.cell;
  if (offer.kind === "quiet") return offer.stopCell;
  return offer.kind === "join" ? offer.process : undefined;
}

function amountOf(offer: Offer): number {
  if (offer.kind === "replies") return offer.count;
  return offer.kind === "message" && offer.commandsOnly ? 1 : 0;
}

function failureParts({ kind, message, at }: Failure): FailureParts {
  return [kind, message, at?.file, at?.line ?? 0, at?.column];
}
