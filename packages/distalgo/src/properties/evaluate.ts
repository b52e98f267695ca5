import { Halt, Name, type Value, type World } from "@allways/kernel";
import { type PyValue, show, truth } from "@allways/python";
import { DiagnosticError } from "@allways/syntax";
import type { Effects } from "../analysis/effects.ts";
import type { Code } from "../code/code.ts";
import { Effect } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { detachedPort, dummyProcess } from "../machine/detached.ts";
import { blankRegisters, frameOf } from "../machine/frames.ts";
import { canonicalText, clone } from "../machine/heap.ts";
import type { Frame } from "../machine/state.ts";
import { guarded } from "../machine/step.ts";
import { Cell } from "../machine/values.ts";
import { Vm } from "../machine/vm.ts";
import type { Property } from "./compile.ts";
import { describeTest, TestTracer } from "./deciding-test.ts";
import { linkedToPast, plainMembers } from "./past.ts";
import { checkReadsOnly } from "./watch.ts";
import { type Views, WorldReader } from "./world-reader.ts";

/** A property whose loops can take the sets of a state in at most this many orders is tried in all of them. */
const MOST_ORDERS = 24;
/** Of the ways in which processes can go on to their next yield points. */
const MOST_CONTINUATIONS = 512;
/** Ends an evaluation that is about to record an order in a set that other evaluations share. */
const NEEDS_COPY: unique symbol = Symbol("needs a copy");

interface Evaluation {
  readonly value: PyValue;
  readonly vm: Vm;
  readonly frame: Frame;
  readonly reader: WorldReader;
  readonly tracer: TestTracer | undefined;
  /** How many options each choice of an order had. */
  readonly counts: readonly number[];
}

/** Picks one of `count` options at the choice with this position. */
type Chooser = (position: number, count: number) => number;

const MOST_FACTS = 12;

export class Evaluator {
  /** Properties count for no coverage. */
  private readonly reached = new Uint8Array();
  private readonly checked = new Set<Code>();
  private needsCopy: boolean;

  constructor(
    private readonly unit: Unit,
    private readonly property: Pick<Property, "expression" | "code" | "constants">,
    private readonly effects: Effects,
    /** The code is the argument of an `ever`, and gives a collection. */
    private readonly gathers = false,
  ) {
    this.needsCopy = (effects.of(property.code) & Effect.Changes) !== 0;
  }

  holds(world: World, bindings: readonly Name[]): boolean | undefined {
    return this.unlessInvalidated(
      () =>
        this.valueInEveryOrder(world, bindings) === true ||
        (this.property.expression.role === "bound" && this.holdsLater(world, bindings)),
    );
  }

  valueIn(world: World): PyValue | undefined {
    return this.unlessInvalidated(() => this.valueInEveryOrder(world, []));
  }

  /** Gives `undefined` once an assumption has failed, since the search then restarts. */
  private unlessInvalidated<T>(evaluate: () => T): T | undefined {
    try {
      return evaluate();
    } catch (error) {
      if (this.unit.assumptions.invalidated.length > 0) return undefined;
      throw error;
    }
  }

  /** Whether it holds once some of the processes that are between two yield points have gone on. */
  private holdsLater(world: World, bindings: readonly Name[]): boolean {
    const now = world.processes as Views;
    const continuations = [now];
    for (const [position, { name, view }] of now.entries()) {
      const sofar = [...continuations];
      for (const later of view.upcoming ?? []) {
        for (const views of sofar) {
          const processes = views.with(position, { name, view: later.at(view.marks) });
          const breaksSymmetry = (reason: string): void => world.breaksSymmetry(reason);
          if (this.valueInEveryOrder({ processes, cells: world.cells, breaksSymmetry }, bindings)) return true;
          if (continuations.length < MOST_CONTINUATIONS) continuations.push(processes);
        }
      }
    }
    return false;
  }

