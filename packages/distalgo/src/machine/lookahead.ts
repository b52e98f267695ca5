// A bound that is false only between two yield points of a process cuts nothing. So a process that a step leaves there
// carries the views that it will show up to its next yield point, and the bound is tried on those too.
import { Halt, Name, POOL_SIZE } from "@allways/kernel";
import { canonicalText, clone } from "./heap.ts";
import { endsSpeculation, isSpeculating, speculativePort } from "./speculation.ts";
import { Mode, Phase, type Process } from "./state.ts";
import { step } from "./step.ts";
import { type View, viewOf } from "./view.ts";
import type { Vm } from "./vm.ts";

/** A process that needs more steps than this may never come to a yield point, and then the bound must cut it off. */
const MOST_STEPS = 100;

function isBetweenYields({ mode }: Process): boolean {
  return mode === Mode.Running || mode === Mode.Commanding || mode === Mode.Sending;
}

/** Runs after each step. */
export function lookAhead(vm: Vm): void {
  const { unit, process } = vm;
  const hasShown = vm.visibility.hasShown || process.upcoming !== undefined;
  process.upcoming = undefined;
  if (!hasShown || !isBetweenYields(process) || process.phase !== Phase.Started || !process.klass.isWatched) return;
  if (unit.request.demand.expressions.some(({ role }) => role === "bound") && !isSpeculating(vm))
    process.upcoming = upcomingViews(vm);
}

function upcomingViews(vm: Vm): View[] | undefined {
  const { unit } = vm;
  const reached = new Uint8Array(unit.points.length);
  const views = new Map<string, View>();
  /** Stand-ins for the processes that it would create. */
  const unborn: Name[] = [];
  const pending: { from: Process; script: readonly number[] }[] = [{ from: vm.process, script: [] }];
  for (const [steps, { from, script }] of pending.entries()) {
    if (steps === MOST_STEPS) return undefined;
    const process = clone(unit, from);
    const choices: number[] = [];
    let changes = 0;
    const port = speculativePort(vm, reached, {
      choose(count) {
        for (let other = 1; choices.length >= script.length && other < Math.min(count, MOST_STEPS); other++)
          pending.push({ from, script: [...choices, other] });
        choices.push(script[choices.length] ?? 0);
        return choices[choices.length - 1];
      },
      admits: () => changes++ === 0,
      fresh(kind) {
        unborn.push(Name.root.child(kind, POOL_SIZE - unborn.length));
        return unborn[unborn.length - 1];
      },
      spawn() {},
    });
    try {
      step(unit, process, { kind: "step", offer: 0 }, port);
      if (isBetweenYields(process)) pending.push({ from: process, script: [] });
    } catch (error) {
      if (!endsSpeculation(error)) throw error;
      if (error instanceof Halt && error.kind === "limit") return undefined;
    }
    const view = (viewOf(unit, process) as View).at([]);
    const text = canonicalText(unit, view);
    if (!unborn.some((name) => text.includes(canonicalText(unit, name)))) views.set(text, view);
  }
  return [...views.values()];
}
