// A loop that the analysis takes to ignore order walks a set, or a history, in any one order. The checks here catch
// the runs in which the order shows after all. The search then restarts, and that loop keeps the order.
import {
  addsExactly,
  compare,
  equals,
  isTuple,
  PyFloat,
  PyInstance,
  type PyIterator,
  PyList,
  PySet,
  type PyValue,
  type Tuple,
  truth,
  typeName,
  unless,
} from "@allways/python";
import { ignoresOrder, ignoresRepeats } from "../code/assumption-names.ts";
import { type Loop, NONE, type Operation } from "../code/instruction.ts";
import { isSame } from "./sameness.ts";
import type { Frame } from "./state.ts";
import type { Vm } from "./vm.ts";
import { AnyOrder, Cursor } from "./walks.ts";

interface Walk {
  readonly loop: Loop;
  readonly iterator: AnyOrder | Cursor;
}

/** The loops in progress in a frame that keep no order. */
function walksIn({ code, pc, registers }: Frame): Walk[] {
  return code.loops.flatMap((loop) => {
    const iterator = loop.head <= pc && pc < loop.end ? registers[code.instructions[loop.head].a] : undefined;
    const isUnordered =
      iterator instanceof AnyOrder || (iterator instanceof Cursor && iterator.isBlind && iterator.entries.length > 1);
    return isUnordered ? [{ loop, iterator }] : [];
  });
}

function needOrder({ unit }: Vm, loops: readonly Loop[]): void {
  for (const loop of loops) unit.assumptions.invalidate(ignoresOrder(loop));
}

export const countBlindWalks: Operation = { run: (vm: Vm) => vm.blindWalks.length };

/** Passes on the values that a query has gathered. Its walks, which are those since `before`, must not `show` in them. */
function checking(shows: (vm: Vm, items: Tuple) => boolean): Operation {
  return {
    run(vm: Vm, values: PyValue, before: number) {
      if (vm.blindWalks.length <= before) return values;
      const own = vm.process.frames.at(-1)?.code.loops;
      const loops = vm.blindWalks.slice(before).filter((loop) => !loop.quantifier && own?.includes(loop));
      const items = values instanceof PyList ? values.items : isTuple(values) ? values : [];
      if (loops.length > 0 && shows(vm, items)) needOrder(vm, loops);
      return values;
    },
  };
}

/** Sets are ordered only in part, objects as their class likes, and `1`, `1.0` and `True` not at all. */
function mayTie(value: PyValue): boolean {
  if (isTuple(value) || value instanceof PyList) return (isTuple(value) ? value : value.items).some(mayTie);
  return (
    typeof value === "boolean" || value instanceof PyFloat || value instanceof PyInstance || value instanceof PySet
  );
}

/** Tuples of one form compare without fail, but `(1, None)` and `(1, 2)` do so only if they never meet. */
function formOf(value: PyValue): string {
  const items = isTuple(value) ? value : value instanceof PyList ? value.items : undefined;
  return items ? `(${items.map(formOf).join()})` : typeName(value);
}

function mayFail(items: Tuple): boolean {
  if (!items.some((item) => isTuple(item) || item instanceof PyList)) return false;
  const forms = new Set(items.map(formOf));
  return forms.size > 1 || [...forms].some((form) => !/^([(,)]|int|str|NoneType|ProcessId)*$/.test(form));
}

/** For `min`, `max` and `sorted`. Their result is unique if `<` and `>` agree on a strict total order. */
export const checkTies: Operation = checking((vm, items) => {
  if (!items.some(mayTie) && !mayFail(items)) return false;
  const distinct = items.filter((item, at) => !items.slice(0, at).some((earlier) => isSame(vm, earlier, item)));
  const holds = (a: PyValue, operator: "<" | ">", b: PyValue): boolean | undefined =>
    unless("TypeError", () => truth(vm, compare(vm, operator, a, b)));
  const ranks = distinct.map((a) => distinct.filter((b) => a !== b && holds(b, "<", a)).length);
  const agrees = (a: PyValue, b: PyValue, isLess: boolean): boolean =>
    holds(a, "<", b) === isLess && holds(b, ">", a) === isLess;
  return (
    new Set(ranks).size < distinct.length ||
    !distinct.every((a, i) => distinct.every((b, j) => i === j || agrees(a, b, ranks[i] < ranks[j])))
  );
});

