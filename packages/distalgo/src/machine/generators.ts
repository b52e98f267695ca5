import { type Host, type PyClass, PyIterator, type PyValue, TYPES } from "@allways/python";
import type { Frame } from "./state.ts";
import type { Vm } from "./vm.ts";

export class Generator extends PyIterator {
  /** It has no frame while it runs, or once it has ended. */
  constructor(public frame: Frame | undefined = undefined) {
    super();
  }

  get type(): PyClass {
    return TYPES.generator;
  }

  next(host: Host): PyValue | undefined {
    const { frame } = this;
    if (frame === undefined) return undefined;
    host.changes?.(this);
    this.frame = undefined;
    const value = (host as Vm).runWhole(frame);
    if (value !== undefined) this.frame = frame;
    return value;
  }
}
