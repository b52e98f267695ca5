// How a running property reads the processes of a state. Whatever it reads is watched, or else the watch is widened.
import { type Expression, Name, type Namer, type Value, type World } from "@allways/kernel";
import * as py from "@allways/python";
import { type Keywords, type PyValue, raise, type Tuple } from "@allways/python";
import type { Code } from "../code/code.ts";
import type { HistorySite, Loop, Operation } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import { isHistoryName } from "../compile/clauses.ts";
import type { History } from "../machine/history.ts";
import { Mode, Process, type Slots } from "../machine/state.ts";
import { OWN_PROCESS, PyFunction } from "../machine/values.ts";
import type { View } from "../machine/view.ts";
import type { PropertyContext, Vm } from "../machine/vm.ts";
import { ModuleState } from "./module-state.ts";
import { CLOCK, fieldPart, type Part, PLACES, queryPart, requireWatched, WHOLE_HISTORIES } from "./watch.ts";

export type Views = readonly { readonly name: Name; readonly view: View }[];

export class WorldReader implements PropertyContext {
  readonly namer: Namer | undefined;
  processes: Views;
  /** Inside `old(…)`, where `processes` are those of the state before. */
  present: Views | undefined = undefined;
  private readonly cells: World["cells"];
  readonly module: ModuleState;
  /** What the property has read, in words, if it is being explained. */
  readonly facts: Set<string> | undefined;

  constructor(
    private readonly vm: Vm,
    { processes, cells, namer }: Pick<World, "processes" | "cells" | "namer">,
    readonly role: Expression["role"] | "ever",
    private readonly checkMethod: (code: Code) => void,
    explains: boolean,
  ) {
    this.processes = processes as Views;
    this.cells = cells;
    this.namer = namer;
    this.module = new ModuleState(vm, this);
    this.facts = explains ? new Set() : undefined;
  }

  cell(wanted: Name): Value {
    return this.cells.find(({ name }) => name === wanted)?.value;
  }

  /**
   * Gives nothing for a process that has not been set up. A process of an unwatched class has no view either, so
   * `partOf` says what the read needs of each class.
   */
  find(name: PyValue, partOf: (klass: ProcessClass) => Part | undefined): View | undefined {
    if (!(name instanceof Name)) raise("TypeError", `'${py.typeName(name)}' object is not a process`);
    for (const process of this.processes) if (process.name === name) return process.view;
    const { unit } = this.vm;
    for (const klass of unit.classes) {
      const part = klass.isWatched || (klass === unit.main) !== (name === Name.root) ? undefined : partOf(klass);
      if (part) requireWatched(unit, [klass], part);
    }
    return undefined;
  }

  private viewOf(name: Name, partOf: (klass: ProcessClass) => Part | undefined): View {
    return (
      this.find(name, partOf) ??
      raise("AttributeError", "it reads a process that has not been set up; test 'q in processes(Class)' first")
    );
  }

  private need({ klass }: View, part: Part): void {
    requireWatched(this.vm.unit, [klass], part);
  }

  history(owner: Name, loop: Loop): History | undefined {
    const site = loop.history as HistorySite;
    const view = this.viewOf(owner, () => queryPart(loop));
    if (!view.klass[site.history].watchers.includes(site)) this.need(view, queryPart(loop));
    return view[site.history];
  }

  /** A field or a whole history, or nothing if the process has none of that name. */
  field(name: Name, attribute: string): PyValue | undefined {
    const view = this.find(name, (klass) => partNamed(klass, attribute));
    if (view === undefined) return undefined;
    const slot = view.klass.fields.findIndex((field) => field.name === attribute);
    let value: PyValue | undefined;
    if (slot >= 0) value = this.slot(view, slot);
    else if (isHistoryName(attribute)) {
      this.need(view, WHOLE_HISTORIES[attribute]);
      value = view[attribute]?.entries.map(([message]) => message) ?? [];
    }
    if (value !== undefined) this.note(name, attribute, value);
    return value;
  }

  private slot(view: View, slot: number): PyValue | undefined {
    const { isWatched, name } = view.klass.fields[slot];
    if (!isWatched) this.need(view, fieldPart(name));
    return view.fields[slot];
  }

  private note(name: Name, what: string, value: PyValue): void {
    const { vm } = this;
    const verb = this.present ? "was" : "=";
    this.facts?.add(`${vm.describe(name)}.${what} ${verb} ${py.show(value, (each) => vm.describe(each))}`);
  }

