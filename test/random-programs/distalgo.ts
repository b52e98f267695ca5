// A boss and some identical workers. Each program keeps to one theme, since a mix of all would turn every reduction off.
import fc from "fast-check";
import { FINITE_THEMES, PLAIN, THEMES } from "./distalgo-themes.ts";
import { block, listOf, some, weighted } from "./parts.ts";

const bit = fc.constantFrom(0, 1);

/** Shows the fields: to `outcomes` by a print, and to `check` by the lines that it reaches. */
export const REPORT = "if x == y:\n    output('same', x)\nelif x:\n    output('x')\nelse:\n    output('y')";

function processClass(name, theme, loops) {
  const from = (part) =>
    fc.oneof(...[PLAIN, theme].flatMap((each) => (each[part].length > 0 ? [fc.constantFrom(...each[part])] : [])));
  const [action, test] = [from("actions"), from("tests")];
  const statement = weighted(
    [10, action],
    [3, test.map((condition) => `await(${condition})`)],
    [2, fc.tuple(test, action).map(([condition, body]) => block(`if ${condition}:`, body))],
    [
      2,
      fc
        .tuple(test, action)
        .map(([condition, late]) => `${block(`if await(${condition}):`, "y = 1")}\n${block("elif timeout(1):", late)}`),
    ],
    [1, fc.constantFrom("assert x + y < 2", "-- pause\npass")],
  );
  const handler = fc
    .tuple(
      fc.constantFrom("'a'", "'a'", "'b'", "_"),
      some(fc.constant(", at=(spot,)"), 8),
      from("reactions"),
      some(fc.constant(REPORT), 4),
    )
    .map(([tag, at = "", reaction, report]) =>
      block(`def receive(msg=(${tag}, v), from_=source${at}):`, reaction, ...(report && !loops ? [report] : [])),
    );
  const opening = fc.constantFrom([], ["send(('a', 1), to=others)"], ["send(('a', x), to=others)"]);
  const ending = fc.constantFrom(...(loops ? ["loop", "loop", "serve", "stop"] : ["stop", "serve"]));
  return fc
    .tuple(
      opening,
      listOf(statement, 0, 2),
      listOf(statement, 0, 1),
      listOf(statement, 0, 1),
      listOf(handler, 0, 2),
      ending,
    )
    .map(([first, before, inside, after, handlers, end]) => {
      const body = [...before, "-- spot", "pass", ...inside, "-- past", "pass", ...after];
      const run =
        end === "loop"
          ? [block("while True:", ...body)]
          : [...body, REPORT, ...(end === "serve" ? ["await(False)"] : [])];
      const methods = [
        block("def setup(others):", "self.x = 0", "self.y = 0", ...theme.fields),
        block("def run():", ...first, ...run),
        ...handlers,
        ...(theme.handlers ?? []),
      ];
      return block(`class ${name}(process):`, ...methods, "def work(): y = 1 - y");
    });
}

const STAR = (workers) => [
  "boss = new(Boss)",
  `workers = new(Worker, ({boss},), num=${workers})`,
  "setup(boss, (workers,))",
  "start(boss)",
  "start(workers)",
];
const MESH = ["workers = new(Worker, num=2)", "for p in workers:\n    setup(p, (workers - {p},))", "start(workers)"];
const MAINS = [STAR(1), STAR(2), STAR(2), MESH, [...MESH, "send(('a', 1), to=workers)"]];

export const models = (loops) =>
  fc.record({
    channel: fc.constantFrom("fifo", "fifo", "fifo", "reorder", "lossy-fifo", "lossy"),
    handling: some(fc.constant("all"), 5),
    maxQueue: loops ? fc.constantFrom(1, 1, 2) : some(fc.constant(1), 10),
    timeouts: some(fc.constant("idle"), 5),
    maxTimeouts: some(bit, 6),
    maxLosses: some(bit, 8),
    crashes: some(fc.constant(1), 12),
    duplicates: some(fc.constant(1), 15),
    restarts: some(fc.constant(1), 20),
    partitions: some(fc.constant(1), 30),
    start: some(fc.constant("together"), 12),
    observe: some(fc.constant("yields"), 15),
    setOrder: some(fc.constant("sorted"), 15),
    selectiveReceive: some(fc.constant(true), 20),
  });

function programs(theme, mayLoop) {
  const loops = mayLoop && FINITE_THEMES.includes(theme);
  const classes = ["Worker", "Boss"].map((name) => processClass(name, theme, loops));
  return fc.tuple(...classes, fc.constantFrom(...MAINS), models(loops)).map(([worker, boss, main, model]) => {
    const head = main.includes(MESH[0]) ? block("class Boss(process):", "def setup(): self.x = self.y = 0") : boss;
    const parts = [
      "import random",
      ...(theme.classes ?? []),
      worker,
      head,
      block("def main():", theme.main ?? "pass", ...main),
    ];
    return { file: "random.da", text: `${parts.join("\n")}\n`, model };
  });
}

const kind = fc.constantFrom("Worker", "Worker", "Boss");
const ofOne = fc.constantFrom(
  "p.x == 1",
  "p.y == 1",
  "p.x != p.y",
  "p.x + p.y == 2",
  "p.x == 0",
  "at(p, 'spot')",
  "at(p, 'spot..past')",
);
const ofPlain = fc.tuple(kind, ofOne).map(([name, test]) => `some(p in processes(${name}), has=${test})`);

/** The second `p` is a sender, though the text has it range over the boss. */
const OF_SENDER =
  "each(p in processes(Boss), has=p.x < 2) and some(q in processes(Boss), q.received(_, from_=p), has=at(p, 'spot'))";

const OF_RUN = fc.constantFrom(
  "len(ever(setof((p.x, p.y), p in processes(Worker)))) > 2",
  "(1, 1) in ever({(sumof(p.x, p in processes(Worker)), sumof(p.y, p in processes(Boss)))})",
  "some(p in processes(Worker), has=p.x < old(p.x))",
  "some(p in processes(Worker), q in processes(Boss), has=p.y > old(p.y) and old(q.x) == 1)",
);

function propertiesOf({ atoms }) {
  const own = atoms?.map((test) => `some(p in processes(Worker), has=${test})`);
  const ofSome = own ? weighted([4, fc.constantFrom(...own)], [1, fc.constant(OF_SENDER)], [1, ofPlain]) : ofPlain;
  const pair = (test) => `some(p in processes(Worker), q in processes(Worker), has=p < q and ${test} and q.x == q.y)`;
  return {
    not: (text) => `not (${text})`,
    expression: weighted(
      [own ? 8 : 2, ofSome],
      [6, fc.tuple(ofSome, ofSome).map((both) => both.join(" and "))],
      [
        2,
        fc
          .tuple(ofOne, fc.constantFrom(1, 2))
          .map(([test, n]) => `countof(p, p in processes(Worker), ${test}) == ${n}`),
      ],
      [1, ofOne.map(pair)],
      [1, OF_RUN],
    ),
    ranging: fc.tuple(kind, ofOne, ofOne).map(([name, left, right]) => `each p in ${name}: ${left} ~> ${right}`),
    place: fc.constantFrom("spot", "spot..past", "spot..past", "work"),
  };
}

/** A generator for each theme. */
export const distalgo = Object.fromEntries(
  Object.entries(THEMES).map(([name, theme]) => [
    name,
    { ...propertiesOf(theme), programs: (loops) => programs(theme, loops) },
  ]),
);
