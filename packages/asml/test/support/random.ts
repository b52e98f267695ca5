// Random well-typed programs, and their meaning by the paper's own account: states are copied and never changed.
// Nothing here is shared with the product.
import fc from "fast-check";

const node = (kind, ...parts) => fc.tuple(fc.constant(kind), ...parts);
const small = fc.integer({ min: 0, max: 2 });

/** Each has the type Int. `v` is always in scope, and `Run` is the one method. */
function expressions(calls) {
  return fc.letrec((tie) => {
    const e = tie("e");
    const leaf = fc.oneof(node("number", small), node("v"), node("field", fc.constantFrom("a", "b")));
    const write = node("setField", fc.constantFrom("a", "b"), leaf);
    return {
      e: fc.oneof(
        { maxDepth: 5, depthSize: "medium" },
        fc.oneof(leaf, write, write, ...(calls ? [node("call", leaf)] : [])),
        { arbitrary: node("sequence", e, e), weight: 5 },
        { arbitrary: node("parallel", e, e), weight: 2 },
        { arbitrary: node("choice", e, e), weight: 2 },
        { arbitrary: node("let", e, e), weight: 2 },
        { arbitrary: node("try", e, fc.subarray(["aX", "bX", "updateX", "mapkeyX"], { minLength: 1 }), e), weight: 3 },
        node("add", e, e),
        node("if", e, e, e),
        node("setField", fc.constantFrom("a", "b"), e),
        fc.oneof(node("setKey", e, e), node("remove", e), node("index", e)),
        fc.oneof(node("forall", e), node("choose", e)),
        node("while", leaf, e),
        node("while", e, e),
        fc.oneof(node("throw", fc.constantFrom("aX", "bX")), node("assert", e)),
      ),
    };
  }).e;
}

export const programs = fc.record({ method: expressions(false), body: expressions(true) });

/** Each turn of a loop raises `c.n`, which nothing lowers, so every loop ends. */
function source([kind, ...parts]) {
  const [a, b, c] = parts.map((part) => (Array.isArray(part) && !/X$/.test(part[0]) ? source(part) : part));
  const forms = {
    number: `${a}`,
    v: "v",
    field: `c.${a}`,
    call: `c.Run(c, m, ${a})`,
    sequence: `${a}; ${b}`,
    parallel: `${a} || ${b}`,
    choice: `${a} [] ${b}`,
    let: `let v = ${a} do ${b}`,
    try: `try ${a} catch ${b} : ${c}`,
    add: `(${a} + ${b}) mod 3`,
    if: `if ${a} = 0 then ${b} else ${c}`,
    setField: `c.${a} := ${b} || 0`,
    setKey: `m[${a}] := ${b} || 1`,
    remove: `remove m[${a}] || 2`,
    index: `m[${a}]`,
    forall: `forall v in m do ${a} || 0`,
    choose: `choose v in m do ${a}`,
    while: `while ${a} + c.n < 2 do (${b}; c.n := c.n + 1) || 0`,
    throw: `if true then throw ${a} else 0`,
    assert: `assert ${a} <> 2 || 0`,
  };
  return `(${forms[kind]})`;
}

/** The program prints its value and its whole final state as one number. */
export function textOf({ method, body }) {
  const key = (index) => `(try m[${index}] catch mapkeyX : 9)`;
  return `class C { a as Int, b as Int, n as Int, Run(c as C, m as Int -> Int, v as Int) as Int do ${source(method)} } :
    let c = new C(0, 1, 0) do let m = new Int -> Int {0 |-> 1, 1 |-> 2} do let v = 0 do let out = new Int -> Int {} do
    out[0] := ${source(body)};
    1000000 * out[0] + 100000 * c.a + 10000 * c.b + 1000 * c.n + 100 * ${key(0)} + 10 * ${key(1)} + ${key(2)}`;
}

/** A result is `{ value, updates }`, `{ thrown }` or FAILED. */
const FAILED = { failed: true };
const GONE = 9;
const ok = (value, updates = []) => ({ value, updates });
const distinct = (results) => [...new Map(results.map((result) => [JSON.stringify(result), result])).values()];
const then = (results, next) => distinct(results.flatMap((result) => (result.updates ? next(result) : [result])));
const unite = (a, b) => [...new Set([...a, ...b])].sort();
const beside = (updates, results) => then(results, (result) => [ok(result.value, unite(updates, result.updates))]);
const locationOf = (update) => update.split("=")[0];

