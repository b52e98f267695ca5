import { updateDict } from "../builtins/dicts.ts";
import { isCallable, refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { type Implementation, Partial, Property, UserFunction } from "../model/callables.ts";
import { lookup } from "../model/classes.ts";
import { raise, unless } from "../model/errors.ts";
import { OPERATOR_NAMES } from "../model/instance.ts";
import { type Library, type Members, nativeNamed } from "../model/members.ts";
import {
  type BinaryOperator,
  type Comparison,
  type Ordering,
  PyObject,
  type PyValue,
  type Tuple,
} from "../model/object.ts";
import { NOT_IMPLEMENTED, PyClass, TYPES } from "../model/types.ts";
import { binary, inPlace, unary } from "../operations/arithmetic.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call, callMethod } from "../operations/calling.ts";
import { compare, equals, order, truth } from "../operations/comparison.ts";
import { contains, deleteItem, getItem, setItem } from "../operations/items.ts";
import { forEach, toArray } from "../operations/iteration.ts";
import { PyDict } from "../values/dict.ts";
import { asInt, numberOf } from "../values/numbers.ts";
import { copyModule } from "./copy.ts";
import { typingLibrary } from "./typing.ts";

/** What a key function from `cmp_to_key` gives. */
export class KeyWrapper extends PyObject {
  constructor(
    readonly comparer: PyValue,
    readonly item: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.KeyWrapper;
  }

  override hash(): undefined {
    return undefined;
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    return other instanceof KeyWrapper
      ? equals(host, call(host, this.comparer, [this.item, other.item]), 0)
      : undefined;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof KeyWrapper
      ? order(host, operator, call(host, this.comparer, [this.item, other.item]), 0)
      : undefined;
  }
}

export function itemGetter(keys: Tuple): PyValue {
  return new Partial(nativeNamed("operator", "_itemgetter"), [keys]);
}

const oneOrAll = (values: Tuple): PyValue => (values.length === 1 ? values[0] : values);
const ORDERINGS: readonly Ordering[] = ["<", "<=", ">", ">="];

function operatorModule(): Members {
  const members: Record<string, Implementation> = {};
  const comparisons = { "==": "eq", "!=": "ne", is: "is_", "is not": "is_not" };
  for (const [symbol, name] of Object.entries({ ...OPERATOR_NAMES, ...comparisons })) {
    if (symbol in comparisons || ORDERINGS.includes(symbol as Ordering)) {
      members[`${name}(a, b)`] = (host, a: PyValue, b: PyValue) => compare(host, symbol as Comparison, a, b);
    } else {
      const spelling = name === "and" || name === "or" ? `${name}_` : name;
      members[`${spelling}(a, b)`] = (host, a: PyValue, b: PyValue) => binary(host, symbol as BinaryOperator, a, b);
      members[`i${name}(a, b)`] = (host, a: PyValue, b: PyValue) => inPlace(host, symbol as BinaryOperator, a, b);
    }
  }
  return {
    ...members,
    "neg(a)": (host, a: PyValue) => unary(host, "-", a),
    "pos(a)": (host, a: PyValue) => unary(host, "+", a),
    "invert(a)": (host, a: PyValue) => unary(host, "~", a),
    "not_(a)": (host, a: PyValue) => !truth(host, a),
    "truth(a)": truth,
    "inv(a)": (host, a: PyValue) => unary(host, "~", a),
    "abs(a)": (host, a: PyValue) => unary(host, "abs", a),
    "index(a)": asInt,
    "countOf(a, b)": (host, a: PyValue, b: PyValue) => callMethod(host, toArray(host, a), "count", [b]),
    "concat(a, b)": (host, a: PyValue, b: PyValue) =>
      numberOf(a) === undefined ? binary(host, "+", a, b) : raise("TypeError", "a number can't be concatenated"),
    "contains(a, b)": contains,
    "getitem(a, b)": getItem,
    "setitem(a, b, c)": procedure(setItem),
    "delitem(a, b)": procedure(deleteItem),
    "itemgetter(key, *keys)": (_host, key: PyValue, keys: Tuple) => itemGetter([key, ...keys]),
    "_itemgetter(keys, object)": (host, keys: PyValue, object: PyValue) =>
      oneOrAll(toArray(host, keys).map((key) => getItem(host, object, key))),
    "attrgetter(path, *paths)": (_host, path: PyValue, paths: Tuple) =>
      new Partial(nativeNamed("operator", "_attrgetter"), [[path, ...paths].map(asString)]),
    "_attrgetter(paths, object)": (host, paths: PyValue, object: PyValue) =>
      oneOrAll(
        toArray(host, paths).map((path) =>
          asString(path)
            .split(".")
            .reduce<PyValue>((value, name) => getAttribute(host, value, name), object),
        ),
      ),
    "methodcaller(name, *args, **keywords)": (_host, name: PyValue, args: Tuple, keywords: PyDict) =>
      new Partial(nativeNamed("operator", "_methodcaller"), [asString(name), args, keywords.entries()]),
    "_methodcaller(name, args, keywords, object)": (
      host,
      name: PyValue,
      args: PyValue,
      keywords: PyValue,
      object: PyValue,
    ) =>
      callMethod(
        host,
        object,
        asString(name),
        toArray(host, args),
        updateDict(host, new PyDict(), keywords, new PyDict()).toKeywords(),
      ),
  };
}

/** `self operator other`, from the ordering `root` that the class defines and `==`. */
function derivedOrdering(host: Host, root: PyValue, operator: PyValue, self: PyValue, other: PyValue): PyValue {
  const [given, wanted] = [asString(root), asString(operator)];
  const answer = callMethod(host, self, `__${OPERATOR_NAMES[given as Ordering]}__`, [other]);
  if (answer === NOT_IMPLEMENTED) return answer;
  const holds = truth(host, answer) === (given[0] === wanted[0]);
  const holdsIfEqual = given.endsWith("=") === (given[0] === wanted[0]);
  if (holdsIfEqual === wanted.endsWith("=")) return holds;
  return holdsIfEqual ? holds && !equals(host, self, other) : holds || equals(host, self, other);
}

function totalOrdering(host: Host, type: PyValue): PyValue {
  if (!(type instanceof PyClass)) raise("TypeError", "total_ordering() needs a class");
  const methodOf = (operator: Ordering): string => `__${OPERATOR_NAMES[operator]}__`;
  const isDefined = (operator: Ordering): boolean => lookup(host, type, methodOf(operator)) !== undefined;
  if (type.mro.some((base) => /^(int|float|str|tuple|list)$/.test(base.key))) return type;
  const root =
    ORDERINGS.find(isDefined) ?? raise("ValueError", "must define at least one ordering operation: < > <= >=");
  for (const operator of ORDERINGS.filter((each) => !isDefined(each))) {
    type.setAttribute(
      host,
      methodOf(operator),
      new Partial(nativeNamed("functools", "_ordering"), [root, operator], null, true),
    );
  }
  return type;
}

function functoolsModule(): Members {
  return {
    ...refused("functools.", "cache cached_property lru_cache partialmethod singledispatch update_wrapper"),
    "reduce(function, iterable, initial?)": (host, combine: PyValue, iterable: PyValue, initial) => {
      let total = initial;
      forEach(host, iterable, (item) => {
        total = total === undefined ? item : call(host, combine, [total, item]);
      });
      return total === undefined ? raise("TypeError", "reduce() of empty sequence with no initial value") : total;
    },
    "partial(_function, *args, **keywords)": (host, callee: PyValue, args: Tuple, keywords: PyDict) =>
      isCallable(host, callee)
        ? new Partial(callee, args, keywords.keys.length > 0 ? keywords : null)
        : raise("TypeError", "the first argument must be callable"),
    "cmp_to_key(mycmp)": (_host, comparer: PyValue) => new Partial(nativeNamed("functools", "_key"), [comparer]),
    "_key(_comparer, obj)": (_host, comparer: PyValue, item: PyValue) => new KeyWrapper(comparer, item),
    "total_ordering(class)": totalOrdering,
    "_ordering(root, operator, a, b)": derivedOrdering,
    "wraps(wrapped, assigned!, updated!)": (host, wrapped: PyValue) =>
      new Partial(nativeNamed("functools", "_rename"), [
        unless("AttributeError", () => getAttribute(host, wrapped, "__name__")) ?? null,
      ]),
    "_rename(name, function)": (host, name: PyValue, wrapper: PyValue) => {
      if (!(wrapper instanceof UserFunction)) return host.unsupported("'wraps' on anything but a function");
      return name === null ? wrapper : wrapper.renamed(asString(name));
    },
  };
}

function abcModule(): Members {
  const marked = (method: PyValue): PyValue => new Partial(nativeNamed("abc", "_abstract"), [method], null, true);
  return {
    ABC: TYPES.ABC,
    "abstractmethod(function)": (_host, method: PyValue) => marked(method),
    "abstractproperty(function)": (_host, getter: PyValue) => new Property(marked(getter), null, null),
    "~_abstract(_function, *args, **keywords)": (host, method: PyValue, args: Tuple, keywords: PyDict) =>
      call(host, method, args, keywords.toKeywords()),
  };
}

export function functionalLibrary(): Library {
  return {
    operator: operatorModule,
    functools: functoolsModule,
    copy: copyModule,
    abc: abcModule,
    types: () => ({ SimpleNamespace: TYPES.SimpleNamespace }),
    ...typingLibrary(),
  };
}
