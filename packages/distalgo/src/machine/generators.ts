import {
  beforeWrite,
  type Host,
  iterate,
  type PyClass,
  PyError,
  PyGenerator,
  PyInstance,
  PyIterator,
  type PyValue,
  raise,
  TYPES,
} from "@allways/python";
import type { Operation } from "../code/instruction.ts";
import type { Frame } from "./state.ts";
import type { Vm } from "./vm.ts";

/** The generators that are running, innermost last, each with what it was sent. It is empty between steps. */
const running: { readonly generator: Generator; readonly input: PyValue | PyError }[] = [];

export class Generator extends PyGenerator {
  /** It has no frame while it runs, or once it has ended. */
  constructor(public frame: Frame | undefined = undefined) {
    super();
  }

  get type(): PyClass {
    return TYPES.generator;
  }

  next(host: Host): PyValue | undefined {
    return this.resume(host, null);
  }

  resume(host: Host, input: PyValue | PyError): PyValue | undefined {
    const { frame } = this;
    if (!frame && running.some(({ generator }) => generator === this))
      raise("ValueError", "generator already executing");
    if (frame?.pc === 0 && input !== null && !(input instanceof PyError))
      raise("TypeError", "can't send non-None value to a just-started generator");
    if (frame) beforeWrite(host, this);
    this.frame = undefined;
    this.result = undefined;
    if (input instanceof PyError && !frame?.pc) throw input;
    if (!frame) return undefined;
    running.push({ generator: this, input });
    try {
      const value = (host as Vm).runWhole(frame);
      if (value !== undefined) this.frame = frame;
      return value;
    } catch (error) {
      const isStop = error instanceof PyError && error.exception.type.inherits(TYPES.StopIteration);
      if (isStop) raise("RuntimeError", "generator raised StopIteration");
      throw error;
    } finally {
      running.pop();
    }
  }
}

const current = (): (typeof running)[number] => running[running.length - 1];

/** The value of the `yield` at which the generator goes on. */
export const takeInput: Operation = {
  run() {
    const { input } = current();
    if (input instanceof PyError) throw input;
    return input;
  },
};

/** The same within `yield from`, which would have to pass it on. */
export const takeNoInput: Operation = {
  run: (host) =>
    current().input === null ? null : host.unsupported("send(), throw() or close() during a 'yield from'"),
};

/** Before the generator returns. */
export const giveResult: Operation = {
  run(_, value) {
    current().generator.result = value;
    return null;
  },
};

/** What `yield from` will walk, if that can have a result. Any other loop stays free to choose how it takes a set. */
export const delegateOf: Operation = {
  run: (host, iterable) => (iterable instanceof PyInstance ? iterate(host, iterable) : iterable),
};

export const resultOf: Operation = {
  run: (_, delegate) => (delegate instanceof PyIterator ? (delegate.result ?? null) : null),
};
