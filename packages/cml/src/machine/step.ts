import { Halt, type Input, Name, type Port, type Position, type Value } from "@allways/kernel";
import { DiagnosticError, refuse } from "@allways/syntax";
import { noteBirth } from "./births.ts";
import { noteTimePassed } from "./clock.ts";
import type { Local } from "./code.ts";
import { unknownsIn } from "./copies.ts";
import { baseEvents, commit, JoinAll, UNTOLD } from "./events.ts";
import { narrateCommit } from "./inspect.ts";
import { Interpreter, PAUSE, RESUME } from "./interpreter.ts";
import type { Context, Native } from "./native.ts";
import { leaveLines, placesOf } from "./places.ts";
import type { Runtime } from "./runtime.ts";
import { record, resample, retire } from "./samples.ts";
import { noteTaken } from "./serving.ts";
import { Call, type Control, type Frame, Thread, Wait } from "./thread.ts";
import { startsTimer } from "./timers.ts";
import { Closure, UNIT, UNKNOWN_TEXT } from "./values.ts";

/** A loop that does nothing but print must end its step now and then, or the search would never see it repeat. */
const PRINTS_PER_STEP = 256;
const MOST_JOINS = 4096;
const HEAD_START_FUEL = 10_000;

export function refuseIdleProgram({ file, line }: Position, entry = "main ()"): never {
  const hint = `say what to run with --entry, such as --entry '${entry}', and put its arguments after --`;
  refuse(
    "invalid",
    "this program runs nothing: its top level ends without starting any of its code",
    { file, line, column: 1 },
    hint,
  );
}

export function newThread(runtime: Runtime, kind: string, isMain: boolean, first: Call, parent?: Thread): Thread {
  const thread = new Thread(kind, isMain);
  thread.pending = first;
  thread.register = parent?.register;
  thread.ledger = parent?.ledger;
  thread.cleaners = parent?.cleaners;
  thread.places = runtime.places.map(() => 0);
  thread.samples = runtime.groups.map(() => undefined);
  return thread;
}

/** One step of one thread. */
export class Step extends Interpreter implements Context {
  protected readonly context: Context = this;
  protected readonly reached: Uint8Array;
  /** The step began by making again a call that was put off, so that call must not be put off once more. */
  private isOwed = false;
  private prints = 0;
  private isEnding = false;
  /** The frame that holds an atomic section open. */
  private atomic?: Frame;
  private framesAtRaise: Frame[] = [];

  constructor(
    runtime: Runtime,
    thread: Thread,
    readonly self: Name,
    private readonly kernel: Port,
  ) {
    super(runtime, thread);
    this.reached = kernel.reached;
  }

  get port(): Port {
    return this.kernel;
  }

  get boundTo(): Local | undefined {
    const frame = this.thread.frames.at(-1);
    const slot = frame?.code.instructions[frame.pc - 1].result;
    return frame?.code.isLibrary ? undefined : frame?.code.locals.find((local) => local.slot === slot);
  }

  take(input: Input): void {
    try {
      this.advance(input);
    } catch (thrown) {
      throw thrown instanceof Halt && this.kernel.narrator ? this.withThread(thrown) : thrown;
    }
  }

  /** A trace ends with the thread as it was when it failed, before an exception had unwound its stack. */
  private withThread({ kind, message, at }: Halt): Halt {
    const { thread } = this;
    if (thread.frames.length === 0) thread.frames = this.framesAtRaise;
    thread.pending = new Call(this.runtime.helpers.exit, UNIT);
    return new Halt(kind, message, at, thread);
  }

  protected override noteRaise(): void {
    super.noteRaise();
    if (!this.kernel.narrator) return;
    this.framesAtRaise = this.thread.copy().frames;
  }

  protected override wait(wait: Wait): void {
    super.wait(wait.event.kind === "join" ? this.withLaterJoins(wait) : wait);
    if (startsTimer(wait.event)) this.resetTimer();
  }

  /**
   * A loop that only joins threads waits for the set of them. To finish is for good and nobody sees a join, so no run is
   * lost. The list that would tell the workers of a pool apart is then gone from the state, and they can be symmetric.
   */
  private withLaterJoins(first: Wait): Wait {
    const { runtime, thread } = this;
    if (!runtime.demand.partialOrder || runtime.places.length > 0) return first;
    const joined = new Set([first.event.subject as Name]);
    for (let turns = 0; turns < MOST_JOINS; turns++) {
      const next = new JoinLookahead(runtime, thread.copy(), this.self, this.kernel).run();
      if (!(next?.pending instanceof Wait) || next.pending.event.kind !== "join" || next.at !== thread.at) break;
      joined.add(next.pending.event.subject as Name);
      thread.frames.splice(0, thread.frames.length, ...next.frames);
    }
    return joined.size > 1 ? new Wait(new JoinAll([...joined])) : first;
  }

