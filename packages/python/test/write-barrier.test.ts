import { describe, expect, it } from "vitest";
import {
  callMethod,
  getAttribute,
  inPlace,
  iterate,
  PyDict,
  PyError,
  PyList,
  setAttribute,
  setItem,
  setOf,
  show,
  typeOf,
} from "../src/index.ts";
import { membersOf } from "../src/model/members.ts";
import { explore, invoke } from "./support/python-host.ts";

const list = () => new PyList([3, 1, 2]);
const dict = () => new PyDict([1, 2], [3, 4]);
const MAKERS = {
  list,
  dict,
  set: (host) => setOf(host, [1, 2]),
  deque: (host) => invoke(host, "collections.deque", [list()]),
  Counter: (host) => invoke(host, "collections.Counter", [list()]),
  OrderedDict: (host) => invoke(host, "collections.OrderedDict", [dict()]),
  defaultdict: (host) => invoke(host, "collections.defaultdict", [typeOf(0), dict()]),
};
const ARGUMENTS = [[], [1], [7], [0, 7], [1, 7], [[1, 7]], [[[7, 8]]]];
const text = (value) => show(value, String);

/** Whether `change` alters the object, and whether the barrier saw the object while it was still as before. */
function attempt(make, change) {
  let [object, before, isSeenFirst, after] = [undefined, "", false, ""];
  const changes = (target) => {
    isSeenFirst ||= target === object && text(object) === before;
  };
  const run = (host) => {
    object = make(host);
    before = text(object);
    try {
      change(host, object);
    } catch (error) {
      if (!(error instanceof PyError)) throw error;
    }
    after = text(object);
    return null;
  };
  explore(run, { changes, setOrder: "sorted" });
  return { isChanged: after !== before, isSeenFirst };
}

describe("the write barrier", () => {
  it.each(Object.entries(MAKERS))("comes before the change in every method of %s", (kind, make) => {
    const names = [kind, ...(/dict|Counter/i.test(kind) ? ["dict"] : [])].flatMap((each) => [
      ...membersOf(each).keys(),
    ]);
    const calls = names.flatMap((name) =>
      ARGUMENTS.map((args) => ({
        name,
        ...attempt(make, (host, object) => name === "new()" || callMethod(host, object, name, args)),
      })),
    );
    const writes = calls.filter(({ isChanged }) => isChanged);
    expect(writes.length).toBeGreaterThan(4);
    expect(writes.filter(({ isSeenFirst }) => !isSeenFirst)).toEqual([]);
  });

  const namespace = (host) => invoke(host, "types.SimpleNamespace");
  it.each([
    ["*=", list, (host, xs) => inPlace(host, "*", xs, 2)],
    ["-= on a set", MAKERS.set, (host, s) => inPlace(host, "-", s, setOf(host, [1]))],
    ["+= on a Counter", MAKERS.Counter, (host, c) => inPlace(host, "+", c, MAKERS.Counter(host))],
    ["heapify", list, (host, xs) => invoke(host, "heapq.heapify", [xs])],
    ["insort", list, (host, xs) => invoke(host, "bisect.insort", [xs, 0])],
    ["an attribute", namespace, (host, object) => setAttribute(host, object, "x", 1)],
    ["__dict__", namespace, (host, object) => setItem(host, getAttribute(host, object, "__dict__"), "x", 1)],
  ])("comes before %s", (_name, make, change) => {
    expect(attempt(make, change)).toEqual({ isChanged: true, isSeenFirst: true });
  });

  it.each(Object.entries(MAKERS))("sees a step of an iterator over a %s", (_kind, make) => {
    const { isSeenFirst } = attempt(
      (host) => iterate(host, make(host)),
      (host, iterator) => iterator.next(host),
    );
    expect(isSeenFirst).toBe(true);
  });
});
