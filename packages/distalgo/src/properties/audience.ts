// How a running property reads the processes of a state.
import { Name, type Namer, type World } from "@allways/kernel";
import * as py from "@allways/python";
import { type Keywords, type PyValue, raise, type Tuple } from "@allways/python";
import type { Code } from "../code/code.ts";
import type { Operation } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import { Mode, Process, type View } from "../machine/state.ts";
import { OWN_PROCESS, PyFunction } from "../machine/values.ts";
import type { Audience, Vm } from "../machine/vm.ts";

export class WorldReader implements Audience {
  readonly namer: Namer | undefined;
  /** What the property has read, in words, if it is being explained. */
  readonly facts: Set<string> | undefined;

  constructor(
    readonly world: World,
    private readonly checkMethod: (code: Code) => void,
    explains: boolean,
  ) {
    this.namer = world.namer;
    this.facts = explains ? new Set() : undefined;
  }

  find(name: PyValue): View | undefined {
    if (!(name instanceof Name)) raise("TypeError", `'${py.typeName(name)}' object is not a process`);
    return this.world.processes.find((process) => process.name === name)?.view as View | undefined;
  }

  viewOf(name: Name): View {
    return (
      this.find(name) ??
      raise("AttributeError", "it reads a process that has not been set up; test 'q in processes(Class)' first")
    );
  }

  field(vm: Vm, name: Name, attribute: string): PyValue | undefined {
    const view = this.find(name);
    const slot = view?.klass.fields.findIndex((field) => field.name === attribute) ?? -1;
    const isHistory = slot < 0 && (attribute === "received" || attribute === "sent");
    const value = isHistory ? view && (view[attribute]?.entries.map(([message]) => message) ?? []) : view?.fields[slot];
    if (value !== undefined)
      this.facts?.add(`${vm.describe(name)}.${attribute} = ${py.show(value, (each) => vm.describe(each))}`);
    return value;
  }

  attribute(vm: Vm, name: Name, attribute: string): PyValue {
    const { klass } = this.viewOf(name);
    const value = this.field(vm, name, attribute);
    if (value !== undefined) return value;
    if (!klass.hasField(attribute)) raise("AttributeError", `${klass.name} has no field '${attribute}'`);
    return raise(
      "AttributeError",
      `${klass.name}.${attribute} has no value yet; assign it in setup, or write getattr(p, '${attribute}', None)`,
    );
  }

  /** Runs a method on a process that has only what its view shows, which is all that the method reads. */
  callMethod(vm: Vm, name: Name, method: string, args: Tuple, keywords?: Keywords): PyValue {
    const { klass, fields, received, sent, clock } = this.viewOf(name);
    if (method === "logical_clock") return clock;
    if (method === "received" || method === "sent") {
      if (keywords?.size) vm.unsupported(`p.${method}(…) with keywords outside the text of a property`);
      return py.contains(vm, this.attribute(vm, name, method), args.length === 1 ? args[0] : args);
    }
    const callee = klass.findMethod(method)?.value;
    if (!(callee instanceof PyFunction)) return py.call(vm, this.attribute(vm, name, method), args, keywords);
    this.checkMethod(callee.code);
    const { process, self } = vm;
    const { globals, classes } = process;
    vm.process = Object.assign(new Process(klass), {
      mode: Mode.Running,
      fields,
      received,
      sent,
      clock,
      globals,
      classes,
    });
    vm.self = name;
    try {
      const result = vm.call(callee, [OWN_PROCESS, ...args], keywords);
      this.facts?.add(
        `${vm.describe(name)}.${method}(${args.length > 0 ? "…" : ""}) = ${py.show(result, (each) => vm.describe(each))}`,
      );
      return result;
    } finally {
      [vm.process, vm.self] = [process, self];
    }
  }
}

function readerOf(host: py.Host): WorldReader {
  return (host as Vm).audience as WorldReader;
}

export function processesOf(classes: readonly ProcessClass[]): Operation {
  return {
    run(host) {
      const { processes } = readerOf(host).world;
      return new py.PySet(
        processes.flatMap(({ name, view }) => (classes.includes((view as View).klass) ? [name] : [])),
      );
    },
  };
}

export function isAt(place: number): Operation {
  return {
    run(host: Vm, process) {
      const isThere = readerOf(host).find(process)?.marks[place] === 1;
      if (isThere)
        readerOf(host).facts?.add(`${host.describe(process as Name)} is at ${host.unit.places.all[place].text}`);
      return isThere;
    },
  };
}

export const hasField: Operation = {
  run: (host: Vm, object, name: string) =>
    object instanceof Name
      ? readerOf(host).field(host, object, name) !== undefined
      : py.call(host, py.builtin("hasattr") as PyValue, [object, name]),
};

export const fieldOrElse: Operation = {
  run(host: Vm, object, name: string, ...fallback) {
    if (!(object instanceof Name)) return py.call(host, py.builtin("getattr") as PyValue, [object, name, ...fallback]);
    const value = readerOf(host).field(host, object, name);
    return value !== undefined
      ? value
      : fallback.length > 0
        ? fallback[0]
        : readerOf(host).attribute(host, object, name);
  },
};
