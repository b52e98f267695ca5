import { Halt, type Input, type Name, type Port } from "@allways/kernel";
import {
  equals,
  getAttribute,
  newException,
  PyError,
  type PyInstance,
  type PyValue,
  raise,
  settleDeep,
  type Tuple,
} from "@allways/python";
import type { YieldPoint } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { chooseForgery, turnsByzantine } from "./byzantine.ts";
import { invoke } from "./calls.ts";
import { openDirectory } from "./directory.ts";
import { isExit, run, unwind } from "./interpreter.ts";
import { openMonitor } from "./linearizability.ts";
import { lookAhead } from "./lookahead.ts";
import { checkBacklog, takeMessage } from "./mailbox.ts";
import { trackMidway } from "./observation.ts";
import { isKilled, takesFromQueue } from "./offers.ts";
import { dequeue, enqueue, mustCollect, noteArrival } from "./own-messages.ts";
import { spawnNetwork } from "./partitions.ts";
import { refuseOverride } from "./primitives.ts";
import { comeUp, goDown, rememberSetup } from "./restarting.ts";
import { emptyOutbox, flushPendingSpawns, post } from "./sending.ts";
import { Command, type Failure, type Frame, Mode, Phase, type Process } from "./state.ts";
import { checkSharedMemory, memoryImage } from "./threads.ts";
import { OWN_PROCESS } from "./values.ts";
import { viewOf } from "./view.ts";
import { Credit, mayShow } from "./visibility.ts";
import { Vm } from "./vm.ts";
import { yieldPointOf } from "./waiting.ts";

/** Runs `action`, and turns what escapes from the program into the end of the run. */
export function guarded<T>(vm: Vm, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof PyError) throw vm.failure(error.exception);
    if (error instanceof Halt && !error.at) throw new Halt(error.kind, error.message, vm.at);
    if (error instanceof RangeError)
      throw new Halt("limit", "A value or a chain of calls is nested too deeply.", vm.at);
    throw error;
  }
}

export function step(unit: Unit, process: Process, input: Input, port: Port): Process {
  const vm = new Vm(unit, process, port, unit.classTable);
  const settleMidway = trackMidway(unit, process);
  if (input.kind === "crash" && !input.restarts) fail(vm, "crashed");
  else if (isKilled(process, input)) {
    port.narrator?.note("is killed, since it is a daemon", vm.at);
    finish(process);
  } else {
    guarded(vm, () => {
      if (process.sharesMemory) vm.sharedMemory = memoryImage(vm);
      if (input.kind === "crash" || process.mode === Mode.Down) restart(vm, input);
      else {
        accept(vm, input);
        advance(vm);
      }
      if (process.mode !== Mode.Finished) checkSharedMemory(vm);
      // A property can't choose, so it must find no open draw.
      const view = viewOf(unit, process);
      if (view) settleDeep(vm, [view.fields, view.globals, view.classes] as Tuple);
    });
    flushPendingSpawns(vm);
  }
  if (settleMidway) settleMidway();
  else lookAhead(vm);
  return process;
}

function restart(vm: Vm, input: Input): void {
  const { process } = vm;
  if (input.kind === "crash") goDown(vm);
  else if (input.kind !== "message") comeUp(vm);
  else if (!(input.value instanceof Command)) {
    if (input.from === vm.self && process.ownMessages > 0) process.ownMessages--;
    vm.port.narrator?.note("is down, so the message is lost", process.klass.at);
  } else if (input.value.kind !== "end") obey(vm, input.value, input.from as Name);
  else if (mayEnd(process, input.from as Name)) finish(process);
  if (process.mode === Mode.Running) enter(vm, Phase.Started, "run", []);
}

function mayEnd({ parent }: Process, from: Name): boolean {
  return from === parent || from.index === 0;
}

function accept(vm: Vm, input: Exclude<Input, { kind: "crash" }>): void {
  const { process } = vm;
  const frame = process.frames.at(-1) as Frame;
  const { mode } = process;
  const point = mode === Mode.Yielding || mode === Mode.Blocked ? (yieldPointOf(frame) as YieldPoint) : undefined;
  if (process.phase === Phase.Loading) begin(vm);
  else if (input.kind === "fault") {
    const forgery = chooseForgery(vm);
    if (forgery) take(vm, ...forgery, point);
  } else if (input.kind === "message") {
    const from = input.from as Name;
    noteArrival(vm, input.value, from);
    if (mode !== Mode.Collecting) take(vm, input.value, from, point);
    else {
      enqueue(process, input.value, from);
      checkBacklog(vm, from);
    }
  } else if (input.kind === "step" && takesFromQueue(process)) take(vm, ...dequeue(process), point);
  else {
    if (mode === Mode.Sending) vm.foundFinished = input.kind === "join";
    [process.mode, process.replies, process.receivers] = [Mode.Running, 0, undefined];
    if (point) frame.pc = input.kind === "timeout" ? frame.code.instructions[frame.pc].target : point.handle;
  }
}

