import { type ChannelKind, type LinkKind, Name, type Value } from "@allways/kernel";
import {
  deepCopy,
  elements,
  isTuple,
  iterate,
  PyIterator,
  PySet,
  type PyValue,
  raise,
  typeName,
} from "@allways/python";
import { channelFor } from "../code/process-class.ts";
import { withoutDroppedClocks } from "./clocks.ts";
import type { Entry } from "./history.ts";
import { isDropped, isWatched, noteEvent } from "./mailbox.ts";
import { Mode, Outbox, Stamped } from "./state.ts";
import { AnyOrder } from "./values.ts";
import { Credit, mayShow, showsClock } from "./visibility.ts";
import type { Vm } from "./vm.ts";

/** In one step. A loop that only sends would otherwise fill a link until memory runs out. */
const MOST_SENDS = 1000;

/** Tells the kernel of the processes that this step has made. */
export function flushPendingSpawns(vm: Vm): void {
  const { pendingSpawns } = vm;
  vm.pendingSpawns = undefined;
  for (const [name, { process, at }] of pendingSpawns ?? []) vm.port.spawn(name, process, at);
}

export function post(vm: Vm, to: Name, link: LinkKind, message: unknown): void {
  if (vm.pendingSpawns) flushPendingSpawns(vm);
  // The runtime hands a message to its own sender with no network.
  const isLocal = to === vm.self && link === "lossy" && !vm.unit.followsPapers && !vm.unit.request.model.channel;
  vm.port.send(to, isLocal ? "fifo" : link, message as Value, vm.at);
  if (vm.addressees.push(to) > MOST_SENDS)
    vm.overrun(`sent ${MOST_SENDS} messages`, " --max-queue N would hold it back.");
  vm.hasActed = true;
  vm.credit = Credit.Entry;
  vm.process.isAlone = false;
}

/** One process, or a collection of them. */
export function destinations(vm: Vm, value: PyValue): readonly Name[] {
  if (value instanceof Name) return [value];
  const items = value === null ? [] : typeof value === "string" ? [value] : elements(vm, value);
  for (const item of items) {
    if (typeof item === "string") vm.unsupported("addressing a process by its name");
    if (!(item instanceof Name)) raise("TypeError", `a '${typeName(item)}' object is not a process`);
  }
  return items as readonly Name[];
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

export function mayCrash({ unit, process }: Vm): boolean {
  return (unit.request.model.crashes ?? 0) > 0 && process.klass !== unit.main;
}

/** A crash can fall before any send or command, so the step must end there if it has already done something. */
export function mustLetCrash(vm: Vm): boolean {
  return mayCrash(vm) && (vm.hasActed || vm.pendingSpawns !== undefined) && vm.atomic === 0;
}

/** Whether a bounded link could be full now, but have room after others have seen what this step did so far. */
function mayOverfill(vm: Vm, to: PyValue, link: ChannelKind): boolean {
  if (vm.unit.request.model.maxQueue === undefined || !vm.hasActed || vm.atomic > 0) return false;
  if (link === "fifo" || link === "reorder" || to instanceof PyIterator) return true;
  return destinations(vm, to).some((target) => vm.addressees.includes(target));
}

/** Gives `undefined` if the step must end before the send. */
export function send(vm: Vm, message: PyValue, to: PyValue, channel: PyValue): PyValue | undefined {
  const { process, unit } = vm;
  const { demand } = unit.request;
  const tag = isTuple(message) ? message[0] : message;
  const isAnnounced = typeof tag === "string" && demand.visible.tags.includes(tag);
  const link = channelOf(vm, channel);
  if (mustLetCrash(vm) || mayOverfill(vm, to, link)) return undefined;
  if (mayCrash(vm) && vm.atomic > 0) vm.approximates("no crash was tried during a call that the library made", false);
  const clock = process.clock === null ? null : process.clock + 1;
  if ((isAnnounced || showsClock(vm) || isWatched(vm, "sent", [message, to, clock])) && !mayShow(vm)) return undefined;

  process.clock = clock;
  if (isDropped(vm, "sent")) return false;
  const targets = destinations(vm, to);
  const body = deepCopy(vm, message);
  const packet = clock === null ? withoutDroppedClocks(unit.clockUse, process, body) : new Stamped(body, clock);
  if (isAnnounced) vm.port.announce(`send '${tag}'`, vm.at);
  if (mayCrash(vm) && targets.length > 1 && vm.atomic === 0) {
    const rest = to instanceof PySet ? new AnyOrder([...targets]) : iterate(vm, [...targets]);
    emptyOutbox(vm, new Outbox(packet, link, rest, targets.length));
  } else for (const target of targets) post(vm, target, link, packet);

  const isPaper = process.klass.module.dialect === "dap";
  const whole = to instanceof PyIterator ? targets : isPaper ? deepCopy(vm, to) : to;
  for (const peer of isPaper && !(to instanceof Name) ? [whole, ...targets] : [whole]) {
    noteEvent(vm, "sent", [body, peer, clock] satisfies Entry);
  }
  return to !== null;
}
