// Where a step must end so that properties see every state that they could tell from the others.
import type { Value } from "@allways/kernel";
import { DefaultDict, PyObject, type PyValue, unwrap } from "@allways/python";
import type { Mark } from "../code/instruction.ts";
import { Phase } from "./state.ts";
import type { Vm } from "./vm.ts";

/**
 * What may join the last visible change without a state in between. A process that has run one statement stands
 * before the next, and one that has left a statement has begun to run it.
 */
export enum Credit {
  None,
  /** After a send: coming to a place. */
  Entry,
  /** After a change: coming to a statement, even if that ends a range. */
  Arrival,
  /** After leaving a statement: its first change. */
  Change,
}

/** Asks leave for a visible change. If this gives false, the step must end before it. */
export function mayShow(vm: Vm, canPause: boolean = true, covered: Credit = Credit.Change): boolean {
  if (!vm.port.admits("visible") && vm.credit < covered) {
    if (canPause && vm.atomic === 0) return false;
    if (!vm.process.isAlone) vm.approximates("no other process was let in during a call that the library made", false);
  }
  vm.credit = Credit.Arrival;
  vm.hasActed = true;
  return true;
}

/** Whether properties can see the process now. */
export function isOnView(vm: Vm): boolean {
  return vm.process.klass.isWatched && vm.process.phase >= Phase.SetUp && !vm.audience;
}

export function showsClock(vm: Vm): boolean {
  return vm.process.klass.isClockWatched && vm.process.clock !== null && isOnView(vm);
}

/** Asks leave to change an object, if a watched field leads to it. */
export function mayChange(vm: Vm, object: PyValue | undefined): boolean {
  if (!(object instanceof PyObject) || !isOnView(vm)) return true;
  const { klass, fields } = vm.process;
  const pending: Value[] = fields.filter((_, slot) => klass.fields[slot].isWatched);
  const seen = new Set<Value>();
  while (pending.length > 0) {
    const value = pending.pop();
    if (value === object) return mayShow(vm);
    if (typeof value !== "object" || value === null || seen.has(value)) continue;
    seen.add(value);
    const parts = Array.isArray(value) ? value : (vm.unit.shapes.get(value.constructor)?.parts(value, false) ?? []);
    for (const part of parts) pending.push(part);
  }
  return true;
}

/** To look a new key up in a defaultdict changes it. */
export function mayLookUp(vm: Vm, container: PyValue, key: PyValue): boolean {
  const dict = unwrap(container);
  return !(dict instanceof DefaultDict) || dict.find(vm, key) >= 0 || mayChange(vm, container);
}

/** Moves the process between places, or gives false if the step must end first. */
export function passMark(vm: Vm, { enters, leaves, cause, announces }: Mark): boolean {
  if (vm.audience) return true;
  const { marks } = vm.process;
  const counts = cause === "call";
  const comes = enters.filter((place) => marks[place] === 0);
  const goes = leaves.some((place) => (counts ? marks[place] === 1 : marks[place] > 0));
  if (goes || comes.length > 0 || announces !== undefined) {
    // To come early to a place that only --mutex counts hides nothing from it.
    const isFree = !vm.unit.request.model.literal && !comes.some((place) => vm.unit.places.all[place].isRead);
    const entry = isFree ? Credit.None : Credit.Entry;
    if (!mayShow(vm, true, cause === "departure" ? Credit.Change : goes ? Credit.Arrival : entry)) return false;
    if (cause === "departure" && announces === undefined) vm.credit = Credit.Change;
  }
  for (const place of leaves) marks[place] = counts ? Math.max(0, marks[place] - 1) : 0;
  for (const place of enters) marks[place] = counts ? marks[place] + 1 : 1;
  if (announces !== undefined) vm.port.announce(announces, vm.at);
  return true;
}
