// A process makes, sets up, starts and ends others.

import type { LinkKind, Name } from "@allways/kernel";
import * as py from "@allways/python";
import { deepCopy, type Keywords, PyError, type PyValue, raise, type Tuple } from "@allways/python";
import { ONE_CHANNEL_EACH } from "../code/assumptions.ts";
import type { CallSite } from "../code/instruction.ts";
import { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { destinations } from "./addresses.ts";
import { noteFork } from "./files.ts";
import { hasMessageWaiting, mustCollect } from "./own-messages.ts";
import { copyingFailure, picklingFailure } from "./pickling.ts";
import { place, placementsOf } from "./placement.ts";
import { rememberSetup } from "./restarting.ts";
import { emptyOutbox, mayCrash, mustLetCrash, post } from "./sending.ts";
import { Command, Mode, Outbox, Phase, Process, type Slots } from "./state.ts";
import { isInSameMemory } from "./threads.ts";
import { OWN_PROCESS } from "./values.ts";
import type { Vm } from "./vm.ts";

export function newProcess(unit: Unit, klass: ProcessClass): Process {
  const process = new Process(klass);
  process.fields = klass.fields.map(() => (klass.module.dialect === "dap" ? null : undefined));
  process.clock = klass.settings.clock ? 0 : null;
  process.marks = unit.places.all.map(() => 0);
  return process;
}

/** A child gets a copy of its creator's module variables, as after a fork. */
export function inheritGlobals(
  vm: Vm,
  child: Process,
  globals: Slots | undefined,
  classes: py.ClassTable | undefined,
): void {
  if (!globals?.length && (!classes || classes.isEmpty)) return;
  const [table, ...values] = deepCopy(vm, [classes, ...(globals ?? [])] as Tuple) as Tuple;
  child.classes = table as py.ClassTable | undefined;
  child.globals = values.length > 0 ? values : undefined;
}

function setupArguments(vm: Vm, args: PyValue, caller: string): Tuple {
  const items =
    py.tupleItems(args) ?? (args instanceof py.PyList || typeof args === "string" ? py.toArray(vm, args) : undefined);
  return (
    items ??
    raise("TypeError", `the arguments that ${caller} passes on must be a tuple or list, not '${py.typeName(args)}'`)
  );
}

/** 0 for never, 1 for always, and 2 for sometimes. */
function failureRates(vm: Vm, options: Keywords): Tuple | undefined {
  const [send, receive, crash, hang] = ["send", "receive", "crash", "hang"].map((name) => {
    const rate = options.get(name) ?? 0;
    return py.compare(vm, "<=", rate, 0) ? 0 : py.compare(vm, ">=", rate, 1) ? 1 : 2;
  });
  if (crash + hang > 0) vm.unsupported("a rate of crashes or hangs in new(…), whose job --crashes does,");
  return send + receive > 0 ? [send, receive] : undefined;
}

export function create(
  vm: Vm,
  [klass, args = null, num = null, at = null, method = null, daemon = false]: Slots,
  options: Keywords,
): PyValue | undefined {
  if (klass instanceof py.Unsupported) klass.refuse(vm);
  if (klass instanceof py.Unknown) klass.steer();
  if (!(klass instanceof ProcessClass)) {
    return raise("TypeError", "new needs a process class: one that has 'process' among its bases");
  }
  const isPaper = vm.process.klass.module.dialect === "dap";
  if (mustLetCrash(vm) || mustCollect(vm) || (!vm.port.admits("fresh") && vm.atomic === 0)) return undefined;
  const placements = placementsOf(vm, num, at, method, daemon);
  const values = args === null ? undefined : setupArguments(vm, args, "new");
  const failures = failureRates(vm, options);
  const names: Name[] = [];
  const waiters: Name[] = [];
  for (const { creationPoint } of placements.length > 0 ? klass.mro : [])
    if (creationPoint !== undefined) vm.port.reached[creationPoint] = 1;
  for (const placement of placements) {
    const [name, process] = [vm.port.fresh("process"), newProcess(vm.unit, klass)];
    process.parent = klass.knowsParent ? vm.self : undefined;
    process.failures = failures;
    noteFork(vm);
    inheritGlobals(vm, process, vm.process.globals, vm.process.classes);
    waiters.push(...place(vm, name, process, placement));
    vm.pendingSpawns ??= new Map();
    vm.pendingSpawns.set(name, { process, at: vm.at });
    names.push(name);
  }
  for (const waiter of waiters) post(vm, waiter, "reply", null);
  if (values) checkSetupArguments(vm, names, values);
  if (values && (!klass.hasQuietSetup || mayCrash(vm)) && names.length > 1) {
    // `new` sets its children up one after another, and here that can be seen.
    refuseWaitingInLibrary(vm);
    emptyOutbox(
      vm,
      new Outbox(new Command("setup", deepCopy(vm, values) as Tuple), "command", py.iterate(vm, names), names.length),
    );
  } else if (values) setUp(vm, names, values);
  else awaitReplies(vm, 0);
  return num === null && (at === null || isPaper) ? names[0] : new py.PySet(names.slice());
}

export function canSetUpAtOnce(vm: Vm, target: PyValue): boolean {
  const child = vm.pendingSpawns?.get(target as Name)?.process;
  return child?.phase === Phase.New && child.klass.hasQuietSetup && !child.klass.isWatched && !mayCrash(vm);
}

/** Nobody else knows a process that this step has made, so its creator may as well run its `setup`. */
function setUpAtOnce(vm: Vm, name: Name, args: Tuple): void {
  const child = vm.pendingSpawns?.get(name)?.process as Process;
  const { process, self, credit } = vm;
  const values = deepCopy(vm, args) as Tuple;
  const setup = child.klass.findMethod("setup");
  rememberSetup(vm, child, args);
  if (!setup && args.length > 0) raise("TypeError", `${child.klass.name} has no setup that could take these arguments`);
  [vm.process, vm.self, child.mode, child.phase] = [child, name, Mode.Running, Phase.SettingUp];
  try {
    if (setup) py.call(vm, setup.read(vm) as PyValue, [OWN_PROCESS, ...values]);
  } catch (error) {
    throw error instanceof PyError ? vm.failure(error.exception) : error;
  }
  [vm.process, vm.self, vm.credit, child.mode, child.phase] = [process, self, credit, Mode.Unstarted, Phase.SetUp];
}

function setUp(vm: Vm, targets: readonly Name[], args: Tuple): void {
  const others = targets.filter((target) => !canSetUpAtOnce(vm, target));
  for (const target of targets) if (canSetUpAtOnce(vm, target)) setUpAtOnce(vm, target, args);
  command(vm, others, new Command("setup", others.length > 0 ? (deepCopy(vm, args) as Tuple) : []));
  awaitReplies(vm, others.length);
}

/** A process that its arguments can't reach is never set up, as if its `setup` had raised. */
function checkSetupArguments(vm: Vm, targets: readonly Name[], args: Tuple): void {
  if (vm.process.klass.module.dialect === "dap" || targets.length === 0) return;
  const failure = targets.every((target) => isInSameMemory(vm, target))
    ? copyingFailure(vm, args)
    : picklingFailure(vm, args);
  if (failure) vm.fail(`DistAlgo can't send the setup command: ${failure.reason}`);
}

export function setup(vm: Vm, targets: PyValue, args: PyValue): void {
  const [names, values] = [destinations(vm, targets), setupArguments(vm, args, "setup")];
  checkSetupArguments(vm, names, values);
  setUp(vm, names, values);
}

export function start(vm: Vm, targets: PyValue, site: CallSite): void {
  const { process } = vm;
  const names = destinations(vm, targets);
  const before = process.started?.items.length ?? 0;
  if (process.klass.leavesEarly) process.started = py.setOf(vm, [...(process.started?.items ?? []), ...names]);
  // One that was started before may have finished, and then it never replies.
  const isLast = site.isLast && process.frames.length === 1 && process.started?.items.length === before + names.length;
  command(vm, names, new Command("start"));
  if (!isLast) awaitReplies(vm, names.length);
}

export function end(vm: Vm, targets: PyValue): void {
  // Over TCP the command follows the messages that were sent before it.
  const { unit, process } = vm;
  const followsMessages = process.klass.settings.channel === "fifo" || !unit.assumptions.holds(ONE_CHANNEL_EACH);
  const link = followsMessages && !unit.followsPapers ? "fifo" : "command";
  for (const target of destinations(vm, targets)) post(vm, target, link, new Command("end"));
}

function command(vm: Vm, targets: readonly Name[], message: Command): void {
  const followsMessages = vm.process.klass.ordersCommands || !vm.unit.assumptions.holds(ONE_CHANNEL_EACH);
  const link: LinkKind = followsMessages && vm.unit.request.model.start !== "together" ? "fifo" : "command";
  for (const target of targets) post(vm, target, link, message);
}

function refuseWaitingInLibrary(vm: Vm): void {
  if (vm.atomic > 0)
    vm.unsupported("setting up or starting a process in a function that the library calls, or in a generator,");
}

/** Even when it needs no reply, the caller may take messages meanwhile. */
function awaitReplies(vm: Vm, count: number): void {
  const { process } = vm;
  const defersReceives = process.klass.defersReceives && !process.klass.settings.clock;
  const takesNone = process.isAlone || defersReceives || vm.unit.followsPapers;
  if (count === 0 && takesNone && !hasMessageWaiting(process)) return;
  refuseWaitingInLibrary(vm);
  [process.mode, process.replies] = [Mode.Commanding, count];
}
