// A step must end before each change that a property could see, if it has already done something that others can see.
//
// Most instructions show what they will change, and ask before they run. The write barrier, which every mutator calls,
// catches the rest. By then it is too late to end the step, so the search restarts and that instruction asks first.
import { DefaultDict, PyClass, PyObject, type PyValue, unwrap } from "@allways/python";
import { classIsConstant, showsNothingUnasked } from "../code/assumption-names.ts";
import type { Mark } from "../code/instruction.ts";
import { reachableFrom } from "./heap.ts";
import { type Frame, Phase, type Process } from "./state.ts";
import { viewOf } from "./view.ts";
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

/** What one step knows of its visible changes. */
export class Visibility {
  hasShown = false;
  /** A change is allowed in advance while the step has made just this many sends. */
  reservedAtSends = -1;
  /** The instruction that may write now. All its writes are one change, as those of `d.update(…)` are. */
  writer: { readonly frame: Frame | undefined; readonly pc: number | undefined } | undefined = undefined;
  /** The objects that the view leads to. Only a visible change alters that. */
  watched: Watched | undefined = undefined;
}

interface Watched extends Pick<Process, "received" | "sent"> {
  readonly objects: ReadonlySet<object>;
}

/** Asks whether a visible change may be made now. If not, the step must end before it. */
export function mayShow(vm: Vm, canPause: boolean = true, covered: Credit = Credit.Change): boolean {
  const { visibility } = vm;
  const isReserved = visibility.reservedAtSends === vm.addressees.length;
  if (!isReserved && !vm.port.admits("visible") && vm.credit < covered) {
    if (canPause && vm.atomic === 0) return false;
    const outermost = vm.process.frames.find(({ isCalling }) => !isCalling);
    if (!vm.process.isAlone && !makeAskFirst(vm, outermost))
      vm.approximates("no other process was let in during a call that the library made", false);
  }
  visibility.reservedAtSends = -1;
  visibility.hasShown = true;
  visibility.watched = undefined;
  vm.credit = Credit.Arrival;
  vm.hasActed = true;
  return true;
}

/** Restarts the search with `asksFirst` set on the frame's instruction. Gives false if it is set already. */
function makeAskFirst({ unit }: Vm, frame: Frame | undefined): boolean {
  if (frame === undefined || frame.code.instructions[frame.pc].asksFirst) return false;
  unit.assumptions.invalidate(showsNothingUnasked(frame.code, frame.pc));
  return true;
}

/** For an instruction that `asksFirst`. Gives false if the step must end before it. */
export function reserveChange(vm: Vm): boolean {
  vm.visibility.writer = undefined;
  if (vm.atomic > 0) return true;
  if (!mayShow(vm)) return false;
  vm.visibility.reservedAtSends = vm.addressees.length;
  return true;
}

/** Whether properties can see what the process writes now. */
export function isOnView({ unit, process, propertyContext }: Vm): boolean {
  const { isWatched, durable } = process.klass;
  // A restart can fall between two writes of durable fields, wherever properties are tested.
  const seesWrites = isWatched && (unit.request.model.observe !== "yields" || Boolean(durable?.length));
  return seesWrites && process.phase >= Phase.SetUp && !propertyContext;
}

export function showsClock(vm: Vm): boolean {
  return vm.process.klass.isClockWatched && vm.process.clock !== null && isOnView(vm);
}

function isWatchedObject({ unit, process, visibility }: Vm, object: PyObject): boolean {
  if (object instanceof PyClass) return process.klass.isModuleWatched;
  const { received, sent } = process;
  let { watched } = visibility;
  if (watched === undefined || watched.received !== received || watched.sent !== sent) {
    watched = { received, sent, objects: reachableFrom(unit, [viewOf(unit, process)?.at([])]) };
    visibility.watched = watched;
  }
  return watched.objects.has(object);
}

function becomeWriter({ process, visibility }: Vm): void {
  const frame = process.frames.at(-1);
  visibility.writer = { frame, pc: frame?.pc };
}

/** Asks before an instruction that is expected to change `object`. Gives false if the step must end first. */
export function mayChange(vm: Vm, object: PyValue | undefined): boolean {
  if (!isOnView(vm) || vm.instruction?.asksFirst) return true;
  vm.visibility.writer = undefined;
  if (!(object instanceof PyObject && isWatchedObject(vm, object))) return true;
  if (!mayShow(vm)) return false;
  becomeWriter(vm);
  return true;
}

export function mayChangeModuleVariable(vm: Vm): boolean {
  return !vm.process.klass.isModuleWatched || !isOnView(vm) || mayShow(vm);
}

/** To look a new key up in a defaultdict changes it. */
export function mayLookUp(vm: Vm, container: PyValue, key: PyValue): boolean {
  const dict = unwrap(container);
  return !(dict instanceof DefaultDict) || dict.find(vm, key) >= 0 || mayChange(vm, container);
}

/** Runs just before each write to an object. */
export function writeBarrier(vm: Vm, object: PyObject): void {
  const { unit, visibility } = vm;
  if (
    object instanceof PyClass &&
    vm.loadedClasses &&
    !vm.propertyContext &&
    unit.request.demand.expressions.length > 0
  )
    unit.assumptions.invalidate(classIsConstant(object.key));
  if (!isOnView(vm)) return;
  const frame = vm.process.frames.at(-1);
  if (visibility.writer && visibility.writer.frame === frame && visibility.writer.pc === frame?.pc)
    visibility.watched = undefined;
  else if (isWatchedObject(vm, object)) {
    if (!makeAskFirst(vm, frame)) mayShow(vm, false);
    becomeWriter(vm);
  }
}

/** Moves the process between places, or gives false if the step must end first. */
export function passMark(vm: Vm, { enters, leaves, cause, announces }: Mark): boolean {
  if (vm.propertyContext) return true;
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