  attribute(_vm: Vm, name: Name, attribute: string): PyValue {
    const value = this.field(name, attribute);
    if (value !== undefined) return value;
    const { klass } = this.viewOf(name, () => PLACES);
    if (!klass.hasField(attribute)) raise("AttributeError", `${klass.name} has no field '${attribute}'`);
    return raise(
      "AttributeError",
      `${klass.name}.${attribute} has no value yet; assign it in setup, or write getattr(p, '${attribute}', None)`,
    );
  }

  callMethod(vm: Vm, name: Name, method: string, args: Tuple, keywords?: Keywords): PyValue {
    const view = this.viewOf(name, (klass) => partNamed(klass, method) ?? PLACES);
    if (method === "logical_clock") return this.clockOf(view);
    if (isHistoryName(method)) {
      if (keywords?.size) vm.unsupported(`p.${method}(…) with keywords outside the text of a property`);
      return py.contains(vm, this.attribute(vm, name, method), args.length === 1 ? args[0] : args);
    }
    const callee = view.klass.findMethod(method)?.value;
    const [{ process, self }, { owner }] = [vm, this.module];
    this.module.owner = view;
    try {
      [vm.process, vm.self] = [this.standIn(view), name];
      if (!(callee instanceof PyFunction)) return py.call(vm, this.attribute(vm, name, method), args, keywords);
      this.checkMethod(callee.code);
      const own = view.klass.findMethod(method)?.read(vm) as PyFunction;
      const result = vm.call(own, [OWN_PROCESS, ...args], keywords);
      this.note(name, `${method}(${args.length > 0 ? "…" : ""})`, result);
      return result;
    } finally {
      [vm.process, vm.self, this.module.owner] = [process, self, owner];
    }
  }

  private clockOf(view: View): number | null {
    this.need(view, CLOCK);
    return view.clock;
  }

  /** A process on which a method can run, whose every read goes through this reader. */
  private standIn(view: View): Process {
    const process = new Process(view.klass);
    process.mode = Mode.Running;
    process.globals = this.module.globals;
    process.classes = this.module.classes;
    const refuse = (): never => this.vm.unsupported("a property that does more than read fields and histories");
    process.fields = new Proxy<Slots>([], { get: (_, slot) => this.slot(view, Number(slot)), set: refuse });
    return Object.defineProperties(process, {
      clock: { get: () => this.clockOf(view), set: refuse },
      parent: { get: refuse },
      received: { get: refuse, set: refuse },
      sent: { get: refuse, set: refuse },
    });
  }
}

function partNamed(klass: ProcessClass, name: string): Part | undefined {
  if (klass.hasField(name)) return fieldPart(name);
  return isHistoryName(name) ? WHOLE_HISTORIES[name] : name === "logical_clock" ? CLOCK : undefined;
}

export function readerOf(host: py.Host): WorldReader {
  const reader = (host as Vm).propertyContext as WorldReader | undefined;
  return reader ?? host.unsupported("looking at processes at the top level of a module, outside any function,");
}

export function processesOf(classes: readonly ProcessClass[]): Operation {
  return {
    run(host: Vm) {
      const { processes } = readerOf(host);
      requireWatched(host.unit, classes, PLACES);
      return new py.PySet(processes.flatMap(({ name, view }) => (classes.includes(view.klass) ? [name] : [])));
    },
  };
}

export function isAt(place: number): Operation {
  return {
    run(host: Vm, process) {
      const isThere = readerOf(host).find(process, () => PLACES)?.marks[place] === 1;
      if (isThere)
        readerOf(host).facts?.add(`${host.describe(process as Name)} is at ${host.unit.places.all[place].text}`);
      return isThere;
    },
  };
}

export const hasField: Operation = {
  run: (host: Vm, object, name: string) =>
    object instanceof Name
      ? readerOf(host).field(object, name) !== undefined
      : py.call(host, py.builtin("hasattr") as PyValue, [object, name]),
};

export const fieldOrElse: Operation = {
  run(host: Vm, object, name: string, ...fallback) {
    if (!(object instanceof Name)) return py.call(host, py.builtin("getattr") as PyValue, [object, name, ...fallback]);
    const value = readerOf(host).field(object, name);
    return value !== undefined
      ? value
      : fallback.length > 0
        ? fallback[0]
        : readerOf(host).attribute(host, object, name);
  },
};
