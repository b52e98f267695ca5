import { type ChannelKind, type LinkKind, Name, type Value } from "@allways/kernel";
import { deepCopy, elements, isTuple, iterate, PyIterator, PySet, type PyValue } from "@allways/python";
import { ONE_CHANNEL_EACH, SETUPS_KEEP_QUIET } from "../code/assumptions.ts";
import { channelFor } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { addresses, destinations, mustResolve } from "./addresses.ts";
import { withoutDroppedClocks } from "./clocks.ts";
import { mustProbe, reachable } from "./failed-sends.ts";
import type { Entry } from "./history.ts";
import { isDropped, isWatched, noteEvent } from "./mailbox.ts";
import { collectsMidway, mustCollect, noteOwnMessage, queuesOwnMessages } from "./own-messages.ts";
import { isCutOff } from "./partitions.ts";
import { Command, Mode, NO_CLOCK, Outbox, Stamped } from "./state.ts";
import { isInSameMemory } from "./threads.ts";
import { Credit, mayShow, showsClock } from "./visibility.ts";
import type { Vm } from "./vm.ts";
import { AnyOrder } from "./walks.ts";

/** In one step. A loop that only sends would otherwise fill a link until memory runs out. */
const MOST_SENDS = 1000;

/** Tells the kernel of the processes that this step has made. */
export function flushPendingSpawns(vm: Vm): void {
  const { pendingSpawns } = vm;
  vm.pendingSpawns = undefined;
  for (const [name, { process, at }] of pendingSpawns ?? []) vm.port.spawn(name, process, at);
}

/** Whether messages go as the runtime sends them, and not as the papers or `--channel` have it. */
function usesOwnTransports({ followsPapers, request }: Unit): boolean {
  return !followsPapers && request.model.channel === undefined;
}

export function post(vm: Vm, to: Name, link: LinkKind, message: unknown): void {
  if (vm.pendingSpawns) flushPendingSpawns(vm);
  if (link !== "reply" && !(message instanceof Command) && isCutOff(vm, to) && !isInSameMemory(vm, to))
    vm.port.narrator?.note(`is cut off from ${vm.describe(to)}, so its message is lost`, vm.at);
  else vm.port.send(to, link === "lossy" ? linkTo(vm, to, link) : link, message as Value, vm.at);
  if (to === vm.self && link !== "reply" && !(message instanceof Command) && queuesOwnMessages(vm.unit))
    noteOwnMessage(vm);
  if (vm.addressees.push(to) > MOST_SENDS)
    vm.overrun(`sent ${MOST_SENDS} messages`, " --max-queue N would hold it back.");
  vm.hasActed = true;
  vm.credit = Credit.Entry;
  vm.process.isAlone = false;
}

/** Within one memory, the runtime hands a message over with no network. */
function linkTo(vm: Vm, to: Name, channel: ChannelKind): ChannelKind {
  return channel === "lossy" && usesOwnTransports(vm.unit) && isInSameMemory(vm, to) ? "fifo" : channel;
}

/** Sends the next copy. Gives false if the step must end now. */
export function emptyOutbox(vm: Vm, { message, link, targets, count }: Outbox): boolean {
  const { process } = vm;
  post(vm, targets.next(vm) as Name, link, message);
  process.outbox = count > 1 ? new Outbox(message, link, targets, count - 1) : undefined;
  if (link === "command") [process.mode, process.replies] = [Mode.Commanding, 1];
  return process.mode === Mode.Running && !process.outbox;
}

function channelOf(vm: Vm, option: PyValue): ChannelKind {
  if (option === null || vm.unit.request.model.channel) return vm.process.klass.settings.channel;
  return channelFor(typeof option === "string" ? [option] : elements(vm, option).map(String));
}

/** A restart, a partition and the killing of a daemon are as abrupt as a crash. */
export function mayCrash({ unit, process }: Vm): boolean {
  if (process.daemonOf !== undefined || process.klass.durable !== undefined || unit.request.model.partitions)
    return true;
  return (unit.request.model.crashes ?? 0) > 0 && process.klass !== unit.main;
}

