import { Halt, Name, type Port, type Value, type World } from "@allways/kernel";
import { checkClash, publish } from "../library/refs.ts";
import { NAMED_REFS, NAMED_SYNC_VARS } from "../machine/assumptions.ts";
import { registerIn } from "../machine/births.ts";
import { type Instruction, Op } from "../machine/code.ts";
import { commit } from "../machine/events.ts";
import { Interpreter, UNMADE } from "../machine/interpreter.ts";
import type { Context, Native } from "../machine/native.ts";
import type { Runtime } from "../machine/runtime.ts";
import { show } from "../machine/show.ts";
import { Call, type Frame, Thread, Wait } from "../machine/thread.ts";
import { type Closure, partsOf, UNIT } from "../machine/values.ts";
import { Watched } from "../machine/watched.ts";
import type { Observer } from "./queries.ts";

// A property may mention what the run has not made yet. Each test of such a value goes both ways, and the property
// has a truth value if all ways agree (a supervaluation). So `A andalso B` is false if either side is.

const MOST_WAYS = 2000;
const MOST_GUESSES = 200;
const READS_MAILBOX = /^Mailbox\.|^messages$/;
const READS_SYNC_CELL = /^(SyncVar|Mailbox|Machine)\.|^messages$/;
const CELL_EVENTS = ["get", "take", "swap", "dequeue"];

/** Ends an evaluation that can give no truth value. */
const NO_ANSWER = new Error("no answer");

function onlyReads(): never {
  throw new Halt("exception", "a property can only read refs, arrays, SyncVars and mailboxes");
}

function holdsUnmade(value: Value): boolean {
  return value === UNMADE || partsOf(value).some(holdsUnmade);
}

/** One run of a property, under one sequence of guesses. */
class Evaluation extends Interpreter implements Observer {
  protected readonly context: Context = this;
  protected readonly reached = new Uint8Array(0);
  readonly self = Name.root;
  readonly boundTo = undefined;
  readonly port: Port;
  readonly choose = onlyReads;
  readonly needChoice = onlyReads;
  readonly print = onlyReads;
  readonly spawn = onlyReads;
  readonly beginAtomic = onlyReads;
  readonly endSoon = onlyReads;
  /** How many guesses it has made. Past the end of the script it guesses that a test succeeds. */
  guesses = 0;
  private result: Value;
  private calling = "";
  private meetsUnmade = false;
  /** What a property takes from a `SyncVar` or mailbox is gone only for the rest of this evaluation. */
  private readonly scratch = new Map<Name, Value>();

  constructor(
    runtime: Runtime,
    readonly world: World,
    private readonly script: readonly boolean[],
    private readonly mailboxes?: Set<Name>,
  ) {
    super(runtime, new Thread("property", true));
    if (runtime.ordersThreads) this.thread.register = registerIn(world);
    const read = (cell: Name): Value =>
      this.scratch.has(cell) ? this.scratch.get(cell) : world.cells.find(({ name }) => name === cell)?.value;
    const reading: Partial<Port> = {
      read,
      breaksSymmetry: (reason) => world.breaksSymmetry(reason),
      write: (cell, value) => (value instanceof Watched ? onlyReads() : void this.scratch.set(cell, value)),
      approximates: onlyReads,
      overapproximates: onlyReads,
    };
    this.port = reading as Port;
  }

  need(action: Name | "visible" | "fresh"): void {
    if (!(action instanceof Name)) onlyReads();
    if (READS_MAILBOX.test(this.calling)) this.mailboxes?.add(action);
    if (action.kind === "watched") return;
    const assumption = READS_SYNC_CELL.test(this.calling) ? NAMED_SYNC_VARS : NAMED_REFS;
    if (!this.runtime.assumptions.makes(assumption)) onlyReads();
    this.runtime.assumptions.refute(assumption);
    throw NO_ANSWER;
  }

  tookEffect(): void {}

  protected override callNative(native: Native, argument: Value): Value {
    // A function of the program that a property calls binds nothing that other properties could see.
    if (native.run === publish || native.run === checkClash) return UNIT;
    if (this.meetsUnmade && holdsUnmade(argument)) return UNMADE;
    this.calling = native.name;
    const result = super.callNative(native, argument);
    return result instanceof Wait ? this.readWithoutWaiting(result) : result;
  }

  /** An empty `SyncVar` or mailbox has no value to give yet. */
  private readWithoutWaiting({ event }: Wait): Value {
    if (!CELL_EVENTS.includes(event.kind)) onlyReads();
    const cell = event.subject as Name;
    this.need(cell);
    if (this.port.read(cell) !== undefined) return commit(event, { kind: "cell", offer: 0 }, this);
    this.meetsUnmade = true;
    return UNMADE;
  }

  protected override passUnmade({ op, result, b, target }: Instruction, frame: Frame): boolean {
    if (op === Op.Raise || op === Op.Reraise) throw NO_ANSWER;
    const isTest = op === Op.JumpUnless || op === Op.MatchSame || op === Op.MatchData || op === Op.MatchCons;
    if (!(isTest || op === Op.Unpack || op === Op.Field || op === Op.Call || op === Op.TailCall)) return false;
    if (isTest && this.guesses === MOST_GUESSES) throw NO_ANSWER;
    if (isTest && this.script[this.guesses++] === false) frame.pc = target;
    else if (result >= 0)
      frame.slots.fill(UNMADE, result, result + (op === Op.Unpack ? b : op === Op.MatchCons ? 2 : 1));
    return true;
  }

  protected arrive(): boolean {
    return true;
  }

  protected sample(): boolean {
    return true;
  }

  protected finish(result: Value): undefined {
    this.result = result;
  }

  run(property: Closure, given: readonly Value[]): boolean {
    this.meetsUnmade = property.captured.includes(UNMADE) || given.includes(UNMADE);
    this.drive(new Call(property, given));
    if (this.result === UNMADE) throw NO_ANSWER;
    if (this.result === undefined) onlyReads();
    if (typeof this.result !== "boolean")
      throw new Halt("exception", `it gives ${show(this.result)}, not true or false`);
    return this.result;
  }
}

/** The property's truth value, if it has one. It throws a `Halt` if it fails. `mailboxes` gains those that it reads. */
export function evaluate(
  property: Closure,
  given: readonly Value[],
  runtime: Runtime,
  world: World,
  mailboxes?: Set<Name>,
): boolean | undefined {
  const results = new Set<boolean>();
  const scripts: boolean[][] = [[]];
  for (const script of scripts) {
    const evaluation = new Evaluation(runtime, world, script, mailboxes);
    try {
      results.add(evaluation.run(property, given));
    } catch (thrown) {
      if (thrown === NO_ANSWER) return undefined;
      // A failure after a guess, such as no rule of a `case` matching, shows only that the guess was wrong.
      if (!(thrown instanceof Halt) || evaluation.guesses === 0) throw thrown;
    }
    for (let at = script.length; at < evaluation.guesses; at++) {
      scripts.push([...script, ...new Array<boolean>(at - script.length).fill(true), false]);
    }
    if (results.size > 1 || scripts.length > MOST_WAYS) return undefined;
  }
  return [...results][0];
}
