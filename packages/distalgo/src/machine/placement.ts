// Where `new` puts its processes, and under which names: the arguments `num`, `at`, `method` and `daemon`.
import { Name } from "@allways/kernel";
import * as py from "@allways/python";
import { type PyValue, raise } from "@allways/python";
import { NO_DAEMONS } from "../code/assumptions.ts";
import { Listing, listingOf, NodeId, noteClass, register, resolve } from "./directory.ts";
import type { Process } from "./state.ts";
import { shareMemory } from "./threads.ts";
import type { Vm } from "./vm.ts";

export interface Placement {
  readonly name: string;
  /** Absent for the creator's own node and memory. Empty for main's node. */
  readonly node: string | undefined;
  readonly isThread: boolean;
  readonly isDaemon: boolean;
}

function namesOf(vm: Vm, num: PyValue): string[] {
  const isCollection =
    py.isTuple(num) || typeof num === "string" || (num instanceof py.PyObject && (num.elements ?? num.iterate));
  if (!isCollection) return Array.from({ length: num === null ? 1 : Math.max(0, py.asInteger(vm, num)) }, () => "");
  const items = py.elements(vm, num).some((item) => typeof item === "string")
    ? py.toArray(vm, num)
    : py.elements(vm, num);
  return items.map((item) => {
    if (typeof item !== "string") return "";
    return /[@#:]/.test(item) ? raise("ValueError", `the name '${item}' holds one of @, # and :`) : item;
  });
}

function nodesOf(vm: Vm, at: PyValue): (string | undefined)[] {
  if (at === null || vm.process.klass.module.dialect === "dap") return [undefined];
  const places = at instanceof py.PySet ? py.toArray(vm, at) : [at];
  return places.map((place) => {
    if (typeof place === "string" && place.includes("#")) vm.unsupported("creating a process at another's name");
    const id = resolve(vm, place);
    if (id instanceof NodeId) return id.name;
    // DistAlgo logs that it can't resolve anything else, such as a list, and creates the process here.
    if (!(id instanceof Name) || id === vm.self) return undefined;
    return id === Name.root ? "" : vm.unsupported("creating a process at one that is not a node");
  });
}

/** One for each process that the call creates. */
export function placementsOf(vm: Vm, num: PyValue, at: PyValue, method: PyValue, daemon: PyValue): Placement[] {
  if (method !== null && method !== "process" && method !== "thread")
    raise("ValueError", "the method of new must be 'process' or 'thread'");
  const [isThread, isDaemon] = [method === "thread", py.truth(vm, daemon)];
  const names = namesOf(vm, num instanceof py.PyIterator ? py.toArray(vm, num) : num);
  return nodesOf(vm, at).flatMap((node) => names.map((name) => ({ name, node, isThread, isDaemon })));
}

/** Gives the processes that were waiting for the child's name. */
export function place(vm: Vm, id: Name, child: Process, { name, node, isThread, isDaemon }: Placement): Name[] {
  const { process, unit, self } = vm;
  if (process.daemonOf && !process.sharesMemory && !isThread && node === undefined)
    vm.fail("DistAlgo can't create this process: a daemon is not allowed to have children");
  if (isThread && node !== undefined) vm.unsupported("creating a thread at another node");
  const own = process.directory || isThread || name || node ? listingOf(vm, self) : undefined;
  if (isThread) shareMemory(vm, child);
  // Another node is idle, and so never ends.
  if (isDaemon && !node) {
    unit.assumptions.invalidate(NO_DAEMONS);
    child.daemonOf = node === "" ? Name.root : (own?.host ?? self);
  }
  noteClass(vm, id, child.klass);
  child.directory = process.directory;
  child.monitor = process.monitor;
  return own ? register(vm, new Listing(id, child.klass, name, node ?? own.node, isThread ? own.host : id)) : [];
}
