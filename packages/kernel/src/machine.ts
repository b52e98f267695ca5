import type { Name, NameKind } from "./name.ts";
import type { Shape, Value } from "./value.ts";

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

/** `reorder` and `lossy` keep no order; `lossy-fifo` and `lossy` may lose messages. */
export type ChannelKind = "fifo" | "reorder" | "lossy-fifo" | "lossy";

/**
 * Each sender has one link of each kind to each receiver. A `command` link is in order and free of faults and
 * bounds. A `reply` has no content, and only a `replies` offer takes it.
 */
export type LinkKind = ChannelKind | "command" | "reply";

/** One thing that a process is willing to do next. The kernel decides which offers are enabled. */
export type Offer =
  /** Always enabled. A process with several strands names those that move: each is owed fairness. */
  | { readonly kind: "step"; readonly strands?: readonly string[] }
  /** Takes one message that was sent with `Port.send`. With `commandsOnly`, the others stay on their links. */
  | { readonly kind: "message"; readonly commandsOnly?: boolean }
  /** Takes `count` replies at once. */
  | { readonly kind: "replies"; readonly count: number }
  | { readonly kind: "timeout" }
  /** The two sides of a rendezvous. Two polls never meet. */
  | { readonly kind: "send"; readonly channel: Name; readonly value: Value; readonly poll?: boolean }
  | { readonly kind: "receive"; readonly channel: Name; readonly poll?: boolean }
  /** Enabled while the cell holds anything but `undefined`. The step may read and write that cell at once. */
  | { readonly kind: "cell"; readonly cell: Name }
  /** Enabled once that process has finished, and with `withOthers` once those of all the other offers have too. */
  | { readonly kind: "join"; readonly process: Name; readonly withOthers?: boolean }
  /**
   * For the root alone. Enabled when nothing else can move and that is no deadlock; it removes all the others,
   * unless it `sparesOthers`. Until then, only a process that can reach `stopCell` may call `Port.stopAll`.
   */
  | { readonly kind: "quiet"; readonly stopCell?: Name; readonly sparesOthers?: boolean };

/** All that the kernel knows of a local state. It must follow from what the shapes encode without `whole`. */
export interface Status {
  /** The class or function that the process runs. Reports call it `kind#n`, and the root just `kind`. */
  readonly kind: string;
  readonly offers: readonly Offer[];
  /** It will never move again. Messages to it vanish. */
  readonly finished?: boolean;
  /** It waits, but to wait here for ever is no deadlock: a server at `await(False)`, or a library's own thread. */
  readonly idle?: boolean;
  /** It waits for its next request at the head of its loop. `--deadlock stuck` counts only those that don't. */
  readonly serving?: boolean;
  /** `--deadlock main` asks whether this process is blocked. */
  readonly main?: boolean;
  readonly canCrash?: boolean;
  readonly canRestart?: boolean;
  /**
   * The words, such as "is deceived", for a fault of the language's own that can strike it now. As with a crash, no run
   * has to take that step. The machine keeps any budget itself, and must say that it `hasOwnFaults`.
   */
  readonly fault?: string;
  /** It may yet read a logical clock, or create a process that does. See `Clocks`. */
  readonly readsClock?: boolean;
  /** For each of `Demand.places`, how many strands of this process are there: 0 or 1 in most languages. */
  readonly places?: readonly number[];
  /** All that `Demand.expressions` can read of this process, and no more. `undefined` hides the process from them. */
  readonly view?: Value;
}

/** Why a process moves: one of its offers is taken, or it crashes, and must return a finished state unless it `restarts`. */
export type Input =
  | {
      readonly kind: Offer["kind"] | "fault";
      /** The index in `Status.offers`. */
      readonly offer: number;
      /** A private copy of what a `message` or `receive` offer took. */
      readonly value?: Value;
      /** The sender of a message. */
      readonly from?: Name;
    }
  | { readonly kind: "crash"; readonly restarts?: boolean };

/** How a step that can't go on ends. The machine throws it; the kernel drops the local state. */
export class Halt {
  constructor(
    /** `bound`: the user asked to cut such runs off. `limit`: we can't go on, so the verdict is `incomplete`. */
    readonly kind: "assertion" | "exception" | "bound" | "limit",
    readonly message: string,
    readonly at?: Position,
    /** The process as it was when it failed. Only traces look at it: they store and `inspect` it, and never run it. */
    readonly local?: Value,
    /** Under `--keep-going`, the state in which the process lives on, if its runtime survives this failure. */
    readonly survivor?: Value,
  ) {}
}

/**
 * All that a step can do outside its own process. The kernel runs a step once for each sequence of choices and
 * remembers the results, so a step must depend on nothing but its local state, its input and these answers.
 * Values are copied as they pass. A port method may throw a `Halt`: let it through.
 */
export interface Port {
  readonly self: Name;
  /** Set `reached[i] = 1` on passing `Program.points[i]`. */
  readonly reached: Uint8Array;
  /** Present only while a trace is built. */
  readonly narrator?: Narrator;

  /**
   * Each of 0 to `count` - 1 is tried, and runs with equal results are merged. Choices in one step multiply, so
   * end the step at the next turn of a loop once `hasChosen` is set. `explain` words the choice for a trace.
   */
  choose(count: number, at?: Position, explain?: (choice: number) => string): number;
  readonly hasChosen: boolean;

