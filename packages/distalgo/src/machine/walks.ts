// The iterators of loops over sets and histories.
import { heapShape, type Shape } from "@allways/kernel";
import { type Host, type PyClass, PyIterator, PyObject, type PySet, type PyValue, show, TYPES } from "@allways/python";
import type { Entry } from "./history.ts";
import type { Vm } from "./vm.ts";

/** Walks the members of a set without recording their order in it: in every order, or else blindly in one. */
export class AnyOrder extends PyIterator {
  current: PyValue = null;

  constructor(
    public rest: PyValue[] = [],
    /** The set, in a blind walk. That lasts for one step, since a state must not depend on how a set is stored. */
    readonly blindOver: PySet | undefined = undefined,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }

  get isBlind(): boolean {
    return this.blindOver !== undefined;
  }

  next(host: Host): PyValue | undefined {
    const { rest } = this;
    if (rest.length === 0) return undefined;
    const explain = (choice: number): string =>
      `the next element of the set is ${show(rest[choice], (name) => (host as Vm).describe(name))}`;
    this.current = this.isBlind ? (rest.pop() as PyValue) : rest.splice(host.choose(rest.length, explain), 1)[0];
    return this.current;
  }
}

/** A position in the entries of a history. */
export class Cursor extends PyObject {
  readonly serial: number = PyIterator.nextSerial();

  constructor(
    public entries: readonly Entry[] = [],
    public position = 0,
    /** The history does not know the order of the entries that match. */
    public isBlind = false,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }
}

export function walkShapes(): Shape[] {
  const anyOrder: Shape<AnyOrder> = {
    type: AnyOrder,
    unordered: true,
    parts: (iterator) => iterator.rest,
    blank: () => new AnyOrder(),
    fill(iterator, parts) {
      iterator.rest = parts as PyValue[];
    },
  };
  return [anyOrder, heapShape(Cursor, "entries", "position", "isBlind")];
}
