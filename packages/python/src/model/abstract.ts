import type { Host } from "../host.ts";
import { MethodWrapper, Native, Partial, Property } from "./callables.ts";
import { lookup, ownAttribute } from "./classes.ts";
import { raise } from "./errors.ts";
import type { PyValue } from "./object.ts";
import { type PyClass, TYPES } from "./types.ts";

/** The attribute that lists the abstract methods of a class whose metaclass is `ABCMeta`. No program can spell it. */
export const ABSTRACT = "abstract()";

/** The function, if this is what `abc.abstractmethod` made of one. */
function markedFunction(value: PyValue): PyValue | undefined {
  const isMarked = value instanceof Partial && value.callee instanceof Native && value.callee.name === "abc._abstract";
  return isMarked ? value.args[0] : undefined;
}

function isAbstract(value: PyValue): boolean {
  if (value instanceof Property) return [value.getter, value.setter, value.deleter].some(isAbstract);
  return value instanceof MethodWrapper ? isAbstract(value.callee) : markedFunction(value) !== undefined;
}

/** Notes which methods a new class declares abstract or inherits so, and takes the marks off its own. */
export function noteAbstractMethods(host: Host, type: PyClass, attributes: Map<string, PyValue>): void {
  const isChecked = type.inherits(TYPES.ABC) || lookup(host, type, ABSTRACT) !== undefined;
  const names = new Set([...attributes.keys()].filter((name) => isAbstract(attributes.get(name) as PyValue)));
  for (const name of names) {
    const value = attributes.get(name) as PyValue;
    attributes.set(name, markedFunction(value) ?? value);
  }
  if (!isChecked) return;
  const abstractIn = (base: PyClass): readonly string[] => (ownAttribute(host, base, ABSTRACT) ?? []) as string[];
  for (const name of type.bases.flatMap(abstractIn)) {
    const definer = type.mro.find((base) => ownAttribute(host, base, name) !== undefined);
    if (definer && abstractIn(definer).includes(name)) names.add(name);
  }
  attributes.set(ABSTRACT, [...names].sort());
}

export function checkNotAbstract(host: Host, type: PyClass): void {
  const names = (ownAttribute(host, type, ABSTRACT) ?? []) as readonly string[];
  if (names.length > 0)
    raise("TypeError", `Can't instantiate abstract class ${type.name} with abstract methods ${names.join(", ")}`);
}
