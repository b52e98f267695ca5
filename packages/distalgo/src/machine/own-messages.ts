// A process has one queue, and what it sends to itself is put there at once. So its next yield point takes a message,
// and only those that had arrived before can come first.
//
// Links show no arrivals, so by default any message may come first. That adds runs in which the answer to a later send
// does. If a result rests on such a run, the search starts again with the exact rule: before the process next sends to
// another, it collects its own messages, and any that are to pass them, in `Process.queue`.
import type { Name } from "@allways/kernel";
import type { Unit } from "../code/unit.ts";
import { Command, Mode, Phase, type Process } from "./state.ts";
import type { Vm } from "./vm.ts";

const ANY_MAY_PASS = "any message may pass one that a process has sent to itself";

/** A link that the user made unreliable is so for these messages too. */
export function queuesOwnMessages({ followsPapers, request }: Unit): boolean {
  return !followsPapers && (request.model.channel ?? "fifo") === "fifo";
}

export function noteOwnMessage({ unit, process }: Vm): void {
  if (process.phase === Phase.Started || unit.request.model.start !== "together") process.ownMessages++;
}

/** Its queue is known not to be empty. */
export function hasMessageWaiting({ ownMessages, queue }: Process): boolean {
  return ownMessages > 0 || queue !== undefined;
}

/** Call this for each message that the process takes off a link. */
export function noteArrival(vm: Vm, message: unknown, from: Name): void {
  const { process, unit } = vm;
  if (process.ownMessages === 0) return;
  if (from === vm.self && !(message instanceof Command)) process.ownMessages--;
  else if (unit.assumptions.holds(ANY_MAY_PASS))
    vm.port.overapproximates("a message passed one that its receiver had sent to itself", vm.at, ANY_MAY_PASS);
}

/** Whether the step must end, so that the process collects its own messages before another can hear from it. */
export function mustCollect({ process, unit, atomic }: Vm): boolean {
  if (process.ownMessages === 0 || atomic > 0 || unit.assumptions.holds(ANY_MAY_PASS)) return false;
  process.mode = Mode.Collecting;
  return true;
}

/** Whether the copies of a message must go out one by one, since the sender's own is queued before another's is sent. */
export function collectsMidway({ unit, self }: Vm, inOrder: readonly Name[]): boolean {
  return inOrder.slice(0, -1).includes(self) && !unit.assumptions.holds(ANY_MAY_PASS);
}

export function enqueue(process: Process, message: unknown, from: Name): void {
  process.queue = [...(process.queue ?? []), [message, from]];
  if (process.ownMessages === 0) process.mode = Mode.Running;
}

export function dequeue(process: Process): readonly [message: unknown, from: Name] {
  const [first, ...rest] = process.queue ?? [];
  process.queue = rest.length > 0 ? rest : undefined;
  return first;
}
