// The state in which a process fails, and the one in which the runtime would let it go on.
import { Halt } from "@allways/kernel";
import { iterate, show } from "@allways/python";
import type { Span } from "@allways/syntax";
import { flushPendingSpawns } from "./sending.ts";
import { type Frame, Mode, Outbox, Phase, Process } from "./state.ts";
import type { Vm } from "./vm.ts";

function withChanges(process: Process, changes: Partial<Process>): Process {
  return Object.assign(new Process(process.klass), process, { mode: Mode.Running }, changes);
}

/** The runtime logs what a handler raises, and runs the next. After a failed `setup` the process can't be started. */
function survivorOf(vm: Vm): Process | undefined {
  const { frames, phase, caller } = vm.process;
  const handler = frames.findLastIndex(({ code }) => code.handler);
  if (handler > 0) {
    const yielding = Object.assign(frames[handler - 1].copy(), { isCalling: false });
    return withChanges(vm.process, { frames: [...frames.slice(0, handler - 1), yielding] });
  }
  if (phase !== Phase.SettingUp || caller === undefined) return undefined;
  const outbox = new Outbox(null, "reply", iterate(vm, [caller]), 1);
  return withChanges(vm.process, { frames: [], phase: Phase.New, caller: undefined, outbox });
}

/** The trace has no state for a child whose creator ran its `setup`, so it gets a note. */
function noteFailedSetup(vm: Vm, at: Span): void {
  const { klass, fields } = vm.process;
  const words = klass.fields.flatMap(({ name }, slot) => {
    const value = fields[slot];
    return value === undefined ? [] : [`${name} = ${show(value, (id) => vm.describe(id))}`];
  });
  vm.port.narrator?.note(`sets up a new ${klass.name}${words.length > 0 ? `, in which ${words.join("; ")}` : ""}`, at);
}

/** `frames` are the calls that were in progress where it failed. */
export function haltOf(vm: Vm, kind: "assertion" | "exception", message: string, at: Span, frames: Frame[]): Halt {
  if (vm.self !== vm.port.self) {
    if (vm.port.narrator) noteFailedSetup(vm, at);
    return new Halt(kind, message, at);
  }
  flushPendingSpawns(vm);
  return new Halt(kind, message, at, vm.port.narrator && withChanges(vm.process, { frames }), survivorOf(vm));
}
