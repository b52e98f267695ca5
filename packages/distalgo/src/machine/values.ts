// The values that the machine adds to Python's.

import {
  type Copier,
  type Host,
  isAlike,
  isImmutable,
  type PyClass,
  PyObject,
  type PyValue,
  type Tuple,
  TYPES,
  UserFunction,
} from "@allways/python";
import type { Code } from "../code/code.ts";
import type { Vm } from "./vm.ts";

/** A variable that inner functions share. */
export class Cell extends PyObject {
  constructor(public value: PyValue | undefined = undefined) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }

  override copy(copier: Copier): PyValue {
    const cell = copier.remember(this, new Cell());
    if (this.value !== undefined) cell.value = copier.copy(this.value);
    return cell;
  }
}

/** A function that holds nothing mutable. */
export class PyFunction extends UserFunction {
  constructor(
    readonly code: Code,
    readonly defaults: Tuple,
    readonly cells: readonly Cell[],
    /** The name that `functools.wraps` gave it. */
    readonly alias?: string,
  ) {
    super();
  }

  get name(): string {
    return this.alias ?? this.code.name;
  }

  renamed(alias: string): PyFunction {
    return new (this.constructor as typeof PyFunction)(this.code, this.defaults, this.cells, alias);
  }

  override isSame(other: PyObject): boolean {
    return (
      other instanceof PyFunction &&
      other.code === this.code &&
      other.cells.every((cell, index) => cell === this.cells[index]) &&
      isAlike(other.defaults, this.defaults)
    );
  }

  override equals(_host: Host, other: PyValue): boolean {
    return other instanceof PyObject && this.isSame(other);
  }

  override hash(): number {
    return this.code.index;
  }
}

/** A function with cells or mutable defaults. */
export class Closure extends PyFunction {
  override copy(copier: Copier): PyValue {
    return new Closure(this.code, copier.copyAll(this.defaults), copier.copyAll(this.cells) as Cell[], this.alias);
  }
}

export function makeFunction(code: Code, values: Tuple): PyFunction {
  const split = code.parameters.defaulted.length;
  const [defaults, cells] = [values.slice(0, split), values.slice(split) as Cell[]];
  return cells.length === 0 && isImmutable(defaults)
    ? new PyFunction(code, defaults, cells)
    : new Closure(code, defaults, cells);
}

/** The running process as an object. Only a decorator of a method gets hold of it: elsewhere `self` is the id. */
export class OwnProcess extends PyObject {
  get type(): PyClass {
    return TYPES.object;
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    const vm = host as Vm;
    if (name === "_state") return this;
    if (name === "id" || name === "_id") return vm.self;
    const member = vm.unit.members.get(name);
    return (
      (member && vm.memberValue(member)) ??
      vm.process.extras?.get(host, name) ??
      vm.process.klass.getAttribute(host, name)
    );
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    (host as Vm).setMember(name, value);
  }

  override isSame(other: PyObject): boolean {
    return other instanceof OwnProcess;
  }
}

export const OWN_PROCESS: OwnProcess = new OwnProcess();
