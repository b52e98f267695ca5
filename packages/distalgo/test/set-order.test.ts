// A loop takes a set in one order where all agree. A loop over `in_order(s)` tries them all, so it is the oracle.
import fc from "fast-check";
import { expect, test } from "vitest";
import { ends, finding, lines } from "./support/texts.ts";

const PROGRAMS = Number(process.env.ALLWAYS_RANDOM_PROGRAMS ?? 80);

const condition = fc.constantFrom(
  "x == first",
  "x != first",
  "n > 0",
  "flag",
  "last is None",
  "not seen",
  "len(log) == 1",
  "some(sent(('m', _)))",
  "sent(('m', 0), to=first)",
  "some(y in EACH, has=y != x and y != first)",
);
const simple = fc.constantFrom(
  "send(('m', 0), to=x)",
  "send(('m', n), to={x})",
  "send(('m', 0), to=first if flag else x)",
  "send(('m', rank[x]), to=first)",
  "n += 1",
  "n = n * 2 + rank[x]",
  "flag = True",
  "flag = x == first",
  "last = x",
  "seen.add(x)",
  "seen.discard(first)",
  "log.append(rank[x])",
  "table[rank[x]] = 0",
  "table[0] = rank[x]",
  "note(x)",
  "1 / rank[x]",
  "break",
  "continue",
  "return",
  "return rank[x]",
);
const statement = fc.oneof(
  simple,
  fc.tuple(condition, simple).map(([test, body]) => `if ${test}: ${body}`),
);
const query = fc.constantFrom(
  "n = sumof(rank[x], x in EACH)",
  "log.extend(listof(rank[x], x in EACH))",
  "log.extend([rank[x] for x in EACH])",
  "n = len([note(x) for x in EACH])",
  "table.update({0: rank[x] for x in EACH})",
  "seen.update(setof(note(x), x in EACH))",
  "if some(x in EACH, has=x != first): last = x",
  "if not each(x in EACH, has=x == first): last = x",
  "each(x in EACH); last = x",
  "flag = some(x in EACH) and some(y in EACH) and x == y",
  "log.append(rank[list(ps)[0]]); some(x in EACH); last = x",
  "some(x in EACH); last = x; log.append(rank[list(ps)[0]])",
  "flag = any(note(x) for x in EACH)",
  "n = max((rank[x] for x in EACH), key=lambda r: r // 5)",
);
const loop = fc
  .tuple(
    fc.array(statement, { minLength: 1, maxLength: 3 }),
    fc.constantFrom([], [], ["last = x"], ["else: n += 5"], ["last = list(ps)[0]"]),
  )
  .map(([body, after]) => ["for x in EACH:", ...body.map((line) => `    ${line}`), ...after]);

function program(body, guarded, collection) {
  const text = lines(
    "def in_order(s): return list(s)",
    "class Sink(process):",
    "    def setup(me): pass",
    "    def run(): await(False)",
    "    def receive(msg=('m', v)): output(me, v)",
    "class P(process):",
    "    def setup(ps, first, rank): self.seen, self.log, self.table = set(), [], {}",
    "    def note(p): log.append(rank[p]); return p",
    "    def act():",
    "        n, flag, last = 0, False, None",
    ...body.map((line) => `        ${line}`),
    "        return n, flag, rank.get(last)",
    "    def run():",
    ...(guarded ? ["        try: r = act()", "        except ZeroDivisionError: r = 'raised'"] : ["        r = act()"]),
    "        output(r, sorted(rank[p] for p in seen), log, table)",
    "def main():",
    "    config(channel='fifo')",
    "    a, b = new(Sink, ('a',)), new(Sink, ('b',))",
    "    start([a, b, new(P, ({a, b}, a, {a: 0, b: 1}))])",
  );
  return text.replaceAll("EACH", collection);
}

