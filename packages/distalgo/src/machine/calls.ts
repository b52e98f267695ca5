import { Name } from "@allways/kernel";
import * as py from "@allways/python";
import {
  BoundMethod,
  type Keywords,
  Native,
  type PyDict,
  PyModule,
  type PyValue,
  raise,
  type Tuple,
} from "@allways/python";
import { type CallSite, type Instruction, Op } from "../code/instruction.ts";
import { isReadingFunction, isReadingMethod } from "../code/natives.ts";
import { UserModule } from "../code/unit.ts";
import { activate, operand, operands } from "./frames.ts";
import { Generator } from "./generators.ts";
import { primitiveNamed } from "./primitives.ts";
import type { Frame } from "./state.ts";
import { OWN_PROCESS, OwnProcess, PyFunction } from "./values.ts";
import { isOnView, mayChange, mayShow } from "./visibility.ts";
import type { Vm } from "./vm.ts";

/** Gives the result, or `undefined` if it has pushed a frame or the step must end before the call. */
export function performCall(vm: Vm, frame: Frame, instruction: Instruction): PyValue | undefined {
  const site = instruction.data as CallSite;
  let args: Tuple = operands(frame, instruction.args);
  let keywords: Keywords | undefined;
  if (site.isSpread) [args, keywords] = [args[0] as Tuple, (args[1] as PyDict).toKeywords()];
  else if (site.keywords.length > 0) {
    const [all, first] = [args, args.length - site.keywords.length];
    keywords = new Map(site.keywords.map((name, index) => [name, all[first + index]]));
    args = all.slice(0, first);
  }
  if (instruction.op === Op.CallMember) return callMember(vm, site, args, keywords);
  const a = operand(frame, instruction.a);
  if (instruction.op === Op.CallMethod) return callMethod(vm, site, a, args, keywords);
  if (site.prints && !mayPrint(vm)) return undefined;
  return invoke(vm, a, args, keywords);
}

export function mayPrint(vm: Vm): boolean {
  if (vm.unit.request.demand.visible.prints) py.beforeEffect();
  vm.isPrintAdmitted = vm.unit.request.demand.visible.prints && mayShow(vm);
  return vm.isPrintAdmitted || !vm.unit.request.demand.visible.prints;
}

export function invoke(vm: Vm, callee: PyValue, args: Tuple, keywords?: Keywords): PyValue | undefined {
  if (callee instanceof PyFunction) {
    const frame = activate(vm, callee, args, keywords);
    if (frame.code.isGenerator) return new Generator(frame);
    vm.push(frame);
    return undefined;
  }
  if (callee instanceof BoundMethod) return invoke(vm, callee.callee, [callee.self, ...args], keywords);
  if (vm.propertyContext && callee instanceof Native && args[0] instanceof Name && /^(get|has)attr$/.test(callee.name))
    vm.unsupported(`${callee.name} on a process, other than with a literal name in the text of a property,`);
  if (callee instanceof Native && isOnView(vm)) {
    const { receiver, name } = callee.signature;
    const reads = receiver ? isReadingMethod(name, callee.owner === "Queue") : isReadingFunction(callee.name);
    if (!reads && callee.name !== "print" && !mayChange(vm, args[0])) return undefined;
  }
  return py.call(vm, callee, args, keywords);
}

function callMethod(vm: Vm, site: CallSite, object: PyValue, args: Tuple, keywords?: Keywords): PyValue | undefined {
  const { name } = site;
  if (object instanceof OwnProcess) return callMember(vm, site, args, keywords);
  if (object instanceof Name && vm.propertyContext)
    return vm.propertyContext.callMethod(vm, object, name, args, keywords);
  if (object instanceof PyModule && name === "write" && !mayPrint(vm)) return undefined;
  if (object instanceof UserModule || (object instanceof py.PyObject && object.getAttribute) || isOnView(vm)) {
    return invoke(vm, py.getAttribute(vm, object, name), args, keywords);
  }
  return py.callMethod(vm, object, name, args, keywords);
}

function callMember(vm: Vm, site: CallSite, args: Tuple, keywords?: Keywords): PyValue | undefined {
  const { klass, fields, extras } = vm.process;
  const { name, after, isBare } = site;
  const index = (site.member ?? vm.unit.members.get(name))?.index ?? -1;
  if (!isBare && !after) {
    const slot = klass.slots[index];
    const field = slot >= 0 ? fields[slot] : extras?.get(vm, name);
    if (field !== undefined) return invoke(vm, field, args, keywords);
  }
  const isCommand = isBare && (name === "setup" || name === "start" || name === "reset");
  const method = after
    ? klass.findMethod(name, klass.mro.indexOf(after) + 1)
    : isCommand
      ? undefined
      : klass.methods[index];
  if (method) return invoke(vm, method.read(vm) as PyValue, [OWN_PROCESS, ...args], keywords);
  if (!isBare && (name === "setup" || name === "run")) {
    return args.length === 0 ? null : raise("TypeError", `${name}() of a plain process takes no positional arguments`);
  }
  const primitive = primitiveNamed(name);
  if (primitive && name !== "logical_clock" && !site.prints) py.beforeEffect();
  if (primitive) return primitive(vm, args, keywords, site);
  return raise("AttributeError", `'${klass.name}' object has no attribute '${name}'`);
}