  protected override checkLimits(): void {
    this.kernel.checkLimits?.();
  }

  protected resetTimer(): void {
    this.kernel.resetsTimer();
  }

  private advance(input: Input): void {
    const { thread } = this;
    const { pending } = thread;
    thread.pending = undefined;
    const point = this.runtime.kindPoints.get(thread.kind);
    if (point !== undefined) this.reached[point] = 1;
    this.makeSharedCells();
    if (pending instanceof Wait && input.kind !== "crash") {
      thread.isPrelude = false;
      if (this.port.narrator) narrateCommit(pending.event, input.offer, this);
      const taken = baseEvents(pending.event)[input.offer];
      noteTaken(taken, thread);
      // The kernel grants one use of the cell that was waited on. This is it, or a put could follow a take unseen.
      if (input.kind === "cell" && taken.detail !== UNTOLD) this.port.admits(taken.subject as Name);
      const result = commit(pending.event, input, this);
      if (taken.kind === "timeout") noteTimePassed(result instanceof Call ? result.callee : null, this);
      this.tookEffect();
      this.drive(result);
    } else {
      this.isOwed = pending instanceof Call && !(pending.callee instanceof Closure);
      this.drive(pending ?? RESUME);
    }
  }

  /** The root does this in its first step, and every other thread inherits them. */
  private makeSharedCells(): void {
    const { thread, runtime } = this;
    if (runtime.groups.length > 0) thread.ledger ??= this.port.fresh("watched");
    if (runtime.helpers.cleaners && !thread.cleaners) {
      thread.cleaners = this.port.fresh("cell");
      this.port.write(thread.cleaners, null);
    }
  }

  protected admits(action: Name | "visible" | "fresh"): boolean {
    return (!this.isEnding && this.port.admits(action)) || this.isOwed || this.isAtomic;
  }

  private get isAtomic(): boolean {
    return this.atomic !== undefined && this.thread.frames.includes(this.atomic);
  }

  endSoon(): void {
    this.isEnding = true;
  }

  beginAtomic(): void {
    if (this.isAtomic) return;
    this.need("fresh");
    this.need("visible");
    this.atomic = this.thread.frames.at(-1);
  }

  need(action: Name | "visible" | "fresh"): void {
    if (!this.admits(action)) throw PAUSE;
  }

  protected override callNative(native: Native, argument: Value): Value {
    try {
      return super.callNative(native, argument);
    } finally {
      this.isOwed = false;
    }
  }

  /** Variables go out of scope without an instruction, so this is noticed before whatever the thread does next. */
  protected override beforeNative(): void {
    if (this.runtime.groups.length > 0 && this.updateSamples() !== "go on") throw PAUSE;
  }

  protected sample(frame: Frame): boolean {
    const outcome = this.updateSamples();
    if (outcome === "not admitted") frame.pc--;
    return outcome === "go on";
  }

  /** A step ends where a variable gets a new value, so that a trace shows the very value that a property read. */
  private updateSamples(): "go on" | "end the step" | "not admitted" {
    const change = resample(this);
    if (change === undefined) return "go on";
    const { samples, entries, binds } = change;
    if (!this.admits(entries.length > 0 ? (this.thread.ledger as Name) : "visible")) return "not admitted";
    this.isOwed = false;
    this.thread.samples = samples;
    if (entries.length > 0) record(entries, this);
    if (binds && this.isAtomic) {
      this.port.overapproximates("an atomic section is split where a property reads one of its variables", this.at);
    }
    return binds ? "end the step" : "go on";
  }

  tookEffect(): void {
    if (leaveLines(this.thread, this.runtime.places)) this.port.admits("visible");
  }

  needChoice(): void {
    if (this.kernel.hasChosen) throw PAUSE;
  }

  choose(count: number, explain: (choice: number) => string): number {
    this.needChoice();
    return this.port.choose(count, this.at, explain);
  }