function operands([first, ...rest], combine) {
  if (first === undefined) return combine([]);
  let all = first.map((result) => (result.updates ? ok([result.value], result.updates) : result));
  for (const results of rest) {
    const pair = (a, b) => {
      if (a === FAILED || b === FAILED) return [FAILED];
      const thrown = [a, b].filter((result) => result.thrown);
      return thrown.length > 0 ? thrown : [ok([...a.value, b.value], unite(a.updates, b.updates))];
    };
    all = distinct(all.flatMap((a) => results.flatMap((b) => pair(a, b))));
  }
  return then(all, ({ value, updates }) => beside(updates, combine(value)));
}

function sequence(results, state, next) {
  return then(results, ({ updates, value }) => {
    if (new Set(updates.map(locationOf)).size < updates.length) return [{ thrown: "updateX" }];
    const fired = { ...state, ...Object.fromEntries(updates.map((u) => [locationOf(u), Number(u.split("=")[1])])) };
    return then(next(fired, value), (result) => {
      const kept = updates.filter((update) => !result.updates.some((own) => locationOf(own) === locationOf(update)));
      return [ok(result.value, unite(kept, result.updates))];
    });
  });
}

function meaning(expression, state, v, method) {
  const [kind, a, b, c] = expression;
  const of = (part, at = state, value = v) => meaning(part, at, value, method);
  const after = (part, next) => then(of(part), ({ value, updates }) => beside(updates, next(value)));
  const keys = [0, 1, 2].filter((key) => state[key] !== GONE);
  const turn = (at) => sequence(of(b, at), at, (next) => [ok(0, [`n=${next.n + 1}`])]);
  const rules = {
    number: () => [ok(a)],
    v: () => [ok(v)],
    field: () => [ok(state[a])],
    call: () => after(a, (value) => of(method, state, value)),
    sequence: () => sequence(of(a), state, (next) => of(b, next)),
    parallel: () => operands([of(a), of(b)], ([, value]) => [ok(value)]),
    choice: () => distinct([...of(a), ...of(b)]),
    let: () => after(a, (value) => of(b, state, value)),
    try: () => distinct(of(a).flatMap((result) => (b.includes(result.thrown) ? of(c) : [result]))),
    add: () => operands([of(a), of(b)], ([x, y]) => [ok((x + y) % 3)]),
    if: () => after(a, (value) => of(value === 0 ? b : c)),
    setField: () => after(b, (value) => [ok(0, [`${a}=${value}`])]),
    setKey: () => operands([of(a), of(b)], ([key, value]) => [ok(1, [`${key}=${value}`])]),
    remove: () => after(a, (key) => [ok(2, [`${key}=${GONE}`])]),
    index: () => after(a, (key) => [state[key] === GONE ? { thrown: "mapkeyX" } : ok(state[key])]),
    forall: () =>
      operands(
        keys.map((key) => of(a, state, key)),
        () => [ok(0)],
      ),
    choose: () => (keys.length === 0 ? [{ thrown: "choiceX" }] : distinct(keys.flatMap((key) => of(a, state, key)))),
    while: () =>
      after(a, (value) =>
        value + state.n < 2 ? sequence(turn(state), state, (next) => of(expression, next)) : [ok(0)],
      ),
    throw: () => [{ thrown: a }],
    assert: () => after(a, (value) => [value === 2 ? FAILED : ok(0)]),
  };
  return rules[kind]();
}

/** In the form of `ends`. */
export function expectedEnds({ method, body }) {
  const start = { a: 0, b: 1, n: 0, 0: 1, 1: 2, 2: GONE };
  const results = sequence(meaning(body, start, 0, method), start, (end, value) => [
    ok([value, end.a, end.b, end.n, end[0], end[1], end[2]].reduce((number, digit) => number * 10 + digit)),
  ]);
  return [...new Set(results.map((result) => (result.updates ? `${result.value}` : "error")))].sort();
}

/** Each expression that one gets by replacing one choice: by a side, or by a conditional between the sides. */
export function narrowings(expression) {
  const [kind, a, b] = expression;
  const own = kind === "choice" ? [a, b, ["if", ["field", "a"], a, b]] : [];
  const inner = expression.flatMap((part, index) =>
    Array.isArray(part) ? narrowings(part).map((narrowed) => expression.with(index, narrowed)) : [],
  );
  return [...own, ...inner];
}
