import { heapShape as heap, type Shape, type Value, valueShape as value } from "@allways/kernel";
import { KeyWrapper } from "./library/functional.ts";
import { LoggingPart } from "./library/logging.ts";
import { libraryShapes } from "./library/shapes.ts";
import { TypeHint } from "./library/typing.ts";
import { Uuid } from "./library/uuid.ts";
import { BoundMethod, MethodWrapper, Native, Partial, Property } from "./model/callables.ts";
import { ClassTable, Super } from "./model/classes.ts";
import { PyInstance, ValueInstance } from "./model/instance.ts";
import { nativeNamed } from "./model/members.ts";
import { PyModule, Unsupported } from "./model/module.ts";
import type { PyValue } from "./model/object.ts";
import {
  BuiltinClass,
  ELLIPSIS,
  NOT_IMPLEMENTED,
  type PyClass,
  Singleton,
  TYPES,
  type TypeName,
  UserClass,
} from "./model/types.ts";
import { PyBytes } from "./values/bytes.ts";
import { Deque, DequeIterator, Version } from "./values/deque.ts";
import { AttributeDict, Counter, DefaultDict, FrozenDict, OrderedDict, PyDict } from "./values/dict.ts";
import { DictIterator, DictView } from "./values/dict-view.ts";
import { Draw, Outcomes } from "./values/draw.ts";
import { IndexingIterator, LibraryIterator, ProtocolIterator, SequenceIterator } from "./values/iterators.ts";
import { ArgumentList, FrozenList, PyList } from "./values/list.ts";
import { PyFloat } from "./values/numbers.ts";
import { PyRange, RangeIterator } from "./values/range.ts";
import { Reading } from "./values/reading.ts";
import { PySlice } from "./values/sequences.ts";
import { FrozenSet, PySet, SetIterator } from "./values/set.ts";
import { ForgottenOrder, PartialOrder, type Precedence } from "./values/set-order.ts";
import { Pickle, TimedText } from "./values/stand-ins.ts";

function listShape(type: new (...args: never[]) => PyList): Shape<PyList> {
  return {
    type,
    parts: (list) => list.items,
    blank: () => new type(),
    fill(list, parts) {
      list.items = parts as PyValue[];
    },
  };
}

/** The first elements of a set, which the program has seen in this order. It is one of the set's unordered parts. */
class Observed {
  constructor(
    readonly items: PyValue[],
    readonly constraint: PySet["constraint"],
  ) {}
}

const partialOrderShape: Shape<PartialOrder> = {
  type: PartialOrder,
  unordered: true,
  parts: ({ pairs }) => pairs,
  build: (pairs) => new PartialOrder(pairs as unknown as Precedence[]),
};

function setShape(type: new (...args: never[]) => PySet): Shape<PySet> {
  return {
    type,
    unordered: true,
    parts: ({ items, observed, constraint }) =>
      observed === 0 && !constraint
        ? items
        : [new Observed(items.slice(0, observed), constraint), ...items.slice(observed)],
    blank: () => new type(),
    fill(set, parts) {
      const position = parts.findIndex((part) => part instanceof Observed);
      const known = position < 0 ? undefined : (parts.splice(position, 1)[0] as Observed);
      set.items = known ? known.items.concat(parts as PyValue[]) : (parts as PyValue[]);
      set.observed = known ? known.items.length : 0;
      set.constraint = known?.constraint;
    },
  };
}

function instanceParts({ type, wrapped, attributes }: PyInstance): Value[] {
  const parts: Value[] = [type, wrapped];
  for (const [name, attribute] of attributes) parts.push(name, attribute);
  return parts;
}

function fillInstance<T extends PyInstance>(instance: T, parts: Value[]): T {
  instance.ownType = parts[0] as PyClass;
  instance.wrapped = parts[1] as PyValue | undefined;
  for (let index = 2; index < parts.length; index += 2)
    instance.attributes.set(parts[index] as string, parts[index + 1] as PyValue);
  return instance;
}

function shape<T>(definition: Shape<T>): Shape<T> {
  return definition;
}

/** A shape for each class of value, in the same order on every call. */
export function pythonShapes(): Shape[] {
  return [
    listShape(PyList),
    setShape(PySet),
    heap(PyDict, "keys", "values"),
    listShape(FrozenList),
    setShape(FrozenSet),
    heap(FrozenDict, "keys", "values"),
    value(Observed, "items", "constraint"),
    partialOrderShape,
    value(ForgottenOrder, "assumption"),
    value(PyFloat, "value"),
    value(PyBytes, "data"),
    value(PyRange, "start", "stop", "step"),
    value(PySlice, "start", "stop", "step"),
    value(DictView, "dict", "aspect"),
    listShape(ArgumentList),
    heap(DefaultDict, "keys", "values", "factory"),
    heap(OrderedDict, "keys", "values"),
    heap(Counter, "keys", "values"),
    value(AttributeDict, "instance"),
    heap(Deque, "items", "capacity", "version"),
    heap(SequenceIterator, "source", "position", "step"),
    heap(RangeIterator, "current", "stop", "step"),
    heap(SetIterator, "set", "position", "size"),
    heap(DictIterator, "dict", "aspect", "position", "step", "size", "ends"),
    heap(DequeIterator, "deque", "position", "step", "version"),
    heap(Version, "isShared"),
    heap(ProtocolIterator, "source"),
    heap(IndexingIterator, "source", "position", "step"),
    heap(LibraryIterator, "stepper", "slots"),
    heap(Outcomes, "source", "low", "high"),
    value(Draw, "outcomes", "derivations", "type"),
    value(TimedText, "text"),
    value(TypeHint, "name", "hasArguments"),
    value(Uuid, "hex"),
    value(Pickle, "content"),
    value(Reading, "kind", "isRaw", "signs"),
    shape<PyInstance>({
      type: PyInstance,
      parts: instanceParts,
      blank: () => new PyInstance(TYPES.object),
      fill: fillInstance,
    }),
    shape<ValueInstance>({
      type: ValueInstance,
      parts: instanceParts,
      build: (parts) => fillInstance(new ValueInstance(TYPES.object), parts),
    }),
    value(UserClass, "key", "name", "bases", "fields", "defaults"),
    shape<BuiltinClass>({ type: BuiltinClass, parts: ({ key }) => [key], build: ([key]) => TYPES[key as TypeName] }),
    shape<ClassTable>({
      type: ClassTable,
      unordered: true,
      parts: ({ classes }) => Array.from(classes, ([key, attributes]) => [key, [...attributes]]),
      blank: () => new ClassTable(),
      fill(table, parts) {
        for (const [key, attributes] of parts as [string, [string, PyValue][]][])
          table.classes.set(key, new Map(attributes));
      },
    }),
    shape<Native>({
      type: Native,
      parts: ({ owner, signature }) => [owner, signature.name],
      build: ([owner, name]) => nativeNamed(owner as string, name as string) as Native,
    }),
    value(BoundMethod, "self", "callee"),
    value(Partial, "callee", "args", "keywords", "isMethod"),
    value(Property, "getter", "setter", "deleter"),
    value(MethodWrapper, "callee", "takesClass"),
    value(Super, "after", "self"),
    value(KeyWrapper, "comparer", "item"),
    value(PyModule, "name"),
    value(Unsupported, "what"),
    value(LoggingPart),
    ...libraryShapes(),
    shape<Singleton>({
      type: Singleton,
      parts: (singleton) => [singleton === ELLIPSIS],
      build: ([isEllipsis]) => (isEllipsis ? ELLIPSIS : NOT_IMPLEMENTED),
    }),
  ] as Shape[];
}