  print(text: string): void {
    if (++this.prints > PRINTS_PER_STEP) throw PAUSE;
    if (this.runtime.demand.visible.prints) this.need("visible");
    this.port.print(text.replaceAll(UNKNOWN_TEXT, "?"), this.at);
  }

  spawn(body: Value, argument: Value, isMain: boolean): Name {
    const { runtime, port, thread } = this;
    const named = runtime.kindOf(body, argument);
    const kind = isMain && named.startsWith("fn@") ? "main" : named;
    this.need("fresh");
    if (runtime.observedKinds.has(kind)) this.need("visible");
    if (runtime.ordersThreads) {
      this.need(thread.register ?? "visible");
      thread.register ??= port.fresh("watched");
    }
    thread.isPrelude = false;
    const name = port.fresh("process");
    if (thread.register) noteBirth(name, thread.register, port, this.at);
    const unstarted = (): Thread => newThread(runtime, kind, isMain, new Call(body, argument), thread);
    // A head start works on the parent's own values, and an unknown one may change.
    const sharesUnknown = runtime.hasUnknowns && unknownsIn([body, argument]).length > 0;
    const started =
      runtime.model.literal || sharesUnknown ? undefined : new HeadStart(runtime, unstarted(), name, port).run();
    port.spawn(name, started ?? unstarted(), this.at);
    runtime.loosen([body, argument]);
    return name;
  }

  protected arrive(frame: Frame, reached: Position | undefined): boolean {
    const { thread } = this;
    const { places } = this.runtime;
    const before = thread.places;
    const after = placesOf(thread, places, reached);
    const event = reached && frame.pc === 1 ? this.runtime.announced.get(frame.code) : undefined;
    if (event === undefined && after.every((flag, index) => flag === before[index])) return true;
    if (!this.admits("visible")) {
      if (reached) frame.pc--;
      return false;
    }
    if (event !== undefined) this.port.announce(event, reached);
    thread.places = after;
    // What the line does ends the stay at it, and may need no step of its own.
    return !places.some(({ kind }, index) => kind === "line" && after[index] > before[index]);
  }

  protected finish(): Control | undefined {
    const { thread, runtime } = this;
    if (thread.isPrelude) refuseIdleProgram(runtime.start);
    const isSeen = thread.places.includes(1) || runtime.observedKinds.has(thread.kind) || thread.samples.some(Boolean);
    const hasEntries = runtime.groups.some(({ keepsLast }, group) => keepsLast && thread.samples[group]);
    if (isSeen && !this.admits(hasEntries ? (thread.ledger as Name) : "visible")) {
      thread.pending = new Call(runtime.helpers.exit, UNIT);
      return undefined;
    }
    if (hasEntries) retire(this);
    thread.places = thread.places.map(() => 0);
    thread.samples = thread.samples.map(() => undefined);
    return undefined;
  }
}

/**
 * Runs a new thread within its parent's step, up to the first thing that anyone else could notice. Otherwise each
 * thread would double the states, by being either started or not.
 */
class HeadStart extends Step {
  protected override fuel = HEAD_START_FUEL;

  override get port(): Port {
    throw PAUSE;
  }

  /** It is short, and there may be thousands in a step. */
  protected override checkLimits(): void {}

  override needChoice(): void {
    throw PAUSE;
  }

  /** A new thread has no earlier timer, and the port is its parent's. */
  protected override resetTimer(): void {}

  protected override admits(): boolean {
    return false;
  }

  protected override finish(): Control | undefined {
    this.thread.pending = new Call(this.runtime.helpers.exit, UNIT);
    return undefined;
  }

  /** Gives nothing if the thread fails: it must do that in a step of its own. */
  run(): Thread | undefined {
    try {
      this.take({ kind: "step", offer: 0 });
      return this.thread;
    } catch (thrown) {
      if (thrown instanceof Halt) return undefined;
      throw thrown;
    }
  }
}

/** Runs a copy of a thread on from a join, as if that had happened, up to the first thing that anyone could notice. */
class JoinLookahead extends HeadStart {
  protected override readonly reached = new Uint8Array(0);

  protected override wait(wait: Wait): void {
    this.thread.pending = wait;
  }

  override run(): Thread | undefined {
    try {
      this.drive(UNIT);
      return this.thread;
    } catch (thrown) {
      if (thrown instanceof Halt || thrown instanceof DiagnosticError) return undefined;
      throw thrown;
    }
  }
}

export function isRoot(context: Context): boolean {
  return context.self === Name.root;
}