/** `point` is where the process stands, if that is a yield point. */
function take(vm: Vm, message: unknown, from: Name, point: YieldPoint | undefined): void {
  const { process } = vm;
  if (point) {
    process.mode = Mode.Running;
    (process.frames.at(-1) as Frame).pc = process.klass.settings.handling === "all" ? point.start : point.handle;
  }
  if (message instanceof Command) obey(vm, message, from);
  else takeMessage(vm, message, from, point);
  vm.hasHandled = process.jobs.length === 0 && point !== undefined;
  vm.credit = Credit.None;
}

/** Main's first step repeats what the modules did when they were loaded. */
function begin(vm: Vm): void {
  const { port } = vm;
  const { prints, guesses, reached, failure, hasExited } = vm.unit.prelude;
  for (const point of reached) port.reached[point] = 1;
  for (const { what, asked, at } of guesses) port.approximates(what, asked, at);
  for (const { text, at } of prints) port.print(text, at);
  openDirectory(vm);
  spawnNetwork(vm);
  if (hasExited) finish(vm.process);
  else if (failure) throw failure;
  else {
    openMonitor(vm);
    enter(vm, Phase.Started, "run", []);
  }
}

function enter(vm: Vm, phase: Phase, method: string, args: Tuple): void {
  const { process } = vm;
  const slot = process.klass.findMethod(method);
  if (!slot && args.length > 0)
    raise("TypeError", `${process.klass.name} has no setup that could take these arguments`);
  [process.mode, process.phase] = [Mode.Running, phase];
  if (phase === Phase.Started && process.klass !== vm.unit.main) vm.port.reached[vm.unit.startPoint] = 1;
  if (slot) invoke(vm, slot.read(vm) as PyValue, [OWN_PROCESS, ...args]);
}

function obey(vm: Vm, { kind, args }: Command, from: Name): void {
  const { process } = vm;
  if (kind === "acknowledge") process.replies--;
  else if (kind === "end") {
    if (!mayEnd(process, from)) return;
    refuseOverride(vm, "exit", "the end command");
    [process.mode, process.replies, process.outbox] = [Mode.Running, 0, undefined];
    if (!unwind(vm, 0, newException("SystemExit"))) leave(vm);
  } else if (kind === "setup" && process.phase === Phase.New) {
    process.caller = from;
    rememberSetup(vm, process, args);
    enter(vm, Phase.SettingUp, "setup", args);
  } else {
    const needsNoSetup = process.phase === Phase.New && process.klass.module.dialect === "dap";
    if (needsNoSetup && kind === "start" && process.klass.isWatched) mayShow(vm, false);
    post(vm, from, "reply", null);
    if (kind !== "start" || !(process.phase === Phase.SetUp || needsNoSetup)) return;
    if (turnsByzantine(vm)) fail(vm, "Byzantine");
    else enter(vm, Phase.Started, "run", []);
  }
}

/** The process has exited, perhaps before it was started. With no frames, `advance` finishes a started one. */
function leave(vm: Vm): void {
  if (vm.process.phase !== Phase.Started) finish(vm.process);
}

function advance(vm: Vm): void {
  const { process } = vm;
  if (process.mode !== Mode.Running || (process.outbox && (mustCollect(vm) || !emptyOutbox(vm, process.outbox))))
    return;
  try {
    if (process.frames.length > 0 && run(vm, 0) === undefined) return;
  } catch (error) {
    if (!(error instanceof PyError && isExit(error.exception))) throw error;
    checkExitStatus(vm, error.exception);
    checkSharedMemory(vm);
    leave(vm);
  }
  if (process.mode === Mode.Running) checkSharedMemory(vm);
  if (process.phase === Phase.Started) {
    if (!process.marks.some((count) => count > 0) || mayShow(vm, true, Credit.Arrival)) finish(process);
  } else if (process.phase === Phase.New && process.mode === Mode.Running) process.mode = Mode.Unstarted;
  else if (process.mode === Mode.Running && !mustCollect(vm) && (!process.klass.isWatched || mayShow(vm))) {
    if (process.hasWrittenToCaller) post(vm, process.caller as Name, "fifo", new Command("acknowledge"));
    else post(vm, process.caller as Name, "reply", null);
    [process.mode, process.phase, process.caller] = [Mode.Unstarted, Phase.SetUp, undefined];
    process.hasWrittenToCaller = false;
  }
}

/** A `main` that gives up, as on a missing argument, has checked nothing. */
function checkExitStatus(vm: Vm, exit: PyInstance): void {
  if (vm.process.klass !== vm.unit.main) return;
  const [status = null] = getAttribute(vm, exit, "args") as Tuple;
  if (status !== null && !equals(vm, status, 0)) throw vm.failure(exit);
}

function fail({ unit, process }: Vm, failure: Failure): void {
  finish(process);
  if (unit.readsFaults) process.failure = failure;
}

function finish(process: Process): void {
  process.mode = Mode.Finished;
  process.frames = [];
  process.jobs = [];
  process.marks.fill(0);
  if (!process.klass.isClockWatched) process.clock = null;
  process.replies = process.ownMessages = 0;
  process.isAlone = process.hasDroppedClocks = process.sharesMemory = process.hasWrittenToCaller = false;
  process.queue = process.receivers = process.daemonOf = process.directory = process.monitor = undefined;
  process.parent = process.caller = process.outbox = process.held = process.failures = undefined;
  process.started = process.extras = process.origin = undefined;
  if (!process.klass.isModuleWatched) process.globals = process.classes = undefined;
}
