import { describe, expect, test } from "vitest";
import {
  binary,
  callMethod,
  compare,
  deepCopy,
  format,
  freeze,
  iterate,
  PyFloat,
  PyList,
  setOf,
  settle,
  str,
} from "../src/index.ts";
import { explore, ids, invoke, named } from "./support/python-host.ts";

describe("the order of a set", () => {
  test("is any order, and the same each time until the set changes", () => {
    const { results } = explore((host) => {
      const set = setOf(host, [1, 2, 3]);
      const first = invoke(host, "list", [set]);
      set.add(host, 2);
      expect(invoke(host, "list", [set])).toEqual(first);
      return first;
    });
    expect(results).toHaveLength(6);
  });

  test("is open again after a change, and in a copy", () => {
    const changed = explore((host) => {
      const set = setOf(host, [1, 2]);
      const first = invoke(host, "tuple", [set]);
      set.add(host, 3);
      set.delete(host, 3);
      return [first, invoke(host, "tuple", [set]), invoke(host, "tuple", [deepCopy(host, set)])];
    });
    expect(changed.results).toHaveLength(8);
  });

  test("is chosen only as far as it is seen", () => {
    expect(explore((host) => iterate(host, setOf(host, [1, 2, 3, 4])).next(host)).runs).toBe(4);
    expect(explore((host) => callMethod(host, setOf(host, [1, 2, 3, 4]), "pop", [])).runs).toBe(4);
  });

  test.each(["len", "sum", "min", "max", "sorted", "any", "all", "set", "frozenset", "statistics.mean"])(
    "is not seen by %s",
    (name) => {
      expect(explore((host) => invoke(host, name, [setOf(host, [0, 2, 7])])).runs).toBe(1);
    },
  );

  test("decides ties", () => {
    const byLength = (name) =>
      explore((host) => invoke(host, name, [setOf(host, ["a", "bb", "cc"])], { key: named(host, "len") })).results;
    expect(byLength("min")).toEqual(["'a'"]);
    expect(byLength("max")).toEqual(["'bb'", "'cc'"]);
    expect(byLength("sorted")).toEqual(["['a', 'bb', 'cc']", "['a', 'cc', 'bb']"]);
  });

  test("decides among sets, which have no total order", () => {
    const { results } = explore((host) =>
      invoke(host, "max", [
        setOf(
          host,
          [[1], [2], []].map((items) => invoke(host, "frozenset", [items])),
        ),
      ]),
    );
    expect(results).toEqual(["frozenset({1})", "frozenset({2})"]);
  });

  test("shows in a sum of floats or tuples", () => {
    const floats = [0.1, 0.2, 0.3].map((value) => new PyFloat(value));
    expect(explore((host) => invoke(host, "sum", [setOf(host, floats)])).results).toEqual([
      "0.6",
      "0.6000000000000001",
    ]);
    expect(explore((host) => invoke(host, "sum", [setOf(host, [[1], [2]]), []])).results).toEqual(["(1, 2)", "(2, 1)"]);
  });

  test("shows in text, unless nobody reads that", () => {
    const text = (textUse) => explore((host) => str(host, setOf(host, ids)), { textUse });
    expect(text("output")).toMatchObject({ runs: 6, isSymmetric: false });
    expect(text("hidden")).toMatchObject({ runs: 1, isSymmetric: true });
  });

  test("depends on content alone when sorted", () => {
    const items = [[2, "b"], "z", null, 10, [2, "a"], new PyFloat(2.5), ids[1], ids[0]];
    for (const order of [items, items.toReversed()]) {
      const { results } = explore((host) => invoke(host, "list", [setOf(host, order)]), { setOrder: "sorted" });
      expect(results).toEqual(["[None, 2.5, 10, 'z', P#1, P#2, (2, 'a'), (2, 'b')]"]);
    }
  });
});

describe("process ids", () => {
  test("keep symmetry in equality and membership", () => {
    const run = explore((host) => [
      compare(host, "==", ids[0], ids[1]),
      setOf(host, ids).has(host, ids[2]),
      compare(host, "<", [1, ids[1]], [2, ids[0]]),
    ]);
    expect(run).toMatchObject({ results: ["(False, True, True)"], isSymmetric: true });
  });

  test.each([
    ["ordered", (host) => compare(host, "<", ids[0], ids[1])],
    ["hashed", (host) => invoke(host, "hash", [ids[0]])],
    ["formatted", (host) => binary(host, "%", "%s", [ids[0]])],
  ])("break it when %s", (_, action) => {
    expect(explore(action).isSymmetric).toBe(false);
  });
});

