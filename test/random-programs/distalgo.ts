// A boss and some identical workers. Each program keeps to one theme, since a mix of all would turn every reduction off.
import fc from "fast-check";
import { listOf, some, weighted } from "./parts.ts";

const indent = (text) => text.replace(/^/gm, "    ");
export const block = (head, ...lines) => `${head}\n${indent(lines.join("\n"))}`;
const bit = fc.constantFrom(0, 1);

const PLAIN = {
  fields: [],
  actions: [
    "send(('a', x), to=others)",
    "send(('a', 1), to=others)",
    "send(('b', 0), to=others)",
    "send(('b', y), to=others)",
    "send(('a', 0), to=others)\nsend(('a', 1), to=others)",
    "x = 1 - x",
    "x = 1",
    "y = x",
    "y = 1",
    "x = 1\nx = 0",
    "x = random.choice([0, 1])",
    "send(('a', y), to=self)",
    "work()",
  ],
  tests: ["x == 1", "y == 1", "x == 0", "x != y", "min(x, y) == 0", "len(others) > x"],
  reactions: ["y = v", "x = 1", "x = 1 - x", "x = v", "y = x", "if v == 1:\n    send(('b', 0), to=source)"],
};

/** Ids are only compared for equality and used as keys, so the workers stay interchangeable. */
const IDS = {
  fields: ["self.last = self", "self.seen = set()", "self.table = {}"],
  actions: [
    "send(('b', x), to=last)",
    "send(('a', 1), to=seen)",
    "send(('who', last), to=others)",
    "send(('who', self), to=others)",
    "y = table.get(last, 0)",
    "seen.discard(last)",
    "for p in list(table):\n    x = 1 - x\n    send(('b', x), to=p)",
    "last = random.choice(list(others))",
  ],
  tests: ["last == self", "last != self", "last in seen", "len(seen) == len(others)", "len(table) > 1"],
  reactions: [
    "last = source",
    "seen.add(source)",
    "table[source] = v\nlast = source",
    "y = int(last == source)\nlast = source",
    "if not seen:\n    send(('b', 1), to=source)\nseen.add(source)",
  ],
  handlers: [block("def receive(msg=('who', p)):", "x = int(p == last)", "last = p")],
};

/** Ids are ordered, often only late in a run. */
const RANKS = {
  fields: ["self.last = self", "self.first = None"],
  actions: [
    "send(('b', y), to=min(others))",
    "y = int(last == max(others))",
    "y = int(first == sorted(others)[0])",
    "y = int(max((x, p) for p in others)[1] == last)",
  ],
  tests: ["last > self", "last == min(others)", "first is not None and first < last", "first is not None"],
  reactions: [
    "last = source",
    "first = first or source\nlast = source",
    "y = int(source > last)\nlast = source",
    "first = first or source\nlast = source\nif first != last:\n    x = int(first < last)",
  ],
};

/** Ids are formatted and never ordered, so that nothing else turns symmetry off. */
const TEXTS = {
  fields: RANKS.fields,
  actions: ["x = int(str(last) == min(str(p) for p in others))", "x = int('%s' % (last,) > f'{first}')"],
  tests: ["first is not None", "first is not None and first != last"],
  reactions: [
    "first = first or source\nlast = source",
    "first = first or source\nlast = source\nif first != last:\n    y = int(repr(first) < repr(last))",
    "first = first or source\nif first != source:\n    x = int(f'{first}' < f'{source}')",
  ],
};

const HISTORIES = {
  fields: [],
  actions: [
    "if some(received(('a', w))):\n    y = w",
    "if some(received((_, w), from_=p)):\n    send(('b', w), to=p)",
    "x = countof(w, received(('a', w))) % 2",
    "y = sumof(w, received((_, w))) % 2",
    "for w in listof(w, received(('a', w))):\n    y = w",
    "x = len(setof(p, received(('a', _), from_=p))) % 2",
    "reset(received)",
    "reset(sent)",
  ],
  tests: [
    "some(received(('a', _)))",
    "some(received(('b', 0)))",
    "received(('a', 1))",
    "not some(received(('b', _)))",
    "some(sent(('a', 1)))",
    "countof(w, sent((_, w))) > 1",
    "countof(w, received(('a', w))) > 1",
    "listof(w, received((_, w)))[:1] == [1]",
    "each(p in others, has=some(received(('a', _), from_=_p)))",
    "some(received(('a', w)), received(('b', w)))",
    "each(received(('a', w)), has=w == x)",
  ],
  reactions: ["y = int(some(received(('b', _))))", "x = countof(w, received(('a', w))) % 2"],
};

const CLOCKS = {
  fields: [],
  actions: ["x = logical_clock() % 2", "send(('a', logical_clock() % 2), to=others)"],
  tests: ["logical_clock() > 2", "some(received(('a', _), clk=c), has=c > 1)"],
  reactions: ["y = logical_clock() % 2"],
  main: "config(clock='Lamport')",
};

