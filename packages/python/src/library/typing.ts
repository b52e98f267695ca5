// The names of `typing` and `collections.abc`. They serve in annotations, as bases, and as classes to test for.
import { isCallable } from "../builtins/functions.ts";
import type { Host } from "../host.ts";
import { lookup } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { Unsupported } from "../model/module.ts";
import { isTuple, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { BuiltinClass, ELLIPSIS, type PyClass, TYPES, type TypeName } from "../model/types.ts";
import { PyList } from "../values/list.ts";

/** The aliases of classes. */
const CONCRETE: Readonly<Record<string, TypeName>> = {
  Counter: "Counter",
  DefaultDict: "defaultdict",
  Deque: "deque",
  Dict: "dict",
  FrozenSet: "frozenset",
  List: "list",
  OrderedDict: "OrderedDict",
  Set: "set",
  Tuple: "tuple",
  Type: "type",
};

const SEQUENCES = "list tuple str bytes range deque ProcessId";
const SETS = "set frozenset dict_keys dict_items";
const COLLECTIONS = `${SEQUENCES} ${SETS} dict dict_values`;
const ITERATORS = "iterator generator";

/** For each abstract class: the built-in classes that belong to it, and the methods that make any other class belong. */
const ABSTRACT: Readonly<Record<string, readonly [classes: string, methods?: string]>> = {
  AbstractSet: [SETS],
  Callable: ["function builtin_function_or_method method partial type", "__call__"],
  Collection: [COLLECTIONS, "__len__ __iter__ __contains__"],
  Container: [COLLECTIONS, "__contains__"],
  Generator: ["generator", "__iter__ __next__ send throw close"],
  Iterable: [`${COLLECTIONS} ${ITERATORS}`, "__iter__"],
  Iterator: [ITERATORS, "__iter__ __next__"],
  Mapping: ["dict"],
  MutableMapping: ["dict"],
  MutableSequence: ["list deque"],
  MutableSet: ["set"],
  Sequence: [SEQUENCES],
  Sized: [COLLECTIONS, "__len__"],
};
const SCALARS = "object ABC Enum NoneType int float BaseException SimpleNamespace";
const NO_CLASSES = /^(Any|ClassVar|NoReturn|Optional|TypeVar|Union)$/;
const FORMS = "Any ClassVar Final Generic Hashable Literal NoReturn Optional Union";

/** Nothing is known of its arguments, so it can't be compared or shown. */
export class TypeHint extends PyObject {
  constructor(
    readonly name: string,
    readonly hasArguments = false,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }

  override getItem(host: Host, key: PyValue): PyValue {
    if (this.hasArguments) host.unsupported(`giving 'typing.${this.name}' arguments twice`);
    const isType = (value: PyValue): boolean =>
      value === null ||
      value === ELLIPSIS ||
      typeof value === "string" ||
      value instanceof PyList ||
      isCallable(host, value);
    if (this.name !== "Literal" && !(isTuple(key) ? key : [key]).every(isType))
      raise("TypeError", `the arguments of ${this.name} must be types`);
    const args = isTuple(key) ? key : [key];
    const isBare = (arg: PyValue): boolean =>
      arg instanceof TypeHint &&
      (arg.name === "ClassVar" || (!arg.hasArguments && /^(Generic|Optional|Union)$/.test(arg.name)));
    const isVariable = (arg: PyValue): boolean =>
      arg instanceof Unsupported || (arg instanceof TypeHint && arg.name === "TypeVar");
    const hasWrongCount = /^(ClassVar|Optional)$/.test(this.name)
      ? args.length !== 1
      : args.length === 0 && this.name !== "Tuple";
    if (hasWrongCount || args.some(isBare) || (this.name === "Generic" && !args.every(isVariable)))
      raise("TypeError", `these are no valid arguments for ${this.name}`);
    if (this.name === "Union" && args.length === 1) return args[0];
    if (/^(Any|NoReturn|TypeVar)$/.test(this.name)) raise("TypeError", `${this.name} is not subscriptable`);
    return new TypeHint(this.name, true);
  }

  override asBase(): PyValue {
    if (this.name === "Generic" && this.hasArguments) return TYPES.Generic;
    if (this.name === "Generic" || NO_CLASSES.test(this.name)) raise("TypeError", `Cannot subclass ${this.name}`);
    return Object.hasOwn(CONCRETE, this.name)
      ? TYPES[CONCRETE[this.name]]
      : new Unsupported(`a subclass of '${this.name}'`);
  }

  override hasSubclass(host: Host, type: PyClass): boolean {
    const { name } = this;
    if (this.hasArguments || NO_CLASSES.test(name))
      raise("TypeError", `${name} cannot be used with class and instance checks`);
    if (Object.hasOwn(CONCRETE, name)) return type.inherits(TYPES[CONCRETE[name]]);
    if (name === "Generic") return type.inherits(TYPES.Generic);
    const [classes, methods] = ABSTRACT[name] ?? this.refuse(host);
    const extendsOneOf = (names: string): boolean => type.mro.some(({ key }) => names.split(" ").includes(key));
    if (methods?.split(" ").some((method) => lookup(host, type, method) === null)) return false;
    if (extendsOneOf(classes)) return true;
    const known = `${SCALARS} ${COLLECTIONS} ${ITERATORS} ${ABSTRACT.Callable[0]} Generic`.split(" ");
    const root = type.mro.findLast((base) => base instanceof BuiltinClass && base !== TYPES.object);
    if (root && !known.includes(root.key)) host.unsupported(`testing whether a '${type.name}' is a ${name}`);
    return methods?.split(" ").every((method) => lookup(host, type, method) !== undefined) ?? false;
  }

  private refuse(host: Host): never {
    return host.unsupported(`this use of '${this.name}'`);
  }

  override call(host: Host): never {
    return this.refuse(host);
  }

  override equals(host: Host, other: PyValue): boolean {
    return other instanceof TypeHint && this.refuse(host);
  }

  override isSame(other: PyObject): boolean {
    return other instanceof TypeHint && other.name === this.name && other.hasArguments === this.hasArguments;
  }

  override getAttribute(host: Host): never {
    return this.refuse(host);
  }

  override repr(host: Host): string {
    return host.textUse === "hidden" ? this.name : this.refuse(host);
  }
}

function hints(names: readonly string[]): Members {
  return Object.fromEntries(names.map((name) => [name, new TypeHint(name)]));
}

export function typingLibrary(): Library {
  return {
    typing: () => ({
      ...hints([...Object.keys(CONCRETE), ...Object.keys(ABSTRACT), ...FORMS.split(" ")]),
      NamedTuple: TYPES.NamedTuple,
      TYPE_CHECKING: false,
      "TypeVar(name, *constraints, **options)": (_host, _name, constraints: Tuple) =>
        constraints.length === 1 ? raise("TypeError", "A single constraint is not allowed") : new TypeHint("TypeVar"),
      "~cast(typ, val)": (_host, _type, value: PyValue) => value,
    }),
    "collections.abc": () => ({
      ...hints(Object.keys(ABSTRACT).filter((name) => name !== "AbstractSet")),
      Set: new TypeHint("AbstractSet"),
    }),
  };
}