describe("a random draw", () => {
  const exactly = (results, runs = results.length) => ({ results, runs, approximations: [] });

  test("has two outcomes against a rate, or one if the rate is out of reach", () => {
    const above = (rate) => explore((host) => compare(host, ">", invoke(host, "random.randint", [0, 100]), rate));
    expect(above(10)).toMatchObject(exactly(["False", "True"]));
    expect(above(0)).toMatchObject(exactly(["False", "True"]));
    expect(above(100)).toMatchObject(exactly(["False"]));
    const below = (rate) =>
      explore((host) => compare(host, ">=", rate, binary(host, "*", invoke(host, "random.random"), 100)));
    expect(below(new PyFloat(0.5))).toMatchObject(exactly(["False", "True"]));
    expect(below(0)).toMatchObject(exactly(["False"]));
    expect(below(100)).toMatchObject(exactly(["True"]));
  });

  test("agrees with itself in later tests and uses", () => {
    const run = explore((host) => {
      const draw = invoke(host, "random.randint", [1, 4]);
      const negated = binary(host, "-", 10, draw);
      return [compare(host, "<", draw, 3), compare(host, "==", negated, 6), settle(host, draw)];
    });
    expect(run).toMatchObject(
      exactly(["(False, False, 3)", "(False, True, 4)", "(True, False, 1)", "(True, False, 2)"]),
    );
  });

  test("has one outcome if it only feeds a sleep or hidden text", () => {
    const run = explore(
      (host) => {
        const delay = binary(host, "/", invoke(host, "random.randint", [150, 300]), 1000);
        invoke(host, "time.sleep", [delay]);
        return format(host, delay, ".2f");
      },
      { textUse: "hidden" },
    );
    expect(run).toMatchObject(exactly(["'<0.15 to 0.3>'"]));
  });

  test("is exact after rounding", () => {
    const run = explore((host) =>
      settle(host, invoke(host, "int", [binary(host, "*", invoke(host, "random.random"), 3)])),
    );
    expect(run).toMatchObject(exactly(["0", "1", "2"]));
  });

  test("is settled before it is copied", () => {
    const run = explore((host) => {
      const draw = invoke(host, "random.randrange", [0, 6, 3]);
      return [freeze(host, new PyList([draw])), draw];
    });
    expect(run).toMatchObject(exactly(["(frozenlist([0]), 0)", "(frozenlist([3]), 3)"]));
  });

  test("of an arrangement gives each one, whatever a set's order", () => {
    expect(explore((host) => invoke(host, "random.sample", [setOf(host, [1, 2, 3]), 2])).runs).toBe(6);
    const shuffled = explore((host) => {
      const list = new PyList([1, 2, 3]);
      invoke(host, "random.shuffle", [list]);
      return list;
    });
    expect(shuffled.results).toHaveLength(6);
  });

  test("says when it is narrowed, and whether the user asked", () => {
    const value = (host) => settle(host, invoke(host, "random.randint", [1, 100]));
    expect(explore(value)).toMatchObject({ runs: 100, approximations: [] });
    const narrowed = explore(value, { maxDraws: 2 });
    expect(narrowed.results).toEqual(["1", "100"]);
    expect(narrowed.approximations[0]).toEqual({
      what: "randint(1, 100) was narrowed to 2 of its values",
      asked: true,
    });
    expect(explore((host) => settle(host, invoke(host, "random.random"))).approximations[0].asked).toBe(false);
    expect(explore((host) => invoke(host, "random.choice", ["abc"]), { maxDraws: 1 }).approximations[0].asked).toBe(
      true,
    );
  });
});

describe("a clock reading", () => {
  const elapsed = (host) => binary(host, "-", invoke(host, "time.time"), invoke(host, "time.time"));

  test("survives arithmetic and printing", () => {
    const run = explore(
      (host) =>
        binary(host, "%", "%.3f s", invoke(host, "max", [elapsed(host), invoke(host, "round", [elapsed(host), 2])])),
      { textUse: "output" },
    );
    expect(run).toMatchObject({ results: ["'<time> s'"], approximations: [] });
  });

  test("is a guess in text only once the program looks at that", () => {
    const report = (host) =>
      binary(host, "+", "took ", invoke(host, "json.dumps", [[invoke(host, "str", [elapsed(host)])]]));
    expect(explore(report)).toMatchObject({ results: [`'took ["<time>"]'`], approximations: [] });
    expect(explore((host) => compare(host, "==", report(host), report(host))).approximations).not.toEqual([]);
    expect(explore((host) => callMethod(host, report(host), "split", [])).approximations).not.toEqual([]);
  });

  test("goes both ways in a test, and says so", () => {
    const run = explore((host) => compare(host, ">", elapsed(host), 5));
    expect(run.results).toEqual(["False", "True"]);
    expect(run.approximations[0].asked).toBe(false);
  });
});