/** A crash can fall before any send or command, so the step must end there if it has already done something. */
export function mustLetCrash(vm: Vm): boolean {
  return mayCrash(vm) && (vm.hasActed || vm.pendingSpawns !== undefined) && vm.atomic === 0;
}

/** Whether a bounded link could be full now, but have room after others have seen what this step did so far. */
function mayOverfill(vm: Vm, to: PyValue, link: ChannelKind): boolean {
  if (vm.unit.request.model.maxQueue === undefined || !vm.hasActed) return false;
  const isCutWhenFull = link === "fifo" || link === "reorder" || to instanceof PyIterator;
  const mayBeFull = isCutWhenFull || destinations(vm, to).some((target) => vm.addressees.includes(target));
  if (!mayBeFull || vm.atomic === 0) return mayBeFull;
  vm.approximates("no link was emptied between the sends of a generator, or of a call that the library made", false);
  return false;
}

/** Commands and acknowledgements must from now on keep their place behind this message. */
function noteReliableSend({ unit, process }: Vm, targets: readonly Name[]): void {
  if (unit.followsPapers || unit.request.model.duplicates) return;
  if (process.klass.settings.channel !== "fifo") unit.assumptions.invalidate(ONE_CHANNEL_EACH);
  if (process.caller === undefined || !targets.includes(process.caller)) return;
  unit.assumptions.invalidate(SETUPS_KEEP_QUIET);
  process.hasWrittenToCaller = true;
}

function packetOf({ unit, process }: Vm, body: PyValue): unknown {
  if (process.clock !== null) return new Stamped(body, process.clock);
  const isOdd = !process.klass.settings.clock && unit.classes.some(({ settings }) => settings.clock);
  return isOdd ? new Stamped(body, NO_CLOCK) : withoutDroppedClocks(unit.clockUse, process, body);
}

/** Gives `undefined` if the step must end before the send. */
export function send(vm: Vm, message: PyValue, to: PyValue, channel: PyValue): PyValue | undefined {
  const { process, unit } = vm;
  const { demand } = unit.request;
  const tag = isTuple(message) ? message[0] : message;
  const isAnnounced = typeof tag === "string" && demand.visible.tags.includes(tag);
  const link = channelOf(vm, channel);
  if (mustLetCrash(vm) || mustResolve(vm, to) || mayOverfill(vm, to, link)) return undefined;
  if ((to !== vm.self && mustCollect(vm)) || mustProbe(vm, to, link)) return undefined;
  if (mayCrash(vm) && vm.atomic > 0) vm.approximates("no crash was tried during a call that the library made", false);
  const clock = process.clock === null ? null : process.clock + 1;
  if ((isAnnounced || showsClock(vm) || isWatched(vm, "sent", [message, to, clock])) && !mayShow(vm)) return undefined;

  const { foundFinished } = vm;
  [process.clock, vm.foundFinished] = [clock, undefined];
  if (isDropped(vm, "sent")) return false;
  const addressed = destinations(vm, to);
  const targets = reachable(vm, message, addressed);
  const hasFailed = targets.length < addressed.length;
  const body = hasFailed && targets.length === 0 ? message : deepCopy(vm, message);
  const packet = packetOf(vm, body);
  if (isAnnounced) vm.port.announce(`send '${tag}'`, vm.at);
  if (link === "fifo") noteReliableSend(vm, targets);
  const isGradual = mayCrash(vm) || (!(to instanceof PySet) && collectsMidway(vm, targets));
  if (isGradual && targets.length > 1 && vm.atomic === 0) {
    const rest = to instanceof PySet ? new AnyOrder([...targets]) : iterate(vm, [...targets]);
    emptyOutbox(vm, new Outbox(packet, link, rest, targets.length));
  } else for (const target of targets) post(vm, target, link, packet);

  const isPaper = process.klass.module.dialect === "dap";
  const whole = to instanceof PyIterator ? addressed : isPaper ? deepCopy(vm, to) : to;
  for (const peer of isPaper && !(to instanceof Name) ? [whole, ...targets] : [whole]) {
    noteEvent(vm, "sent", [body, peer, clock] satisfies Entry);
  }
  const hasNone =
    to === null || (!(to instanceof Name || to instanceof PyIterator) && addresses(vm, to).includes(null));
  return !hasNone && !hasFailed && !foundFinished;
}
