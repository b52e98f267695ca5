import type { LinkKind, Name } from "@allways/kernel";
import type { ClassTable, PyDict, PyIterator, PySet, PyValue, Tuple } from "@allways/python";
import type { Code } from "../code/code.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Entry, History } from "./history.ts";
import type { Midway } from "./observation.ts";
import type { View } from "./view.ts";

/** `undefined` is an unbound variable. */
export type Slots = (PyValue | undefined)[];

export class Frame {
  /** The next instruction, or the call that is in progress. */
  pc = 0;
  isCalling = false;

  constructor(
    public code: Code,
    public registers: Slots,
  ) {}

  copy(): Frame {
    return Object.assign(new Frame(this.code, [...this.registers]), { pc: this.pc, isCalling: this.isCalling });
  }
}

/** What a process waits for. */
export enum Mode {
  /** Nothing: it stopped only so that others can move. */
  Running,
  /** It may take a message at a `Yield`, or go on. */
  Yielding,
  /** It needs a message or a timeout at a `Block`. */
  Blocked,
  /** It is inside `new`, `setup` or `start`. */
  Commanding,
  Unstarted,
  Finished,
  /** It is about to send, and the result will tell whether one of `Process.receivers` has finished. */
  Sending,
  /** It is about to send, and first takes what it has sent to itself off the link. */
  Collecting,
  /** It waits for a process of some name to be created. */
  Resolving,
  /** It is restarting, and loses the messages that it takes. */
  Down,
}

export enum Phase {
  /** Main, before it has repeated what the modules did. */
  Loading,
  New,
  SettingUp,
  SetUp,
  Started,
}

/** A message whose copies go out in steps of their own. */
export class Outbox {
  constructor(
    readonly message: unknown,
    readonly link: LinkKind,
    readonly targets: PyIterator,
    /** How many `targets` are left. */
    readonly count: number,
  ) {}
}

export type Failure = "crashed" | "Byzantine";

/** The whole local state of one process. */
export class Process {
  mode = Mode.Unstarted;
  phase = Phase.New;
  /** It is main, and no other process has had the chance to move. */
  isAlone = false;
  /** No process can read the clocks that the program keeps by hand. */
  hasDroppedClocks = false;
  fields: Slots = [];
  frames: Frame[] = [];
  /** Calls of handlers that wait for a yield point. */
  jobs: Frame[] = [];
  received: History | undefined = undefined;
  sent: History | undefined = undefined;
  /** Its Lamport clock, if it keeps one. */
  clock: number | null = null;
  parent: Name | undefined = undefined;
  /** For each of `Unit.places`, how many times it is there. */
  marks: number[] = [];

  /** How many messages it has sent to itself that are still on the link. */
  ownMessages = 0;
  /** It is a thread, or has made one. */
  sharesMemory = false;
  /** Its `setup` has sent the caller a message that the acknowledgement must not pass. */
  hasWrittenToCaller = false;

  // Most states have none of the rest.
  /** How many acknowledgements it waits for. */
  replies = 0;
  /** Those that it has started, if its class `leavesEarly`. */
  started: PySet | undefined = undefined;
  /** Who waits for its `setup` to end. */
  caller: Name | undefined = undefined;
  outbox: Outbox | undefined = undefined;
  /** Under selective receive, the messages that wait for their handlers to be enabled. */
  held: readonly Entry[] | undefined = undefined;
  /** The rates at which its sends and its receives fail, as given to `new`. */
  failures: Tuple | undefined = undefined;
  globals: Slots | undefined = undefined;
  classes: ClassTable | undefined = undefined;
  /** What decorators have stored in it under names that are not fields. */
  extras: PyDict | undefined = undefined;
  /** The messages that are known to be next. */
  queue: readonly (readonly [message: unknown, from: Name])[] | undefined = undefined;
  /** Under `--observe yields`, while it is between two yield points. */
  midway: Midway | undefined = undefined;
  /** If it may restart: the arguments of its `setup`, and then its class table and module variables at that time. */
  origin: Tuple | undefined = undefined;
  /** Why it has finished, if that is a fault and a property asks. */
  failure: Failure | undefined = undefined;
  /** The cell that holds the `Monitor` of `--linearizable`. */
  monitor: Name | undefined = undefined;
  /** For `Mode.Sending`. */
  receivers: PySet | undefined = undefined;
  /** It is killed when that process ends. */
  daemonOf: Name | undefined = undefined;
  /** The cell that holds the `Directory`, if the program needs one. */
  directory: Name | undefined = undefined;
  /** Under a `--bound`, between two yield points: the views that it will show up to the next one. */
  upcoming: readonly View[] | undefined = undefined;

  constructor(public klass: ProcessClass) {}
}

/** The stamp of a process without a Lamport clock, in a program where others have one. */
export const NO_CLOCK = -1;

/** A message from a process that keeps a Lamport clock. */
export class Stamped {
  constructor(
    readonly body: PyValue,
    readonly clock: number,
  ) {}
}

export class Command {
  constructor(
    readonly kind: "setup" | "start" | "end" | "acknowledge",
    readonly args: Tuple = [],
  ) {}
}
