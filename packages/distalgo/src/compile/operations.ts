// The rarer steps of compiled code. Each is the `data` of an `Op.Apply`.

import * as py from "@allways/python";
import { type Host, PyDict, PyList, type PyValue, raise } from "@allways/python";
import type { Operation } from "../code/instruction.ts";
import { UserModule } from "../code/unit.ts";

const itemsOf = (list: PyValue): PyValue[] => (list as PyList).items;

/** These take their elements as one tuple, since there may be more than a JavaScript call can pass. */
export const makeList: Operation = { run: (_, items: py.Tuple) => new PyList([...items]) };
export const makeSet: Operation = { run: (host, items: py.Tuple) => py.setOf(host, items) };
export const makeDict: Operation = {
  run(host, flat: py.Tuple) {
    const dict = new PyDict();
    for (let index = 0; index < flat.length; index += 2) dict.set(host, flat[index], flat[index + 1]);
    return dict;
  },
};
export const makeSlice: Operation = { run: (_, lower, upper, step) => new py.PySlice(lower, upper, step) };

export const extendList: Operation = {
  run(host, list, more) {
    for (const item of py.toArray(host, more)) itemsOf(list).push(item);
    return list;
  },
};
export const extendSet: Operation = { run: (host, set: py.PySet, more) => set.addAll(host, py.elements(host, more)) };
export const putEntry: Operation = {
  run(host, dict: PyDict, key, value) {
    dict.set(host, key, value);
    return dict;
  },
};

function keysOf(host: Host, mapping: PyValue): py.Tuple {
  const keys = py.unless("AttributeError", () => py.getAttribute(host, mapping, "keys"));
  return py.toArray(
    host,
    py.call(host, keys ?? raise("TypeError", `'${py.typeName(mapping)}' object is not a mapping`), []),
  );
}

export const mergeDict: Operation = {
  run(host, dict: PyDict, more) {
    for (const key of keysOf(host, more)) dict.set(host, key, py.getItem(host, more, key));
    return dict;
  },
};

export const toTuple: Operation = { run: (_, list) => itemsOf(list) };
export const countItems: Operation = { run: (_, list) => itemsOf(list).length };
export const sumItems: Operation = { run: (host, list) => py.sumOf(host, itemsOf(list)) };
export const leastItem: Operation = { run: (host, list) => py.extreme(host, "min", itemsOf(list)) };
export const greatestItem: Operation = { run: (host, list) => py.extreme(host, "max", itemsOf(list)) };
export const multiplyItems: Operation = {
  run(host, list) {
    if (itemsOf(list).length === 0) raise("TypeError", "reduce() of empty sequence with no initial value");
    return itemsOf(list).reduce((product, item) => py.binary(host, "*", product, item));
  },
};
export const pairsToDict: Operation = {
  run: (host, list) => makeDict.run(host, (itemsOf(list) as py.Tuple[]).flat()),
};

export const unary: Operation = { run: (host, operator: "-" | "+" | "~", value) => py.unary(host, operator, value) };

export const formatValue: Operation = {
  run(host, value, conversion, spec: string) {
    const convert = conversion === "r" ? py.repr : conversion === "a" ? py.ascii : py.str;
    return py.timedText(() => py.format(host, conversion === null ? value : convert(host, value), py.str(host, spec)));
  },
};
export const joinTexts: Operation = {
  run: (host, texts: py.Tuple) => py.timedText(() => py.joinText(host, texts, "")),
};

function mutation(change: (host: Host, object: PyValue, key: never, value: PyValue) => void): Operation {
  return {
    mutates: true,
    run(host, object, key, value) {
      change(host, object, key as never, value);
      return null;
    },
  };
}
export const setItem: Operation = mutation((host, object, key, value) => py.setItem(host, object, key, value));
export const deleteItem: Operation = mutation((host, object, key) => py.deleteItem(host, object, key));
export const setAttribute: Operation = mutation((host, object, key, value) =>
  py.setAttribute(host, object, key, value),
);
export const deleteAttribute: Operation = mutation((host, object, key) => py.deleteAttribute(host, object, key));

export const matchesException: Operation = {
  run: (host, exception: py.PyInstance, filter) => py.exceptionMatches(host, exception, filter),
};
export const typeOfValue: Operation = { run: (_, value) => py.typeOf(value) };
export const makeSuper: Operation = { run: (host, type, self) => py.makeSuper(host, type, self) };
export const failAssertion: Operation = { run: (_, ...message) => raise("AssertionError", ...message) };
export const failName: Operation = { run: (_, message) => raise("NameError", message) };

export function makeClass(
  name: string,
  key: string,
  attributeNames: readonly string[],
  hidden: ReadonlyMap<string, PyValue>,
): Operation {
  return {
    takesUnbound: true,
    run(host, bases: py.Tuple, ...values) {
      const entries = attributeNames.map((attribute, index) => [attribute, values[index]] as const);
      const attributes = new Map(entries.filter(([, value]) => value !== undefined));
      for (const [attribute, value] of hidden) attributes.set(attribute, value);
      return py.makeClass(host, name, key, bases, attributes);
    },
  };
}

export const importFrom: Operation = {
  run(host, module, name: string) {
    if (!(module instanceof UserModule)) return py.importFrom(host, module, name);
    const value = module.slots.get(name)?.read(host);
    return value === undefined ? raise("ImportError", `cannot import name '${name}' from '${module.name}'`) : value;
  },
};

export const startGenerator: Operation = { run: (host, body, iterator) => py.call(host, body, [iterator]) };

/** A generator that was compiled in place for a built-in, whose name turns out to mean something else. */
export const earlyGenerator: Operation = {
  run(host, list) {
    host.approximates("a generator was run to its end before the call, whose name is that of a built-in", false);
    return py.iterate(host, list);
  },
};

export const refuseBareRaise: Operation = {
  run: (host) => host.unsupported("a bare 'raise' that is not directly in an 'except' block"),
};
export const withCause: Operation = {
  run(host, raised, cause) {
    const exception = py.toException(host, raised);
    exception.store(host, "__cause__", cause === null ? null : py.toException(host, cause));
    return exception;
  },
};
export const mergeKeywords: Operation = {
  run(host, keywords: PyDict, more) {
    const size = keywords.keys.length + keysOf(host, more).length;
    mergeDict.run(host, keywords, more);
    return keywords.keys.length < size ? raise("TypeError", "got multiple values for a keyword argument") : keywords;
  },
};
