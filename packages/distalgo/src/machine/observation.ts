// `--observe yields`: properties are tested only where every process that they watch is at a yield point or has ended.
//
// A step can still end elsewhere, as before a send under `--crashes`. Nothing is received on the way to the next yield
// point, so the states that are tested are the same as if it never did (Lipton, "Reduction", 1975).
import type { Expression, World } from "@allways/kernel";
import { Op } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { clone } from "./heap.ts";
import { Mode, Phase, type Process } from "./state.ts";
import { type View, viewOf } from "./view.ts";
import type { Vm } from "./vm.ts";

/** The view of a process that is between two yield points: it holds the view at the last one. */
export class Midway {
  constructor(readonly view: View) {}
}

export function observesYields({ request }: Unit): boolean {
  return request.model.observe === "yields";
}

function isAtYield({ mode, phase, frames }: Process): boolean {
  if (phase !== Phase.Started || mode === Mode.Yielding || mode === Mode.Blocked || mode === Mode.Finished) return true;
  if (mode === Mode.Down) return true;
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

/** A temporal formula needs a value in every state, so for it a process stays as it was at its last yield point. */
export function observedWorld(world: World, role: Expression["role"]): World | undefined {
  if (!world.processes.some(({ view }) => view instanceof Midway)) return world;
  if (role !== "atom" && role !== "atEnd") return undefined;
  const processes = world.processes.map(({ name, view }) => ({
    name,
    view: view instanceof Midway ? view.view : view,
  }));
  return Object.create(world, { processes: { value: processes } });
}
