import type { Host } from "../host.ts";
import { exceptionAttribute, PyError, unless } from "../model/errors.ts";
import type { PyInstance } from "../model/instance.ts";
import { isTuple, PyIterator, type PyValue, type Tuple } from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import type { Copier } from "../operations/copying.ts";
import type { PyList } from "./list.ts";
import { withStandIn } from "./stand-ins.ts";
import { STEPPERS, type StepperName } from "./steppers.ts";

/** Walks a tuple, or a list that may change meanwhile. */
export class SequenceIterator extends PyIterator {
  constructor(
    public source: Tuple | PyList,
    public position: number,
    public step: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    beforeWrite(host, this);
    const items = isTuple(this.source) ? this.source : this.source.items;
    if (this.position < 0 || this.position >= items.length) {
      this.source = [];
      return undefined;
    }
    const item = items[this.position];
    this.position += this.step;
    return item;
  }

  override copy(copier: Copier): PyValue {
    const iterator = copier.remember(this, new SequenceIterator([], this.position, this.step));
    iterator.source = copier.copy(this.source) as Tuple | PyList;
    return iterator;
  }
}

/** Walks an object that has `__next__`. */
export class ProtocolIterator extends PyIterator {
  constructor(public source: PyInstance | null) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    try {
      return this.source?.special(host, "__next__");
    } catch (error) {
      if (!(error instanceof PyError && error.exception.type.inherits(TYPES.StopIteration))) throw error;
      this.result = exceptionAttribute(error.exception, "value");
      return undefined;
    }
  }
}

/** Walks an object that has only `__getitem__`. */
export class IndexingIterator extends PyIterator {
  constructor(
    public source: PyInstance | null,
    public position: number,
    public step: number,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    beforeWrite(host, this);
    const { source, position } = this;
    const item =
      position < 0
        ? undefined
        : unless("StopIteration", () => unless("IndexError", () => source?.getItem(host, position)));
    if (item === undefined) this.source = null;
    else this.position += this.step;
    return item;
  }
}

/** An iterator of the library, such as `map` or `chain`: the name of a step function, and the slots that it works on. */
export class LibraryIterator extends PyIterator {
  constructor(
    public stepper: StepperName,
    public slots: PyValue[],
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    host.work(1);
    beforeWrite(host, this);
    // To these, a function that raises StopIteration is a source that has ended.
    return unless("StopIteration", () => STEPPERS[this.stepper](host, this.slots as never));
  }

  override repr(host: Host): string {
    return withStandIn(host, `<${this.stepper} object>`);
  }

  override copy(copier: Copier): PyValue {
    const iterator = copier.remember(this, new LibraryIterator(this.stepper, []));
    iterator.slots = this.slots.map((slot) => copier.copy(slot));
    return iterator;
  }
}
