import "./catalog.ts";

export type { Host, TextUse } from "./host.ts";
export { writesLog } from "./library/logging.ts";
export * from "./library/public.ts";
export { ABSTRACT } from "./model/abstract.ts";
export { BoundMethod, Native, UserFunction } from "./model/callables.ts";
export { ANNOTATED, ClassTable, isInstance, linearize, makeClass, makeSuper, QUALIFIED } from "./model/classes.ts";
export {
  describeException,
  exceptionMatches,
  newException,
  PyError,
  raise,
  toException,
  unless,
} from "./model/errors.ts";
export { PyInstance, tupleItems, unwrap, ValueInstance } from "./model/instance.ts";
export { builtin, builtinNames, isKnownModule } from "./model/members.ts";
export { exportedNames, importFrom, importModule, PyModule, Unsupported } from "./model/module.ts";
export * from "./model/object.ts";
export { beforeEffect, beforeWrite, isProbing, probe } from "./model/probe.ts";
export { checkRecursion, mayRecurseTooDeep } from "./model/recursion.ts";
export { ELLIPSIS, PyClass, TYPES, typeName, typeOf } from "./model/types.ts";
export { addsExactly, extreme, sumOf } from "./operations/aggregates.ts";
export { binary, inPlace, unary } from "./operations/arithmetic.ts";
export { deleteAttribute, getAttribute, setAttribute } from "./operations/attributes.ts";
export { call, callMethod } from "./operations/calling.ts";
export { compare, equals, isAlike, truth } from "./operations/comparison.ts";
export { Copier, deepCopy, freeze, isImmutable, settleDeep } from "./operations/copying.ts";
export { contains, deleteItem, getItem, length, setItem } from "./operations/items.ts";
export { elements, iterate, iterateBlind, observesOrder, toArray, unpack } from "./operations/iteration.ts";
export { pythonShapes } from "./shapes.ts";
export { format } from "./text/format.ts";
export { ascii, joinText, repr, str } from "./text/repr.ts";
export { show, structureOf } from "./text/show.ts";
export { PyBytes } from "./values/bytes.ts";
export { DefaultDict, FrozenDict, PyDict } from "./values/dict.ts";
export { Draw, settle } from "./values/draw.ts";
export { ArgumentList, FrozenList, PyList } from "./values/list.ts";
export { asInteger, normalizeInt, PyFloat } from "./values/numbers.ts";
export { RangeIterator } from "./values/range.ts";
export { Reading } from "./values/reading.ts";
export { checkSize, PySlice } from "./values/sequences.ts";
export { FrozenSet, PySet, setOf } from "./values/set.ts";
export { ForgottenOrder } from "./values/set-order.ts";
export { StandIn, timedText } from "./values/stand-ins.ts";
