// DistAlgo pickles what it sends to another process (protocol 3) into a buffer of a fixed size. This finds the values
// for which that fails, and bounds the size of the others.
import { Name } from "@allways/kernel";
import * as py from "@allways/python";
import { isTuple, PyClass, PyDict, PyInstance, PyList, PyObject, PySet, type PyValue, TYPES } from "@allways/python";
import { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { earlyHashFailure, rebuildingFailure } from "./rebuilding.ts";
import { OwnProcess, PyFunction } from "./values.ts";
import type { Vm } from "./vm.ts";

export interface SendFailure {
  readonly reason: string;
  /** The sender notices nothing. The receiver can't unpickle the message, and is ended. */
  readonly endsReceiver?: boolean;
}

const DEFAULT_BUFFER_SIZE = 4096;
/** Two ids, the command, the clock and the transport's header. Their sizes depend on the host. */
const ENVELOPE = { least: 170, most: 250 };
/** The classes whose objects can be neither pickled nor copied. */
const UNCOPYABLE =
  /^(generator|dict_(keys|values|items)|module|lock|Event|Thread|\w*Queue|TextIOWrapper|BufferedIOBase|Csv\w+er|Match|HASH|HMAC)$/;

/** The library makes these as the program would make a named tuple, but its own modules define them. */
const LIBRARY_RECORDS = /^(struct_rusage|struct_time|stat_result)$/;

class Unpicklable {
  constructor(readonly failure: SendFailure) {}
}

function reject(reason: string, endsReceiver = false): never {
  throw new Unpicklable({ reason, endsReceiver });
}

/** Pickle stores a function or class by its name, so that name must lead back to it from a module. */
function isImportable(vm: Vm, value: PyFunction | PyClass): boolean {
  const isIt = (held: PyValue | undefined): boolean => held instanceof PyObject && value.isSame(held);
  const tables = [vm.process.classes, vm.loadedClasses].flatMap((table) => [...(table?.classes.values() ?? [])]);
  return (
    vm.unit.modules.some(({ slots }) => isIt(slots.get(value.name)?.read(vm))) ||
    vm.unit.classes.some(({ ownMethods }) => isIt(ownMethods.get(value.name)?.read(vm))) ||
    tables.some((attributes) => {
      const held = attributes.get(value.name);
      return isIt(
        held instanceof PyObject && held.type !== value.type ? held.bind?.(vm, undefined, TYPES.object) : held,
      );
    })
  );
}

function integerSize(value: number | bigint): number {
  if (value >= 0 && value < 65536) return value < 256 ? 2 : 3;
  return value >= -(2 ** 31) && value < 2 ** 31
    ? 5
    : 2 + Math.floor((value < 0 ? -value : value).toString(16).length / 2);
}

function utf8Length(text: string): number {
  return /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}

/**
 * Adds up the bytes of a pickle. Pickle writes an object once and refers back to it afterwards, but we don't know which
 * equal strings, tuples and ids are one object. So the `least` size takes them all to be, and the `most` none.
 */
class Pickler {
  size = 0;
  private remembered = 20;
  private readonly seen = new Set<unknown>();
  /** The objects whose attributes are being added. */
  private readonly unfinished = new Set<PyInstance>();
  private readonly numbers = new Map<unknown, number>();

  constructor(
    private readonly vm: Vm,
    private readonly bound: "least" | "most",
    /** The value is only copied, as it is within one process of the operating system. */
    private readonly isCopy: boolean,
  ) {}

  add(value: PyValue | undefined): void {
    if (value === null || value === undefined || typeof value === "boolean") this.size += 1;
    else if (typeof value === "number" || typeof value === "bigint") this.size += integerSize(value);
    else if (value instanceof PyObject) {
      if (!this.refersBack(value instanceof PyClass ? value.key : value)) this.addObject(value);
    } else if (isTuple(value) && value.length === 0) this.size += 1;
    else if (this.bound === "least" && this.refersBack(this.numberOf(value))) return;
    else if (typeof value === "string") this.write(5 + utf8Length(value));
    else if (value instanceof Name) this.writeBetween(28, 110);
    else {
      this.write(value.length > 3 ? 2 : 1);
      this.addAll(value);
    }
  }

  private addAll(values: readonly (PyValue | undefined)[]): void {
    for (const value of values) this.add(value);
  }

  /** Equal immutable values get one number. */
  private numberOf(value: PyValue): number {
    const key = isTuple(value)
      ? `(${value.map((item) => this.numberOf(item))})`
      : typeof value === "string"
        ? `'${value}`
        : value;
    if (!this.numbers.has(key)) this.numbers.set(key, this.numbers.size);
    return this.numbers.get(key) as number;
  }

  private get referenceSize(): number {
    return this.remembered < 256 ? 2 : 5;
  }

  private refersBack(key: unknown): boolean {
    if (this.seen.size < this.seen.add(key).size) return false;
    this.size += this.bound === "least" ? 2 : this.referenceSize;
    return true;
  }

  private write(bytes: number): void {
    this.size += bytes + this.referenceSize;
    this.remembered++;
  }

  private writeBetween(least: number, most: number): void {
    this.write(this.bound === "least" ? least : most);
    if (this.bound === "most") this.remembered += 3;
  }

  private addObject(value: PyObject): void {
    // What measures and reports give is taken to be a number.
    if (value instanceof py.Unknown) {
      this.size += 9;
      return;
    }
    const { type } = value;
    if (value instanceof OwnProcess) reject("a method of a process can't be pickled");
    if (type.mro.some((base) => base.key in TYPES && UNCOPYABLE.test(base.key)))
      reject(`a '${type.name}' object can't be pickled`);
    if (value instanceof py.FrozenList && value.items.length > 0)
      reject("it holds a list from a history, which can't be unpickled; pass list(…) of it", true);
    if (value instanceof py.FrozenDict && value.keys.length > 0)
      reject("it holds a dict from a history, which can't be unpickled; pass dict(…) of it", true);

    if (value instanceof py.PyFloat || value instanceof py.Reading) this.size += type === TYPES.float ? 9 : 5;
    else if (value instanceof py.Draw) this.size += this.bound === "least" ? 1 : 9;
    else if (value instanceof py.PyBytes) this.write(2 + value.data.length);
    else if (value instanceof PyClass || value instanceof PyFunction || value instanceof ProcessClass)
      this.addGlobal(value);
    else if (value instanceof PyInstance) this.addInstance(value);
    else if (value instanceof PyList) this.addCollection(type, value.items);
    else if (value instanceof PySet) {
      this.checkHashes(value.items);
      this.addCollection(type, value.items);
    } else if (value instanceof PyDict) {
      this.checkHashes(value.keys);
      this.addCollection(type, [...value.keys, ...value.values]);
      if (value instanceof py.DefaultDict) this.add(value.factory);
    } else this.addParts(value);
  }

  private addGlobal(value: PyClass | PyFunction | ProcessClass): void {
    const isOwn =
      value instanceof PyFunction ||
      (value instanceof PyClass && !(value.key in TYPES) && !LIBRARY_RECORDS.test(value.name));
    if (isOwn && !this.isCopy && !isImportable(this.vm, value)) {
      const what = value instanceof PyClass ? "class" : "function";
      reject(
        value.name === "<lambda>"
          ? "a lambda can't be pickled"
          : `the ${what} '${value.name}' can't be pickled, since no module defines it under that name`,
      );
    }
    this.writeBetween(value.name.length + 4, value.name.length + 40);
  }

  private addCollection(type: PyClass, items: readonly PyValue[]): void {
    this.write(items.length > 2 ? 3 : 1);
    if (this.bound === "most") this.size += 2;
    if (type !== TYPES.list && type !== TYPES.dict) {
      this.add(type);
      this.writeBetween(2, 14);
    }
    this.addAll(items);
  }

  private check(find: () => SendFailure | undefined): void {
    const failure = this.bound === "most" ? find() : undefined;
    if (failure) throw new Unpicklable(failure);
  }

  private checkHashes(keys: readonly PyValue[]): void {
    for (const key of this.unfinished.size > 0 ? keys : []) {
      if (isTuple(key)) this.checkHashes(key);
      else if (key instanceof PyInstance && this.unfinished.has(key)) this.check(() => earlyHashFailure(this.vm, key));
    }
  }

  private addInstance(instance: PyInstance): void {
    const { type, wrapped, attributes } = instance;
    this.check(() => rebuildingFailure(this.vm, instance));
    this.unfinished.add(instance);
    this.add(type);
    this.writeBetween(2, 12);
    if (wrapped !== undefined) this.add(wrapped);
    for (const [name, attribute] of attributes) {
      // Python keeps one object for each name of an attribute.
      if (!this.refersBack(`.${name}`)) this.write(5 + name.length);
      this.add(attribute);
    }
    this.unfinished.delete(instance);
  }

  /** For the rest of the library's objects, the values that a state keeps of them are a fair guide. */
  private addParts(value: PyObject): void {
    this.writeBetween(2, 80);
    const visit = (part: unknown): void => {
      if (Array.isArray(part)) part.forEach(visit);
      else if (typeof part !== "object" || part instanceof PyObject || part instanceof Name) this.add(part as PyValue);
    };
    visit(this.vm.unit.shapes.get(value.constructor)?.parts(value, false));
  }
}

function failureOf(measure: () => SendFailure | undefined): SendFailure | undefined {
  try {
    return measure();
  } catch (error) {
    if (error instanceof Unpicklable) return error.failure;
    throw error;
  }
}

export function bufferSize({ request }: Unit): number {
  return request.model.messageBufferSize ?? DEFAULT_BUFFER_SIZE;
}

/** Why `value` can't go to another process, if it can't. */
export function picklingFailure(vm: Vm, value: PyValue): SendFailure | undefined {
  const sizeOf = (bound: "least" | "most"): number => {
    const pickler = new Pickler(vm, bound, false);
    pickler.add(value);
    return pickler.size + ENVELOPE[bound];
  };
  return failureOf(() => {
    const limit = bufferSize(vm.unit);
    if (sizeOf("most") <= limit) return undefined;
    const buffer = `DistAlgo's buffer of ${limit} bytes (--message-buffer-size)`;
    if (sizeOf("least") > limit) return { reason: `its pickle is larger than ${buffer}` };
    vm.approximates(`a message was delivered that may be too large for ${buffer}`, false);
    return undefined;
  });
}

/** Why `value` can't go to the sender itself, or between threads, if it can't. */
export function copyingFailure(vm: Vm, value: PyValue): SendFailure | undefined {
  const failure = failureOf(() => void new Pickler(vm, "most", true).add(value));
  return failure && { reason: failure.reason.replace(/(un)?pickled/, "copied") };
}
