import { Halt, type Name, type Namer, type Port } from "@allways/kernel";
import {
  BoundMethod,
  ClassTable,
  describeException,
  type Keywords,
  PyDict,
  type PyInstance,
  type PyIterator,
  type PyObject,
  type PyValue,
  type TextUse,
  TYPES,
  type UserFunction,
} from "@allways/python";
import { LIMITS, refuse, type Span } from "@allways/syntax";
import { type Instruction, type Loop, type Member, Op, type Quantifier } from "../code/instruction.ts";
import type { GlobalsHost, Unit } from "../code/unit.ts";
import { noteChoice, noteUse } from "./blind-walks.ts";
import { idText } from "./directory.ts";
import { StepEnvironment } from "./environment.ts";
import { haltOf } from "./failures.ts";
import { activate } from "./frames.ts";
import { Generator } from "./generators.ts";
import type { History } from "./history.ts";
import { run } from "./interpreter.ts";
import { type Frame, Mode, type Process, type Slots } from "./state.ts";
import { OWN_PROCESS, type PyFunction } from "./values.ts";
import { Credit, mayShow, Visibility, writeBarrier } from "./visibility.ts";

/** Thrown to give up a trial run that can't go on without a choice. */
export const GIVE_UP: unique symbol = Symbol("give up");

/** The processes of a state, as a property reads them. */
export interface PropertyContext {
  readonly namer: Namer | undefined;
  history(owner: Name, loop: Loop): History | undefined;
  attribute(vm: Vm, name: Name, attribute: string): PyValue;
  callMethod(vm: Vm, name: Name, method: string, args: readonly PyValue[], keywords?: Keywords): PyValue;
}

const WORK_BETWEEN_CHECKS = 100_000;
const NO_CLASSES = new ClassTable();

/** All that is known during one step of one process and is gone afterwards. */
export class Vm implements GlobalsHost {
  self: Name;
  /** How many calls are in progress that a step can't end inside, because JavaScript made them. */
  atomic = 0;
  budget: number = LIMITS.stepWork;
  /** How many runs of this step there are, as far as its choices so far tell. */
  branching = 1;
  /** The loop of each walk over a set or history whose order was not chosen. */
  readonly blindWalks: Loop[] = [];
  /** The loops that keep no order, and that each exception has ended. */
  abandonedLoops: Map<PyInstance, readonly Loop[]> | undefined = undefined;
  readonly visibility: Visibility = new Visibility();
  /** The destination of each message and command that it has sent. */
  readonly addressees: Name[] = [];
  /** It has sent something or made a visible change, so a crash now differs from a crash before the step. */
  hasActed = false;
  credit = Credit.None;
  /** The next print has leave to be seen. */
  isPrintAdmitted = false;
  /** The frame on which a condition is being tried, and whether the trial ends with the first conjunct. */
  trial: { readonly frame: Frame; readonly endsAtPart: boolean } | undefined = undefined;
  /** The processes that this step has made and that the kernel has not heard of. */
  pendingSpawns: Map<Name, { readonly process: Process; readonly at: Span }> | undefined = undefined;
  /** Present while a property is evaluated. */
  propertyContext: PropertyContext | undefined = undefined;
  /** While a property is explained: the registers when each quantifier first found a witness. */
  witnesses: Map<Quantifier, Slots> | undefined = undefined;
  /** It has taken a message, or come to the end of a handler. */
  hasHandled = false;
  /** For the send at which the step began: whether it finds that a receiver has finished. */
  foundFinished: boolean | undefined = undefined;
  /** The `memoryImage` that this step must leave as it is, if the process shares its memory with a thread. */
  sharedMemory: string | undefined = undefined;
  /** The `budget` at which to ask whether time or memory has run out. */
  private nextCheck = LIMITS.stepWork - WORK_BETWEEN_CHECKS;
  private rendering = 0;
  private ownEnvironment: StepEnvironment | undefined = undefined;
  private origins: Map<PyInstance, { readonly at: Span; readonly frames: Frame[] }> | undefined = undefined;

