// What happens to a message once its process has taken it.

import { Halt, type Name } from "@allways/kernel";
import { deepCopy, type PyValue, type Tuple } from "@allways/python";
import type { HistoryName, YieldPoint } from "../code/instruction.ts";
import { mayMatch } from "../code/pattern.ts";
import type { Handler } from "../code/process-class.ts";
import { blankRegisters, frameOf } from "./frames.ts";
import { type Entry, record } from "./history.ts";
import { matches } from "./match.ts";
import { isSame } from "./sameness.ts";
import { type Frame, NO_CLOCK, Stamped } from "./state.ts";
import { isOnView, mayShow, showsClock } from "./visibility.ts";
import type { Vm } from "./vm.ts";

/** Whether this send or receive is one that the failure rate given to `new` drops. */
export function isDropped(vm: Vm, event: HistoryName): boolean {
  const rate = (vm.process.failures?.[event === "sent" ? 0 : 1] ?? 0) as number;
  if (rate === 0) return false;
  const verb = event === "sent" ? "send" : "receive";
  return rate === 1 || vm.choose(2, (choice) => `the ${verb} ${choice === 1 ? "fails" : "succeeds"}`) === 1;
}

export function isWatched(vm: Vm, event: HistoryName, entry: Entry): boolean {
  return isOnView(vm) && vm.process.klass[event].watchers.some(({ pattern }) => mayMatch(pattern, entry));
}

/** `point` is where the process stands, if that is a yield point. */
export function takeMessage(vm: Vm, message: unknown, from: Name, point: YieldPoint | undefined): void {
  const { process } = vm;
  if (isDropped(vm, "received")) return;
  const [body, clock] = message instanceof Stamped ? [message.body, message.clock] : [message as PyValue, null];
  if (clock === NO_CLOCK && process.klass.settings.clock) {
    vm.warn("DistAlgo drops a message, since its receiver has a Lamport clock and its sender has none");
    return;
  }
  const entry: Entry = [body, from, clock === NO_CLOCK ? null : clock];
  if (point && vm.unit.request.model.selectiveReceive && mustWait(vm, entry, point)) {
    process.held = [...(process.held ?? []), entry];
  } else deliver(vm, entry);
  checkBacklog(vm, from);
}

export function checkBacklog(vm: Vm, from: Name): void {
  const { maxQueue } = vm.unit.request.model;
  if (maxQueue !== undefined && backlog(vm, from) > Math.max(1, maxQueue))
    throw new Halt("bound", `runs that overfill a mailbox were cut off (--max-queue ${maxQueue})`);
}

/** How many messages of one sender are held back, or how many calls that are equal to the last one are queued. */
function backlog(vm: Vm, from: Name): number {
  const { jobs, held = [], queue = [] } = vm.process;
  const last = jobs.at(-1);
  const argumentsOf = ({ code, registers }: Frame): Tuple =>
    code.layoutAt(0, false).live.map((at) => registers[at] ?? null);
  const repeats = jobs.filter((job) => job.code === last?.code && isSame(vm, argumentsOf(job), argumentsOf(last)));
  return Math.max(repeats.length, [...held, ...queue].filter(([, sender]) => sender === from).length);
}

function deliver(vm: Vm, entry: Entry): void {
  const { process } = vm;
  if (process.clock !== null && entry[2] !== null) process.clock = Math.max(process.clock, entry[2] as number) + 1;
  if (showsClock(vm) || isWatched(vm, "received", entry)) mayShow(vm, false);
  noteEvent(vm, "received", entry);
}

/** Adds to a history, and queues a call of each handler that matches. */
export function noteEvent(vm: Vm, event: HistoryName, entry: Entry): void {
  const { process } = vm;
  const { klass } = process;
  const { forget } = vm.unit.request.demand;
  if (event === "sent") process.sent = record(vm, process.sent, klass.sent.sites, entry, forget);
  else process.received = record(vm, process.received, klass.received.sites, entry, forget);
  for (const handler of klass.handlers) {
    const job = handler.event === event ? jobFor(vm, handler, entry) : undefined;
    if (job) process.jobs.push(job);
  }
}

function jobFor(vm: Vm, { pattern, code, comparands }: Handler, entry: Entry): Frame | undefined {
  if (!mayMatch(pattern, entry)) return undefined;
  const registers = blankRegisters(code);
  if (comparands) {
    const values = vm.runWhole(frameOf(comparands.code, blankRegisters(comparands.code))) as Tuple;
    for (const [index, register] of comparands.registers.entries()) registers[register] = values[index];
  }
  return matches(vm, pattern, deepCopy(vm, entry), registers) ? frameOf(code, registers) : undefined;
}

function isEnabled(vm: Vm, { labels }: Handler, { label, await: waiting }: YieldPoint): boolean {
  if (labels === undefined || (vm.unit.followsPapers && waiting && label === undefined)) return true;
  return labels.names.includes(label as string) !== labels.isExcept;
}

/** In the 2014 paper, a message that has handlers waits until one of them is enabled. */
function mustWait(vm: Vm, entry: Entry, point: YieldPoint): boolean {
  const own = vm.process.klass.handlers.filter((handler) => handler.event === "received" && jobFor(vm, handler, entry));
  return own.length > 0 && !own.some((handler) => isEnabled(vm, handler, point));
}

function releaseHeld(vm: Vm, point: YieldPoint): void {
  const { process } = vm;
  while (process.held && process.jobs.length === 0) {
    const position = process.held.findIndex((entry) => !mustWait(vm, entry, point));
    if (position < 0) return;
    const entry = process.held[position];
    process.held = process.held.length === 1 ? undefined : process.held.toSpliced(position, 1);
    deliver(vm, entry);
  }
}

/** Takes the next call that may run at this yield point out of the queue. */
export function nextJob(vm: Vm, point: YieldPoint): Frame | undefined {
  const { process } = vm;
  if (process.held) releaseHeld(vm, point);
  if (process.jobs.length === 0) return undefined;
  const handlerOf = (job: Frame): Handler => job.code.handler as Handler;
  const enabled = process.jobs.filter((job) => isEnabled(vm, handlerOf(job), point));
  const explain = (choice: number): string => `the handler on line ${enabled[choice].code.at.line} goes first`;
  const job: Frame | undefined =
    enabled[process.klass.module.dialect === "dap" ? vm.choose(enabled.length, explain) : 0];
  const kept = process.klass.settings.keepsUnmatched ? process.jobs : enabled;
  for (const skipped of vm.port.narrator ? process.jobs.filter((each) => !kept.includes(each)) : []) {
    vm.port.narrator?.note(
      `drops the call of its handler for ${handlerOf(skipped).text}, which is not enabled here`,
      vm.at,
    );
  }
  process.jobs = kept.filter((each) => each !== job);
  if (job) vm.port.narrator?.note(`runs its handler for ${handlerOf(job).text}`, job.code.at);
  return job;
}