/** For `set`, which keeps the first of equals. */
export const checkEquals: Operation = checking(
  (vm, items) =>
    items.some(mayTie) && items.some((a, at) => items.slice(0, at).some((b) => equals(vm, a, b) && !isSame(vm, a, b))),
);

/** Floats are rounded at each step, and operands that are not numbers need not commute. */
function folding(isExact: (value: PyValue) => boolean): Operation {
  return checking((vm, items) => {
    if (items.every(isExact) || items.every((item) => isSame(vm, item, items[0]))) return false;
    return items.length > 2 || !items.every((item) => item instanceof PyFloat || isExact(item));
  });
}

export const checkTerms: Operation = folding(addsExactly);
export const checkFactors: Operation = folding((value) => addsExactly(value) && !(value instanceof PyFloat));

/** A set that is being gathered already has a member equal to `value`. In another order it would have kept `value`. */
export function noteEqualMember(vm: Vm, set: PySet, value: PyValue): void {
  if (isSame(vm, set.memberLike(vm, value) as PyValue, value)) return;
  const loops = walksIn(vm.process.frames.at(-1) as Frame).map(({ loop }) => loop);
  needOrder(
    vm,
    loops.filter(({ shows }) => shows === "set"),
  );
}

/** A history keeps the list that a message was sent to. If the call gathered that from a set, its order now shows. */
export function noteListedDestinations(vm: Vm): void {
  const own = vm.process.frames.at(-1)?.code.loops;
  const loop = vm.blindWalks.findLast((each) => each.shows === "bag" && own?.includes(each));
  if (loop) needOrder(vm, [loop]);
}

/** What one turn of a walk takes from an older iterator, the other turns don't get. */
export function noteUse(vm: Vm, used: PyIterator): void {
  for (const { loop, iterator } of vm.process.frames.flatMap(walksIn))
    if (iterator.isBlind && iterator.serial > used.serial) needOrder(vm, [loop]);
}

/** A choice could go another way for the repeat of an entry, which the history has dropped. */
export function noteChoice({ unit, process }: Vm): void {
  for (const { code, pc } of process.frames) {
    for (const loop of code.loops) {
      if (loop.history?.needsRepeats === false && !loop.quantifier && loop.head <= pc && pc < loop.end)
        unit.assumptions.invalidate(ignoresRepeats(loop));
    }
  }
}

/**
 * An exception passes through `frame`. If something catches it, the run goes on with what the turns before it did, and
 * those depend on the order. If nothing does, the failure is real as long as this member could have come first.
 */
export function noteException(vm: Vm, frame: Frame, exception: PyInstance): void {
  const { catcher } = frame.code.instructions[frame.pc];
  const left = walksIn(frame).filter(({ loop }) => catcher < loop.head || catcher >= loop.end);
  if (left.length === 0 && vm.abandonedLoops === undefined) return;
  vm.abandonedLoops ??= new Map();
  const loops = [...(vm.abandonedLoops.get(exception) ?? []), ...left.map(({ loop }) => loop)];
  vm.abandonedLoops.set(exception, loops);
  if (catcher !== NONE && frame !== vm.trial?.frame) needOrder(vm, loops);
  for (const { loop, iterator } of left) {
    const set = iterator instanceof AnyOrder ? iterator.blindOver : undefined;
    const isOrderFree = set !== undefined && set.observed === 0 && set.constraint === undefined;
    // The runs in which a quantifier ends before the failing member have outputs of their own.
    if (loop.quantifier && (!isOrderFree || vm.unit.request.demand.visible.prints)) needOrder(vm, [loop]);
  }
}
