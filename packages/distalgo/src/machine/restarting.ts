// A restart: the process goes down, loses some of the messages on their way to it, and comes up as if it were new.
import * as py from "@allways/python";
import { deepCopy, type PyValue, type Tuple } from "@allways/python";
import { ONE_CHANNEL_EACH } from "../code/assumptions.ts";
import { inheritGlobals, newProcess } from "./creation.ts";
import { Mode, Phase, type Process } from "./state.ts";
import { OWN_PROCESS } from "./values.ts";
import type { Vm } from "./vm.ts";

/** Not while it waits for acknowledgements, which would be taken for those of its next life. */
export function canRestart({ klass, phase, mode }: Process): boolean {
  const isBusy = mode === Mode.Commanding || mode === Mode.Resolving;
  return (
    klass.durable !== undefined && phase === Phase.Started && mode !== Mode.Finished && mode !== Mode.Down && !isBusy
  );
}

/** Call this just before `setup` runs. */
export function rememberSetup(vm: Vm, process: Process, args: Tuple): void {
  if (process.klass.durable === undefined) return;
  process.origin = deepCopy(vm, [args, process.classes ?? null, ...(process.globals ?? [])] as Tuple) as Tuple;
}

/** Whether a restart can lose a message that its link could not have lost by itself. */
function losesMessages({ unit, process }: Vm): boolean {
  const isReliable = unit.classes.some(({ settings }) => !settings.channel.startsWith("lossy"));
  const isBudgeted = unit.request.model.maxLosses !== undefined;
  return isReliable || isBudgeted || process.ownMessages > 0 || !unit.assumptions.holds(ONE_CHANNEL_EACH);
}

/** Properties go on seeing its fields as they were, as they do after a crash. */
export function goDown(vm: Vm): void {
  const { process } = vm;
  vm.port.resetsTimer();
  Object.assign(process, { mode: Mode.Down, frames: [], jobs: [], marks: process.marks.map(() => 0) });
  process.outbox = process.held = process.queue = process.receivers = undefined;
  if (!losesMessages(vm)) comeUp(vm);
}

/** Runs `setup` again, all in this step, and leaves the process at the start of `run`. */
export function comeUp(vm: Vm): void {
  const { process, unit } = vm;
  const { klass, fields: before, clock, origin } = process;
  Object.assign(process, { mode: Mode.Running, phase: Phase.SettingUp, fields: newProcess(unit, klass).fields });
  process.clock = clock === null ? null : 0;
  process.received = process.sent = process.extras = process.started = undefined;
  if (origin) {
    const [args, classes, ...globals] = origin;
    process.classes = undefined;
    inheritGlobals(vm, process, globals, (classes ?? undefined) as py.ClassTable | undefined);
    const setup = klass.findMethod("setup")?.read(vm);
    if (setup) py.call(vm, setup, [OWN_PROCESS, ...(deepCopy(vm, args) as Tuple)]);
  }
  for (const slot of klass.durable ?? [])
    if (before[slot] !== undefined) process.fields[slot] = before[slot] as PyValue;
  vm.port.narrator?.note("runs its setup again", klass.at);
}