/** A clock that the program keeps by hand, and a counter. Some programs read them late, or through a message. */
const COUNTERS = {
  fields: ["self.time = 0", "self.count = 0"],
  actions: [
    "time += 1\nsend(('t', time), to=others)",
    "send(('t', time + 2), to=others)",
    "send(('u', time), to=others)",
    "send(('ask', time), to=others)",
    "x = time % 2",
    "y = count % 2",
    "send(('a', time % 2), to=others)",
    "old = count\ncount = 0\n-- turn\ncount = old + 1\ny = count % 2",
    "old = time\n-- turn\ny = old % 2",
  ],
  tests: ["time > 1", "count > 0", "some(received(('t', w)), has=w > 1)", "some(received(('t', _)))"],
  reactions: [
    "time += 1\nsend(('t', time), to=source)",
    "send(('u', time), to=source)",
    "count += v",
    "count = max(count, v) + 1",
    "merge(v + 1)",
    "y = time % 2",
  ],
  handlers: [
    "def merge(other): time = max(time, other) + 1",
    "def receive(msg=('t', w)): merge(w)",
    "def receive(msg=('ask', w), from_=source):\n    time = w + time\n    send(('u', time), to=source)",
    "def receive(msg=('u', w)): x = int(w > 0)",
  ],
};

/** Fields that most programs only write, and a few read. */
const LOGS = {
  fields: [
    "self.log = []",
    "self.count = 0",
    "self.note = 0",
    "self.alias = []",
    "self.shadow = self.alias",
    "self.got = set()",
  ],
  actions: [
    "log.append(x)",
    "count += 1",
    "note = y",
    "alias = log",
    "shadow.append(x)\n-- turn\ny = len(alias) % 2",
    "y = note",
    "y = len(alias) % 2",
    "for w in (0, 1):\n    -- turn\n    x = note\n    note = w",
    "try:\n    -- turn\n    y = 1 // x\nexcept ZeroDivisionError:\n    y = note",
    "recall()",
    "y = len(got) % 2",
    "got = set()",
    "kept = got\n-- turn\ny = len(kept) % 2",
    "kept = got\nsend(('put', 1), to=self)\n-- turn\ny = len(kept) % 2",
  ],
  tests: ["count > 1", "log[:1] == [1]", "note == 1", "1 in got", "some(w in got, has=w == x)"],
  reactions: [
    "got.add(v)",
    "got.discard(1 - v)\ngot.add(v)",
    "log.append(v)",
    "count += 1",
    "note = v",
    "shadow.append(v)",
    "y = note\nnote = v",
  ],
  handlers: [block("def recall():", "-- turn", "x = note"), "def receive(msg=('put', w)): got.add(w)"],
};

const SETS = {
  fields: ["self.bits = {0, 1}"],
  actions: [
    "for p in others:\n    x = 1 - x\n    send(('a', x), to=p)",
    "for p in others:\n    send(('a', x), to=p)",
    "for p in others:\n    send(('b', 1), to=p)\n    break",
    "for w in bits:\n    y = w",
    "for w in bits:\n    send(('a', w), to=others)",
    "for w in bits:\n    if w == x:\n        break\n    y = 1 - y",
    "if some(w in bits):\n    x = w",
    "x = list(bits)[0] if bits else 0",
    "y = bits.pop() if bits else y",
  ],
  tests: ["some(w in bits, has=w != x)", "len(bits) < 2"],
  reactions: ["bits.discard(v)", "bits.add(v)"],
};

const CHILDREN = {
  fields: [],
  actions: [
    "start(new(Helper, (self,)))",
    "start(new(Helper, (others,)))",
    "helper = new(Helper, (self,))\nstart(helper)\nend(helper)",
  ],
  tests: [],
  reactions: ["exit()"],
  classes: [block("class Helper(process):", "def setup(target): pass", "def run(): send(('a', 1), to=target)")],
};

/** These keep a program that loops within finitely many states. */
const FINITE_THEMES = [PLAIN, IDS, RANKS, TEXTS, SETS];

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
      worker,
      head,
      ...(theme.classes ?? []),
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
const ofSome = fc.tuple(kind, ofOne).map(([name, test]) => `some(p in processes(${name}), has=${test})`);

const properties = {
  not: (text) => `not (${text})`,
  expression: weighted(
    [2, ofSome],
    [6, fc.tuple(ofSome, ofSome).map((both) => both.join(" and "))],
    [
      2,
      fc
        .tuple(ofOne, fc.constantFrom(1, 2))
        .map(([test, count]) => `countof(p, p in processes(Worker), ${test}) == ${count}`),
    ],
    [
      1,
      ofOne.map((test) => `some(p in processes(Worker), q in processes(Worker), has=p < q and ${test} and q.x == q.y)`),
    ],
  ),
  ranging: fc.tuple(kind, ofOne, ofOne).map(([name, left, right]) => `each p in ${name}: ${left} ~> ${right}`),
  place: fc.constantFrom("spot", "spot..past", "spot..past", "work"),
};

const THEMES = {
  plain: PLAIN,
  ids: IDS,
  ranks: RANKS,
  texts: TEXTS,
  histories: HISTORIES,
  clocks: CLOCKS,
  counters: COUNTERS,
  logs: LOGS,
  sets: SETS,
  children: CHILDREN,
};

/** A generator for each theme. */
export const distalgo = Object.fromEntries(
  Object.entries(THEMES).map(([name, theme]) => [name, { ...properties, programs: (loops) => programs(theme, loops) }]),
);
