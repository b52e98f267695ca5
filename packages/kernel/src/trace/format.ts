import type { Structure } from "../machine.ts";

/** A run put in the program's own words. It is plain JSON data. */
export interface Trace {
  readonly steps: readonly TraceStep[];
  /** Every process of the run, in order of appearance. */
  readonly processes: readonly string[];
  /** The processes of the last state. */
  readonly end: readonly ProcessEnd[];
  /** Messages still on their way in the last state. */
  readonly undelivered: readonly TraceMessage[];
}

export type StepKind =
  | "step"
  | "choice"
  | "reorder"
  | "loss"
  | "duplicate"
  | "arrival"
  | "receive"
  | "timeout"
  | "rendezvous"
  | "crash"
  | "restart"
  | "fault";

export interface Located {
  readonly file?: string;
  readonly line?: number;
}

export interface TraceMessage {
  /** Ties a send to the step that takes or loses it. A duplicate shares its original's. */
  readonly id: number;
  readonly from: string;
  readonly to: string;
  readonly text: string;
  /** The runtime's own traffic, such as a start command, which the program did not send with `send`. */
  readonly control?: boolean;
}

/** Its place is where the process stood when the step began. */
export interface TraceStep extends Located {
  readonly kind: StepKind;
  /** Who moved: a message's receiver, or the sender in a rendezvous. */
  readonly process: string;
  /** The strands that moved, in a process that has several. */
  readonly strands?: readonly string[];
  /** What began the step, without its subject: "receives ('ack', 2) from Node#1". */
  readonly text: string;
  /** The message that is taken, lost, duplicated or overtaking, or the value passed in a rendezvous. */
  readonly message?: TraceMessage;
  /** In a `reorder`, the messages that `message` passed. */
  readonly overtaken?: readonly TraceMessage[];
  /** The receiver in a rendezvous, and where it stood. */
  readonly partner?: Located & { readonly process: string; readonly channel: string };
  /** What then happened within the step, in order. */
  readonly events: readonly TraceEvent[];
  readonly changes: readonly Change[];
  /** Where each process that moved or was made now stands. */
  readonly stops: readonly (Located & { readonly process: string; readonly finished?: boolean })[];
}

export interface TraceEvent extends Located {
  readonly kind: "send" | "spawn" | "print" | "choice" | "note" | "error";
  readonly process: string;
  /** Without its subject: "sends ('ack', 2) to Node#1". */
  readonly text: string;
  readonly message?: TraceMessage;
}

export interface Change {
  readonly process: string;
  readonly name: string;
  /** Absent when the variable is new. */
  readonly before?: string;
  /** Absent when it went out of scope. */
  readonly after?: string;
  readonly structure?: Structure;
}

export interface ProcessEnd extends Located {
  readonly process: string;
  readonly state: "ready" | "blocked" | "idle" | "finished" | "crashed";
  /** Of a blocked thread: whether it waits for its next request, or in the middle of something. */
  readonly waiting?: "idle" | "stuck";
  readonly waitsFor?: string;
  readonly details?: readonly string[];
}
