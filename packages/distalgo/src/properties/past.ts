// `old(…)` and `ever(…)`. What they need of the run so far is kept in two cells that are part of each state, which is
// the product of the program with a monitor. A step that changes what properties see also brings those up to date.
import { type Machine, Name, type Port, type Shape, type Value, type World } from "@allways/kernel";
import { elements, freeze, PyInstance, PySet, type PyValue, setOf } from "@allways/python";
import { refuse } from "@allways/syntax";
import type { Operation } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { detachedPort } from "../machine/detached.ts";
import { canonicalText, clone, reachableFrom } from "../machine/heap.ts";
import { isDeeplyPlain } from "../machine/sameness.ts";
import { Process } from "../machine/state.ts";
import { View, viewOf } from "../machine/view.ts";
import { Vm } from "../machine/vm.ts";
import { WIDENED } from "./watch.ts";
import { readerOf } from "./world-reader.ts";

type Seen = readonly [process: Name, view: View];

/** Holds the process that last changed its view, unless it was new, and that view before and after. */
const PREVIOUS = Name.root.child("watched", 1);
/** Holds `Views`, since a step can't look at other processes, and then the members of each `ever` so far. */
const GATHERED = Name.root.child("watched", 2);

const NO_OLD = "no property uses old";
const unused = (index: number): string => `no property uses ever ${index}`;

class Views {
  constructor(readonly all: readonly Seen[]) {}
}

type Gathered = readonly [Views, ...(PySet | undefined)[]];

/** The value of the argument of one `ever` in a state, or nothing if an assumption has failed. */
export type Gatherer = (world: World) => PySet | undefined;

/** The monitors cost states, so each runs only once a property has been seen to need it. */
function requireMonitor({ assumptions }: Unit, assumption: string): void {
  if (!assumptions.holds(assumption)) return;
  assumptions.invalidate(assumption);
  throw WIDENED;
}

/** The processes, with the last mover's view as the one that shares its unchanged objects with the view before. */
export function linkedToPast(processes: World["processes"], cells: World["cells"]): World["processes"] {
  const [mover, , now] = (cells.find(({ name }) => name === PREVIOUS)?.value ?? []) as readonly Value[];
  return now ? processes.map((each) => (each.name === mover ? { name: each.name, view: now } : each)) : processes;
}

/** Those of a list come in its order. */
function instancesIn(unit: Unit, view: View | undefined): PyInstance[] {
  return [...reachableFrom(unit, [view])].filter((object) => object instanceof PyInstance).reverse();
}

/**
 * Pairs the `copies` that were made before a step with those of their `originals` that it left as they were. A process
 * between two yield points shows copies itself, so if `byContent`, any object of `after` with the same content will do.
 */
function unchanged(
  unit: Unit,
  copies: readonly PyInstance[],
  originals: readonly PyInstance[],
  after: View | undefined,
  byContent: boolean,
): [PyInstance, PyInstance][] {
  const free = byContent ? instancesIn(unit, after) : [];
  return copies.flatMap((copy, index): [PyInstance, PyInstance][] => {
    const text = canonicalText(unit, copy);
    const same = (byContent ? free : [originals[index]]).find((each) => canonicalText(unit, each) === text);
    if (same && byContent) free.splice(free.indexOf(same), 1);
    return same ? [[copy, same]] : [];
  });
}

export const enterPast: Operation = {
  run(vm: Vm) {
    const reader = readerOf(vm);
    if (reader.present || (reader.role !== "invariant" && reader.role !== "sometimes"))
      refuse("property", "old(…) can stand only in --invariant or --sometimes, and not inside old or ever", vm.at);
    requireMonitor(vm.unit, NO_OLD);
    const [mover, previous] = (reader.cell(PREVIOUS) ?? []) as Partial<Seen>;
    reader.present = reader.processes;
    reader.processes = reader.present.map(({ name, view }) => ({ name, view: (name === mover && previous) || view }));
    return null;
  },
};

export const leavePast: Operation = {
  run(vm: Vm, value) {
    const reader = readerOf(vm);
    [reader.processes, reader.present] = [reader.present ?? reader.processes, undefined];
    return value;
  },
};

