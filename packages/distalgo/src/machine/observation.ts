// `--observe yields`: properties are tested only where every process that they watch is at a yield point or has ended.
//
// A step can still end elsewhere, as before a send under `--crashes`. Nothing is received on the way to the next yield
// point, so the states that are tested are the same as if it never did (Lipton, "Reduction", 1975).
import type { Expression, Value, World } from "@allways/kernel";
import { Op } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { clone } from "./heap.ts";
import { Network } from "./partitions.ts";
import { type Failure, Mode, Phase, type Process } from "./state.ts";
import { type View, viewOf } from "./view.ts";
import type { Vm } from "./vm.ts";

/** The view of a process that is between two yield points: it holds the view at the last one. */
export class Midway {
  constructor(readonly view: View) {}
}

/** The view of a process that a fault has ended. */
export class Failed {
  constructor(
    readonly view: View | undefined,
    readonly failure: Failure,
  ) {}
}

export function shownView(unit: Unit, process: Process): Value {
  const view = viewOf(unit, process);
  return process.failure ? new Failed(view, process.failure) : (process.midway ?? view);
}

export function observesYields({ request }: Unit): boolean {
  return request.model.observe === "yields";
}

function isAtYield({ mode, phase, frames }: Process): boolean {
  if (phase !== Phase.Started || mode === Mode.Yielding || mode === Mode.Blocked || mode === Mode.Finished) return true;
  const frame = frames.at(-1);
  const op = frame?.code.instructions[frame.pc].op;
  return mode === Mode.Running && (op === Op.Handle || op === Op.Pass);
}

/** Call this before a step, and its result afterwards. */
export function trackMidway(unit: Unit, process: Process): (() => void) | undefined {
  if (!observesYields(unit)) return undefined;
  const view = process.midway ? undefined : viewOf(unit, process);
  const midway = process.midway ?? (view && new Midway(clone(unit, view)));
  return () => {
    process.midway = isAtYield(process) ? undefined : midway;
  };
}

/** Whether the step must end at this yield point, so that what a message or handler has done is seen. */
export function mustShowHandled(vm: Vm): boolean {
  return vm.hasHandled && vm.atomic === 0 && vm.process.klass.isWatched && observesYields(vm.unit);
}

/**
 * The state with plain views alone, or nothing if the property is not tested there. A temporal formula needs a value in
 * every state, so for it a process stays as it was at its last yield point.
 */
export function observedWorld(unit: Unit, world: World, role: Expression["role"]): World | undefined {
  if (!observesYields(unit) && !unit.readsFaults) return world;
  if (role !== "atom" && role !== "atEnd" && world.processes.some(({ view }) => view instanceof Midway))
    return undefined;
  unit.fullWorld = world;
  const processes = world.processes.flatMap(({ name, view }) => {
    const plain = view instanceof Midway || view instanceof Failed ? view.view : view;
    return plain === undefined || plain instanceof Network ? [] : [{ name, view: plain }];
  });
  return Object.create(world, { processes: { value: processes } });
}
