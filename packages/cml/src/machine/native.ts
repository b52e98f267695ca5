import type { Name, Port, Position, Value } from "@allways/kernel";
import type { Local } from "./code.ts";
import type { Runtime } from "./runtime.ts";
import type { Thread } from "./thread.ts";
import { Closure } from "./values.ts";

/** What a native function may use. It must ask for all that it needs before it changes anything. */
export interface Context {
  readonly runtime: Runtime;
  readonly thread: Thread;
  readonly self: Name;
  readonly port: Port;
  /** The variable that the result of the call is bound to. */
  readonly boundTo: Local | undefined;
  readonly at: Position | undefined;
  /** Unless the step may do this, ends it. The function is then called again, first thing in a later step. */
  need(action: Name | "visible" | "fresh"): void;
  /** Ends the step before the next thing that it needs leave for. */
  endSoon(): void;
  /** Ends the step, as `need` does, if it has already chosen. */
  needChoice(): void;
  /** Like `Port.choose`, but ends the step first if it has already chosen. */
  choose(count: number, explain: (choice: number) => string): number;
  /** Counts the walking or making of this many elements towards the work of the step. */
  spend(elements: number): void;
  print(text: string): void;
  /** Says that the call has read or changed something shared. */
  tookEffect(): void;
  /** No other thread moves until the calling frame returns, unless this one has to wait or to choose twice. */
  beginAtomic(): void;
  /** Starts a thread that applies `body` to `argument`. */
  spawn(body: Value, argument: Value, isMain: boolean): Name;
}

/** Returns a value or a `Control`. A curried one gets all its arguments as a tuple. */
export type Primitive = (argument: Value, context: Context) => Value;

export class Native {
  constructor(
    readonly index: number,
    /** With its structure, such as `Int.toString`. */
    readonly name: string,
    readonly run: Primitive,
    /** How many arguments it takes, one after another. */
    readonly arity: number,
  ) {}
}

/** A curried native with some of its arguments. */
export class Applied {
  constructor(
    readonly native: Native,
    readonly given: readonly Value[],
  ) {}
}

export function isFunction(value: Value): boolean {
  return value instanceof Closure || value instanceof Native || value instanceof Applied;
}
