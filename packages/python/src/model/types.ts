import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { iterate } from "../operations/iteration.ts";
import { classAttribute, construct, linearize, setClassAttribute } from "./classes.ts";
import { enumMembers, memberNamed } from "./enumerations.ts";
import { raise } from "./errors.ts";
import { LIBRARY_BASES, LIBRARY_EXCEPTION_BASES } from "./library-classes.ts";
import { isTuple, type Keywords, type PyIterator, PyObject, type PyValue, type Tuple } from "./object.ts";

export abstract class PyClass extends PyObject {
  private ancestors: readonly PyClass[] | undefined;

  /** `key` is the identity: decoding makes many objects for one class. */
  constructor(
    readonly key: string,
    readonly name: string,
    readonly bases: readonly PyClass[],
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.type;
  }

  get mro(): readonly PyClass[] {
    this.ancestors ??= resolutionOrder(this);
    return this.ancestors;
  }

  inherits(other: PyClass): boolean {
    return this.key === other.key || this.bases.some((base) => base.inherits(other));
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    return construct(host, this, args, keywords);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    return classAttribute(host, this, name);
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    setClassAttribute(host, this, name, value);
  }

  override iterate(host: Host): PyIterator {
    return iterate(host, enumMembers(host, this) ?? raise("TypeError", "'type' object is not iterable"));
  }

  override length(host: Host): number {
    return (enumMembers(host, this) ?? raise("TypeError", "object of type 'type' has no len()")).length;
  }

  override truth(): boolean {
    return true;
  }

  /** A type argument, as in `list[int]`, changes nothing. */
  override getItem(host: Host, key: PyValue): PyValue {
    if (this.inherits(TYPES.Enum)) return memberNamed(host, this, key);
    const isGeneric = this.mro.some(({ key }) =>
      /^(Generic|list|dict|set|frozenset|tuple|deque|type|Queue)$/.test(key),
    );
    return isGeneric ? this : raise("TypeError", "'type' object is not subscriptable");
  }

  override isSame(other: PyObject): boolean {
    return other instanceof PyClass && other.key === this.key;
  }

  override repr(): string {
    return `<class '${this.key.replace(/#.*/, "")}'>`;
  }
}

function resolutionOrder(type: PyClass): readonly PyClass[] {
  if (type.bases.length <= 1) return [type, ...(type.bases[0]?.mro ?? [])];
  const byKey = new Map([type, ...type.bases.flatMap((base) => base.mro)].map((each) => [each.key, each]));
  const find = (key: string): PyClass => byKey.get(key) as PyClass;
  const keysOf = (types: readonly PyClass[]): string[] => types.map(({ key }) => key);
  const order = linearize(type.key, keysOf(type.bases), (key) => keysOf(find(key).mro));
  return order?.map(find) ?? raise("TypeError", "Cannot create a consistent method resolution order (MRO)");
}

/** Its constructor and methods are in a table of `builtins` or `library`, under its name. */
export class BuiltinClass extends PyClass {}

/** Its attributes are in the host's `ClassTable`, so an object in a message uses its receiver's copy of them. */
export class UserClass extends PyClass {
  /** `fields` marks a class that `namedtuple` made, and `defaults` are those of its last fields. */
  constructor(
    key: string,
    name: string,
    bases: readonly PyClass[],
    readonly fields?: readonly string[],
    readonly defaults: Tuple = [],
  ) {
    super(key, name, bases);
  }
}

/** Each class with its base, which comes before it. */
const EXCEPTION_BASES = {
  BaseException: "object",
  SystemExit: "BaseException",
  KeyboardInterrupt: "BaseException",
  GeneratorExit: "BaseException",
  Exception: "BaseException",
  ArithmeticError: "Exception",
  ZeroDivisionError: "ArithmeticError",
  OverflowError: "ArithmeticError",
  AssertionError: "Exception",
  AttributeError: "Exception",
  EOFError: "Exception",
  ImportError: "Exception",
  ModuleNotFoundError: "ImportError",
  LookupError: "Exception",
  IndexError: "LookupError",
  KeyError: "LookupError",
  MemoryError: "Exception",
  NameError: "Exception",
  UnboundLocalError: "NameError",
  OSError: "Exception",
  ConnectionError: "OSError",
  FileNotFoundError: "OSError",
  FileExistsError: "OSError",
  IsADirectoryError: "OSError",
  NotADirectoryError: "OSError",
  PermissionError: "OSError",
  TimeoutError: "OSError",
  RuntimeError: "Exception",
  NotImplementedError: "RuntimeError",
  RecursionError: "RuntimeError",
  StopIteration: "Exception",
  SyntaxError: "Exception",
  SystemError: "Exception",
  TypeError: "Exception",
  ValueError: "Exception",
  UnicodeError: "ValueError",
  UnicodeDecodeError: "UnicodeError",
  UnicodeEncodeError: "UnicodeError",
  Warning: "Exception",
  UserWarning: "Warning",
  DeprecationWarning: "Warning",
  FutureWarning: "Warning",
  ResourceWarning: "Warning",
  RuntimeWarning: "Warning",
} as const;