  constructor(
    readonly unit: Unit,
    public process: Process,
    readonly port: Port,
    /** Absent while the modules load. */
    readonly loadedClasses: ClassTable | undefined,
  ) {
    this.self = port.self;
  }

  get instruction(): Instruction | undefined {
    const frame = this.process.frames.at(-1);
    return frame?.code.instructions[frame.pc];
  }

  get at(): Span {
    return this.instruction?.at ?? this.process.klass.at;
  }

  get argv(): readonly string[] {
    return [this.unit.modules[0].source.file.replace(/^.*[\\/]/, ""), ...this.unit.request.args];
  }

  get setOrder(): "any" | "sorted" {
    return this.unit.request.model.setOrder ?? "any";
  }

  get maxDraws(): number | undefined {
    return this.unit.project.drawLimits.within(this.process.frames) ?? this.unit.request.model.maxDraws;
  }

  get environment(): StepEnvironment {
    this.ownEnvironment ??= new StepEnvironment(this);
    return this.ownEnvironment;
  }

  get isInProperty(): boolean {
    return this.propertyContext !== undefined;
  }

  get globals(): Slots {
    return this.process.globals as Slots;
  }

  get classes(): ClassTable {
    if (this.propertyContext) return this.process.classes ?? NO_CLASSES;
    this.process.classes ??= new ClassTable();
    return this.process.classes;
  }

  get textUse(): TextUse {
    if (this.rendering === 0 && this.instruction?.feeds === undefined) return "state";
    return this.unit.request.demand.visible.prints ? "output" : "hidden";
  }

  call(callee: UserFunction, args: readonly PyValue[], keywords?: Keywords): PyValue {
    const frame = activate(this, callee as PyFunction, args, keywords);
    if (frame.code.isGenerator) return new Generator(frame);
    const rendering = this.rendering;
    if (/^__(str|repr|format)__$/.test(callee.name) && this.textUse !== "state") this.rendering++;
    else this.rendering = 0;
    try {
      return this.runWhole(frame) as PyValue;
    } finally {
      this.rendering = rendering;
    }
  }

  /** Runs a frame until it returns or, in a generator, hands out a value. The step can't end meanwhile. */
  runWhole(frame: Frame): PyValue | undefined {
    const floor = this.process.frames.length;
    const { mode } = this.process;
    this.push(frame);
    this.atomic++;
    // The interpreter stops after a call unless the process is running, and a waiting one tries conditions too.
    this.process.mode = Mode.Running;
    try {
      return run(this, floor);
    } finally {
      this.atomic--;
      this.process.frames.length = floor;
      if (mode !== Mode.Running) this.process.mode = mode;
    }
  }

  push(frame: Frame): void {
    if (this.process.frames.length >= LIMITS.callDepth)
      this.limit(`Calls are nested more than ${LIMITS.callDepth} deep.`);
    this.work(frame.registers.length);
    this.process.frames.push(frame);
  }

  print(render: () => string): void {
    const isSeen = this.unit.request.demand.visible.prints;
    if (!isSeen && this.unit.hasPlainText && !this.port.narrator) return;
    if (isSeen && !this.isPrintAdmitted) mayShow(this, false);
    this.isPrintAdmitted = false;
    this.rendering++;
    try {
      this.port.print(render(), this.at);
    } finally {
      this.rendering--;
    }
  }

  /** The program's own text for an id. It must not depend on whether a trace is being told. */
  nameOf(process: Name): string {
    return this.textUse === "hidden" ? this.describe(process) : idText(this, process);
  }

  /** The name that reports use. */
  describe(process: Name): string {
    const unborn = this.pendingSpawns?.get(process)?.process.klass.name;
    if (unborn !== undefined) return `a new ${unborn}`;
    return (this.port.narrator ?? this.propertyContext?.namer)?.nameOf(process) ?? `<process:${process.index}>`;
  }

  choose(count: number, explain: (choice: number) => string, isDraw = false): number {
    if (count < 2) return 0;
    if (isDraw && this.propertyContext) this.unsupported("a random value in a property");
    if (this.trial) throw GIVE_UP;
    noteChoice(this);
    this.branching *= count;
    return this.port.choose(count, this.at, explain);
  }