  /** A property has no order of its own for a set, so its value must not depend on one. */
  private valueInEveryOrder(world: World, bindings: readonly Name[]): PyValue {
    const { value, counts } = this.run(world, bindings, false, () => 0);
    if (counts.length === 0) return value;
    const tryWith = (chooser: Chooser): readonly number[] => {
      const other = this.run(world, bindings, false, chooser);
      if (canonicalText(this.unit, other.value) === canonicalText(this.unit, value)) return other.counts;
      const message = "its value depends on the order of a set; use sorted(…), or a query that tries every member";
      throw this.diagnostic(new Halt("exception", message));
    };
    let runs = counts.reduce((product, count) => product * count, 1) > MOST_ORDERS ? MOST_ORDERS : 1;
    for (let script = nextScript([], counts); script; runs++) {
      if (runs >= MOST_ORDERS) {
        world.breaksSymmetry("a property walks a set in order");
        tryWith((_, count) => count - 1);
        tryWith((_, count) => count >> 1);
        break;
      }
      const choices: readonly number[] = script;
      script = nextScript(
        choices,
        tryWith((position) => choices[position] ?? 0),
      );
    }
    return value;
  }

  /** The witnesses of its outermost query, the test that decided it, and what it read. */
  explain(world: World, bindings: readonly Name[]): string[] {
    const { vm, frame, reader, tracer } = this.run(world, bindings, true, () => 0);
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
    const { modules, request } = this.unit;
    const { option, text } = this.property.expression;
    const sources = [...modules.map(({ source }) => source), request.propertyModule ?? []].flat();
    if (tracer?.result) lines.push(...describeTest(vm, tracer.result, sources, { file: option, text }));
    return [...lines, ...(relevant.length > 0 ? relevant : facts).slice(-MOST_FACTS)];
  }

  private run(world: World, bindings: readonly Name[], explains: boolean, chooser: Chooser): Evaluation {
    const { unit } = this;
    const { code } = this.property;
    const counts: number[] = [];
    const acts = (): never => vm.unsupported("a property that sends a message or creates a process");
    const port = detachedPort(Name.root, this.reached, {
      send: acts,
      fresh: acts,
      choose: (count) => {
        if (!this.needsCopy) throw NEEDS_COPY;
        return chooser(counts.push(count) - 1, count);
      },
      breaksSymmetry: (reason) => world.breaksSymmetry(reason),
    });
    const vm: Vm = new Vm(unit, dummyProcess(unit, code), port, unit.classTable);
    const tracer = explains ? new TestTracer() : undefined;
    if (tracer) {
      vm.witnesses = new Map();
      Object.assign(port, { beforeInstruction: () => tracer.observe(vm) });
    }
    const checkMethod = (method: Code): void => {
      if (!this.checked.has(method)) checkReadsOnly(method, this.effects);
      this.checked.add(method);
    };
    const own = (value: Value): Value => (this.needsCopy ? clone(unit, value) : value);
    const cells = world.cells.map(({ name, value }) => ({ name, value: own(value) }));
    const views = world.processes.map(({ name, view }) => ({ name, view: own(view) }));
    const processes = this.property.expression.role === "bound" ? views : linkedToPast(views, cells);
    const reader = new WorldReader(
      vm,
      { processes, cells, namer: world.namer },
      this.gathers ? "ever" : this.property.expression.role,
      checkMethod,
      explains,
    );
    vm.propertyContext = reader;
    vm.process.globals = reader.module.globals;
    vm.process.classes = reader.module.classes;
    const registers = blankRegisters(code);
    for (const [register, name] of bindings.entries()) registers[register] = name;
    const frame = frameOf(code, registers);
    // What one evaluation leaves in the module's objects, the next must not find.
    const constants = this.needsCopy ? this.property.constants : [];
    const originals = constants.map(({ value }) => value);
    for (const [at, copy] of clone(unit, originals).entries()) constants[at].value = copy;
    try {
      return {
        value: guarded(vm, () => (this.gathers ? plainMembers : truth)(vm, vm.runWhole(frame) as PyValue)),
        vm,
        frame,
        reader,
        tracer,
        counts,
      };
    } catch (error) {
      if (error !== NEEDS_COPY) throw error instanceof Halt ? this.diagnostic(error) : error;
      this.needsCopy = true;
      return this.run(world, bindings, explains, chooser);
    } finally {
      for (const [at, original] of originals.entries()) constants[at].value = original;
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

/** The sequence of choices after this one, in lexicographic order. A missing choice is 0. */
function nextScript(script: readonly number[], counts: readonly number[]): number[] | undefined {
  const choices = counts.map((_, position) => script[position] ?? 0);
  const last = choices.findLastIndex((choice, position) => choice + 1 < counts[position]);
  return last < 0 ? undefined : [...choices.slice(0, last), choices[last] + 1];
}