/** The monitors keep no faults. */
export const requirePresent: Operation = {
  run(vm: Vm, value) {
    const { present, role } = readerOf(vm);
    return present || role === "ever" ? vm.unsupported("asking about faults inside old(…) or ever(…)") : value;
  },
};

/** The members of a collection, as copies that can stand for them in any later state. */
export function plainMembers(vm: Vm, collection: PyValue): PySet {
  const members = elements(vm, collection).map((member) => freeze(vm, member));
  if (!isDeeplyPlain(members))
    refuse("property", "ever(…) can't gather objects", vm.at, "gather tuples of their attributes");
  return setOf(vm, members);
}

export function gatheredSoFar(index: number): Operation {
  return {
    run(vm: Vm, collection) {
      const reader = readerOf(vm);
      if (reader.present) refuse("property", "ever(…) can't stand inside old(…)", vm.at);
      requireMonitor(vm.unit, unused(index));
      const earlier = (reader.cell(GATHERED) as Gathered | undefined)?.[index + 1] as PySet | undefined;
      return plainMembers(vm, collection).addAll(vm, earlier?.items ?? []);
    },
  };
}

/** The machine, with the monitors that earlier attempts have shown to be needed. */
export function monitored<Local extends Value>(
  unit: Unit,
  machine: Machine<Local>,
  all: readonly Gatherer[],
): Machine<Local> {
  const usesOld = !unit.assumptions.holds(NO_OLD);
  const gatherers = all.map((gatherer, index) => (unit.assumptions.holds(unused(index)) ? undefined : gatherer));
  if (!usesOld && !gatherers.some(Boolean)) return machine;
  const shape: Shape<Views> = {
    type: Views,
    unordered: true,
    parts: (views) => views.all,
    build: (parts) => new Views(parts as unknown as Seen[]),
  };
  unit.shapes.set(Views, shape);
  const seenOf = (process: Process): View | undefined => {
    const view = process.midway?.view ?? viewOf(unit, process);
    return view?.at(view.marks);
  };
  return {
    ...machine,
    shapes: [...machine.shapes, shape],
    show(value, namer) {
      const [first, ...rest] = Array.isArray(value) ? value : [];
      if (first instanceof Views) return machine.show(rest.filter(Boolean), namer);
      return rest[0] instanceof View ? `the last change, by ${namer.nameOf(first)}` : machine.show(value, namer);
    },
    step(process, input, port) {
      if (!(process instanceof Process)) return machine.step(process, input, port);
      const [seen, wasMidway] = [seenOf(process), process.midway !== undefined];
      const originals = usesOld ? instancesIn(unit, seen) : [];
      const [before, copies] = clone(unit, [seen, originals] as const);
      const next = machine.step(process, input, port) as Local & Process;
      const after = seenOf(next);
      if (canonicalText(unit, before) === canonicalText(unit, after)) return next;
      if (usesOld) {
        const linked = clone(unit, before, unchanged(unit, copies, originals, after, wasMidway));
        port.write(PREVIOUS, linked && [port.self, linked, copies.length > 0 ? after : undefined]);
      }
      if (gatherers.some(Boolean))
        gather(new Vm(unit, next, detachedPort(port.self, port.reached, {}), unit.classTable), port, after, gatherers);
      return next;
    },
  };
}

function gather(vm: Vm, port: Port, view: View | undefined, gatherers: readonly (Gatherer | undefined)[]): void {
  const worldOf = (views: readonly Seen[]): World => ({
    processes: views.map(([name, view]) => ({ name, view })).sort((a, b) => a.name.id - b.name.id),
    cells: [],
    breaksSymmetry: (reason) => port.breaksSymmetry(reason),
  });
  const [views, ...sets] = (port.read(GATHERED) as Gathered | undefined) ?? [
    new Views([]),
    ...gatherers.map((gatherer) => gatherer?.(worldOf([]))),
  ];
  const others = views.all.filter(([name]) => name !== port.self);
  const now: readonly Seen[] = view ? [...others, [port.self, view]] : others;
  const grown = gatherers.map((gatherer, index) => {
    const members = gatherer?.(worldOf(now))?.items;
    return members && new PySet([...(sets[index]?.items ?? [])]).addAll(vm, members);
  });
  port.write(GATHERED, [new Views(now), ...grown]);
}
