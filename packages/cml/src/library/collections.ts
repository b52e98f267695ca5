import type { Value } from "@allways/kernel";
import { NONE, optionOf, raise } from "../machine/constructors.ts";
import type { Context } from "../machine/native.ts";
import { Cons, itemsOf, type List, listOf, SmlArray, UNIT, Vector, WrongKind } from "../machine/values.ts";
import {
  any,
  checkIndex,
  checkSize,
  int,
  list,
  type Members,
  on,
  on2,
  on3,
  option,
  parts,
  type Reader,
  tags,
} from "./members.ts";
import { newRef, readRef, writeRef } from "./refs.ts";

/** A list as it is, without a walk along it. */
export const spine: Reader<List> = (value) => (value instanceof Cons ? value : listOf(itemsOf(value)));

const vector: Reader<readonly Value[]> = (value) => {
  if (value instanceof Vector) return value.items;
  throw new WrongKind("a vector", value);
};

const array: Reader<SmlArray> = (value) => {
  if (value instanceof SmlArray) return value;
  throw new WrongKind("an array", value);
};

function concatenated(pieces: readonly (readonly Value[])[], context: Context): Value[] {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  context.spend(checkSize(size, context));
  return ([] as Value[]).concat(...pieces);
}

function dropped(whole: List, count: number): List {
  let rest = count < 0 ? raise("Subscript") : whole;
  for (let index = 0; index < count; index++) rest = rest ? rest.tail : raise("Subscript");
  return rest;
}

export function lists(): Members {
  return {
    ...tags("Empty"),
    nil: { tag: null },
    "::": { sameAs: "::" },
    null: on(spine, (value) => value === null),
    length: on(list, (items) => items.length),
    hd: on(spine, (value) => (value ? value.head : raise("Empty"))),
    tl: on(spine, (value) => (value ? value.tail : raise("Empty"))),
    last: on(list, (items) => (items.length > 0 ? items[items.length - 1] : raise("Empty"))),
    getItem: on(spine, (value) => (value ? optionOf([value.head, value.tail]) : NONE)),
    nth: on2(spine, int, (value, index) => (dropped(value, index) ?? raise("Subscript")).head),
    take: on2(list, int, (items, count) => listOf(items.slice(0, checkIndex(count, items.length + 1)))),
    drop: on2(spine, int, dropped),
    rev: on(list, (items) => listOf(items.reverse())),
    "@": on2(list, list, (front, back, context) => listOf(concatenated([front, back], context))),
    revAppend: on2(list, spine, (front, back) => listOf(front.reverse(), back)),
    concat: on(list, (pieces, context) => listOf(concatenated(pieces.map(list), context))),
  };
}

export function listPairs(): Members {
  const zip = (left: Value[], right: Value[]): Value =>
    listOf(left.slice(0, right.length).map((item, index) => [item, right[index]]));
  return {
    ...tags("UnequalLengths"),
    zip: on2(list, list, zip),
    zipEq: on2(list, list, (left, right) =>
      left.length === right.length ? zip(left, right) : raise("UnequalLengths"),
    ),
    unzip: on(list, (pairs) => [0, 1].map((side) => listOf(pairs.map((pair) => parts(pair, 2)[side])))),
  };
}

export function options(): Members {
  return {
    ...tags("NONE SOME Option"),
    isSome: on(option, (value) => value !== undefined),
    isNone: on(option, (value) => value === undefined),
    valOf: on(option, (value) => (value === undefined ? raise("Option") : value)),
    getOpt: on2(option, any, (value, otherwise) => (value === undefined ? otherwise : value)),
    join: on(option, (value) => (value === undefined ? NONE : value)),
  };
}

export function vectors(): Members {
  return {
    maxLen: "String.maxSize",
    fromList: on(list, (items) => new Vector(items)),
    toList: on(vector, (items) => listOf(items)),
    length: on(vector, (items) => items.length),
    sub: on2(vector, int, (items, index) => items[checkIndex(index, items.length)]),
    update: on3(
      vector,
      int,
      any,
      (items, index, item) => new Vector(items.with(checkIndex(index, items.length), item)),
    ),
    concat: on(list, (pieces, context) => new Vector(concatenated(pieces.map(vector), context))),
  };
}

export function arrays(): Members {
  const make = (items: Value[], context: Context): Value =>
    new SmlArray(newRef(new Vector(items), "array", context), items.length);
  return {
    maxLen: "String.maxSize",
    array: on2(int, any, (size, item, context) => {
      context.spend(4 * checkSize(size, context));
      return make(new Array(size).fill(item), context);
    }),
    fromList: on(list, make),
    length: on(array, ({ length }) => length),
    sub: on2(array, int, ({ cell, length }, index, context) => {
      checkIndex(index, length);
      return vector(readRef(cell, context))[index];
    }),
    update: on3(array, int, any, ({ cell, length }, index, item, context) => {
      checkIndex(index, length);
      writeRef(cell, (old) => new Vector(vector(old()).with(index, item)), context);
      return UNIT;
    }),
  };
}
