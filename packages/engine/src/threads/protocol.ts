import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Findings } from "@allways/kernel/search";
import type { Strategy } from "../reduce/reducer.ts";
import type { Gap } from "../result.ts";
import type { Tally } from "../safety/judge.ts";
import type { Parcel } from "./parcels.ts";

/** What a helper thread is started with. */
export interface Hiring {
  readonly recipe: unknown;
  readonly thread: number;
  readonly threads: number;
  readonly port: MessagePort;
  /** Word 0 ends the round when set. Then each helper has a bell for orders and one for answers. */
  readonly signals: Int32Array;
}

/** A round: every thread expands states of the same level until one of them runs out, or time or room does. */
export interface Round {
  readonly buckets: number;
  /** How many more states each thread may add. */
  readonly quota: number;
  /** Whether a thread that runs out of states ends the round for all, so that it can be given more. */
  readonly rebalance: boolean;
}

/** Where a thread stands after a round. */
export interface Standing {
  readonly states: number;
  readonly transitions: number;
  readonly depth: number;
  readonly left: number;
  readonly queued: number;
  /** It has found a violation, hit a limit or seen an assumption fail. */
  readonly over: boolean;
}

export interface Account {
  readonly findings: Findings;
  readonly tally: Tally;
  readonly traffic: Uint8Array;
  readonly stale: boolean;
  readonly hasReduced: boolean;
  readonly tooDeep: boolean;
  readonly gap: Gap | undefined;
  /** A step threw. The main thread must search alone to meet that error itself. */
  readonly threw: boolean;
  readonly stoppedAt: number | undefined;
  readonly marked: number | undefined;
}

/** What the main thread can ask of each thread, itself included. */
export interface Hand {
  nextLevel(): void;
  give(count: number, to: number): Parcel;
  take(parcel: Parcel, from: number): void;
  work(round: Round): Standing;
  trace(ref: number): { lows: number[]; rest: number };
}

export interface Helper extends Hand {
  /** The table goes as a buffer: a view of over 4 GiB arrives cut short. */
  begin(strategy: Strategy, table: ArrayBufferLike, traffic: Uint8Array): void;
  account(): Account;
}

export type Order = { [Method in keyof Helper]: [Method, ...Parameters<Helper[Method]>] }[keyof Helper];

export const ROUND_OVER = 0;

/** One end of the line between the main thread and a helper. It needs no event loop, so a round trip is quick. */
export class Line {
  private readonly inBell: number;
  private readonly outBell: number;
  private heard = 0;

  constructor(
    private readonly port: MessagePort,
    private readonly signals: Int32Array,
    thread: number,
    end: "main" | "helper",
  ) {
    this.inBell = 2 * thread + (end === "main" ? 1 : 0);
    this.outBell = 2 * thread + (end === "main" ? 0 : 1);
  }

  send(value: unknown): void {
    this.port.postMessage(value);
    Atomics.add(this.signals, this.outBell, 1);
    Atomics.notify(this.signals, this.outBell);
  }

  /** Blocks for up to `milliseconds`. */
  receive(milliseconds: number): { message: unknown } | undefined {
    Atomics.wait(this.signals, this.inBell, this.heard, milliseconds);
    if (Atomics.load(this.signals, this.inBell) === this.heard) return undefined;
    this.heard = (this.heard + 1) | 0;
    return receiveMessageOnPort(this.port);
  }
}