const BASES = {
  object: undefined,
  type: "object",
  NoneType: "object",
  NotImplementedType: "object",
  ellipsis: "object",
  int: "object",
  bool: "int",
  float: "object",
  str: "object",
  bytes: "object",
  tuple: "object",
  namedtuple: "tuple",
  list: "object",
  frozenlist: "list",
  dict: "object",
  frozendict: "dict",
  defaultdict: "dict",
  OrderedDict: "dict",
  Counter: "dict",
  dict_keys: "object",
  dict_values: "object",
  dict_items: "object",
  set: "object",
  frozenset: "object",
  deque: "object",
  range: "object",
  slice: "object",
  iterator: "object",
  generator: "object",
  chain: "iterator",
  function: "object",
  builtin_function_or_method: "object",
  method: "object",
  partial: "object",
  property: "object",
  staticmethod: "object",
  classmethod: "object",
  super: "object",
  module: "object",
  ProcessId: "object",
  ABC: "object",
  Generic: "object",
  Enum: "object",
  IntEnum: "Enum",
  auto: "object",
  KeyWrapper: "object",
  Logger: "object",
  SimpleNamespace: "object",
  Moment: "object",
  Queue: "object",
  LifoQueue: "Queue",
  PriorityQueue: "Queue",
  ArgumentParser: "object",
  NamedTuple: "object",
  Field: "object",
  UUID: "object",
  HASH: "object",
  lock: "object",
  RLock: "lock",
  Event: "object",
  Thread: "object",
  ...EXCEPTION_BASES,
  StatisticsError: "ValueError",
  JSONDecodeError: "ValueError",
  FrozenInstanceError: "AttributeError",
  Empty: "Exception",
  ...LIBRARY_EXCEPTION_BASES,
  ...LIBRARY_BASES,
  Full: "Exception",
} as const;

export type TypeName = keyof typeof BASES;
export type ExceptionName =
  | keyof typeof EXCEPTION_BASES
  | keyof typeof LIBRARY_EXCEPTION_BASES
  | "StatisticsError"
  | "JSONDecodeError"
  | "FrozenInstanceError"
  | "Empty"
  | "Full";

export const EXCEPTION_NAMES = Object.keys(EXCEPTION_BASES) as readonly ExceptionName[];
export const TYPES: Readonly<Record<TypeName, BuiltinClass>> = builtinClasses();

function builtinClasses(): Record<TypeName, BuiltinClass> {
  const classes: Record<string, BuiltinClass> = {};
  for (const [name, base] of Object.entries(BASES)) {
    classes[name] = new BuiltinClass(name, name, base === undefined ? [] : [classes[base]]);
  }
  return classes;
}

export function typeOf(value: PyValue): PyClass {
  switch (typeof value) {
    case "number":
    case "bigint":
      return TYPES.int;
    case "string":
      return TYPES.str;
    case "boolean":
      return TYPES.bool;
    default:
      if (value === null) return TYPES.NoneType;
      if (isTuple(value)) return TYPES.tuple;
      return value instanceof Name ? TYPES.ProcessId : value.type;
  }
}

export function typeName(value: PyValue): string {
  return typeOf(value).name;
}

/** `Ellipsis` and `NotImplemented`. */
export class Singleton extends PyObject {
  constructor(
    readonly name: string,
    private readonly ownType: PyClass,
  ) {
    super();
  }

  get type(): PyClass {
    return this.ownType;
  }

  override repr(): string {
    return this.name;
  }
}

export const ELLIPSIS: Singleton = new Singleton("Ellipsis", TYPES.ellipsis);
export const NOT_IMPLEMENTED: Singleton = new Singleton("NotImplemented", TYPES.NotImplementedType);
