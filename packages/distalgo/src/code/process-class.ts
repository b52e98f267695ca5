import type { ChannelKind } from "@allways/kernel";
import { type Host, isImmutable, type PyClass, PyObject, type PyValue, raise, TYPES } from "@allways/python";
import type { Span } from "@allways/syntax";
import type { Code } from "./code.ts";
import type { HistoryName, HistorySite, Member } from "./instruction.ts";
import type { Pattern } from "./pattern.ts";
import type { GlobalSlot, UserModule } from "./unit.ts";

export interface Handler {
  readonly event: HistoryName;
  readonly code: Code;
  /** For `(message, peer, clock)`. It binds the registers of `code`. */
  pattern: Pattern;
  /** Gives the values that the pattern compares with, for these registers. */
  readonly comparands?: { readonly code: Code; readonly registers: readonly number[] };
  /** The labels of `at=`. */
  readonly labels?: { readonly names: readonly string[]; readonly isExcept: boolean };
  /** The pattern as written. */
  readonly text: string;
}

export interface Settings {
  channel?: ChannelKind;
  handling?: "one" | "all";
  clock?: boolean;
  keepsUnmatched?: boolean;
}

/** Either of the two qualities makes DistAlgo use TCP, which gives both. */
export function channelFor(words: readonly string[]): "fifo" | "lossy" {
  return words.some((word) => /^(fifo|reliable|reliablefifo)$/i.test(word)) ? "fifo" : "lossy";
}

/**
 * How much of a field that will not be read again decides whether the remaining uses of it fail. With `presence`, only
 * whether it has a value. With the others, a number becomes 0 and the rest stays, except that `entries` also empties a
 * dict, and `members` also a list or a set.
 */
export type Remnant = "presence" | "members" | "entries" | "number";

export interface Field {
  readonly name: string;
  /** A property reads it. */
  isWatched: boolean;
  remnant: Remnant;
}

/** Who reads one history of a class. */
export interface Readers {
  readonly sites: HistorySite[];
  /** Those of `sites` that are in properties. */
  readonly watchers: HistorySite[];
}

/** A call in progress. */
export interface Paused {
  readonly code: Code;
  readonly pc: number;
  readonly isCalling: boolean;
  readonly registers: readonly (PyValue | undefined)[];
}

/** What a process can still read. */
export interface Future {
  /** The sites that can still run, unless all can. */
  readonly received: readonly HistorySite[] | undefined;
  readonly sent: readonly HistorySite[] | undefined;
  readonly fields: readonly boolean[];
  /** It may run one of `ClockUse.reads`, other than in a handler that has yet to start. */
  readonly clock: boolean;
}

export class ProcessClass extends PyObject {
  /** This class and then its bases, in the order in which methods are looked up. */
  mro: readonly ProcessClass[] = [this];
  readonly ownFields = new Set<string>();
  /** A method's value lives in a slot, as a module variable does, because it may hold mutable defaults. */
  readonly ownMethods = new Map<string, GlobalSlot>();
  readonly ownHandlers: Handler[] = [];
  readonly ownSettings: Settings = {};
  readonly attributes = new Map<string, PyValue>();
  /** A decorator gets hold of the process as an object, so it can use any member by name. */
  hasDecorators = false;

  // Linking fills in the rest.
  readonly fields: Field[] = [];
  /** This class and those that inherit from it. */
  readonly heirs: ProcessClass[] = [];
  /** By `Member.index`, with holes for the members of other classes. */
  readonly slots: number[] = [];
  readonly methods: (GlobalSlot | undefined)[] = [];
  handlers: readonly Handler[] = [];
  settings: Required<Settings> = { channel: "lossy", handling: "one", clock: false, keepsUnmatched: false };
  readonly received: Readers = { sites: [], watchers: [] };
  readonly sent: Readers = { sites: [], watchers: [] };
  /** Properties can see its processes. */
  isWatched = false;
  /** Its `setup` touches nothing but the new process, so the creator may run it. */
  hasQuietSetup = false;
  /** To take a message before it must changes nothing for it, except its clock. */
  defersReceives = false;
  /** To take a message before it is started changes nothing for it, except its clock. */
  defersUntilStart = false;
  /** It may send to a process before it sets that up or starts it, and the channel keeps that order. */
  ordersCommands = false;
  /** It may finish without waiting for the replies to its last `start`. */
  leavesEarly = false;
  /** A property reads the Lamport clocks of its processes. */
  isClockWatched = false;
  /** A property reads module variables or class attributes, of which its processes have their own copies. */
  isModuleWatched = false;
  /** The index of a point that is reached when one is created, if a property ranges over its processes. */
  creationPoint: number | undefined = undefined;
  /** If its processes may restart: the slots of the fields that survive. */
  durable: readonly number[] | undefined = undefined;
  /** A process of this class needs to know its creator. */
  knowsParent = true;
  /** For a started process with these frames, or else for one that has all its code before it. Absent if states must keep everything. */
  futureAt: ((frames: readonly Paused[] | undefined, fields: Paused["registers"]) => Future) | undefined = undefined;

  constructor(
    readonly index: number,
    readonly name: string,
    readonly at: Span,
    readonly module: UserModule,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.type;
  }

  hasField(name: string): boolean {
    return this.mro.some((base) => base.ownFields.has(name));
  }

  /** Searches the bases from position `start`. */
  findMethod(name: string, start = 0): GlobalSlot | undefined {
    for (const base of this.mro.slice(start)) if (base.ownMethods.has(name)) return base.ownMethods.get(name);
    return undefined;
  }

  fieldOf(member: Member): Field | undefined {
    return this.fields[this.slots[member.index]];
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "__name__") return this.name;
    const holder = this.mro.find((base) => base.attributes.has(name));
    const value = holder ? holder.attributes.get(name) : this.findMethod(name)?.read(host);
    if (value !== undefined || !this.hasField(name)) return value;
    return raise(
      "AttributeError",
      `the process class '${this.name}' has no attribute '${name}'; only its processes have fields`,
    );
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    if (host.loadedClasses || value === undefined || !isImmutable(value) || this.findMethod(name)) {
      host.unsupported(`changing the attribute '${name}' of the process class '${this.name}'`);
    }
    this.attributes.set(name, value);
  }

  override call(host: Host): PyValue {
    return host.unsupported(`calling the process class '${this.name}' instead of new(${this.name})`);
  }

  override hash(): number {
    return this.index;
  }

  override repr(): string {
    return `<class '${this.name}'>`;
  }
}
