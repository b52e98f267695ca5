// Pickle rebuilds an object of the program's by calling parts of its class, at times before it has any attributes.
import * as py from "@allways/python";
import { PyError, PyInstance, type PyValue, type Tuple, TYPES } from "@allways/python";
import type { SendFailure } from "./pickling.ts";
import { PyFunction } from "./values.ts";
import type { Vm } from "./vm.ts";

/** The text of what `action` raises, if it does. An action that would have any effect is not run to its end. */
function raisedBy(vm: Vm, what: string, action: () => unknown): string | undefined {
  try {
    if (py.probe(() => [action()]) === undefined)
      vm.approximates(`pickle calls ${what}, which has effects, and it was left out`, false);
    return undefined;
  } catch (error) {
    if (error instanceof PyError) return py.describeException(vm, error.exception);
    throw error;
  }
}

function endsReceiver(vm: Vm, { type }: PyInstance, method: string, action: () => unknown): SendFailure | undefined {
  const what = `${type.name}.${method}`;
  const raised = raisedBy(vm, what, action);
  return raised
    ? { reason: `it can't be unpickled, since ${what} then raises ${raised}`, endsReceiver: true }
    : undefined;
}

function hookFailure(vm: Vm, instance: PyInstance): SendFailure | undefined {
  const { type, wrapped, attributes } = instance;
  const callHook = (object: PyInstance, name: string): void => {
    if (py.unless("AttributeError", () => object.special(vm, "__getattr__", [name])) !== undefined)
      py.raise("TypeError", `it answers for ${name}`);
  };
  const raised = raisedBy(vm, `${type.name}.__getattr__`, () => callHook(instance, "__getstate__"));
  if (raised) return { reason: `it can't be pickled, since ${type.name}.__getattr__ then raises ${raised}` };
  if (attributes.size === 0) return undefined;
  return endsReceiver(vm, instance, "__getattr__", () => callHook(new PyInstance(type, wrapped), "__setstate__"));
}

function exceptionFailure(vm: Vm, exception: PyInstance): SendFailure | undefined {
  const args = py.getAttribute(vm, exception, "args") as Tuple;
  let rebuilt: PyValue = exception;
  const failure = endsReceiver(vm, exception, "__init__", () => {
    rebuilt = py.call(vm, exception.type, args);
  });
  if (!py.equals(vm, py.getAttribute(vm, rebuilt, "args"), args))
    vm.approximates(`a ${exception.type.name} kept its args, which change when pickle calls its __init__ again`, false);
  return failure;
}

/** What goes wrong as pickle takes the object apart or makes it anew. */
export function rebuildingFailure(vm: Vm, instance: PyInstance): SendFailure | undefined {
  const { type, wrapped } = instance;
  if (type.key in TYPES || type.inherits(TYPES.Enum)) return undefined;
  if (type.inherits(TYPES.BaseException))
    return instance.defines(vm, "__init__") ? exceptionFailure(vm, instance) : undefined;
  const failure = instance.defines(vm, "__getattr__") ? hookFailure(vm, instance) : undefined;
  const maker = py.getAttribute(vm, type, "__new__");
  if (failure || !(maker instanceof PyFunction)) return failure;
  const isNamedTuple = py.isTuple(wrapped) && type.mro.some((base) => "fields" in base && base.fields);
  const isValue = wrapped !== undefined && py.isImmutable(wrapped);
  const args: readonly PyValue[] = isNamedTuple ? wrapped : isValue || py.isTuple(wrapped) ? [wrapped as PyValue] : [];
  return endsReceiver(vm, instance, "__new__", () => py.call(vm, maker, [type, ...args]));
}

/** For an object that its own attributes lead back to, by way of a set or the keys of a dict. */
export function earlyHashFailure(vm: Vm, instance: PyInstance): SendFailure | undefined {
  if (!instance.defines(vm, "__hash__")) return undefined;
  return endsReceiver(vm, instance, "__hash__", () =>
    new PyInstance(instance.type, instance.wrapped).special(vm, "__hash__"),
  );
}
