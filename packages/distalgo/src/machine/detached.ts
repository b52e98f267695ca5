// Evaluation outside a step: while modules load, for a property, and for a report.
import { Name, type Port } from "@allways/kernel";
import { deepCopy, PyError, type PyValue, type Tuple } from "@allways/python";
import type { Code } from "../code/code.ts";
import { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { blankRegisters, frameOf } from "./frames.ts";
import { isExit } from "./interpreter.ts";
import { Mode, Process } from "./state.ts";
import { guarded } from "./step.ts";
import { Vm } from "./vm.ts";

/** A port for code that has no process around it. The compiler and the analysis keep such code from sending. */
export function detachedPort(self: Name, reached: Uint8Array, overrides: Partial<Port>): Port {
  const impossible = (): never => {
    throw new Error("code outside a step tried to reach another process");
  };
  const ignore = (): void => {};
  const effects = {
    send: impossible,
    fresh: impossible,
    spawn: impossible,
    read: impossible,
    write: impossible,
    stopAll: impossible,
  };
  const remarks = {
    print: ignore,
    announce: ignore,
    resetsTimer: ignore,
    breaksSymmetry: ignore,
    approximates: ignore,
    overapproximates: ignore,
  };
  return { self, reached, hasChosen: false, choose: () => 0, admits: () => true, ...effects, ...remarks, ...overrides };
}

/** A process of no class, to hold the frames of code that belongs to none. */
export function dummyProcess(unit: Unit, code: Code): Process {
  const process = new Process(new ProcessClass(-1, "", code.at, unit.modules[0]));
  process.mode = Mode.Running;
  process.marks = unit.places.all.map(() => 0);
  return process;
}

/** It notes in the prelude what main must repeat. */
function loadingPort({ prelude }: Unit, reached: Uint8Array): Port {
  return detachedPort(Name.root, reached, {
    choose(_count, at) {
      prelude.guesses.push({
        what: "a choice at the top level of a module was made one way only; make it in main",
        asked: false,
        at,
      });
      return 0;
    },
    print: (text, at) => void (prelude.failure || prelude.hasExited || prelude.prints.push({ text, at })),
    approximates: (what, asked, at) => void prelude.guesses.push({ what, asked, at }),
  });
}

/** A random number is chosen only when it is looked at, so the modules may have left some open. */
export function settleAtLoad(unit: Unit): void {
  const vm = new Vm(unit, new Process(unit.main), loadingPort(unit, new Uint8Array()), unit.classTable);
  // To copy a value settles the draws in the original.
  deepCopy(vm, [unit.ownClassTable, ...unit.ownGlobals] as Tuple);
}

/** Runs a statement at the top level of a module. */
export function runAtLoad(unit: Unit, code: Code): PyValue {
  const { prelude } = unit;
  const reached = new Uint8Array(unit.points.length);
  const port = loadingPort(unit, reached);
  const process = dummyProcess(unit, code);
  process.classes = unit.classTable;
  const vm = new Vm(unit, process, port, undefined);
  try {
    return guarded(vm, () => {
      try {
        return vm.runWhole(frameOf(code, blankRegisters(code))) as PyValue;
      } catch (error) {
        if (!(error instanceof PyError && isExit(error.exception))) throw error;
        prelude.hasExited ||= !prelude.failure;
        return null;
      }
    });
  } finally {
    for (let point = reached.indexOf(1); point >= 0; point = reached.indexOf(1, point + 1)) prelude.reached.add(point);
  }
}
