// Linearizability (Herlihy and Wing, 1990), checked as the run goes by a monitor in one shared cell. The monitor holds
// every state that the specification's object could be in. A call takes effect only when it must: just before it, or
// another call, returns (Lowe, "Testing for linearizability", 2017). A return that leaves no state is the violation.
import type { Name } from "@allways/kernel";
import * as py from "@allways/python";
import { deepCopy, PyError, type PyValue, type Tuple } from "@allways/python";
import { operationNames, type Specification } from "../code/operations.ts";
import { canonicalText } from "./heap.ts";
import { isSame } from "./sameness.ts";
import { memoryImage } from "./threads.ts";
import type { Vm } from "./vm.ts";

/** The `depth` of a call that an exception or a restart has left, and that so never returns. */
const ABANDONED = -1;

/** A call that has not returned. */
export class Call {
  constructor(
    readonly process: Name,
    /** Of its frame, since a handler may make a call while another waits. */
    readonly depth: number,
    readonly method: string,
    readonly args: Tuple,
    /** Present once it has taken effect. */
    readonly result: PyValue | undefined,
  ) {}
}

export class Calls {
  constructor(readonly calls: readonly Call[]) {}
}

/** One way to explain the calls so far. */
export class Linearization {
  constructor(
    readonly object: PyValue,
    readonly open: Calls,
  ) {}
}

export class Monitor {
  constructor(readonly linearizations: readonly Linearization[]) {}
}

/** For main's first step. */
export function openMonitor(vm: Vm): void {
  const { unit, process, port } = vm;
  if (!unit.specification) return;
  process.monitor = port.fresh("cell");
  port.write(
    process.monitor,
    new Monitor([new Linearization(py.call(vm, unit.specification.type, []), new Calls([]))]),
  );
}

function text(vm: Vm, value: PyValue): string {
  return py.show(value, (id) => vm.describe(id));
}

function words(vm: Vm, { method, args }: Call): string {
  return `${method}(${args.map((arg) => text(vm, arg)).join(", ")})`;
}

function isCurrent({ self, process }: Vm, call: Call): boolean {
  return call.process === self && call.depth === process.frames.length;
}

/** An operation that another calls, as to try again, is a part of that one. */
function isNested({ unit, process: { frames } }: Vm): boolean {
  const names = operationNames(unit.request.model.operations);
  const callers = frames.slice(frames.findLastIndex(({ code }) => code.handler) + 1, -1);
  return callers.some(({ code }) => code.isMethod && names.includes(`${code.owner?.name}.${code.name}`));
}

/** Results are copies, so objects without `__eq__` are compared by their content. */
function isSameResult(vm: Vm, expected: PyValue, actual: PyValue): boolean {
  return py.equals(vm, expected, actual) || isSame(vm, expected, actual);
}

/** Gives nothing if the step must end first. */
function read(vm: Vm): readonly Linearization[] | undefined {
  if (vm.propertyContext || vm.atomic > 0)
    vm.unsupported("an operation that a property, a generator or the library calls");
  const cell = vm.process.monitor as Name;
  if (!vm.port.admits(cell)) return undefined;
  vm.hasActed = true;
  return (vm.port.read(cell) as Monitor).linearizations;
}

function write(vm: Vm, linearizations: readonly Linearization[]): void {
  const distinct = new Map(linearizations.map((each) => [canonicalText(vm.unit, each), each]));
  vm.port.write(vm.process.monitor as Name, new Monitor([...distinct.values()]));
}

export function invokeOperation(vm: Vm, [method, ...args]: Tuple): PyValue | undefined {
  if (isNested(vm)) return null;
  const before = read(vm);
  if (!before) return undefined;
  const call = (): Call =>
    new Call(vm.self, vm.process.frames.length, method as string, deepCopy(vm, args) as Tuple, undefined);
  const abandon = (old: Call): Call[] => {
    if (!isCurrent(vm, old)) return [old];
    return old.result === undefined ? [new Call(old.process, ABANDONED, old.method, old.args, undefined)] : [];
  };
  write(
    vm,
    before.map(({ object, open }) => new Linearization(object, new Calls([...open.calls.flatMap(abandon), call()]))),
  );
  vm.port.narrator?.note(`calls ${words(vm, call())}`, vm.at);
  return null;
}

/** Gives nothing if the specification raises, since the call can't take effect then. */
function takeEffect(vm: Vm, { object, open }: Linearization, call: Call): Linearization | undefined {
  const [next, args] = [deepCopy(vm, object), deepCopy(vm, call.args) as Tuple];
  const [{ branching }, memory] = [vm, memoryImage(vm)];
  let result: PyValue;
  try {
    result = deepCopy(vm, py.callMethod(vm, next, call.method, args));
  } catch (error) {
    if (error instanceof PyError) return undefined;
    throw error;
  }
  if (vm.branching !== branching)
    vm.unsupported("a choice in the class of --linearizable, as of a random value or a set's order,");
  if (memoryImage(vm) !== memory)
    vm.unsupported("state of the class of --linearizable that is outside its object, as in a class attribute,");
  const done = call.depth === ABANDONED ? [] : [new Call(call.process, call.depth, call.method, call.args, result)];
  return new Linearization(next, new Calls([...open.calls.filter((other) => other !== call), ...done]));
}

/** Each way to let open calls take effect until the current one has. */
function linearizeCurrent(vm: Vm, start: readonly Linearization[]): Linearization[] {
  const found = new Map(start.map((each) => [canonicalText(vm.unit, each), each]));
  const complete: Linearization[] = [];
  for (const each of found.values()) {
    const waiting = each.open.calls.filter(({ result }) => result === undefined);
    if (!waiting.some((call) => isCurrent(vm, call))) complete.push(each);
    else {
      for (const next of waiting.flatMap((call) => takeEffect(vm, each, call) ?? [])) {
        const key = canonicalText(vm.unit, next);
        if (!found.has(key)) found.set(key, next);
      }
    }
  }
  return complete;
}

export function endOperation(vm: Vm, [result]: Tuple): PyValue | undefined {
  if (isNested(vm)) return result;
  const before = read(vm);
  if (!before) return undefined;
  const { type, point } = vm.unit.specification as Specification;
  const current = ({ open }: Linearization): Call => open.calls.find((call) => isCurrent(vm, call)) as Call;
  vm.port.reached[point] = 1;
  const candidates = linearizeCurrent(vm, before);
  const fitting = candidates.filter((each) => isSameResult(vm, current(each).result as PyValue, result));
  const call = words(vm, current(before[0]));
  vm.port.narrator?.note(`returns ${text(vm, result)} from ${call}`, vm.at);
  if (fitting.length === 0) {
    // The message is part of the state, so it can't hold the names that a trace gives to processes.
    const plain = (value: PyValue): string => py.show(value, () => "a process");
    const results = [...new Set(candidates.map((each) => plain(current(each).result as PyValue)))].sort();
    const expected = results.length > 0 ? `give ${results.join(" or ")}` : "raise an exception";
    const { method } = current(before[0]);
    vm.fail(
      `not linearizable: ${method} returns ${plain(result)}, but in every order of the calls one ${type.name} would ${expected}`,
      "assertion",
    );
  }
  write(
    vm,
    fitting.map(
      (each) => new Linearization(each.object, new Calls(each.open.calls.filter((other) => !isCurrent(vm, other)))),
    ),
  );
  return result;
}
