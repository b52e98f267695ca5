// The compiler tries one order of a set where it can prove that all agree. A loop over `in_order(s)` gets no such
// proof, so it is the oracle.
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
  "flag = any(note(x) for x in EACH)",
  "n = max((rank[x] for x in EACH), key=lambda r: r // 5)",
);
const loop = fc
  .tuple(fc.array(statement, { minLength: 1, maxLength: 3 }), fc.constantFrom([], [], ["last = x"], ["else: n += 5"]))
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

test("no order of a set that can be told from the others is left out", { timeout: 1000 * PROGRAMS }, async () => {
  const body = fc.oneof({ weight: 5, arbitrary: loop }, { weight: 1, arbitrary: query.map((line) => [line]) });
  const agrees = async (statements, guarded) => {
    const [found, all] = [
      await ends(program(statements, guarded, "ps")),
      await ends(program(statements, guarded, "in_order(ps)")),
    ];
    // What is sent just before an uncaught exception can't change the verdict.
    const summary = (list) => [...new Set(list.map((end) => (end.endsWith("error") ? "error" : end)))];
    expect(summary(found)).toEqual(expect.arrayContaining(summary(all).includes("error") ? ["error"] : all));
  };
  await fc.assert(fc.asyncProperty(body, fc.boolean(), agrees), { seed: 1, numRuns: PROGRAMS });
});

test("a query whose exception is caught gives no verified, since another order might not raise", async () => {
  expect(await finding(program(["flag = some(x in EACH, has=1 / rank[x])"], true, "ps"))).toBe("incomplete");
});