test("a loop gives what the orders of its set give, and nothing else", { timeout: 1000 * PROGRAMS }, async () => {
  const body = fc.oneof({ weight: 5, arbitrary: loop }, { weight: 1, arbitrary: query.map((line) => [line]) });
  const agrees = async (statements, guarded) => {
    const [found, all] = [
      await ends(program(statements, guarded, "ps")),
      await ends(program(statements, guarded, "in_order(ps)")),
    ];
    // What is sent just before an uncaught exception can't change the verdict.
    const summary = (list) => [...new Set(list.map((end) => (end.endsWith("error") ? "error" : end)))];
    if (summary(all).includes("error")) expect(summary(found)).toContain("error");
    else expect(found).toEqual(all);
  };
  await fc.assert(fc.asyncProperty(body, fc.boolean(), agrees), { seed: 1, numRuns: PROGRAMS });
});

test("a query whose exception is caught also runs in the order that does not raise", async () => {
  const text = program(["flag = some(x in EACH, has=1 / rank[x])"], true, "ps");
  expect(await ends(text)).toEqual(["(0, True, None) [] [] {}", "raised [] [] {}"]);
});

const printing = (expression, top = "") => lines(top, "def main():", `    print(${expression})`);

test.each([
  ["sumof(x, x in {0.1, 0.2, 0.3})", ["0.6", "0.6000000000000001"]],
  ["sum(x for x in {0.1, 0.2, 0.3})", ["0.6", "0.6000000000000001"]],
  ["prodof(x, x in {0.1, 0.2, 0.3})", ["0.006", "0.006000000000000001"]],
  ["sumof(x, x in {0.5, 1.25, 3})", ["4.75"]],
  ["maxof(x or True, x in {0, 1})", ["1", "True"]],
  ["min([x or 1.0 for x in {0, 1}])", ["1", "1.0"]],
  ["sorted((x or True, 0) for x in {0, 1})[0]", ["(1, 0)", "(True, 0)"]],
  ["setof(x or True, x in {0, 1})", ["{1}", "{True}"]],
  ["{x or True for x in {0, 1}}", ["{1}", "{True}"]],
  ["set(x or True for x in {0, 1})", ["{1}", "{True}"]],
  ["{x or True for x in [0, 1]}", ["{True}"]],
])("%s gives what each order of the set would", async (expression, results) => {
  expect(await ends(printing(expression))).toEqual(results);
});

test("a set that is gathered may keep either of two objects that are equal", async () => {
  const top = lines(
    "class Vote:",
    "    def __init__(self, n): self.n = n",
    "    def __eq__(self, other): return True",
    "    def __hash__(self): return 0",
  );
  expect(
    await ends(
      printing(
        "votes({Vote(1)}, [a, b]).pop().n",
        `${top}a, b = Vote(1), Vote(2)\ndef votes(_, all): return {all[i] for i in {0, 1}}`,
      ),
    ),
  ).toEqual(["1", "2"]);
});

test.each([
  ["{(x, y) for x in {1, 2} for y in it}", ["[(1, 7), (1, 8)]", "[(2, 7), (2, 8)]"]],
  ["setof((x, 7 in it), x in {1, 2})", ["[(1, False), (2, True)]", "[(1, True), (2, False)]"]],
  ["setof((x, sum(y for y in it)), x in {1, 2})", ["[(1, 0), (2, 15)]", "[(1, 15), (2, 0)]"]],
  ["setof((x, sum(iter([7]))), x in {1, 2})", ["[(1, 7), (2, 7)]"]],
  ["{(x, y) for y in it for x in {1, 2}}", ["[(1, 7), (1, 8), (2, 7), (2, 8)]"]],
])("with an iterator that the turns may share, %s gives what each order would", async (expression, results) => {
  expect(await ends(lines("def main():", "    it = iter([7, 8])", `    print(sorted(${expression}))`))).toEqual(
    results,
  );
});

test("one witness at the top level of a module does not stand for all", async () => {
  expect(await finding(printing("x", "some(x in {1, 2})"))).toBe("incomplete");
  expect(await finding(printing("0", "assert each(x in {1, 2}, has=x > 0) and any(x for x in {1, 2})"))).toBe(
    "verified",
  );
});
