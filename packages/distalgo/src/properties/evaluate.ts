import { Halt, Name, type World } from "@allways/kernel";
import { deepCopy, type PyValue, show, type Tuple, truth } from "@allways/python";
import { DiagnosticError } from "@allways/syntax";
import type { Effects } from "../analysis/effects.ts";
import type { Code } from "../code/code.ts";
import { Effect } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { inheritGlobals } from "../machine/creation.ts";
import { blankRegisters, frameOf } from "../machine/frames.ts";
import { bystander, offstagePort } from "../machine/offstage.ts";
import { type Frame, type Slots, View } from "../machine/state.ts";
import { guarded } from "../machine/step.ts";
import { Cell } from "../machine/values.ts";
import { Vm } from "../machine/vm.ts";
import { WorldReader } from "./audience.ts";
import type { Property } from "./compile.ts";
import { checkReadsOnly } from "./watch.ts";

const MOST_FACTS = 12;

export class Evaluator {
  private readonly reached: Uint8Array;
  private readonly checked = new Set<Code>();
  private readonly mayMutate: boolean;

  constructor(
    private readonly unit: Unit,
    private readonly property: Property,
    private readonly effects: Effects,
  ) {
    this.reached = new Uint8Array(unit.points.length);
    this.mayMutate = (effects.of(property.code) & Effect.Changes) !== 0;
  }

  holds(world: World, bindings: readonly Name[]): boolean {
    return this.run(world, bindings, false).holds;
  }

  /** The witnesses of its outermost query, and what it read of them. */
  explain(world: World, bindings: readonly Name[]): string[] {
    const { vm, frame, reader } = this.run(world, bindings, true);
    const { names, loops } = frame.code;
    const outermost = loops[0]?.quantifier;
    const witnesses = (outermost && vm.witnesses?.get(outermost)) ?? [];
    const named = witnesses.flatMap((held, register) => {
      const value = held instanceof Cell ? held.value : held;
      return names[register] && value !== undefined && value !== null
        ? [[names[register], show(value, (name) => vm.describe(name))]]
        : [];
    });
    const facts = [...(reader.facts ?? [])];
    const relevant = facts.filter((fact) =>
      named.some(([, text]) => fact.startsWith(`${text}.`) || fact.startsWith(`${text} `)),
    );
    const lines = named.length > 0 ? [`with ${named.map((pair) => pair.join(" = ")).join(", ")}`] : [];
    return [...lines, ...(relevant.length > 0 ? relevant : facts).slice(-MOST_FACTS)];
  }

  private run(
    world: World,
    bindings: readonly Name[],
    explains: boolean,
  ): { holds: boolean; vm: Vm; frame: Frame; reader: WorldReader } {
    const { unit } = this;
    const { code } = this.property;
    const port = offstagePort(Name.root, this.reached, {
      choose() {
        world.breaksSymmetry("a property walks a set in order");
        return 0;
      },
      breaksSymmetry: (reason) => world.breaksSymmetry(reason),
    });
    const vm = new Vm(unit, bystander(unit, code), port, unit.classTable);
    if (explains) vm.witnesses = new Map();
    const checkMethod = (method: Code): void => {
      if (!this.checked.has(method)) checkReadsOnly(method, this.effects);
      this.checked.add(method);
    };
    const reader = new WorldReader(this.mayMutate ? copyOf(vm, world) : world, checkMethod, explains);
    vm.audience = reader;
    inheritGlobals(vm, vm.process, unit.ownGlobals, unit.ownClassTable);
    const registers = blankRegisters(code);
    for (const [register, name] of bindings.entries()) registers[register] = name;
    const frame = frameOf(code, registers);
    try {
      return { holds: guarded(vm, () => truth(vm, vm.runWhole(frame) as PyValue)), vm, frame, reader };
    } catch (error) {
      throw error instanceof Halt ? this.diagnostic(error) : error;
    }
  }

  private diagnostic({ message, at }: Halt): DiagnosticError {
    const { option, text } = this.property.expression;
    const span = { file: at?.file ?? option, line: at?.line ?? 1, column: at?.column ?? 1 };
    const source = span.file === option ? { file: option, text } : undefined;
    return new DiagnosticError({
      code: "property",
      message: `the property fails in some state: ${message}`,
      span,
      source,
    });
  }
}

function copyOf(vm: Vm, world: World): World {
  const processes = world.processes.map(({ name, view }) => {
    const { klass, marks, fields, received, sent, clock } = view as View;
    return { name, view: new View(klass, marks, deepCopy(vm, fields as Tuple) as Slots, received, sent, clock) };
  });
  return {
    processes,
    cells: world.cells,
    namer: world.namer,
    breaksSymmetry: (reason) => world.breaksSymmetry(reason),
  };
}