  uses(iterator: PyIterator): void {
    if (this.blindWalks.length > 0) noteUse(this, iterator);
  }

  changes(object: PyObject): void {
    writeBarrier(this, object);
  }

  missesOrder(assumption: string): void {
    this.unit.assumptions.invalidate(assumption);
  }

  breaksSymmetry(reason: string, names?: readonly Name[]): void {
    this.port.breaksSymmetry(reason, this.at, names);
  }

  approximates(what: string, asked: boolean): void {
    if (this.propertyContext) refuse("unsupported", `a property must be exact, but ${what}`, this.at);
    this.port.approximates(what, asked, this.at);
  }

  overapproximates(what: string): void {
    this.port.overapproximates(what, this.at);
  }

  work(amount: number): void {
    this.budget -= amount;
    if (this.budget >= this.nextCheck) return;
    if (this.budget < 0) this.overrun(`ran for ${LIMITS.stepWork} instructions`);
    this.nextCheck = Math.max(0, this.budget - WORK_BETWEEN_CHECKS);
    this.port.checkLimits?.();
  }

  /** Blames the innermost `while` loop that is running, or else the innermost loop. */
  overrun(excess: string, advice = ""): never {
    const around = this.process.frames
      .toReversed()
      .flatMap(({ code, pc }) =>
        code.instructions.filter(({ op, target }, end) => op === Op.Repeat && target <= pc && pc <= end),
      );
    const loop = around.find(({ data }) => data === undefined) ?? around[0];
    const what = loop ? "This loop" : "This computation";
    throw new Halt("limit", `${what} ${excess} without reaching a label or an await.${advice}`, loop?.at ?? this.at);
  }

  unsupported(what: string, hint?: string): never {
    return refuse("unsupported", `${what} is not supported`, this.at, hint);
  }

  /** For what the runtime logs and then passes over. */
  warn(message: string): void {
    this.port.narrator?.note(message, this.at);
    this.port.warn?.(message, this.at);
  }

  /** Ends the run with an error of the runtime's, which the program can't catch. */
  fail(message: string, kind: "exception" | "assertion" = "exception"): never {
    throw haltOf(this, kind, message, this.at, this.process.frames);
  }

  limit(message: string): never {
    throw new Halt("limit", message, this.at);
  }

  /** A field of the process, or else one of its methods. */
  memberValue(member: Member): PyValue | undefined {
    const { klass, fields } = this.process;
    const slot = klass.slots[member.index];
    if (slot >= 0 && fields[slot] !== undefined) return fields[slot];
    const method = klass.methods[member.index]?.read(this);
    return method === undefined ? undefined : new BoundMethod(OWN_PROCESS, method);
  }

  setMember(name: string, value: PyValue | undefined): void {
    const { process } = this;
    const slot = process.klass.fields.findIndex((field) => field.name === name);
    if (slot >= 0 && process.klass.fields[slot].isWatched) mayShow(this, false);
    if (slot >= 0) process.fields[slot] = value;
    else {
      process.extras ??= new PyDict();
      process.extras.set(this, name, value ?? this.unsupported("deleting an attribute of a process"));
    }
  }

  /** Notes where an exception was first raised. */
  noteOrigin(exception: PyInstance): void {
    this.origins ??= new Map();
    if (this.origins.has(exception)) return;
    const frames = this.port.narrator ? this.process.frames.map((frame) => frame.copy()) : [];
    this.origins.set(exception, { at: this.at, frames });
  }

  /** How the run ends when nothing catches `exception`. */
  failure(exception: PyInstance): Halt {
    const { at, frames } = this.origins?.get(exception) ?? { at: this.at, frames: this.process.frames };
    this.rendering++;
    const text = describeException(this, exception);
    if (!exception.type.inherits(TYPES.AssertionError)) return haltOf(this, "exception", text, at, frames);
    const condition = this.unit.assertions.get(at);
    const message = text.replace(/^AssertionError(: )?/, "");
    const words = condition === undefined ? text : `assert ${condition}${message && `: ${message}`}`;
    return haltOf(this, "assertion", words, at, frames);
  }
}