  send(to: Name, link: LinkKind, value: Value, at?: Position): void;
  /** A name that nothing live mentions. A new cell holds `undefined`. */
  fresh(kind: NameKind): Name;
  /** Starts a process under a name that `fresh` gave in this step. */
  spawn(name: Name, local: Value, at?: Position): void;
  read(cell: Name): Value;
  write(cell: Name, value: Value): void;
  /** Removes every process but the root, this one too, when the step ends. It needs a step of its own. */
  stopAll(): void;
  /** Text with its line ends. The kernel ignores it unless `Demand.visible.prints` is set or a trace is built. */
  print(text: string, at?: Position): void;
  /**
   * The step starts this process's timer afresh, or abandons the wait that it timed. A fair run fires a timeout that
   * is offered again and again with no such step in between.
   */
  resetsTimer(): void;
  /** One of `Demand.visible.labels` or `.tags` has happened. */
  announce(event: string, at?: Position): void;

  /**
   * Whether the step may go on to read or write this cell, or to do something visible (a visible print, an
   * announcement, `stopAll`, a change to `Status.view` or `.places`), or to call `fresh`. If not, end the step just
   * before that, with a `step` offer: another process could move in between. Asking counts as doing, and the first
   * question of a step that began with a `step` offer always gets a yes. Writes that belong to the taking of an
   * offer, such as firing nacks, need no permission.
   */
  admits(action: Name | "visible" | "fresh"): boolean;

  /** The step has ordered, hashed or formatted a name in a way that can affect the run. Symmetry then leaves alone the classes of `names`, or without them everything. */
  breaksSymmetry(reason: string, at?: Position, names?: readonly Name[]): void;
  /** The step left runs out or guessed a value. Unless the user `asked` for that, the verdict is `incomplete`. */
  approximates(what: string, asked: boolean, at?: Position): void;
  /**
   * The step left no run out, but may have added one that can't happen. What holds of all runs is still `verified`;
   * a counterexample through this step, and any claim that some run exists, is `incomplete`. If the front end can be exact
   * without some `assumption`, the driver drops that instead and starts again.
   */
  overapproximates(what: string, at?: Position, assumption?: string): void;
  /** Call this now and then in a long step, so that the limits on time and memory can end it. Let through what it throws. */
  checkLimits?(): void;
  /** Adds a warning to the result, once for each text. It leaves the verdict as it is. */
  warn?(message: string, at?: Position): void;
}

/** What the kernel lends a front end to word things for people. */
export interface Namer {
  /** `Node#2` for a process. A channel or cell gets `label`, numbered if several share it. */
  nameOf(name: Name, label?: string): string;
  read(cell: Name): Value;
}

export interface Narrator extends Namer {
  /** Adds a line to the step, such as "passes the await" or "takes the lock". */
  note(text: string, at?: Position): void;
}

/** A value without its language, for trace formats that keep structure. */
export type Structure =
  | boolean
  | string
  | { readonly int: string }
  | { readonly list: readonly Structure[] }
  | { readonly tuple: readonly Structure[] }
  | { readonly set: readonly Structure[] }
  | { readonly map: readonly (readonly [Structure, Structure])[] }
  | { readonly record: readonly (readonly [string, Structure])[] }
  | { readonly opaque: string };

export interface Variable {
  readonly name: string;
  /** In the language's own notation. */
  readonly text: string;
  readonly structure?: Structure;
  /** An option that would bound this variable if it keeps growing, ready to paste, with N for the bound. */
  readonly boundHint?: string;
}

/** Where a process, or one strand of it, stands. */
export interface Standing {
  readonly strand?: string;
  readonly at?: Position;
  /** What it waits for, if it waits: "to receive on fork#2", "await(acks == n)". */
  readonly waitsFor?: string;
  /** More on that, such as each part of the condition that is false. */
  readonly details?: readonly string[];
}

export interface Inspection {
  readonly standings: readonly Standing[];
  readonly variables: readonly Variable[];
}

/** Lets a search drop all logical clocks once no process `readsClock` and no message on its way `wakesReader`. */
export interface Clocks {
  wakesReader(message: Value): boolean;
  /** A local state or message as it is from then on. It may change `value`, and must commute with every later step. */
  erase(value: Value): Value;
}

/** The sequential machine of one process, whose whole state is a `Local`. */
export interface Machine<Local extends Value = Value> {
  /** One for each class that a local state, message, cell or view can hold, in the same order on every load. */
  readonly shapes: readonly Shape[];
  /** Strings that occur often, in the same order on every load. They encode faster and smaller. */
  readonly strings: readonly string[];
  /**
   * `creation`: processes are numbered in the order made, and stay after they finish.
   * `reuse`: a finished process that nothing mentions, and that has no view, vanishes and frees its name.
   */
  readonly naming: "creation" | "reuse";

  /** Some `Status` may have a `fault`. */
  readonly hasOwnFaults?: boolean;

  /** The root process before it has run anything. */
  initial(): Local;
  status(local: Local): Status;
  /** Runs to the next point where another process could make or see a difference. May change and return `local`. */
  step(local: Local, input: Input, port: Port): Local;
  readonly clocks?: Clocks;

  /** The rest serves reports alone, so it may be slow. */
  inspect(local: Local, self: Name, namer: Namer): Inspection;
  /** A message or the content of a cell. */
  show(value: Value, namer: Namer): string;
  /** The source's word for a channel that one of this state's offers uses, or for a cell: its variable, say. */
  labelOf?(name: Name, local: Local): string | undefined;
}
